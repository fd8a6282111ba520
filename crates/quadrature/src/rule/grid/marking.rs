//! The inner loops of the grid rule: adding the marks of boundary nodes to columns of the grid.
//!
//! A mark is an outer product: the filter along x times the rise along y. Adding one at a time
//! would load and store a cell for every multiplication. So consecutive marks are grouped, and a
//! group is added as one matrix product. There are two kinds of group.
//!
//! - A *batch* is up to 32 marks near one another. Each is laid out, padded with zeros, on a
//!   *window* that holds them all.
//! - A *crowd* is many marks on the very same square. They differ only in their offsets, and a mark
//!   is a polynomial in those. So the powers of the offsets are summed first, into *moments*.
//!   Crowds one above another share the filter along x, and are marked together, as a *stack*.
//!
//! ```text
//!    a batch of two marks         a stack of two crowds
//!   ┌ ─ ─ ─ ┬───────────┐           ┌───────────┐
//!           │           │           ├───────────┤
//!   ├───────┼───┐ •     │           │    •••    │
//!   │       │   │       │           │    •••    │
//!   │     • └───┼───────┤           ├───────────┤
//!   │           │                   └───────────┘
//!   └───────────┴ ─ ─ ─ ┘
//! ```
//!
//! The groups follow from the marks alone, so the bits of a column do not depend on which block it
//! is made in.

use arago_numerics::{Buffer, MAX_LANES, Rows, Simd, add_transposed_product};

use super::block::{Block, Window, X, Y};
use super::crowd::{CrowdMoments, Sorter};
use super::lowpass::{Evaluation, Lowpass, SIDE_BY_SIDE, evaluate};

/// From this many marks in each cell that they cross, it is quicker to treat them as crowds.
pub(super) const CROWDED: usize = 5;
/// The most marks that are added in one call.
pub(super) const MOST_MARKS: usize = 512;
/// How many cells apart the marks of a batch may lie. Each of them pays for the whole window.
pub(super) const SLACK: usize = 12;
/// The most marks in a batch.
const BATCH: usize = 32;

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
        Self {
            marks: &marks[..count],
            window: Window::over(low, high, cells),
        }
    }
}

/// What adds marks to a block: a filter, and room to work in.
pub(super) struct Marker<'a> {
    lowpass: &'a Lowpass,
    /// Made for the first crowd, since most boundaries have none.
    moments: Option<Box<CrowdMoments>>,
    /// For each axis, the values along that side of a batch's window, as `[mark][cell]`. A stack
    /// has its powers of `s` in place of marks.
    on_window: [Table; 2],
    sorter: Sorter,
}

/// [`BATCH`] rows that are no longer than the filter needs, since fresh memory is slow.
struct Table {
    numbers: Buffer<f64>,
    stride: usize,
}

impl Table {
    fn new(stride: usize) -> Self {
        Self {
            numbers: Buffer::zeroed(BATCH * stride),
            stride,
        }
    }

    #[inline(always)]
    fn rows(&self) -> Rows<&[f64]> {
        Rows {
            numbers: &self.numbers,
            stride: self.stride,
        }
    }

    /// The rows, from cell `first` of each on.
    #[inline(always)]
    fn rows_from(&mut self, first: usize) -> Rows<&mut [f64]> {
        Rows {
            numbers: &mut self.numbers[first..],
            stride: self.stride,
        }
    }

    #[inline(always)]
    fn clear(&mut self, rows: usize) {
        self.numbers[..rows * self.stride].fill(0.0);
    }
}

impl<'a> Marker<'a> {
    pub fn new(lowpass: &'a Lowpass) -> Self {
        // The longest side of a window, which starts and ends on whole vectors.
        let side = (lowpass.cells + SLACK + MAX_LANES).next_multiple_of(MAX_LANES);
        Self {
            lowpass,
            moments: None,
            on_window: [Table::new(side), Table::new(side)],
            sorter: Sorter::default(),
        }
    }

