//! `tolerance`: a seeded Monte Carlo study, or one shard of it.

use std::path::{Path, PathBuf};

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
use crate::ledger::Ledger;
use crate::memory;
use crate::message::{Message, example, message};
use crate::output::files::Outputs;
use crate::output::outcome::Outcome;
use crate::output::trials::Trials;
use crate::report::Report;
use crate::settings::key::Setting;
use crate::settings::values::Shard;
use crate::settings::{Settings, required};
use crate::trials::gate::Gate;
use crate::trials::journal::Journal;
use crate::trials::rows::Rows;
use crate::trials::{checksum, identity, shard, summary, workers};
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
    let (request, pupil, schedule) = open(&mut call)?;
    let job = &mut call.job;
    // An earlier result is read before this one is made, and may use its room.
    let before_result = schedule.reserve(&request, &call.outputs, &mut job.memory)?;

    let (study, plan) = Study::with_plan(
        request.shape.scene(),
        &job.memory.confine(request.propagator()),
        &pupil.telescope()?,
        request.wavelengths.as_given(),
        schedule.seed,
    )?;
    Request::hold_for_report(&plan, job)?;
    let report_bytes = plan.choice().rule_bytes + size_of_val(study.pupil_points()) as f64;
    let (study, shares) = study.shared(report_bytes)?;
    let gate = Gate::new(shares.working_bytes);
    let compute = |trial| schedule.row(&study, trial, &gate);

    let record = record(&request, &pupil, &schedule, &job.control)?;
    let rows = Rows::new(&schedule.shard, schedule.trials, schedule.row_len)?;
    let mut journal = match request.settings.outputs().first() {
        None => Journal::in_memory(rows),
        Some(output) if !schedule.resumes => Journal::start(output, &record, rows, job)?,
        Some(output) => Journal::resume(output, &record, rows, compute, &job.control)?,
    };
    if schedule.resumes
        && let Some(path) = first_npz(&request.settings)
    {
        let this_study = (&record, &study.nominal()[..]);
        take_up_finished(path, this_study, &mut journal.rows, &before_result, job)?;
    }

    let pending = schedule.pending(&journal, job)?;
    request.meter.start(pending.len());
    workers::run(&pending, shares.most_workers, compute, |trial, row| {
        journal.record(trial, row)?;
        request.meter.advance(1.0);
        Ok(())
    })?;

    request.conclude(&plan, job)?;
    pupil.describe(&mut job.report);
    let results = Trials::new(record, request.wavelengths.clone(), study.nominal());
    let mut results = results.with_room_for(schedule.numbers().len())?;
    for (trial, row) in schedule.numbers().zip(journal.rows.iter()) {
        job.control.check()?;
        results.push(trial, row);
    }
    summary::describe(&results, &mut job.report);

    let outcome = call.deliver(results)?;
    journal.discard(request.settings.outputs());
    Ok(outcome)
}

/// The settings of a study, resolved and checked.
fn open(call: &mut Call) -> Result<(Request, PupilSize, Schedule)> {
    let pupil = PupilSize::of(&call.settings)?;
    let trials = required(Setting::Trials, call.settings.trials)?;
    let request = Request::unperturbed(call)?;
    let schedule = Schedule::new(trials, &request);
    schedule.check(&request, &mut call.job)?;
    Ok((request, pupil, schedule))
}

