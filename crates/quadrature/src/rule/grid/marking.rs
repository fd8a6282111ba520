//! The inner loops of the grid rule: adding the marks of boundary nodes to columns of the grid.
//!
//! A mark is an outer product: the filter along x times the rise along y. Adding one at a time
//! would load and store a cell for every multiplication. So consecutive marks are grouped, and a
//! group is added as one matrix product. There are two kinds of group.
//!
//! - A *batch* is up to 32 marks near one another. Each is laid out, padded with zeros, on a
//!   *window* that holds them all.
//! - A *crowd* is many marks on the very same square. They differ only in their offsets, and a mark
//!   is a polynomial in those. So the powers of the offsets are summed first, into *moments*, and
//!   the square is marked once.
//!
//! ```text
//!    a batch of two marks          a crowd of three
//!   ┌ ─ ─ ─ ┬───────────┐
//!           │           │           ┌───────────┐
//!   ├───────┼───┐ •     │           │           │
//!   │       │   │       │           │    •••    │
//!   │     • └───┼───────┤           │           │
//!   │           │                   └───────────┘
//!   └───────────┴ ─ ─ ─ ┘
//!        the window                   the square
//! ```
//!
//! The groups follow from the marks alone, so the bits of a column do not depend on which block it
//! is made in.

use std::ops::Range;

use arago_numerics::{MAX_LANES, Rows, Simd, add_transposed_product};

use super::lowpass::{Lowpass, MAX_CELLS, MAX_TERMS};

/// From this many consecutive marks on one square, it is quicker to treat them as a crowd.
pub(super) const CROWDED: usize = 8;
/// How many cells apart the marks of a batch may lie. Each of them pays for the whole window.
pub(super) const SLACK: usize = 12;
/// The most marks in a batch.
const BATCH: usize = 32;
/// The longest side of a window, which starts and ends on whole vectors.
const MAX_WINDOW: usize = (MAX_CELLS + SLACK + MAX_LANES).next_multiple_of(MAX_LANES);
/// Room for the powers of an offset, in whole vectors.
const MAX_POWERS: usize = MAX_TERMS.next_multiple_of(MAX_LANES);

/// The index of x in a pair. It counts columns.
const X: usize = 0;
/// The index of y in a pair. It counts rows.
const Y: usize = 1;

/// A boundary node, placed on the grid.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    /// The first column and the first row of its square.
    pub corner: [usize; 2],
    /// The arguments `s` and `t` of the polynomials of the filter and of the rise.
    pub offsets: [f64; 2],
    /// Its `dx` times the spacing of the rows.
    pub strength: f64,
}

/// Consecutive columns of the grid, `stride` apart.
pub(super) struct Block<'a> {
    columns: Range<usize>,
    stride: usize,
    cells: &'a mut [f64],
}

/// A rectangle of the grid.
#[derive(Clone, Copy)]
struct Window {
    corner: [usize; 2],
    size: [usize; 2],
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
    fn add_product<S: Simd>(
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

/// Consecutive marks whose corners are at most [`SLACK`] apart.
struct Batch<'a> {
    marks: &'a [Mark],
    window: Window,
}

impl<'a> Batch<'a> {
    /// The longest batch at the start of `marks`, whose squares have `cells` to a side.
    #[inline(always)]
    fn leading(marks: &'a [Mark], cells: usize) -> Self {
        let mut low = marks[0].corner;
        let mut high = low;
        let mut count = 0;
        for Mark { corner, .. } in marks.iter().take(BATCH) {
            let new_low = [low[X].min(corner[X]), low[Y].min(corner[Y])];
            let new_high = [high[X].max(corner[X]), high[Y].max(corner[Y])];
            if new_high[X] - new_low[X] > SLACK || new_high[Y] - new_low[Y] > SLACK {
                break;
            }
            low = new_low;
            high = new_high;
            count += 1;
        }
        // Vectors run up the columns, so the rows start and end on whole ones.
        let bottom = low[Y] / MAX_LANES * MAX_LANES;
        let height = (high[Y] + cells - bottom).next_multiple_of(MAX_LANES);
        let width = high[X] + cells - low[X];
        Self {
            marks: &marks[..count],
            window: Window {
                corner: [low[X], bottom],
                size: [width, height],
            },
        }
    }
}

/// What adds marks to a block: a filter, and room to work in.
pub(super) struct Marker<'a> {
    lowpass: &'a Lowpass,
    scratch: Box<Scratch>,
}

