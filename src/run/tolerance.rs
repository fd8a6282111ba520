//! `tolerance`: a seeded Monte Carlo study, or one shard of it.

use std::path::PathBuf;

use arago_formats::Format;
use arago_fresnel::{Point, Targets};
use arago_study::{Draw, Study};
use serde_json::{Value, json};

use super::call::Call;
use super::request::Request;
use super::telescope::PupilSize;
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::job::Job;
use crate::load::loaded::Source;
use crate::memory;
use crate::message::{example, message};
use crate::output::files::Outputs;
use crate::output::outcome::Outcome;
use crate::output::trials::Trials;
use crate::report::Report;
use crate::settings::key::Setting;
use crate::settings::values::Shard;
use crate::settings::{Settings, required};
use crate::trials::journal::Journal;
use crate::trials::rows::Rows;
use crate::trials::{checksum, shard, summary, workers};
use crate::warning::{Warning, WarningKind};

/// The values of one run then take 800 MB while it runs, and as much again in its result.
const MOST_VALUES: usize = 100_000_000;

/// Which trials to run, and what to measure in each.
struct Schedule {
    /// In the whole study.
    trials: usize,
    seed: u64,
    shard: Shard,
    /// The kind of each perturbation, if each is also run alone.
    budget: Option<Vec<&'static str>>,
    /// The number of values that a trial gives.
    row_len: usize,
    resumes: bool,
}

pub fn run(mut call: Call) -> Result<Outcome<Trials>> {
    let pupil = PupilSize::of(&call.settings)?;
    let trials = required(Setting::Trials, call.settings.trials)?;
    let request = Request::unperturbed(&mut call)?;
    let job = &mut call.job;
    let schedule = Schedule::new(trials, &request);
    schedule.check(&request, job)?;
    schedule.check_formats(&request, &call.outputs)?;

    let study = Study::new(
        request.shape.scene(),
        &request.propagator(),
        &pupil.telescope()?,
        request.wavelengths.as_given(),
        schedule.seed,
    )?;
    let plan = request.nominal_plan(Targets::Points(study.pupil_points()), job)?;

    let identity = identity(&request, &pupil, &schedule, &job.control)?;
    let mut journal = open_journal(&request, &schedule, &identity, job)?;
    let pending = schedule.pending(&journal, job)?;
    request.meter.start(pending.len());
    workers::run(
        &pending,
        |trial| schedule.row(&study, trial),
        |trial, row| {
            journal.record(trial, row)?;
            request.meter.advance(1.0);
            Ok(())
        },
    )?;

    request.conclude(&plan, job)?;
    pupil.describe(&mut job.report);
    let results = Trials::new(identity, request.wavelengths.clone(), study.nominal());
    let mut results = results.with_room_for(schedule.numbers().len())?;
    for (trial, row) in schedule.numbers().zip(journal.rows.iter()) {
        job.control.check()?;
        results.push(trial, row);
    }
    summary::describe(&results, &mut job.report);

    let outcome = call.deliver(results)?;
    journal.discard();
    Ok(outcome)
}

/// Finds the faults that [`run`] would, short of computing a field or opening the journal.
pub fn check(mut call: Call) -> Result<Report> {
    let pupil = PupilSize::of(&call.settings)?;
    let trials = required(Setting::Trials, call.settings.trials)?;
    let request = Request::unperturbed(&mut call)?;
    let job = &mut call.job;
    let schedule = Schedule::new(trials, &request);
    schedule.check(&request, job)?;
    schedule.check_formats(&request, &call.outputs)?;

    pupil.telescope()?;
    let scene = request.shape.scene();
    scene.realize_cancellable(Draw::Mean, job.control.cancellation())?;
    // A plan for one target shows whether the light, the model and the method go together.
    let planned = request.propagator().plan(Targets::Points(&[Point::ZERO]));
    if let Err(error) = planned.map_err(Error::from) {
        // The study may run on a machine with more memory than this one.
        let is_local = error.kind() == ErrorKind::OverMemory;
        if !is_local || request.settings.has(Setting::MaxMemory) {
            return Err(error);
        }
    }

    job.report.line("shape", request.shape.description());
    job.report.set("shape", request.shape.description());
    job.report
        .line("checked", "no fault found; no trial was run");
    Ok(call.job.finish())
}

impl Schedule {
    fn new(trials: usize, request: &Request) -> Self {
        let settings = &request.settings;
        let perturbations = request.shape.scene().perturbations().iter();
        let kinds = perturbations.map(|perturbation| perturbation.kind().name());
        let budget: Option<Vec<_>> = settings.is_active(Setting::Budget).then(|| kinds.collect());
        let shapes_per_trial = 1 + budget.as_ref().map_or(0, Vec::len);
        Self {
            trials,
            seed: settings.seed.unwrap_or(0),
            shard: settings.shard.clone().unwrap_or(Shard::WHOLE),
            budget,
            row_len: shapes_per_trial * request.wavelengths.count(),
            resumes: settings.is_active(Setting::Resume),
        }
    }

