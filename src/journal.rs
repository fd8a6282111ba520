//! The trials that a study has finished, kept beside its first output until that is written.
//!
//! The file is text. Its first line is `arago-journal 1` and the study's settings, and each further line is a
//! trial's number and its values. A line that a crash cut short is dropped.

use std::collections::HashMap;
use std::fs::{File, OpenOptions, TryLockError};
use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::failure::{Failure, Result};
use crate::report::Report;

/// A killed process loses nothing. This bounds what a lost machine does.
const SYNC_INTERVAL: Duration = Duration::from_secs(2);

pub struct Journal {
    pub rows: HashMap<usize, Vec<f64>>,
    file: Option<(File, PathBuf)>,
    synced: Instant,
}

fn parse_row(line: &[u8], width: usize) -> Option<(usize, Vec<f64>)> {
    let mut words = std::str::from_utf8(line.strip_suffix(b"\n")?)
        .ok()?
        .split(' ');
    let (trial, values) = (
        words.next()?.parse().ok()?,
        words
            .map(|word| word.parse().ok())
            .collect::<Option<Vec<f64>>>()?,
    );
    (values.len() == width).then_some((trial, values))
}

impl Journal {
    /// Starts the journal for `outputs`, or takes up an earlier one. Each row has `width` values.
    pub fn open(
        outputs: &[PathBuf],
        settings: &Value,
        width: usize,
        resume: bool,
        report: &mut Report,
    ) -> Result<Self> {
        let mut journal = Self {
            rows: HashMap::new(),
            file: None,
            synced: Instant::now(),
        };
        let Some(path) = outputs
            .first()
            .map(|output| output.with_added_extension("journal"))
        else {
            return if resume {
                Err(Failure::input(
                    "--resume needs the -o of the run that was interrupted",
                ))
            } else {
                Ok(journal)
            };
        };
        let fault = |error: std::io::Error| Failure::other(error).about(path.display());
        let mut file = OpenOptions::new()
            .create(true)
            .read(true)
            .append(true)
            .open(&path)
            .map_err(fault)?;
        // Some cluster file systems have no locks, which is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(
                Failure::other("another run is writing it; wait for that, or change -o")
                    .about(path.display()),
            );
        }
        let (header, mut earlier) = (format!("arago-journal 1 {settings}\n"), Vec::new());
        file.read_to_end(&mut earlier).map_err(fault)?;
        let has_trials = earlier.iter().filter(|&&byte| byte == b'\n').count() > 1;
        let mut kept = 0;
        if let Some(rows) = earlier.strip_prefix(header.as_bytes()).filter(|_| resume) {
            kept = header.len();
            for (line, (trial, values)) in rows
                .split_inclusive(|&byte| byte == b'\n')
                .map_while(|line| Some((line, parse_row(line, width)?)))
            {
                journal.rows.insert(trial, values);
                kept += line.len();
            }
        } else if has_trials && resume {
            let advice = "repeat the interrupted command, or leave out --resume to start anew";
            return Err(Failure::input(format!(
                "{} is from a study with another scene or other settings; {advice}",
                path.display()
            )));
        } else if has_trials {
            let aside = path.with_added_extension("old");
            std::fs::write(&aside, &earlier).map_err(fault)?;
            report.warn(format!(
                "starting anew, since --resume is not given; the trials of an interrupted run are now in {}",
                aside.display()
            ));
        }
        file.set_len(kept as u64)
            .and_then(|()| file.write_all(if kept == 0 { header.as_bytes() } else { &[] }))
            .map_err(fault)?;
        journal.file = Some((file, path));
        Ok(journal)
    }

    pub fn record(&mut self, trial: usize, values: Vec<f64>) -> Result<()> {
        if let Some((file, path)) = &mut self.file {
            let line = format!(
                "{trial}{}\n",
                values
                    .iter()
                    .map(|value| format!(" {value:e}"))
                    .collect::<String>()
            );
            let mut outcome = file.write_all(line.as_bytes());
            if self.synced.elapsed() > SYNC_INTERVAL {
                (outcome, self.synced) = (outcome.and_then(|()| file.sync_data()), Instant::now());
            }
            outcome.map_err(|error| Failure::other(error).about(path.display()))?;
        }
        self.rows.insert(trial, values);
        Ok(())
    }

    /// Removes the file, once the results are safe.
    pub fn discard(self) {
        if let Some((file, path)) = self.file {
            drop(file);
            // A journal that stays behind does no harm.
            let _ = std::fs::remove_file(path);
        }
    }
}
