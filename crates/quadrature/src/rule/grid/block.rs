//! The parts of the grid that marks are added to.

use std::ops::Range;

use arago_numerics::{MAX_LANES, Rows, Simd, add_transposed_product};

/// The index of x in a pair. It counts columns.
pub(super) const X: usize = 0;
/// The index of y in a pair. It counts rows.
pub(super) const Y: usize = 1;

/// Consecutive columns of the grid, `stride` apart.
pub(super) struct Block<'a> {
    columns: Range<usize>,
    stride: usize,
    cells: &'a mut [f64],
}

/// A rectangle of the grid.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub corner: [usize; 2],
    pub size: [usize; 2],
}

impl Window {
    /// The least that holds the squares of `cells` to a side, with corners from `low` to `high`.
    #[inline(always)]
    pub fn over(low: [usize; 2], high: [usize; 2], cells: usize) -> Self {
        // Vectors run up the columns, so the rows start and end on whole ones.
        let bottom = low[Y] / MAX_LANES * MAX_LANES;
        let height = (high[Y] + cells - bottom).next_multiple_of(MAX_LANES);
        Self {
            corner: [low[X], bottom],
            size: [high[X] + cells - low[X], height],
        }
    }
}

impl<'a> Block<'a> {
    /// As many columns from `first` on as `cells` holds.
    pub fn new(first: usize, stride: usize, cells: &'a mut [f64]) -> Self {
        Self {
            columns: first..first + cells.len() / stride,
            stride,
            cells,
        }
    }

    /// Whether any of `width` columns from `first` lies in the block.
    #[inline(always)]
    pub fn meets(&self, first: usize, width: usize) -> bool {
        !self.clip(first, width).is_empty()
    }

    /// Which of `width` columns from `first` lie in the block, counted from `first`.
    #[inline(always)]
    fn clip(&self, first: usize, width: usize) -> Range<usize> {
        let start = self.columns.start.saturating_sub(first);
        let end = self.columns.end.saturating_sub(first).min(width);
        start..end
    }

    /// Adds `Σₖ across[k][i]·up[k][j]`, for `k` below `depth`, to cell `[i, j]` of a window that
    /// meets the block.
    #[inline(always)]
    pub fn add_product<S: Simd>(
        &mut self,
        simd: S,
        window: Window,
        across: Rows<&[f64]>,
        up: Rows<&[f64]>,
        depth: usize,
    ) {
        let inside = self.clip(window.corner[X], window.size[X]);
        let first_column = window.corner[X] + inside.start - self.columns.start;
        let cells = Rows {
            numbers: &mut self.cells[first_column * self.stride + window.corner[Y]..],
            stride: self.stride,
        };
        let across = Rows {
            numbers: &across.numbers[inside.start..],
            ..across
        };
        let sizes = [inside.len(), window.size[Y], depth];
        add_transposed_product(simd, cells, across, up, sizes);
    }
}
