//! What every writer needs: a buffered file, and memory that may be refused.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::ops::Range;

use arago_numerics::Cancellation;

use crate::error::Error;
use crate::pieces::{self, CancellableWriter};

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

/// A vector of `count` items, of which `piece` gives one range at a time. It fails if the flag is
/// raised, and also where `collect` would abort for want of memory.
pub fn try_collect<T, I: Iterator<Item = T>>(
    count: usize,
    cancellation: &Cancellation,
    piece: impl Fn(Range<usize>) -> I,
) -> io::Result<Vec<T>> {
    let mut items = Vec::new();
    if items.try_reserve_exact(count).is_err() {
        return Err(ErrorKind::OutOfMemory.into());
    }
    for range in pieces::ranges(count, cancellation) {
        items.extend(piece(range.map_err(io::Error::other)?));
    }
    Ok(items)
}
