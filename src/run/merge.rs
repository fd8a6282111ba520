//! `merge`: the shards of one study as one result.

use std::path::{Path, PathBuf};

use crate::control::Control;
use crate::error::Result;
use crate::job::Job;
use crate::ledger::Ledger;
use crate::output::files::Outputs;
use crate::output::outcome::Outcome;
use crate::output::trials::Trials;
use crate::report::Stage;
use crate::settings::Settings;
use crate::threads;
use crate::trials::{merging, summary};

/// Joins the `.npz` files of a study's shards, in any order, into the result of the whole study.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # std::env::set_current_dir(&folder)?;
/// let scene = "
///     shape = 'disc'
///     [[perturbation]]
///     kind = 'scale'
///     strain = { sigma = '1%' }
/// ";
/// let study = arago::Setup::from_scene_text(scene).lambda_z(2.0).telescope(0.1).trials(5);
/// study.clone().shard([0, 2]).output("even.npz").tolerance()?;
/// study.clone().shard([1, 2]).output("odd.npz").tolerance()?;
///
/// let whole = arago::merge(["odd.npz", "even.npz"])?;
/// assert_eq!(whole.values(), study.tolerance()?.values());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a shard is missing, repeated, damaged or from another study. One error names them all.
pub fn merge(shards: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Outcome<Trials>> {
    merge_with(shards, &Settings::new(), &Control::new())
}

/// [`merge`], with the settings `output`, `max_memory` and `threads`, in a way that `control`
/// can cancel.
///
/// # Errors
/// As for `merge`, and if an output cannot be written or the work is cancelled.
pub fn merge_with(
    shards: impl IntoIterator<Item = impl AsRef<Path>>,
    settings: &Settings,
    control: &Control,
) -> Result<Outcome<Trials>> {
    let paths: Vec<PathBuf> = shards
        .into_iter()
        .map(|path| path.as_ref().into())
        .collect();
    settings.check()?;
    let outputs = Outputs::check::<Trials>(settings.outputs())?;
    threads::run_on(settings.threads, || {
        let mut job = Job::new(control, Ledger::new(settings.max_memory));
        job.enter(Stage::Read);
        check_memory(&paths, &job.memory)?;
        let shards = merging::read_study(&paths, &mut job)?;

        job.enter(Stage::Write);
        let trials = shards.iter().map(|shard| shard.trials.numbers.len()).sum();
        let first = &shards[0].trials;
        let dimensions = [trials, first.budget_kinds.len(), first.wavelengths.count()];
        Trials::reserve(
            dimensions,
            &outputs,
            &mut job.memory,
            merging::ADVICE.into(),
        )?;
        let whole = merging::join(&shards, control)?;
        let shape = whole.record["shape"].as_str().unwrap_or_default();
        job.report.line("shape", shape);
        job.report.line("shards", shards.len());
        job.report.set("shards", shards.len());
        summary::describe(&whole, &mut job.report);
        Outcome::deliver(whole, outputs, settings, job)
    })
}

/// Refuses before any reading if the shards, and the whole that they make, cannot both be held.
fn check_memory(paths: &[PathBuf], memory: &Ledger) -> Result<()> {
    let sizes = paths.iter().flat_map(|path| path.metadata());
    let bytes: f64 = sizes.map(|metadata| metadata.len() as f64).sum();
    memory.check(2.0 * bytes, "these shards", merging::ADVICE)
}
