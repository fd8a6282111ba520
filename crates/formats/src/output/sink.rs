//! What every writer needs: a buffered file, and memory that may be refused.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};

use arago_numerics::Cancellation;

use crate::error::Error;
use crate::pieces::CancellableWriter;

/// Enough that the system calls cost little beside the copying.
const BUFFER_BYTES: usize = 1 << 18;

/// Has `write` fill the file through a buffer. Its writes fail once the flag is raised.
pub fn fill(
    file: &mut File,
    cancellation: &Cancellation,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let file = CancellableWriter {
        inner: file,
        cancellation,
    };
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
    let outcome = write(&mut out).and_then(|()| out.flush());
    // The flag comes first, since the failure may be only its effect.
    cancellation.check()?;
    outcome.map_err(Error::Write)
}

/// An empty vector with room for `count` items, or an error where `with_capacity` would abort.
pub fn try_with_capacity<T>(count: usize) -> io::Result<Vec<T>> {
    let mut items = Vec::new();
    items
        .try_reserve_exact(count)
        .map_err(|_| ErrorKind::OutOfMemory)?;
    Ok(items)
}
