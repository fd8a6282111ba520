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
        votes.entry(identity(*shard, trials).to_string()).or_insert((0, index)).0 += 1;
    }
    let Some(&(_, model)) = votes.values().max_by_key(|&&(count, index)| (count, std::cmp::Reverse(index))) else {
        return Err(Failure::input(problems.join("\n")));
    };
    let (model_name, count, study) =
        (files[model].0.clone(), files[model].1.count, identity(files[model].1, &files[model].2));

    let mut shards = BTreeMap::<usize, (String, Trials)>::new();
    for (name, shard, trials) in files {
        let own = identity(shard, &trials);
        let keys = study.as_object().into_iter().chain(own.as_object()).flat_map(|object| object.keys());
        if let Some(key) = keys.into_iter().find(|&key| own[key] != study[key]) {
            problems.push(format!(
                "{name} is from another study than {model_name}: its {key} is {}, not {}",
                own[key], study[key]
            ));
        } else if let Some((first, _)) = shards.get(&shard.index) {
            problems.push(format!("shard {}/{count} is repeated: it is in {first} and in {name}", shard.index));
        } else {
            shards.insert(shard.index, (name, trials));
        }
    }
    let missing = (0..count).filter(|index| !shards.contains_key(index)).take(MOST_NAMED);
    problems
        .extend(missing.map(|index| format!("shard {index}/{count} is missing; run it with --shard {index}/{count}")));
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
        .line("shape", whole.settings["shape"].as_str().unwrap_or_default())
        .line("shards", count)
        .set("shards", count);
    whole.publish(outputs, &mut report)?;
    report.print(args.output.json)
}

/// The settings that all shards of a study share.
fn identity(shard: Shard, trials: &Trials) -> Value {
    let mut settings = trials.settings.clone();
    (settings["shard"], settings["number of shards"], settings["lambda_z"]) =
        (Value::Null, shard.count.into(), trials.lambda_z.clone().into());
    settings
}
