//! The array between the two passes of a 2D transform: written by rows, read by columns.

use std::ops::Range;
use std::slice::ChunksExactMut;

use arago_numerics::{Buffer, prefetch};
use num_complex::Complex64;
use rayon::prelude::*;

/// Columns that are read together: one cache line.
pub(crate) const GROUP: usize = 4;
/// Rows ahead of a column read that are prefetched. The hardware does not follow strides this long.
const LOOKAHEAD: usize = 16;

/// A 2D array that is made line by line and never stored.
///
/// `source(lines, sink)` must pass each line of the range to `sink`, in order. It is called from
/// several threads, for ranges that together cover the array once.
pub trait LineSource: Fn(Range<usize>, &mut dyn FnMut(&[Complex64])) + Sync {}

impl<F: Fn(Range<usize>, &mut dyn FnMut(&[Complex64])) + Sync> LineSource for F {}

/// The least stride for `len` cells that is an odd number of cache lines, so that a column spreads over all cache sets.
pub(crate) fn padded_stride(len: usize) -> usize {
    (len.div_ceil(GROUP) | 1) * GROUP
}

pub(crate) struct Panel {
    cells: Buffer<Complex64>,
    rows: usize,
    stride: usize,
}

impl Panel {
    pub fn zeroed(rows: usize, columns: usize) -> Self {
        let stride = padded_stride(columns);
        Self {
            cells: Buffer::zeroed(rows * stride),
            rows,
            stride,
        }
    }

    pub fn row(&self, row: usize) -> &[Complex64] {
        &self.cells[row * self.stride..][..self.stride]
    }

    /// Consecutive runs of rows with the given lengths. The last run may come out shorter.
    pub fn split_rows(
        &mut self,
        lengths: impl Iterator<Item = usize>,
    ) -> Vec<ChunksExactMut<'_, Complex64>> {
        let (mut rest, stride) = (&mut self.cells[..], self.stride);
        let mut next = |rows: usize| {
            rest.split_off_mut(..rest.len().min(rows * stride))
                .unwrap_or_default()
        };
        lengths
            .map(|rows| next(rows).chunks_exact_mut(stride))
            .collect()
    }

    /// Sets each row by `transform(scratch, line, row)`, from the same line of `source`.
    pub fn fill<T>(
        &mut self,
        source: &impl LineSource,
        scratch: impl Fn() -> T + Sync,
        transform: impl Fn(&mut T, &[Complex64], &mut [Complex64]) + Sync,
    ) {
        let (share, stride) = (
            self.rows.div_ceil(4 * rayon::current_num_threads()).max(16),
            self.stride,
        );
        self.cells
            .par_chunks_mut(share * stride)
            .enumerate()
            .with_max_len(1)
            .for_each(|(part, rows)| {
                let lines = part * share..part * share + rows.len() / stride;
                let (mut rows, mut scratch) = (rows.chunks_exact_mut(stride), scratch());
                source(lines, &mut |line| {
                    if let Some(row) = rows.next() {
                        transform(&mut scratch, line, row);
                    }
                });
            });
    }

    /// Copies `GROUP` columns from `first_column` on into as many lines of equal length: row `rows.start + j`
    /// goes to cell `first_cell + j`, through `weigh(row, value)`.
    #[inline(always)]
    pub fn read_columns(
        &self,
        first_column: usize,
        rows: Range<usize>,
        lines: &mut [Complex64],
        first_cell: usize,
        weigh: impl Fn(usize, Complex64) -> Complex64,
    ) {
        let (cells, count) = (&self.cells[..], rows.len());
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
