//! Long work in short pieces, with a look at the caller's [`Cancellation`] before each.

use std::io::{self, Read, Write};
use std::ops::Range;

use arago_numerics::{Cancellation, Cancelled};

/// The rows, cells or array elements in a piece. The slowest of them take under a microsecond.
const PIECE_ITEMS: usize = 1 << 14;
/// The bytes in a piece: a few milliseconds of a disk, or of inflating.
pub const PIECE_BYTES: usize = 1 << 20;

/// Looks at the flag if `step`, the counter of a loop, starts a piece.
#[inline]
pub fn checkpoint(step: usize, cancellation: &Cancellation) -> Result<(), Cancelled> {
    if step.is_multiple_of(PIECE_ITEMS) {
        cancellation.check()?;
    }
    Ok(())
}

/// `0..count` as consecutive ranges, for loops that are too tight for a [`checkpoint`].
pub fn ranges(
    count: usize,
    cancellation: &Cancellation,
) -> impl Iterator<Item = Result<Range<usize>, Cancelled>> {
    (0..count).step_by(PIECE_ITEMS).map(move |start| {
        cancellation.check()?;
        Ok(start..count.min(start + PIECE_ITEMS))
    })
}

/// The vector of `item(0)` to `item(count − 1)`.
pub fn tabulate<T>(
    count: usize,
    cancellation: &Cancellation,
    item: impl Fn(usize) -> T,
) -> Result<Vec<T>, Cancelled> {
    let mut items = Vec::with_capacity(count);
    for range in ranges(count, cancellation) {
        items.extend(range?.map(&item));
    }
    Ok(items)
}

/// The index of the first item that passes the test.
pub fn position<T>(
    items: &[T],
    cancellation: &Cancellation,
    test: impl Fn(&T) -> bool,
) -> Result<Option<usize>, Cancelled> {
    for range in ranges(items.len(), cancellation) {
        let range = range?;
        if let Some(offset) = items[range.clone()].iter().position(&test) {
            return Ok(Some(range.start + offset));
        }
    }
    Ok(None)
}

/// Whether every index below `count` passes the test.
pub fn all(
    count: usize,
    cancellation: &Cancellation,
    test: impl Fn(usize) -> bool,
) -> Result<bool, Cancelled> {
    for range in ranges(count, cancellation) {
        if !range?.all(&test) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// How many indices below `count` pass the test.
pub fn count(
    count: usize,
    cancellation: &Cancellation,
    test: impl Fn(usize) -> bool,
) -> Result<usize, Cancelled> {
    let mut passed = 0;
    for range in ranges(count, cancellation) {
        passed += range?.filter(|&index| test(index)).count();
    }
    Ok(passed)
}

/// Appends all that `source` gives to `bytes`, or fails once the flag is raised.
pub fn read_to_end(
    mut source: impl Read,
    bytes: &mut Vec<u8>,
    cancellation: &Cancellation,
) -> io::Result<()> {
    loop {
        cancellation.check().map_err(io::Error::other)?;
        let mut piece = source.by_ref().take(PIECE_BYTES as u64);
        if piece.read_to_end(bytes)? < PIECE_BYTES {
            return Ok(());
        }
    }
}

/// A writer that takes one piece at a time, and fails once the flag is raised.
pub struct CancellableWriter<'a, W> {
    pub inner: W,
    pub cancellation: &'a Cancellation,
}

impl<W: Write> Write for CancellableWriter<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.cancellation.check().map_err(io::Error::other)?;
        self.inner.write(&bytes[..bytes.len().min(PIECE_BYTES)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
