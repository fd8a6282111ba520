//! Long work in short pieces, with a look at the caller's [`Cancellation`] before each.

use std::io::{self, Read, Write};
use std::ops::Range;

use arago_numerics::{Cancellation, Cancelled, prefer_huge_pages};

/// The rows, cells or elements in a piece. Even at a microsecond each, they take 16 ms.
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
#[inline]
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
    prefer_huge_pages(&mut items);
    for range in ranges(count, cancellation) {
        items.extend(range?.map(&item));
    }
    Ok(items)
}

/// The first index below `count` that passes the test.
pub fn find(
    count: usize,
    cancellation: &Cancellation,
    test: impl Fn(usize) -> bool,
) -> Result<Option<usize>, Cancelled> {
    for range in ranges(count, cancellation) {
        if let Some(index) = range?.find(|&index| test(index)) {
            return Ok(Some(index));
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
    let failure = find(count, cancellation, |index| !test(index))?;
    Ok(failure.is_none())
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

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    /// An endless source and sink that counts its bytes, and raises the flag when it is first used.
    struct Tripwire<'a> {
        cancellation: &'a Cancellation,
        bytes: usize,
    }

    impl<'a> Tripwire<'a> {
        fn new(cancellation: &'a Cancellation) -> Self {
            Self {
                cancellation,
                bytes: 0,
            }
        }

        fn pass(&mut self, bytes: usize) -> io::Result<usize> {
            self.cancellation.cancel();
            self.bytes += bytes;
            Ok(bytes)
        }
    }

    impl Read for Tripwire<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.pass(buffer.len())
        }
    }

    impl Write for Tripwire<'_> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.pass(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn pieces_cover_every_index_once() {
        for length in [0, 1, PIECE_ITEMS, 2 * PIECE_ITEMS + 1] {
            let indices = tabulate(length, &Cancellation::new(), |index| index);
            assert_eq!(indices, Ok(Vec::from_iter(0..length)));
        }
    }

    #[test]
    fn cancelled_loop_stops_after_its_piece() {
        let cancellation = Cancellation::new();
        let steps = Cell::new(0);
        let outcome = tabulate(3 * PIECE_ITEMS, &cancellation, |_| {
            cancellation.cancel();
            steps.set(steps.get() + 1);
        });
        assert_eq!(outcome, Err(Cancelled));
        assert_eq!(steps.get(), PIECE_ITEMS);
    }

    #[test]
    fn read_goes_on_past_a_whole_piece() {
        let source = vec![7; 2 * PIECE_BYTES];
        let mut bytes = Vec::new();
        read_to_end(&source[..], &mut bytes, &Cancellation::new()).unwrap();
        assert!(bytes == source);
    }

    #[test]
    fn cancelled_read_stops_after_its_piece() {
        let cancellation = Cancellation::new();
        let mut source = Tripwire::new(&cancellation);
        assert!(read_to_end(&mut source, &mut Vec::new(), &cancellation).is_err());
        assert_eq!(source.bytes, PIECE_BYTES);
    }

    #[test]
    fn cancelled_write_stops_after_its_piece() {
        let cancellation = Cancellation::new();
        let mut writer = CancellableWriter {
            inner: Tripwire::new(&cancellation),
            cancellation: &cancellation,
        };
        assert!(writer.write_all(&vec![0; 3 * PIECE_BYTES]).is_err());
        assert_eq!(writer.inner.bytes, PIECE_BYTES);
    }
}
