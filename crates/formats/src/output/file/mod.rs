//! Output files that appear whole or not at all.

mod access;
mod aside;
mod target;
mod unfinished;

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use arago_numerics::Cancellation;

pub use unfinished::abandon_outputs;

use crate::error::Error;
use unfinished::Unfinished;

/// While the disk is at work, the flag is looked at this often.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// A path that is known to be writable. Nothing exists on disk until
/// [`write_with`](Self::write_with).
///
/// A symbolic link is followed, even to a file that does not exist yet. On Unix, a file that is
/// replaced hands on its mode, and its group and owner where the system allows that.
///
/// ```
/// use arago_formats::{Format, OutputFile, Results};
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("field.csv");
///
/// // A bad path is refused here, before the work starts.
/// let output = OutputFile::create(&path)?;
///
/// let results = Results::new(serde_json::json!({})).with("intensity", &[2], vec![1.0, 0.5]);
/// let staged = output.write_with(|file| results.write(Format::Csv, file))?;
/// assert!(!path.exists());
///
/// staged.commit()?;
/// assert!(path.exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    /// Absolute, and past any symbolic link, so that the link survives.
    target: PathBuf,
}

/// Finished contents under a temporary name beside their path. Dropping this removes them.
#[derive(Debug)]
#[must_use = "the file appears only on `commit`"]
pub struct StagedFile {
    output: OutputFile,
    contents: Unfinished,
}

impl OutputFile {
    /// Checks that a file can be written at `path`. Call it before the work starts.
    ///
    /// # Errors
    /// The folder is missing or read-only, or something is in the way that is not a file which may
    /// be written and replaced.
    pub fn create(path: &Path) -> Result<Self, Error> {
        let target = target::writable(path).map_err(|cause| Error::Unwritable {
            path: path.to_owned(),
            cause,
        })?;
        Ok(Self {
            path: path.to_owned(),
            target,
        })
    }

    /// The path as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Where the file will lie: an absolute path with no link in it.
    #[doc(hidden)]
    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Checks that there is a name for [`StagedFile::commit_keeping_older`] to use.
    #[doc(hidden)]
    pub fn check_keeping_older(&self) -> Result<(), Error> {
        let Err(cause) = aside::free_name(&self.target) else {
            return Ok(());
        };
        let reason = format!("the file that is there cannot be kept as .old: {cause}");
        Err(Error::Unwritable {
            path: self.path.clone(),
            cause: io::Error::new(cause.kind(), reason + "; give another name"),
        })
    }

    /// Has `write` fill a temporary file, and flushes that to the disk. An older file is not
    /// touched.
    ///
    /// # Errors
    /// Those of `write`, or the temporary file cannot be made or flushed. It is removed in any of
    /// these cases.
    pub fn write_with<E: From<Error>>(
        self,
        write: impl FnOnce(&mut File) -> Result<(), E>,
    ) -> Result<StagedFile, E> {
        self.write_with_cancellable(write, &Cancellation::new())
    }

    /// [`write_with`](Self::write_with), which stops waiting for the disk once the flag is raised.
    #[doc(hidden)]
    pub fn write_with_cancellable<E: From<Error>>(
        self,
        write: impl FnOnce(&mut File) -> Result<(), E>,
        cancellation: &Cancellation,
    ) -> Result<StagedFile, E> {
        let older = fs::metadata(&self.target).ok();
        let options = access::options(older.as_ref());
        let created = Unfinished::create(target::folder(&self.target), &options);
        let (contents, mut file) = created.map_err(|cause| self.failure(cause))?;
        write(&mut file)?;
        if let Some(older) = &older {
            access::inherit(&file, older);
        }
        let flushed = flush(&file, cancellation);
        // The flag comes first, since the failure may be only its effect.
        cancellation.check().map_err(Error::from)?;
        flushed.map_err(|cause| self.failure(cause))?;
        Ok(StagedFile {
            output: self,
            contents,
        })
    }

    fn failure(&self, cause: io::Error) -> Error {
        Error::Save {
            path: self.path.clone(),
            cause,
        }
    }
}

impl StagedFile {
    /// Gives the file its name in one step, replacing any older file.
    ///
    /// # Errors
    /// The rename fails. An older file then stays as it was.
    pub fn commit(self) -> Result<(), Error> {
        let target = &self.output.target;
        let renamed = self.contents.finish(|new| fs::rename(new, target));
        renamed.map_err(|cause| self.output.failure(cause))
    }

    /// [`commit`](Self::commit), but an older file is kept as `NAME.old`, or as `NAME.old.2` and so
    /// on if that is taken. It gives that path, if there was an older file.
    #[doc(hidden)]
    pub fn commit_keeping_older(self) -> Result<Option<PathBuf>, Error> {
        let target = &self.output.target;
        if !target.exists() {
            return self.commit().map(|()| None);
        }
        match self.contents.finish(|new| aside::replace(new, target)) {
            Ok(aside) => Ok(Some(aside)),
            Err(cause) => Err(self.output.failure(cause)),
        }
    }
}

/// Waits until `file` is on the disk, or the flag is raised.
///
/// That takes seconds for a large file, and the system call cannot be interrupted. So another
/// thread makes it, and is left to finish alone if the work is cancelled.
fn flush(file: &File, cancellation: &Cancellation) -> io::Result<()> {
    let handle = file.try_clone()?;
    let (sender, outcome) = mpsc::channel();
    let Ok(flusher) = thread::Builder::new().spawn(move || drop(sender.send(handle.sync_all())))
    else {
        return file.sync_all();
    };
    loop {
        match outcome.recv_timeout(POLL_INTERVAL) {
            Ok(flushed) => {
                // It has only to close its handle, and cannot fail at that.
                let _ = flusher.join();
                return flushed;
            }
            Err(RecvTimeoutError::Timeout) if !cancellation.is_cancelled() => {}
            Err(_) => return Err(ErrorKind::Interrupted.into()),
        }
    }
}