/// The factors of the matrix products. Each starts on a cache line.
#[repr(align(64))]
struct Scratch {
    /// For a batch, the powers of the offsets, as `[axis][power][mark]`.
    batch_powers: [[[f64; BATCH]; MAX_TERMS]; 2],
    /// For a part of a crowd, the same as `[axis][mark][power]`.
    crowd_powers: [[[f64; MAX_POWERS]; BATCH]; 2],
    /// For a crowd, as `[power of t][power of s]`.
    moments: [[f64; MAX_POWERS]; MAX_TERMS],
    /// Values along one side of a square, from its own corner: `[mark][cell]` for a batch, and
    /// `[power of s][cell]` for a crowd.
    on_square: [[f64; MAX_CELLS]; BATCH],
    /// For a batch, the same from the corner of the window, as `[axis][mark][cell]`.
    on_window: [[[f64; MAX_WINDOW]; BATCH]; 2],
}

impl<'a> Marker<'a> {
    pub fn new(lowpass: &'a Lowpass) -> Self {
        let scratch = Box::new(Scratch {
            batch_powers: [[[0.0; BATCH]; MAX_TERMS]; 2],
            crowd_powers: [[[0.0; MAX_POWERS]; BATCH]; 2],
            moments: [[0.0; MAX_POWERS]; MAX_TERMS],
            on_square: [[0.0; MAX_CELLS]; BATCH],
            on_window: [[[0.0; MAX_WINDOW]; BATCH]; 2],
        });
        Self { lowpass, scratch }
    }

