//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use arago_numerics::Cancellation;
use tempfile::NamedTempFile;

use crate::error::Error;

/// While the disk is at work, the flag is looked at this often.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// A path that is known to be writable. Nothing exists on disk until
/// [`write_with`](Self::write_with).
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
    contents: NamedTempFile,
}

impl OutputFile {
    /// Checks that a file can be written at `path`. Call it before the work starts.
    ///
    /// # Errors
    /// The folder is missing or read-only, or something other than a writable file is in the way.
    pub fn create(path: &Path) -> Result<Self, Error> {
        let target = writable_target(path).map_err(|cause| Error::Unwritable {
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
        // Opened like any other file, so that its permissions follow the umask.
        let mut contents = tempfile::Builder::new()
            .prefix(".arago-")
            .suffix(".part")
            .make_in(folder(&self.target), |path| File::create_new(path))
            .map_err(|cause| self.failure(cause))?;
        write(contents.as_file_mut())?;
        let flushed = flush(contents.as_file(), cancellation);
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
        match self.contents.persist(&self.output.target) {
            Ok(_) => Ok(()),
            Err(failed) => Err(self.output.failure(failed.error)),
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

/// The absolute path that the file will have, if a file can be made there.
fn writable_target(path: &Path) -> io::Result<PathBuf> {
    let names_folder = path
        .as_os_str()
        .to_string_lossy()
        .ends_with(std::path::is_separator);
    let target = match fs::metadata(path) {
        Ok(found) if found.is_file() => {
            // A rename would replace even a file that is protected from writing.
            File::options().append(true).open(path)?;
            fs::canonicalize(path)?
        }
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        Err(_) if !names_folder => std::path::absolute(path)?,
        _ => {
            return Err(io::Error::other(
                "it is a folder or a device; give the name of a file",
            ));
        }
    };
    if !folder(&target).is_dir() {
        let reason = format!(
            "the folder {} does not exist; create it first",
            folder(path).display()
        );
        return Err(io::Error::new(ErrorKind::NotFound, reason));
    }
    // Only making a file shows that one can be made. This one cannot outlive the process.
    tempfile::tempfile_in(folder(&target))?;
    Ok(target)
}

fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}
