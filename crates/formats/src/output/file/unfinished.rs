//! Files under a temporary name, and the list by which a process that must end removes them all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static LIST: Mutex<List> = Mutex::new(List {
    paths: Vec::new(),
    is_closed: false,
});

struct List {
    paths: Vec<PathBuf>,
    /// The process is ending, so nothing would remove a file that was begun now.
    is_closed: bool,
}

fn list() -> MutexGuard<'static, List> {
    // No step leaves the list half changed, so a panic elsewhere does not spoil it.
    LIST.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every output that is still under its temporary name, and refuses all later ones.
///
/// It is for a program that is about to end without unwinding, as on a signal. It takes a lock, so
/// call it from a thread and not from the handler.
pub fn abandon_outputs() {
    let mut list = list();
    list.is_closed = true;
    for path in list.paths.drain(..) {
        // The others should still go if this one will not.
        let _ = fs::remove_file(path);
    }
}

/// A hidden file, which is removed when this is dropped unless it was given a name.
#[derive(Debug)]
pub struct Unfinished {
    path: PathBuf,
}

impl Unfinished {
    /// Makes an empty file in `folder`, with `options` that create a new one.
    pub fn create(folder: &Path, options: &OpenOptions) -> io::Result<(Self, File)> {
        // The lock is held from before the file exists until it is listed.
        let mut list = list();
        if list.is_closed {
            return Err(ErrorKind::Interrupted.into());
        }
        let (file, path) = tempfile::Builder::new()
            .prefix(".arago-")
            .suffix(".part")
            .disable_cleanup(true)
            .make_in(folder, |path| options.open(path))?
            .into_parts();
        let path = path.to_path_buf();
        list.paths.push(path.clone());
        Ok((Self { path }, file))
    }

    /// Has `rename` move the file from its temporary path. The process does not end half way.
    pub fn finish<T>(&self, rename: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<T> {
        let mut list = list();
        if list.is_closed {
            return Err(ErrorKind::Interrupted.into());
        }
        let outcome = rename(&self.path)?;
        list.paths.retain(|path| *path != self.path);
        Ok(outcome)
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        let mut list = list();
        if let Some(index) = list.paths.iter().position(|path| *path == self.path) {
            // There is nobody to tell of a failure.
            let _ = fs::remove_file(list.paths.swap_remove(index));
        }
    }
}