    /// Adds the part of each mark that falls in `block`.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, mut marks: &[Mark], block: &mut Block) {
        let cells = self.lowpass.cells;
        while let Some(first) = marks.first() {
            let is_on_same_square = |mark: &&Mark| mark.corner == first.corner;
            let crowd_size = marks.iter().take_while(is_on_same_square).count();
            if crowd_size >= CROWDED {
                if block.meets(first.corner[X], cells) {
                    self.add_crowd(simd, &marks[..crowd_size], block);
                }
                marks = &marks[crowd_size..];
            } else {
                let batch = Batch::leading(marks, cells);
                if block.meets(batch.window.corner[X], batch.window.size[X]) {
                    self.add_batch(simd, &batch, block);
                }
                marks = &marks[batch.marks.len()..];
            }
        }
    }

    /// Adds each mark's filter along x times its rise along y.
    #[inline(always)]
    fn add_batch<S: Simd>(&mut self, simd: S, batch: &Batch, block: &mut Block) {
        let Batch { marks, window } = *batch;
        let Lowpass { cells, terms, .. } = *self.lowpass;
        let scratch = &mut *self.scratch;
        let count = marks.len();

        for (axis, powers) in scratch.batch_powers.iter_mut().enumerate() {
            tabulate_powers(marks, axis, &mut powers[..terms]);
        }
        let tables = [self.lowpass.filter(), self.lowpass.rise()];
        for (axis, table) in tables.into_iter().enumerate() {
            // Evaluate the polynomials of every cell, for every mark.
            let values = zeroed(&mut scratch.on_square, count, cells);
            let powers = rows(&scratch.batch_powers[axis]);
            add_transposed_product(simd, values, powers, table, [count, cells, terms]);

            // Shift each mark's values to where its square lies in the window.
            let on_window = &mut scratch.on_window[axis];
            zeroed(on_window, count, window.size[axis]);
            for ((line, values), mark) in on_window.iter_mut().zip(&scratch.on_square).zip(marks) {
                let shift = mark.corner[axis] - window.corner[axis];
                line[shift..][..cells].copy_from_slice(&values[..cells]);
            }
        }
        let [across, up] = &scratch.on_window;
        block.add_product(simd, window, rows(across), rows(up), count);
    }

    /// Adds `filterᵀ · momentsᵀ · rise`, where `moments[q][p] = Σ strength·tᵠ·sᵖ` over the crowd.
    #[inline(always)]
    fn add_crowd<S: Simd>(&mut self, simd: S, crowd: &[Mark], block: &mut Block) {
        let Lowpass { cells, terms, .. } = *self.lowpass;
        let scratch = &mut *self.scratch;
        let padded_terms = terms.next_multiple_of(MAX_LANES);

        zeroed(&mut scratch.moments, terms, padded_terms);
        for marks in crowd.chunks(BATCH) {
            let [s_powers, t_powers] = &mut scratch.crowd_powers;
            for ((s, t), mark) in s_powers.iter_mut().zip(t_powers.iter_mut()).zip(marks) {
                fill_powers(1.0, mark.offsets[X], &mut s[..padded_terms]);
                fill_powers(mark.strength, mark.offsets[Y], &mut t[..padded_terms]);
            }
            let moments = rows_mut(&mut scratch.moments);
            let sizes = [terms, padded_terms, marks.len()];
            add_transposed_product(simd, moments, rows(t_powers), rows(s_powers), sizes);
        }

        // Sum over the powers of t, which leaves a column of cells for each power of s.
        let up = zeroed(&mut scratch.on_square, terms, cells);
        let moments = rows(&scratch.moments);
        let sizes = [terms, cells, terms];
        add_transposed_product(simd, up, moments, self.lowpass.rise(), sizes);

        let square = Window {
            corner: crowd[0].corner,
            size: [cells, cells],
        };
        let up = rows(&scratch.on_square);
        block.add_product(simd, square, self.lowpass.filter(), up, terms);
    }
}

/// Sets `powers[p][mark]` to `sᵖ` for the x axis, and to `strength·tᵖ` for the y axis.
#[inline(always)]
fn tabulate_powers(marks: &[Mark], axis: usize, powers: &mut [[f64; BATCH]]) {
    let mut offsets = [0.0; BATCH];
    let mut power = [0.0; BATCH];
    for (slot, mark) in marks.iter().enumerate() {
        offsets[slot] = mark.offsets[axis];
        power[slot] = if axis == X { 1.0 } else { mark.strength };
    }
    for row in powers {
        *row = power;
        for slot in 0..BATCH {
            power[slot] *= offsets[slot];
        }
    }
}

/// Sets `powers[p]` to `factor·baseᵖ`. It takes four at a time, which do not wait for each other.
#[inline(always)]
fn fill_powers(factor: f64, base: f64, powers: &mut [f64]) {
    let square = base * base;
    let mut four = [
        factor,
        factor * base,
        factor * square,
        factor * base * square,
    ];
    for chunk in powers.as_chunks_mut().0 {
        *chunk = four;
        for power in &mut four {
            *power *= square * square;
        }
    }
}

#[inline(always)]
fn rows<const N: usize>(matrix: &[[f64; N]]) -> Rows<&[f64]> {
    Rows {
        numbers: matrix.as_flattened(),
        stride: N,
    }
}

#[inline(always)]
fn rows_mut<const N: usize>(matrix: &mut [[f64; N]]) -> Rows<&mut [f64]> {
    Rows {
        numbers: matrix.as_flattened_mut(),
        stride: N,
    }
}

/// The matrix, after its first `count` rows are zeroed as far as `length`.
#[inline(always)]
fn zeroed<const N: usize>(
    matrix: &mut [[f64; N]],
    count: usize,
    length: usize,
) -> Rows<&mut [f64]> {
    for row in &mut matrix[..count] {
        row[..length].fill(0.0);
    }
    rows_mut(matrix)
}