/// Finds the faults that [`run`] would, short of computing a field or opening the journal.
pub fn check(mut call: Call) -> Result<Report> {
    let (request, pupil, schedule) = open(&mut call)?;
    let job = &mut call.job;
    // The study may run on a machine with more memory than this one.
    job.memory = Ledger::new(Some(request.settings.max_memory.unwrap_or(u64::MAX)));
    schedule.reserve(&request, &call.outputs, &mut job.memory)?;

    pupil.telescope()?;
    let scene = request.shape.scene();
    scene.realize_cancellable(Draw::Mean, job.control.cancellation())?;
    // A plan for one target shows whether the light, the model and the method go together.
    let propagator = job.memory.confine(request.propagator());
    propagator.plan(Targets::Points(&[Point::ZERO]))?;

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
                format!("one run holds at most {MOST_VALUES} values; "),
                fewer_trials(),
            ]));
        }
        Ok(())
    }

    /// Checks that the outputs can hold the result, and enters all that grows with the trials in
    /// the ledger. Gives the ledger as it was before the result.
    fn reserve(&self, request: &Request, outputs: &Outputs, memory: &mut Ledger) -> Result<Ledger> {
        let trials = self.numbers().len();
        let advice = fewer_trials();
        // Each trial has its row, a mark that it is done, and a place in the list of those to do.
        let words = trials as f64 * (self.row_len + 2) as f64;
        memory.hold(
            size_of::<f64>() as f64 * words,
            "these trials",
            advice.clone(),
        )?;

        let perturbations = self.budget.as_ref().map_or(0, Vec::len);
        let dimensions = [trials, perturbations, request.wavelengths.count()];
        let before_result = memory.clone();
        Trials::reserve(dimensions, outputs, memory, advice)?;
        Ok(before_result)
    }

    /// The trials of this run.
    fn numbers(&self) -> impl ExactSizeIterator<Item = usize> + use<> {
        self.shard.trials(self.trials)
    }

    /// Those of them that the journal lacks.
    fn pending(&self, journal: &Journal, job: &mut Job) -> Result<Vec<usize>> {
        let count = self.numbers().len();
        let mut pending = memory::with_room(count)?;
        pending.extend(self.numbers().filter(|&trial| journal.rows.lacks(trial)));
        if self.resumes {
            let done = count - pending.len();
            job.report.line("resumed", format!("after {done} trials"));
            job.report.set("resumed", done);
        }
        Ok(pending)
    }

    /// The intensity at each wavelength for the whole scene, and then for each perturbation of the
    /// budget alone.
    fn row(&self, study: &Study, trial: usize, gate: &Gate) -> Result<Vec<f64>> {
        let admit = |bytes| gate.admit(bytes);
        let mut row = study.admitted_trial(trial as u64, None, admit)?;
        let perturbations = self.budget.as_ref().map_or(0, Vec::len);
        if perturbations == 1 {
            // Alone, it is the whole scene.
            return Ok(row.repeat(2));
        }
        for perturbation in 0..perturbations {
            row.extend(study.admitted_trial(trial as u64, Some(perturbation), admit)?);
        }
        Ok(row)
    }
}

fn fewer_trials() -> Message {
    message![
        "lower ",
        Setting::Trials,
        ", or split the study with ",
        Setting::Shard
    ]
}

/// What a study's files record: all that its numbers depend on, and how that was given.
fn record(
    request: &Request,
    pupil: &PupilSize,
    schedule: &Schedule,
    control: &Control,
) -> Result<Value> {
    let mut record = request.record();
    pupil.record(&mut record);
    record[checksum::KEY] = checksum::of_files(&request.shape.origin.files, control)?.into();
    record["wavelengths"] = request.wavelengths.as_given().into();
    record["seed"] = schedule.seed.into();
    record["trials"] = schedule.trials.into();
    record["budget"] = json!(schedule.budget);
    record["shard"] = shard::to_json(&schedule.shard);
    identity::record_scene(request.shape.scene(), &mut record, control)?;
    Ok(record)
}

fn first_npz(settings: &Settings) -> Option<&PathBuf> {
    let mut outputs = settings.outputs().iter();
    outputs.find(|path| Format::from_path(path) == Some(Format::Npz))
}

/// A run that finished has no journal, but its result at `path` serves as well. `study` is the
/// record and the nominal intensities of this one.
fn take_up_finished(
    path: &Path,
    study: (&Value, &[f64]),
    rows: &mut Rows,
    memory: &Ledger,
    job: &mut Job,
) -> Result<()> {
    let finished = match shard::read(path, memory, &job.control) {
        Ok(finished) => finished.trials,
        Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
        Err(error) if error.kind() == ErrorKind::OverMemory => {
            let name = path.display().to_string();
            let notice = message![
                name,
                " is too large to read within ",
                Setting::MaxMemory,
                ", so its trials run again"
            ];
            job.warn(Warning::new(WarningKind::Output, notice));
            return Ok(());
        }
        // There may be none, or it may be any other file.
        Err(_) => return Ok(()),
    };
    if identity::difference((&finished.record, &finished.nominal), study).is_none() {
        for (trial, row) in finished.rows() {
            job.control.check()?;
            rows.insert(trial, &row);
        }
    }
    Ok(())
}
