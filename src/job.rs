//! The side of a call that faces the host: its handle, its memory, its report and its clock.

use std::time::Instant;

use crate::control::Control;
use crate::ledger::Ledger;
use crate::report::{Report, Stage};
use crate::warning::Warning;

pub struct Job {
    pub control: Control,
    pub memory: Ledger,
    pub report: Report,
    stage: Stage,
    stage_began: Instant,
}

impl Job {
    pub fn new(control: &Control, memory: Ledger) -> Self {
        Self {
            control: control.clone(),
            memory,
            report: Report::default(),
            stage: Stage::Rule,
            stage_began: Instant::now(),
        }
    }

    /// Books the time so far to the stage that was running, and starts another.
    pub fn enter(&mut self, stage: Stage) {
        let now = Instant::now();
        let seconds = (now - self.stage_began).as_secs_f64();
        self.report.seconds.add(self.stage, seconds);
        self.stage = stage;
        self.stage_began = now;
    }

    /// Books the time of `read` to reading, within the stage of building shapes and planning.
    pub fn reading<T>(&mut self, read: impl FnOnce() -> T) -> T {
        self.enter(Stage::Read);
        let contents = read();
        self.enter(Stage::Rule);
        contents
    }

    /// Tells the host of a warning, and keeps it for the report. A repeated one is dropped.
    pub fn warn(&mut self, warning: Warning) {
        if !self.report.warnings.contains(&warning) {
            self.control.tell(&warning);
            self.report.warnings.push(warning);
        }
    }

    /// Passes on the warnings of a crate that reads files.
    pub fn warn_of_reading(&mut self, sentences: &[String]) {
        for sentence in sentences {
            self.warn(Warning::of_reader(sentence));
        }
    }

    pub fn finish(mut self) -> Report {
        self.enter(Stage::Write);
        self.report
    }
}
