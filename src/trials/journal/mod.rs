//! The trials that a study has finished, kept beside its first output until that is written.
//!
//! A line that is damaged, or that a crash cut short, is passed over, and its trial runs again.

mod file;
mod line;

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::identity::{self, Likeness};
use super::rows::Rows;
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::job::Job;
use crate::message::message;
use crate::settings::key::Setting;
use crate::warning::{Warning, WarningKind};
use file::JournalFile;
use line::{Header, Row};

/// The header of the same study may be longer than ours by this much, since it has its own words.
const HEADER_SLACK_BYTES: usize = 1 << 22;

pub struct Journal {
    pub rows: Rows,
    file: Option<JournalFile>,
}

impl Journal {
    /// For a study with no output.
    pub fn in_memory(rows: Rows) -> Self {
        Self { rows, file: None }
    }

    /// An empty journal beside `output`. One that holds trials is first set aside.
    pub fn start(output: &Path, record: &Value, rows: Rows, job: &mut Job) -> Result<Self> {
        let file = JournalFile::open(output)?;
        if file.has_rows()? {
            let aside = file.path.with_added_extension("old");
            file.copy_to(&aside)?;
            let notice = message![
                "starting anew, since ",
                Setting::Resume,
                " is not given; the trials of an interrupted run are now in ",
                aside.display().to_string(),
            ];
            job.warn(Warning::new(WarningKind::Output, notice));
        }
        Self::restarted(file, record, rows)
    }

    fn restarted(mut file: JournalFile, record: &Value, rows: Rows) -> Result<Self> {
        file.truncate(0)?;
        file.append(&Header::line(record))?;
        let file = Some(file);
        Ok(Self { rows, file })
    }

    /// The journal beside `output`, whose trials go into `rows`. Where its header leaves a doubt
    /// that it is of this study, one of its rows is compared with what `compute` gives now.
    pub fn resume(
        output: &Path,
        record: &Value,
        mut rows: Rows,
        compute: impl FnOnce(usize) -> Result<Vec<f64>>,
        control: &Control,
    ) -> Result<Self> {
        let mut file = JournalFile::open(output)?;
        if !file.has_rows()? {
            // There was no journal, or its run ended before the first trial did.
            return Self::restarted(file, record, rows);
        }
        let mut lines = file.lines()?;
        let first_line = lines.next(Header::line(record).len() + HEADER_SLACK_BYTES)?;
        let header = first_line.and_then(|line| Header::parse(&line));
        let header = header.ok_or_else(|| foreign(&file.path))?;
        if header.version > line::VERSION {
            return Err(too_new(&file.path));
        }
        let likeness = identity::compare(&header.record, record);
        if matches!(likeness, Likeness::Different(_)) {
            return Err(foreign(&file.path));
        }

        while let Some(line) = lines.next(Row::most_bytes(rows.row_len()))? {
            control.check()?;
            let is_trusted = |row: &Row| {
                let is_in_doubt = || row.possible_trials().any(|trial| rows.lacks(trial));
                row.is_checked || (header.version == 1 && !is_in_doubt())
            };
            if let Some(row) = Row::parse(&line).filter(is_trusted) {
                rows.insert(row.trial, &row.values);
            }
        }
        if likeness == Likeness::Unsure
            && let Some((trial, stored)) = rows.first_done()
            && !identity::intensities_agree(stored, &compute(trial)?, record)
        {
            return Err(foreign(&file.path));
        }

        let whole_len = lines.whole_len;
        file.truncate(whole_len)?;
        let file = Some(file);
        Ok(Self { rows, file })
    }

    pub fn record(&mut self, trial: usize, values: &[f64]) -> Result<()> {
        if let Some(file) = &mut self.file {
            file.append(&Row::line(trial, values))?;
        }
        self.rows.insert(trial, values);
        Ok(())
    }

    /// Removes the file, since the results are in `outputs`.
    pub fn discard(self, outputs: &[PathBuf]) {
        if let Some(file) = self.file {
            file.remove_after(outputs);
        }
    }
}

fn foreign(path: &Path) -> Error {
    let problem = " is from a study with another scene or other settings; repeat the interrupted \
                   command";
    refusal(path, problem)
}

fn too_new(path: &Path) -> Error {
    refusal(path, " is from a newer Arago; use that version")
}

fn refusal(path: &Path, problem: &str) -> Error {
    let advice = message![", or leave out ", Setting::Resume, " to start anew"];
    let sentence = message![path.display().to_string(), problem, advice];
    Error::new(ErrorKind::Study, sentence)
}
