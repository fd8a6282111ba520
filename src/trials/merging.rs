//! Finding that some files are the shards of one study, and joining them.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::Value;

use super::identity;
use super::shard::{self, StoredShard};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::job::Job;
use crate::message::{Message, example, message, next_item};
use crate::output::trials::Trials;
use crate::settings::key::Setting;
use crate::settings::values::Shard;

/// Missing shards are named up to this many.
const MOST_NAMED: usize = 50;
/// For shards that do not fit the memory.
pub const ADVICE: &str = "merge them on a larger machine";

/// Reads every shard of a study, and gives them in order. Its error lists all that is wrong.
pub fn read_study(paths: &[PathBuf], job: &mut Job) -> Result<Vec<StoredShard>> {
    let mut problems: Vec<Message> = Vec::new();
    let mut files = Vec::new();
    for path in paths {
        match shard::read(path, &job.memory, &job.control) {
            Ok(file) => {
                job.memory
                    .hold(file.trials.bytes(), "these shards", ADVICE)?;
                files.push(file);
            }
            Err(error) if matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::OverMemory) => {
                return Err(error);
            }
            Err(error) => problems.push(error.to_string().into()),
        }
    }
    let Some(typical) = most_typical(&files) else {
        return Err(refusal("none of these files is a shard", problems));
    };
    let study = Shared::of(typical);
    let typical_name = typical.name.clone();
    let count = typical.shard.count;

    let mut shards = BTreeMap::<usize, StoredShard>::new();
    for file in files {
        let name = &file.name;
        let index = file.shard.index;
        if let Some(difference) = Shared::of(&file).difference_from(&study) {
            let problem = format!("{name} is from another study than {typical_name}: {difference}");
            problems.push(problem.into());
        } else if let Some(earlier) = shards.get(&index) {
            let first = &earlier.name;
            let problem =
                format!("shard {index}/{count} is repeated: it is in {first} and in {name}");
            problems.push(problem.into());
        } else {
            shards.insert(index, file);
        }
    }
    problems.extend(missing(&shards, count));
    if !problems.is_empty() {
        return Err(refusal(
            "these files are not the shards of one study",
            problems,
        ));
    }
    Ok(shards.into_values().collect())
}

/// The whole study, from what [`read_study`] gave.
pub fn join(shards: &[StoredShard], control: &Control) -> Result<Trials> {
    let first = &shards[0].trials;
    let mut settings = first.record.clone();
    settings["shard"] = shard::to_json(&Shard::WHOLE);
    let count = shards.iter().map(|file| file.trials.numbers.len()).sum();
    let whole = Trials::new(settings, first.wavelengths.clone(), first.nominal.clone());
    let mut whole = whole.with_room_for(count)?;
    for number in 0..count {
        control.check()?;
        // The trials were dealt to the shards in turn, like cards.
        let holder = &shards[number % shards.len()].trials;
        whole.push(number, &holder.row(number / shards.len()));
    }
    Ok(whole)
}

/// The first file of the study that most belong to, so that a stray first file gets the blame.
fn most_typical(files: &[StoredShard]) -> Option<&StoredShard> {
    // Each study, with its first file and its number of files.
    let mut studies: Vec<(Shared, &StoredShard, usize)> = Vec::new();
    for file in files {
        let shared = Shared::of(file);
        let mut known = studies.iter_mut();
        match known.find(|(study, ..)| shared.difference_from(study).is_none()) {
            Some((.., count)) => *count += 1,
            None => studies.push((shared, file, 1)),
        }
    }
    let (_, first, _) = studies.iter().min_by_key(|(.., count)| Reverse(*count))?;
    Some(first)
}

/// What all shards of a study have in common.
struct Shared {
    record: Value,
    nominal: Vec<f64>,
}

impl Shared {
    fn of(file: &StoredShard) -> Self {
        let mut record = file.trials.record.clone();
        record["shard"] = Value::Null;
        record["number of shards"] = file.shard.count.into();
        record["lambda_z"] = file.trials.wavelengths.lambda_z().into();
        let nominal = file.trials.nominal.clone();
        Self { record, nominal }
    }

    fn difference_from(&self, other: &Self) -> Option<String> {
        identity::difference(
            (&self.record, &self.nominal),
            (&other.record, &other.nominal),
        )
    }
}

/// A line for each of `count` shards that is not among `shards`.
fn missing(shards: &BTreeMap<usize, StoredShard>, count: usize) -> Vec<Message> {
    let mut lines = Vec::new();
    let absent = (0..count).filter(|index| !shards.contains_key(index));
    for index in absent.take(MOST_NAMED) {
        let shard = format!("{index}/{count}");
        let problem = format!("shard {shard} is missing; run it with ");
        lines.push(message![problem, example(Setting::Shard, shard)]);
    }
    let unnamed = count - shards.len() - lines.len();
    if unnamed > 0 {
        lines.push(format!("and {unnamed} more are missing").into());
    }
    lines
}

fn refusal(summary: &str, problems: Vec<Message>) -> Error {
    let mut message = message![summary, ":"];
    for problem in problems {
        message = message.then(next_item()).then(problem);
    }
    Error::new(ErrorKind::Study, message)
}
