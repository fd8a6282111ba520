//! A journal's file, as whole lines.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind, Result};
use crate::message::message;
use crate::settings::key::Setting;

/// A killed process loses nothing that it wrote. This bounds what a lost machine does.
const SYNC_INTERVAL: Duration = Duration::from_secs(2);

/// It is locked against other runs.
pub struct JournalFile {
    file: File,
    pub path: PathBuf,
    /// Where the next line goes.
    len: u64,
    last_sync: Instant,
}

impl JournalFile {
    /// Opens or makes the journal of `output`.
    pub fn open(output: &Path) -> Result<Self> {
        let path = output.with_added_extension("journal");
        let mut options = OpenOptions::new();
        // Not for appending, since Windows cannot shorten a file that is open in that way.
        options.create(true).truncate(false).read(true).write(true);
        let file = options.open(&path).map_err(|cause| fault(&path, cause))?;
        // Some cluster file systems have no locks, which is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            let problem = message![
                "another run is writing it; wait for that, or change ",
                Setting::Output
            ];
            return Err(Error::new(ErrorKind::System, problem).about(path.display()));
        }
        Ok(Self {
            file,
            path,
            len: 0,
            last_sync: Instant::now(),
        })
    }

    /// Its lines from the start.
    pub fn lines(&self) -> Result<Lines<'_>> {
        (&self.file).rewind().map_err(|cause| self.fault(cause))?;
        Ok(Lines {
            journal: self,
            reader: BufReader::new(&self.file),
            whole_len: 0,
        })
    }

    /// Whether it has a whole line beyond the first.
    pub fn has_rows(&self) -> Result<bool> {
        let mut lines = self.lines()?;
        Ok(lines.next(0)?.is_some() && lines.next(0)?.is_some())
    }

    /// Copies it to `path`, and waits until the copy is on the disk.
    pub fn copy_to(&self, path: &Path) -> Result<()> {
        let copy = || {
            let mut copy = File::create(path)?;
            (&self.file).rewind()?;
            io::copy(&mut &self.file, &mut copy)?;
            copy.sync_all()
        };
        copy().map_err(|cause| fault(path, cause))
    }

    /// Keeps the first `len` bytes, and goes on from there.
    pub fn truncate(&mut self, len: u64) -> Result<()> {
        self.len = len;
        self.file.set_len(len).map_err(|cause| self.fault(cause))
    }

    pub fn append(&mut self, line: &str) -> Result<()> {
        self.write(line).map_err(|cause| self.fault(cause))
    }

    /// What a failed write left behind is overwritten by the next line.
    fn write(&mut self, line: &str) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(self.len))?;
        self.file.write_all(line.as_bytes())?;
        self.len += line.len() as u64;
        if self.last_sync.elapsed() > SYNC_INTERVAL {
            self.file.sync_data()?;
            self.last_sync = Instant::now();
        }
        Ok(())
    }

    /// Removes it, once the names of `outputs` are on the disk too. A lost machine could otherwise
    /// come back with neither.
    pub fn remove_after(self, outputs: &[PathBuf]) {
        if outputs.iter().all(|output| sync_folder_of(output).is_ok()) {
            drop(self.file);
            // A journal that stays behind does no harm.
            let _ = std::fs::remove_file(self.path);
        }
    }

    fn fault(&self, cause: io::Error) -> Error {
        fault(&self.path, cause)
    }
}

pub struct Lines<'a> {
    journal: &'a JournalFile,
    reader: BufReader<&'a File>,
    /// The bytes of the whole lines so far.
    pub whole_len: u64,
}

impl Lines<'_> {
    /// The next whole line, without its end. One of more than `most_bytes` comes back empty.
    pub fn next(&mut self, most_bytes: usize) -> Result<Option<Vec<u8>>> {
        self.read(most_bytes)
            .map_err(|cause| self.journal.fault(cause))
    }

    fn read(&mut self, most_bytes: usize) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        let mut len = 0;
        loop {
            let mut part = self.reader.by_ref().take(most_bytes.max(1 << 12) as u64);
            let part_len = part.read_until(b'\n', &mut line)?;
            len += part_len;
            if part_len == 0 {
                return Ok(None);
            }
            let is_whole = line.pop_if(|&mut last| last == b'\n').is_some();
            if len > most_bytes {
                line.clear();
            }
            if is_whole {
                self.whole_len += len as u64;
                return Ok(Some(line));
            }
        }
    }
}

fn fault(path: &Path, cause: io::Error) -> Error {
    Error::system(cause).about(path.display())
}

fn sync_folder_of(path: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};

    let target = path.canonicalize()?;
    let folder = target.parent().unwrap_or(&target);
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        // Windows cannot open a folder in this way, and some file systems cannot sync one.
        Err(cause) if matches!(cause.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}
