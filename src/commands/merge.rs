//! `arago merge`: the shards of one study as one result.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::args::{MergeArgs, Shard};
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;
use crate::report::{Report, Stage};
use crate::trials::Trials;

/// Missing shards are named up to this many.
const MOST_NAMED: usize = 50;

pub fn run(args: &MergeArgs) -> Result<()> {
    let outputs = Outputs::for_results(&args.output)?;
    let mut report = Report::new();
    report.enter(Stage::Read);
    let mut problems = Vec::new();
    let mut files = Vec::new();
    for path in &args.files {
        match Trials::read(path) {
            Ok((shard, trials)) => files.push((path.display().to_string(), shard, trials)),
            Err(failure) => problems.push(failure.message),
        }
    }
    // The study is the one that most files belong to, so that a stray first file gets the blame.
    let mut votes = BTreeMap::<String, (usize, usize)>::new();
    for (index, (_, shard, trials)) in files.iter().enumerate() {
        votes
            .entry(identity(*shard, trials).to_string())
            .or_insert((0, index))
            .0 += 1;
    }
    let Some(&(_, model)) = votes
        .values()
        .max_by_key(|&&(count, index)| (count, std::cmp::Reverse(index)))
    else {
        return Err(Failure::input(format!(
            "none of these files is a shard:\n  {}",
            problems.join("\n  ")
        )));
    };
    let (model_name, count, study) = (
        files[model].0.clone(),
        files[model].1.count,
        identity(files[model].1, &files[model].2),
    );

    let mut shards = BTreeMap::<usize, (String, Trials)>::new();
    for (name, shard, trials) in files {
        if let Some(difference) = difference("", &identity(shard, &trials), &study) {
            problems.push(format!(
                "{name} is from another study than {model_name}: {difference}"
            ));
        } else if let Some((first, _)) = shards.get(&shard.index) {
            problems.push(format!(
                "shard {}/{count} is repeated: it is in {first} and in {name}",
                shard.index
            ));
        } else {
            shards.insert(shard.index, (name, trials));
        }
    }
    let missing = (0..count)
        .filter(|index| !shards.contains_key(index))
        .take(MOST_NAMED);
    problems.extend(missing.map(|index| {
        format!("shard {index}/{count} is missing; run it with --shard {index}/{count}")
    }));
    if count - shards.len() > MOST_NAMED {
        problems.push(format!(
            "and {} more are missing",
            count - shards.len() - MOST_NAMED
        ));
    }
    let mut parts = shards.into_values().map(|(_, trials)| trials);
    let Some(mut whole) = parts.next().filter(|_| problems.is_empty()) else {
        return Err(Failure::input(format!(
            "these files are not the shards of one study:\n  {}",
            problems.join("\n  ")
        )));
    };

    report.enter(Stage::Write);
    parts.for_each(|part| whole.rows.extend(part.rows));
    whole.rows.sort_by_key(|(trial, _)| *trial);
    whole.settings["shard"] = json!([Shard::WHOLE.index, Shard::WHOLE.count]);
    report
        .line(
            "shape",
            whole.settings["shape"].as_str().unwrap_or_default(),
        )
        .line("shards", count)
        .set("shards", count);
    whole.publish(outputs, &mut report)?;
    report.print(args.output.json)
}

/// The settings that all shards of a study share.
fn identity(shard: Shard, trials: &Trials) -> Value {
    let mut settings = trials.settings.clone();
    (
        settings["shard"],
        settings["number of shards"],
        settings["lambda_z"],
    ) = (
        Value::Null,
        shard.count.into(),
        trials.lambda_z.clone().into(),
    );
    settings
}

/// The first setting under `place` in which `own` departs from `study`, in words.
fn difference(place: &str, own: &Value, study: &Value) -> Option<String> {
    match (own, study) {
        (Value::Object(ours), Value::Object(theirs)) => (theirs.keys().chain(ours.keys()))
            .find_map(|key| {
                difference(
                    format!("{place}.{key}").trim_start_matches('.'),
                    &own[key],
                    &study[key],
                )
            }),
        (Value::Array(ours), Value::Array(theirs)) if ours.len() == theirs.len() => (0..ours.len())
            .find_map(|index| difference(&format!("{place}[{index}]"), &own[index], &study[index])),
        _ => (own != study).then(|| format!("its {place} is {own}, not {study}")),
    }
}
