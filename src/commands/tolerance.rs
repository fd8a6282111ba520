//! `arago tolerance`: a seeded Monte Carlo study, or one shard of it.

use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use arago_formats::Format;
use arago_fresnel::Targets;
use arago_study::Study;
use serde_json::{Value, json};

use crate::args::{Shard, ToleranceArgs, TrialArgs};
use crate::failure::{Failure, Result};
use crate::journal::Journal;
use crate::outputs::Outputs;
use crate::progress::Progress;
use crate::report::{Report, Stage};
use crate::setup::Setup;
use crate::trials::Trials;

const MOST_VALUES: usize = 100_000_000;

pub fn run(args: &ToleranceArgs) -> Result<()> {
    let outputs = Outputs::for_results(&args.common.output)?;
    let mut report = Report::new();
    let setup = Setup::new(&args.common, &TrialArgs::UNPERTURBED, &mut report)?;
    let (scene, shard) = (&setup.subject.scene, args.shard.unwrap_or(Shard::WHOLE));
    if !scene
        .perturbations()
        .iter()
        .any(|perturbation| perturbation.is_random())
    {
        report.warn("nothing in this scene is random, so all trials are alike; give a quantity as { sigma = … }");
    }
    let is_npz = |path: &&PathBuf| Format::from_path(path) == Some(Format::Npz);
    let npz = args.common.output.output.iter().find(is_npz);
    if shard.count > 1 && npz.is_none() {
        report.warn(
            "arago merge reads .npz files, and this shard writes none; add one, as in -o shard.npz",
        );
    }
    let alone = if args.budget {
        scene.perturbations().len()
    } else {
        0
    };
    let width = setup.wavelengths.len() * (1 + alone);
    if (args.trials / shard.count).saturating_mul(width) > MOST_VALUES {
        return Err(Failure::input(format!(
            "one run holds at most {MOST_VALUES} values; lower --trials, or split the study with --shard"
        )));
    }
    let study = Study::new(
        scene,
        &setup.propagator(),
        &args.telescope.build()?,
        &setup.wavelengths,
        args.seed,
    )?;
    let plan = setup.plan(
        setup.propagator(),
        Targets::Points(study.pupil_points()),
        &mut report,
    )?;

    let settings = settings(args, &setup)?;
    let mut journal = Journal::open(
        &args.common.output.output,
        &settings,
        width,
        args.resume,
        &mut report,
    )?;
    // A run that finished has no journal, but its result serves as well.
    let finished = npz
        .filter(|_| args.resume)
        .and_then(|path| Trials::read(path).ok());
    if let Some((_, finished)) = finished.filter(|(_, finished)| finished.settings == settings) {
        journal.rows.extend(
            finished
                .rows
                .into_iter()
                .map(|(trial, values)| (trial as usize, values)),
        );
    }
    let numbers: Vec<usize> = (shard.index..args.trials).step_by(shard.count).collect();
    let pending: Vec<usize> = numbers
        .iter()
        .copied()
        .filter(|trial| !journal.rows.contains_key(trial))
        .collect();
    if args.resume {
        report
            .line(
                "resumed",
                format!("after {} trials", numbers.len() - pending.len()),
            )
            .set("resumed", numbers.len() - pending.len());
    }
    let row = |trial: u64| {
        let parts = (0..alone).map(|index| study.trial_of_one(trial, index));
        Ok([study.trial(trial)]
            .into_iter()
            .chain(parts)
            .collect::<std::result::Result<Vec<_>, _>>()?
            .concat())
    };
    run_trials(&pending, row, &mut journal)?;

    report.enter(Stage::Write);
    setup.describe(&plan, &mut report);
    report.line("telescope", args.telescope.describe());
    let rows = numbers
        .iter()
        .map(|trial| {
            (
                *trial as i64,
                journal.rows.remove(trial).unwrap_or_default(),
            )
        })
        .collect();
    let wavelengths = setup.distance.map(|_| setup.wavelengths.clone());
    Trials {
        settings,
        lambda_z: setup.lambda_z(),
        wavelengths,
        nominal: study.nominal(),
        rows,
    }
    .publish(outputs, &mut report)?;
    journal.discard();
    report.print(args.common.output.json)
}

/// What makes two runs parts of one study. The shape's files enter by a checksum, wherever they lie.
fn settings(args: &ToleranceArgs, setup: &Setup) -> Result<Value> {
    let mut checksum = 0xcbf2_9ce4_8422_2325_u64;
    for path in &setup.files {
        let bytes =
            std::fs::read(path).map_err(|error| Failure::other(error).about(path.display()))?;
        checksum = bytes.iter().fold(checksum, |sum, &byte| {
            (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
    }
    let kinds: Vec<&str> = setup
        .subject
        .scene
        .perturbations()
        .iter()
        .map(|perturbation| perturbation.kind().name())
        .collect();
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    let mut settings = args.telescope.added_to(setup.settings("tolerance"));
    settings["shape_files_fnv1a"] = format!("{checksum:016x}").into();
    settings["wavelengths"] = setup.wavelengths.clone().into();
    (settings["seed"], settings["trials"]) = (args.seed.into(), args.trials.into());
    (settings["budget"], settings["shard"]) = (
        json!(args.budget.then_some(kinds)),
        json!([shard.index, shard.count]),
    );
    Ok(settings)
}

/// Each thread runs whole trials on its own, which is quicker than sharing the small steps of each.
fn run_trials(
    pending: &[usize],
    row: impl Fn(u64) -> Result<Vec<f64>> + Sync,
    journal: &mut Journal,
) -> Result<()> {
    let progress = Progress::new(pending.len());
    let (next, journal, advance) = (
        AtomicUsize::new(0),
        Mutex::new(journal),
        progress.advancer(),
    );
    let work = || {
        while let Some(&trial) = pending.get(next.fetch_add(1, Ordering::Relaxed)) {
            let values =
                row(trial as u64).map_err(|failure| failure.about(format!("trial {trial}")));
            let recorded = values.and_then(|values| {
                journal
                    .lock()
                    .map_err(Failure::other)?
                    .record(trial, values)
            });
            if let Err(failure) = recorded {
                next.store(pending.len(), Ordering::Relaxed);
                return Err((trial, failure));
            }
            advance(1.0);
        }
        Ok(())
    };
    let outcomes =
        rayon::broadcast(
            |_| match rayon::ThreadPoolBuilder::new().num_threads(1).build() {
                Ok(alone) => alone.install(work),
                Err(error) => Err((0, Failure::other(error))),
            },
        );
    outcomes
        .into_iter()
        .filter_map(std::result::Result::err)
        .min_by_key(|(trial, _)| *trial)
        .map_or(Ok(()), |(_, failure)| Err(failure))
}
