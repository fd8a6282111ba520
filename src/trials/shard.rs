//! A stored part of a study.

use std::path::Path;

use arago_formats::{Results, read_results_cancellable};
use serde_json::{Value, json};

use crate::control::Control;
use crate::error::{Error, Result};
use crate::ledger::Ledger;
use crate::output::trials::Trials;
use crate::output::wavelengths::Wavelengths;
use crate::settings::values::Shard;

/// A result of `tolerance` that has every trial which its settings promise.
pub struct StoredShard {
    /// Its path, as messages show it.
    pub name: String,
    pub shard: Shard,
    pub trials: Trials,
}

pub fn read(path: &Path, memory: &Ledger, control: &Control) -> Result<StoredShard> {
    let name = path.display().to_string();
    memory.check_reading(path)?;
    let results = read_results_cancellable(path, control.cancellation())?;
    let Some((shard, trials)) = interpret(&results) else {
        return Err(Error::input("it is not a whole result of arago tolerance").about(name));
    };
    Ok(StoredShard {
        name,
        shard,
        trials,
    })
}

/// A shard as the settings of a result record it.
pub fn to_json(shard: &Shard) -> Value {
    json!([shard.index, shard.count])
}

fn as_count(value: &Value) -> Option<usize> {
    usize::try_from(value.as_u64()?).ok()
}

fn interpret(results: &Results) -> Option<(Shard, Trials)> {
    let settings = results.settings();
    let shard = Shard {
        index: as_count(&settings["shard"][0])?,
        count: as_count(&settings["shard"][1])?,
    };
    if !shard.is_valid() {
        return None;
    }
    let (_, numbers) = results.integers("trial")?;
    let promised_numbers = shard.trials(as_count(&settings["trials"])?);
    if !numbers
        .iter()
        .map(|&number| number as usize)
        .eq(promised_numbers)
    {
        return None;
    }

    let reals = |name: &str| results.reals(name).map(|(_, values)| values.to_vec());
    let wavelengths = Wavelengths::stored_in(results)?;
    let trials = Trials {
        numbers: numbers.to_vec(),
        intensity: reals("intensity")?,
        budget: reals("budget").unwrap_or_default(),
        ..Trials::new(settings.clone(), wavelengths, reals("nominal")?)
    };
    let [count, wavelengths] = trials.dimensions();
    let is_whole = trials.nominal.len() == wavelengths
        && trials.intensity.len() == count * wavelengths
        && trials.budget.len() == count * trials.budget_per_trial();
    is_whole.then_some((shard, trials))
}
