//! Lines within a slice, whose bounds are checked once for all.
//!
//! ```text
//! ├── len ──┤
//! ███████████·····███████████·····███████████
//! ├─── stride ───┤
//! ```

use std::ops::Range;

/// Lines of equal length at equal distances within a slice. Their bounds are checked once for all.
#[derive(Clone, Copy)]
pub struct Strided<'a> {
    numbers: &'a [f64],
    lines: Lines,
}

/// The same, to write to.
pub struct StridedMut<'a> {
    numbers: &'a mut [f64],
    lines: Lines,
}

/// Where the lines lie in a slice that is known to hold them.
#[derive(Clone, Copy)]
struct Lines {
    count: usize,
    len: usize,
    stride: usize,
}

impl Lines {
    /// Panics unless the lines lie within `room` numbers.
    #[inline(always)]
    fn within(room: usize, [count, len]: [usize; 2], stride: usize) -> Self {
        // Saturating, so that no overflow passes the check.
        let last_start = count.saturating_sub(1).saturating_mul(stride);
        let end = last_start.saturating_add(len);
        assert!(end <= room, "the lines must lie within the slice");
        Self { count, len, stride }
    }

    /// A range within the room: the last line fits, and no other starts later.
    #[inline(always)]
    fn range(self, index: usize) -> Range<usize> {
        assert!(index < self.count);
        let start = index * self.stride;
        start..start + self.len
    }
}

impl<'a> Strided<'a> {
    /// `sizes[0]` lines of `sizes[1]` numbers, which start `stride` numbers apart.
    ///
    /// # Panics
    /// If they do not fit.
    #[inline(always)]
    pub fn new(numbers: &'a [f64], sizes: [usize; 2], stride: usize) -> Self {
        let lines = Lines::within(numbers.len(), sizes, stride);
        Self { numbers, lines }
    }

    /// One of the lines.
    ///
    /// # Panics
    /// If there is no such line.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn line(&self, index: usize) -> &'a [f64] {
        let range = self.lines.range(index);
        // SAFETY: `new` made `lines` for this slice, so their ranges lie within it.
        unsafe { self.numbers.get_unchecked(range) }
    }
}

/// Every [`Strided`] of one size within a slice, so that each takes a single comparison.
#[doc(hidden)]
pub struct Windows<'a> {
    numbers: &'a [f64],
    lines: Lines,
    last_start: usize,
}

impl<'a> Windows<'a> {
    /// As [`Strided::new`].
    #[inline(always)]
    pub fn new(numbers: &'a [f64], sizes: [usize; 2], stride: usize) -> Self {
        let lines = Lines::within(numbers.len(), sizes, stride);
        let last_start = numbers.len() - (lines.count.saturating_sub(1) * stride + lines.len);
        Self {
            numbers,
            lines,
            last_start,
        }
    }

    /// The lines from number `start` on.
    ///
    /// # Panics
    /// If they do not fit.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn at(&self, start: usize) -> Strided<'a> {
        assert!(
            start <= self.last_start,
            "the lines must lie within the slice"
        );
        // SAFETY: from `last_start` on, the slice still holds all the lines.
        let numbers = unsafe { self.numbers.get_unchecked(start..) };
        Strided {
            numbers,
            lines: self.lines,
        }
    }
}

impl<'a> StridedMut<'a> {
    /// As [`Strided::new`].
    #[inline(always)]
    pub fn new(numbers: &'a mut [f64], sizes: [usize; 2], stride: usize) -> Self {
        let lines = Lines::within(numbers.len(), sizes, stride);
        Self { numbers, lines }
    }

    /// As [`Strided::line`].
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn line(&mut self, index: usize) -> &mut [f64] {
        let range = self.lines.range(index);
        // SAFETY: `new` made `lines` for this slice, so their ranges lie within it.
        unsafe { self.numbers.get_unchecked_mut(range) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_must_fit_their_slice() {
        let numbers = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
        assert_eq!(Strided::new(&numbers, [3, 2], 3).line(2), [6.0, 7.0]);
        for (sizes, stride) in [([3, 3], 3), ([4, 2], 3), ([3, 2], usize::MAX / 2 + 1)] {
            assert!(std::panic::catch_unwind(|| Strided::new(&numbers, sizes, stride)).is_err());
        }
        let windows = Windows::new(&numbers, [2, 2], 3);
        assert_eq!(windows.at(3).line(1), [6.0, 7.0]);
        assert!(std::panic::catch_unwind(|| windows.at(4)).is_err());
    }
}