    fn check(&self, request: &Request, job: &mut Job) -> Result<()> {
        let is_split = self.shard.count > 1;
        if !can_be_identified(request) && (is_split || self.resumes) {
            return Err(Error::setting(message![
                Setting::Shard,
                " and ",
                Setting::Resume,
                " need a shape from a name, a file or a scene, by which they know its study",
            ]));
        }
        if !can_be_identified(request) && request.settings.has(Setting::Output) {
            let caveat = "a study of the caller's own shape keeps no journal, so it cannot be \
                          resumed; load the shape from a scene to have one";
            job.warn(Warning::new(WarningKind::Output, caveat));
        }
        if !request.shape.is_random() {
            job.warn(Warning::setting(
                "nothing in this scene is random, so all trials are alike; give a quantity as \
                 { sigma = … }",
            ));
        }
        if is_split && first_npz(&request.settings).is_none() {
            let advice = message![
                "arago merge reads .npz files, and this shard writes none; add one, as in ",
                example(Setting::Output, "shard.npz"),
            ];
            job.warn(Warning::new(WarningKind::Output, advice));
        }
        if self.resumes && !request.settings.has(Setting::Output) {
            return Err(Error::setting(message![
                Setting::Resume,
                " needs the ",
                Setting::Output,
                " of the run that was interrupted",
            ]));
        }
        if (self.trials / self.shard.count).saturating_mul(self.row_len) > MOST_VALUES {
            return Err(Error::setting(message![
                format!("one run holds at most {MOST_VALUES} values; lower "),
                Setting::Trials,
                ", or split the study with ",
                Setting::Shard,
            ]));
        }
        Ok(())
    }

    fn check_formats(&self, request: &Request, outputs: &Outputs) -> Result<()> {
        let trials = self.numbers().len();
        let perturbations = self.budget.as_ref().map_or(0, Vec::len);
        Trials::check_formats(outputs, trials, perturbations, &request.wavelengths)
    }

    /// The trials of this run.
    fn numbers(&self) -> impl ExactSizeIterator<Item = usize> + use<> {
        self.shard.trials(self.trials)
    }

    /// Those of them that the journal lacks.
    fn pending(&self, journal: &Journal, job: &mut Job) -> Result<Vec<usize>> {
        let count = self.numbers().len();
        let mut pending = memory::with_room(count)?;
        pending.extend(self.numbers().filter(|&trial| !journal.rows.has(trial)));
        if self.resumes {
            let done = count - pending.len();
            job.report.line("resumed", format!("after {done} trials"));
            job.report.set("resumed", done);
        }
        Ok(pending)
    }

    /// The intensity at each wavelength for the whole scene, and then for each perturbation of the
    /// budget alone.
    fn row(&self, study: &Study, trial: usize) -> Result<Vec<f64>> {
        let mut row = study.trial(trial as u64)?;
        for perturbation in 0..self.budget.as_ref().map_or(0, Vec::len) {
            row.extend(study.trial_of_one(trial as u64, perturbation)?);
        }
        Ok(row)
    }
}

/// Whether [`identity`] tells this study from that of any other shape. It knows a shape by its
/// name and its files, and one that the caller built has neither.
fn can_be_identified(request: &Request) -> bool {
    !matches!(request.shape.origin.source, Source::Memory)
}

/// The settings that make two runs parts of one study. The shape's files enter by a checksum,
/// wherever they lie.
fn identity(
    request: &Request,
    pupil: &PupilSize,
    schedule: &Schedule,
    control: &Control,
) -> Result<Value> {
    let checksum = checksum::of_files(&request.shape.origin.files, control)?;
    let mut settings = request.record();
    pupil.record(&mut settings);
    settings["shape_files_fnv1a"] = format!("{checksum:016x}").into();
    settings["wavelengths"] = request.wavelengths.as_given().into();
    settings["seed"] = schedule.seed.into();
    settings["trials"] = schedule.trials.into();
    settings["budget"] = json!(schedule.budget);
    settings["shard"] = shard::to_json(&schedule.shard);
    Ok(settings)
}

fn first_npz(settings: &Settings) -> Option<&PathBuf> {
    let mut outputs = settings.outputs().iter();
    outputs.find(|path| Format::from_path(path) == Some(Format::Npz))
}

/// The journal beside the first output, with the trials of any run that is resumed.
fn open_journal(
    request: &Request,
    schedule: &Schedule,
    identity: &Value,
    job: &mut Job,
) -> Result<Journal> {
    let rows = Rows::new(&schedule.shard, schedule.trials, schedule.row_len)?;
    let first_output = request.settings.outputs().first();
    let Some(output) = first_output.filter(|_| can_be_identified(request)) else {
        return Ok(Journal::in_memory(rows));
    };
    if !schedule.resumes {
        return Journal::start(output, identity, rows, job);
    }

    let mut journal = Journal::resume(output, identity, rows, &job.control)?;
    // A run that finished has no journal, but its result serves as well.
    if let Some(path) = first_npz(&request.settings)
        && let Ok(finished) = shard::read(path, &job.control)
        && finished.trials.record == *identity
    {
        for (trial, row) in finished.trials.rows() {
            job.control.check()?;
            journal.rows.insert(trial, &row);
        }
    }
    // A result that could not be read is no fault, unless the reading was cancelled.
    job.control.check()?;
    Ok(journal)
}