    /// Adds the part of each mark that falls in `block`. There are from 1 to [`MOST_MARKS`].
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, marks: &[Mark], block: &mut Block) {
        let mut low = marks[0].corner;
        let mut high = low;
        for Mark { corner, .. } in marks {
            low = [low[X].min(corner[X]), low[Y].min(corner[Y])];
            high = [high[X].max(corner[X]), high[Y].max(corner[Y])];
        }
        let crossed_cells = (high[X] - low[X]) + (high[Y] - low[Y]) + 1;
        if marks.len() >= CROWDED * crossed_cells {
            self.add_as_stacks(simd, marks, [low, high], block);
        } else {
            self.add_as_batches(simd, marks, block);
        }
    }

    #[inline(always)]
    fn add_as_batches<S: Simd>(&mut self, simd: S, mut marks: &[Mark], block: &mut Block) {
        while !marks.is_empty() {
            let batch = Batch::leading(marks, self.lowpass.cells);
            if block.meets(batch.window.corner[X], batch.window.size[X]) {
                self.add_batch(simd, &batch, block);
            }
            marks = &marks[batch.marks.len()..];
        }
    }

    /// The corners of the marks lie from `low` to `high`.
    #[inline(always)]
    fn add_as_stacks<S: Simd>(
        &mut self,
        simd: S,
        marks: &[Mark],
        [low, high]: [[usize; 2]; 2],
        block: &mut Block,
    ) {
        let mut sorter = std::mem::take(&mut self.sorter);
        let mut rest = sorter.order(marks, low, high);
        let corner = |index: u16| marks[usize::from(index)].corner;
        while let Some(&first) = rest.first() {
            let [column, row] = corner(first);
            let count = rest.partition_point(|&index| corner(index) <= [column, row + SLACK]);
            if block.meets(column, self.lowpass.cells) {
                self.add_stack(simd, marks, &rest[..count], block);
            }
            rest = &rest[count..];
        }
        self.sorter = sorter;
    }

    /// Adds each mark's filter along x times its rise along y.
    #[inline(always)]
    fn add_batch<S: Simd>(&mut self, simd: S, batch: &Batch, block: &mut Block) {
        let Batch { marks, window } = *batch;
        let count = marks.len();
        for (axis, table) in self.on_window.iter_mut().enumerate() {
            table.clear(count);
            for (part, marks) in marks.chunks(SIDE_BY_SIDE).enumerate() {
                let mut points = [Evaluation::default(); SIDE_BY_SIDE];
                for (slot, point) in points.iter_mut().enumerate() {
                    // The slots beyond a short part repeat its last mark.
                    let slot = slot.min(marks.len() - 1);
                    let mark = &marks[slot];
                    let shift = mark.corner[axis] - window.corner[axis];
                    *point = Evaluation {
                        offset: mark.offsets[axis],
                        factor: if axis == X { 1.0 } else { mark.strength },
                        first: (part * SIDE_BY_SIDE + slot) * table.stride + shift,
                    };
                }
                let polynomials = if axis == X {
                    self.lowpass.filter()
                } else {
                    self.lowpass.rise()
                };
                evaluate(simd, polynomials, points, &mut table.numbers);
            }
        }
        let [across, up] = &self.on_window;
        block.add_product(simd, window, across.rows(), up.rows(), count);
    }

    /// Adds `filterᵀ · Σ momentsᵀ · rise`, where the sum is over the crowds of `stack`.
    #[inline(always)]
    fn add_stack<S: Simd>(&mut self, simd: S, marks: &[Mark], stack: &[u16], block: &mut Block) {
        let Lowpass { cells, terms, .. } = *self.lowpass;
        let corner = |index: u16| marks[usize::from(index)].corner;
        let window = Window::over(corner(stack[0]), corner(stack[stack.len() - 1]), cells);

        let room = self.moments.get_or_insert_with(CrowdMoments::new);
        self.on_window[Y].clear(terms);
        for crowd in stack.chunk_by(|&a, &b| corner(a) == corner(b)) {
            let moments = room.of(simd, marks, crowd, terms);
            // Sum over the powers of t, which leaves a column of cells for each power of s.
            let shift = corner(crowd[0])[Y] - window.corner[Y];
            let up = self.on_window[Y].rows_from(shift);
            let sizes = [terms, cells, terms];
            add_transposed_product(simd, up, moments, self.lowpass.rise(), sizes);
        }
        let up = self.on_window[Y].rows();
        block.add_product(simd, window, self.lowpass.filter(), up, terms);
    }
}
