//! The array between the two passes of a 2D transform.
//!
//! The first pass transforms lines and writes each as a row. The second reads the columns, a few at
//! a time, and transforms those.

use std::ops::{DerefMut, Range};
use std::slice::ChunksExactMut;

use arago_numerics::{Buffer, Cancellation, OutOfMemory, prefetch};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::error::Error;

/// Columns that are read together: one cache line.
pub(crate) const GROUP: usize = 4;
/// The fewest groups of columns that are worth handing to a thread, which then makes a workspace.
pub(crate) const LEAST_GROUPS: usize = 4;
/// Rows ahead of a column read that are prefetched. The hardware does not follow strides this long.
const LOOKAHEAD: usize = 16;
/// The fewest rows that are worth handing to a thread.
const LEAST_ROWS: usize = 16;
/// Several shares of the rows for each thread even out lines of unequal cost.
const SHARES_PER_THREAD: usize = 4;

/// A 2D array that is made line by line and never stored.
///
/// `source(lines, sink)` must pass each line of the range to `sink`, in order. It is called from
/// several threads, for ranges that together cover the array once. It may stop early once the
/// plan's flag is raised, and it should if its lines are dear.
#[doc(hidden)]
pub trait LineSource: Fn(Range<usize>, &mut dyn FnMut(&[Complex64])) + Sync {}

impl<F: Fn(Range<usize>, &mut dyn FnMut(&[Complex64])) + Sync> LineSource for F {}

/// What is done to finished output while it is in cache: `finish(index, values)`.
pub(crate) type Finish<'a> = &'a (dyn Fn(usize, &mut [Complex64]) + Sync);

/// The least stride for `len` cells that is an odd number of cache lines, so that a column spreads
/// over all cache sets.
pub(crate) fn padded_stride(len: usize) -> usize {
    (len.div_ceil(GROUP) | 1) * GROUP
}

pub(crate) struct TransposeBuffer<Cells = Buffer<Complex64>> {
    cells: Cells,
    rows: usize,
    stride: usize,
}

impl TransposeBuffer {
    pub fn zeroed(rows: usize, columns: usize) -> Result<Self, OutOfMemory> {
        let stride = padded_stride(columns);
        Ok(Self {
            cells: Buffer::try_zeroed(rows.saturating_mul(stride))?,
            rows,
            stride,
        })
    }
}

/// One within a larger buffer.
pub(crate) type BorrowedTranspose<'a> = TransposeBuffer<&'a mut [Complex64]>;

impl<'a> BorrowedTranspose<'a> {
    /// As many rows of `columns` as `cells` holds, at their [`padded_stride`].
    pub fn within(cells: &'a mut [Complex64], columns: usize) -> Self {
        let stride = padded_stride(columns);
        Self {
            rows: cells.len() / stride,
            cells,
            stride,
        }
    }
}

impl<Cells: DerefMut<Target = [Complex64]>> TransposeBuffer<Cells> {
    pub fn row(&self, row: usize) -> &[Complex64] {
        &self.cells[row * self.stride..][..self.stride]
    }

    /// Consecutive runs of rows with the given lengths. The last run may come out shorter.
    pub fn split_rows(
        &mut self,
        lengths: impl ExactSizeIterator<Item = usize>,
    ) -> Vec<ChunksExactMut<'_, Complex64>> {
        let mut runs = Vec::with_capacity(lengths.len());
        let mut rest = &mut self.cells[..];
        for rows in lengths {
            let len = rest.len().min(rows * self.stride);
            let run = rest.split_off_mut(..len).unwrap_or_default();
            runs.push(run.chunks_exact_mut(self.stride));
        }
        runs
    }

    /// Sets each row by `transform(workspace, line, row)`, from the same line of `source`.
    pub fn fill<W>(
        &mut self,
        source: &impl LineSource,
        new_workspace: impl Fn() -> Result<W, OutOfMemory> + Sync,
        transform: impl Fn(&mut W, &[Complex64], &mut [Complex64]) + Sync,
        cancellation: &Cancellation,
    ) -> Result<(), Error> {
        let stride = self.stride;
        let share_count = SHARES_PER_THREAD * rayon::current_num_threads();
        let share = self.rows.div_ceil(share_count).max(LEAST_ROWS);
        let shares = self.cells.par_chunks_mut(share * stride).enumerate();
        shares.with_max_len(1).try_for_each(|(number, cells)| {
            cancellation.check()?;
            let mut workspace = new_workspace()?;
            let mut rows = cells.chunks_exact_mut(stride);
            let first = number * share;
            source(first..first + rows.len(), &mut |line| {
                if !cancellation.is_cancelled()
                    && let Some(row) = rows.next()
                {
                    transform(&mut workspace, line, row);
                }
            });
            // Rows are missing if the flag was raised meanwhile.
            Ok(cancellation.check()?)
        })
    }

    /// Copies `GROUP` columns from `first_column` on into as many lines of equal length: row
    /// `rows.start + j` goes to cell `first_cell + j`, through `weigh(row, value)`.
    #[inline(always)]
    pub fn read_columns(
        &self,
        first_column: usize,
        rows: Range<usize>,
        lines: &mut [Complex64],
        first_cell: usize,
        weigh: impl Fn(usize, Complex64) -> Complex64,
    ) {
        let cells = &self.cells[..];
        let count = rows.len();
        // Slices of exactly `count` cells spare the loop their bounds checks.
        let mut lines = lines.chunks_exact_mut(lines.len() / GROUP);
        let mut lines: [&mut [Complex64]; GROUP] = std::array::from_fn(|_| {
            &mut lines.next().unwrap_or_default()[first_cell..first_cell + count]
        });
        for (cell, row) in rows.enumerate() {
            let start = row * self.stride + first_column;
            prefetch(cells, start + LOOKAHEAD * self.stride);
            for (line, value) in lines.iter_mut().zip(&cells[start..start + GROUP]) {
                line[cell] = weigh(row, *value);
            }
        }
    }
}
