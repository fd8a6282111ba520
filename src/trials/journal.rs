//! The trials that a study has finished, kept beside its first output until that is written.
//!
//! The file is text. Its first line is `arago-journal 1` and the study's settings, and each further
//! line is a trial's number and its values. A line that a crash cut short is dropped.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::rows::Rows;
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::job::Job;
use crate::message::message;
use crate::settings::key::Setting;
use crate::warning::{Warning, WarningKind};

/// A killed process loses nothing that it wrote. This bounds what a lost machine does.
const SYNC_INTERVAL: Duration = Duration::from_secs(2);

pub struct Journal {
    pub rows: Rows,
    file: Option<JournalFile>,
}

impl Journal {
    /// For a study that cannot be resumed.
    pub fn in_memory(rows: Rows) -> Self {
        Self { rows, file: None }
    }

    /// An empty journal beside `output`. One that holds trials is first set aside.
    pub fn start(output: &Path, identity: &Value, rows: Rows, job: &mut Job) -> Result<Self> {
        let (mut file, earlier) = JournalFile::open(output)?;
        if has_trials(&earlier) {
            let aside = file.path.with_added_extension("old");
            std::fs::write(&aside, &earlier).map_err(|cause| fault(&file.path, cause))?;
            let notice = message![
                "starting anew, since ",
                Setting::Resume,
                " is not given; the trials of an interrupted run are now in ",
                aside.display().to_string(),
            ];
            job.warn(Warning::new(WarningKind::Output, notice));
        }
        file.restart(&header(identity))?;
        Ok(Self {
            rows,
            file: Some(file),
        })
    }

    /// The journal beside `output`, whose trials go into `rows`.
    pub fn resume(
        output: &Path,
        identity: &Value,
        mut rows: Rows,
        control: &Control,
    ) -> Result<Self> {
        let (mut file, earlier) = JournalFile::open(output)?;
        let header = header(identity);
        if let Some(body) = earlier.strip_prefix(header.as_bytes()) {
            let mut sound_len = header.len();
            for line in body.split_inclusive(|&byte| byte == b'\n') {
                control.check()?;
                let Some((trial, values)) = parse_row(line, rows.row_len()) else {
                    break;
                };
                rows.insert(trial, &values);
                sound_len += line.len();
            }
            file.truncate(sound_len)?;
        } else if has_trials(&earlier) {
            let problem = message![
                file.path.display().to_string(),
                " is from a study with another scene or other settings; repeat the interrupted \
                 command, or leave out ",
                Setting::Resume,
                " to start anew",
            ];
            return Err(Error::new(ErrorKind::Study, problem));
        } else {
            // There was no journal, or its run ended before the first trial did.
            file.restart(&header)?;
        }
        let file = Some(file);
        Ok(Self { rows, file })
    }

    pub fn record(&mut self, trial: usize, values: Vec<f64>) -> Result<()> {
        if let Some(file) = &mut self.file {
            let mut line = trial.to_string();
            for value in &values {
                // This has the fewest digits that read back to the same bits.
                line += &format!(" {value:e}");
            }
            line.push('\n');
            file.append(&line)?;
        }
        self.rows.insert(trial, &values);
        Ok(())
    }

    /// Removes the file, once the results are safe.
    pub fn discard(self) {
        if let Some(JournalFile { file, path, .. }) = self.file {
            drop(file);
            // A journal that stays behind does no harm.
            let _ = std::fs::remove_file(path);
        }
    }
}

fn header(identity: &Value) -> String {
    format!("arago-journal 1 {identity}\n")
}

/// Whether a journal has a whole line beyond its header.
fn has_trials(contents: &[u8]) -> bool {
    let mut line_ends = contents.iter().filter(|&&byte| byte == b'\n');
    line_ends.nth(1).is_some()
}

/// A trial's number and values, if the line is whole.
fn parse_row(line: &[u8], row_len: usize) -> Option<(usize, Vec<f64>)> {
    let text = std::str::from_utf8(line.strip_suffix(b"\n")?).ok()?;
    let (trial, values) = text.split_once(' ')?;
    let values: Result<Vec<f64>, _> = values.split(' ').map(str::parse).collect();
    let values = values.ok().filter(|values| values.len() == row_len)?;
    Some((trial.parse().ok()?, values))
}

fn fault(path: &Path, cause: io::Error) -> Error {
    Error::system(cause).about(path.display())
}

/// A journal's file, locked against other runs.
struct JournalFile {
    file: File,
    path: PathBuf,
    last_sync: Instant,
}

impl JournalFile {
    /// Opens or makes the journal of `output`, and gives what it holds.
    fn open(output: &Path) -> Result<(Self, Vec<u8>)> {
        let path = output.with_added_extension("journal");
        let mut options = OpenOptions::new();
        // Not for appending, since Windows cannot shorten a file that is open in that way.
        options.create(true).truncate(false).read(true).write(true);
        let mut file = options.open(&path).map_err(|cause| fault(&path, cause))?;
        // Some cluster file systems have no locks, which is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            let problem = message![
                "another run is writing it; wait for that, or change ",
                Setting::Output
            ];
            return Err(Error::new(ErrorKind::System, problem).about(path.display()));
        }
        let mut contents = Vec::new();
        let read = file.read_to_end(&mut contents);
        read.map_err(|cause| fault(&path, cause))?;
        let journal_file = Self {
            file,
            path,
            last_sync: Instant::now(),
        };
        Ok((journal_file, contents))
    }

    /// Keeps the first `len` bytes, and goes on from there.
    fn truncate(&mut self, len: usize) -> Result<()> {
        let fault = |cause| fault(&self.path, cause);
        self.file.set_len(len as u64).map_err(fault)?;
        self.file.seek(SeekFrom::End(0)).map_err(fault)?;
        Ok(())
    }

    fn restart(&mut self, header: &str) -> Result<()> {
        self.truncate(0)?;
        self.append(header)
    }

    fn append(&mut self, line: &str) -> Result<()> {
        let fault = |cause| fault(&self.path, cause);
        self.file.write_all(line.as_bytes()).map_err(fault)?;
        if self.last_sync.elapsed() > SYNC_INTERVAL {
            self.file.sync_data().map_err(fault)?;
            self.last_sync = Instant::now();
        }
        Ok(())
    }
}
