//! The array between a pass along y and a pass along x. It is written by columns, and read by rows.

use arago_numerics::{Buffer, Cancellation, prefetch};
use num_complex::Complex64;
use rayon::prelude::*;

use super::line::LineTransform;
use crate::engine::lines::FallibleSource;
use crate::error::Error;

/// Rows that are read together: one cache line.
pub(super) const GROUP: usize = 4;
/// Columns ahead of a read that are prefetched. The hardware does not follow strides this long.
const LOOKAHEAD: usize = 16;
/// The fewest columns that are worth handing to a thread.
const LEAST_COLUMNS: usize = 16;
/// Several shares of the columns for each thread even out those of unequal cost.
const SHARES_PER_THREAD: usize = 4;

pub(super) struct Panel {
    cells: Buffer<Complex64>,
    columns: usize,
    /// The room for a column: an odd number of cache lines, so that a row spreads over all the sets
    /// of the cache.
    stride: usize,
}

impl Panel {
    pub fn new(columns: usize, rows: usize) -> Result<Self, Error> {
        let stride = (rows.div_ceil(GROUP) | 1).saturating_mul(GROUP);
        Ok(Self {
            cells: Buffer::try_zeroed(columns.saturating_mul(stride))?,
            columns,
            stride,
        })
    }

    /// Sets each column to the `transform` of the same line of `source`.
    pub fn fill(
        &mut self,
        source: impl FallibleSource,
        transform: &LineTransform,
        cancellation: &Cancellation,
    ) -> Result<(), Error> {
        let stride = self.stride;
        let share_count = SHARES_PER_THREAD * rayon::current_num_threads();
        let share = self.columns.div_ceil(share_count).max(LEAST_COLUMNS);
        let shares = self.cells.par_chunks_mut(share * stride).enumerate();
        shares.with_max_len(1).try_for_each(|(number, cells)| {
            cancellation.check()?;
            let mut workspace = transform.workspace()?;
            let mut columns = cells.chunks_exact_mut(stride);
            let first = number * share;
            source(first..first + columns.len(), &mut |line| {
                if let Some(column) = columns.next() {
                    transform.apply(line, &mut workspace, column);
                }
            })
        })
    }

    /// Copies the rows of one group to the starts of as many equal parts of `lines`.
    pub fn read_group(&self, group: usize, lines: &mut [Complex64]) {
        let cells = &self.cells[..];
        // Slices of exactly one row spare the loop their bounds checks.
        let mut lines = lines.chunks_exact_mut(lines.len() / GROUP);
        let mut rows: [&mut [Complex64]; GROUP] =
            std::array::from_fn(|_| &mut lines.next().unwrap_or_default()[..self.columns]);
        for column in 0..self.columns {
            let start = column * self.stride + group * GROUP;
            prefetch(cells, start + LOOKAHEAD * self.stride);
            for (row, value) in rows.iter_mut().zip(&cells[start..start + GROUP]) {
                row[column] = *value;
            }
        }
    }
}
