//! The inner loops of the grid rule: boundary nodes marked on columns of the grid.

use std::ops::Range;

use arago_numerics::{Isa, Simd, Vector, vectorize};
use rayon::prelude::*;

use super::boundary::{BoundaryNode, BoundaryRule};
use super::grid::GridAxis;
use super::lowpass::{Lowpass, MAX_CELLS, MAX_TERMS};

/// From this many consecutive nodes in one cell on, it is quicker to sum their moments and mark those.
pub(super) const CROWDED: usize = 12;
/// Nodes that are located, and skipped, together.
const CHUNK: usize = 256;
/// Nodes whose powers are held at once.
const BATCH: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Raster {
    boundary: BoundaryRule,
    /// For each chunk of each run of nodes, the columns that it marks.
    reaches: Vec<Vec<Range<usize>>>,
    lowpass: Lowpass,
    axes: [GridAxis; 2],
}

/// A boundary node on the grid: the first column and row of its filter, its offsets from those, and its `dx`.
#[derive(Clone, Copy, Default)]
struct Mark {
    corner: [usize; 2],
    offsets: [f64; 2],
    strength: f64,
}

type Row = [f64; MAX_CELLS];

/// Some columns of the grid.
struct Block<'a> {
    columns: Range<usize>,
    stride: usize,
    cells: &'a mut [f64],
}

impl Block<'_> {
    /// Which of `width` columns from `first` lie in the block, counted from `first`.
    #[inline(always)]
    fn clip(&self, first: usize, width: usize) -> Range<usize> {
        self.columns.start.saturating_sub(first)..self.columns.end.saturating_sub(first).min(width)
    }

    #[inline(always)]
    fn cells_from(&mut self, column: usize, row: usize, len: usize) -> &mut [f64] {
        &mut self.cells[(column - self.columns.start) * self.stride + row..][..len]
    }
}

impl Raster {
    pub fn new(boundary: BoundaryRule, lowpass: Lowpass, axes: [GridAxis; 2]) -> Self {
        let mut raster = Self { boundary, reaches: Vec::new(), lowpass, axes };
        let reach = |nodes: &[BoundaryNode]| {
            let [least, most] = nodes.iter().fold([f64::MAX, f64::MIN], |[least, most], node| {
                [
                    if node.position.x < least { node.position.x } else { least },
                    if node.position.x > most { node.position.x } else { most },
                ]
            });
            raster.locate(0, least).0..raster.locate(0, most).0 + raster.lowpass.cells
        };
        raster.reaches = raster.boundary.runs.par_iter().map(|run| run.chunks(CHUNK).map(reach).collect()).collect();
        raster
    }

    pub fn node_count(&self) -> usize {
        self.boundary.node_count()
    }

    /// The room for a column: an odd number of cache lines, so that a row spreads over all cache sets.
    pub fn stride(&self) -> usize {
        (self.axes[1].count.div_ceil(8) | 1) * 8
    }

    /// The first node under the filter of a point, and the point's offset in `[−1, 1]`.
    #[inline(always)]
    fn locate(&self, axis: usize, coordinate: f64) -> (usize, f64) {
        let GridAxis { count, spacing, center } = self.axes[axis];
        // The filter's width is odd, so it starts half a width below the nearest node, rounded up.
        let steps = (coordinate - center) / spacing;
        let nearest = (steps + 1.5 * (1u64 << 52) as f64) - 1.5 * (1u64 << 52) as f64;
        let first = nearest as i64 + (count / 2) as i64 - (self.lowpass.cells / 2 - 1) as i64;
        (first.clamp(0, (count - self.lowpass.cells) as i64) as usize, 2.0 * (nearest - steps))
    }

    /// Turns a zeroed `block` into the weights of the columns from `first` on.
    pub fn fill(&self, first: usize, cells: &mut [f64]) {
        let stride = self.stride();
        let mut block = Block { columns: first..first + cells.len() / stride, stride, cells };
        for (run, reaches) in self.boundary.runs.iter().zip(&self.reaches) {
            for (nodes, reach) in run.chunks(CHUNK).zip(reaches) {
                if !block.clip(reach.start, reach.len()).is_empty() {
                    vectorize!(Isa::best(), |simd| self.mark_all(simd, nodes, &mut block));
                }
            }
        }
        for column in block.cells.chunks_exact_mut(stride) {
            running_sum(column);
        }
    }

    #[inline(always)]
    fn mark_all<S: Simd>(&self, simd: S, nodes: &[BoundaryNode], block: &mut Block) {
        let mut marks = [Mark::default(); CHUNK];
        for (mark, node) in marks.iter_mut().zip(nodes) {
            let ((column, s), (row, t)) = (self.locate(0, node.position.x), self.locate(1, node.position.y));
            *mark = Mark { corner: [column, row], offsets: [s, t], strength: node.weight.x * self.axes[1].spacing };
        }
        let mut rows = [[0.0; MAX_CELLS]; 2];
        for crowd in marks[..nodes.len()].chunk_by(|a, b| a.corner == b.corner) {
            if block.clip(crowd[0].corner[0], self.lowpass.cells).is_empty() {
            } else if crowd.len() >= CROWDED {
                self.mark_crowd(simd, crowd, block);
            } else {
                for mark in crowd {
                    self.mark_one(simd, mark, &mut rows, block);
                }
            }
        }
    }

    #[inline(always)]
    fn mark_one<S: Simd>(&self, simd: S, mark: &Mark, [across, up]: &mut [Row; 2], block: &mut Block) {
        let Lowpass { cells, terms, ref filter, ref rise } = self.lowpass;
        let (mut s, mut t) = ([1.0; MAX_TERMS], [mark.strength; MAX_TERMS]);
        for power in 1..terms {
            (s[power], t[power]) = (s[power - 1] * mark.offsets[0], t[power - 1] * mark.offsets[1]);
        }
        across[..cells].fill(0.0);
        up[..cells].fill(0.0);
        add_rows(simd, &mut across[..cells], &s[..terms], filter, cells);
        add_rows(simd, &mut up[..cells], &t[..terms], rise, cells);
        for column in block.clip(mark.corner[0], cells - 1) {
            let (factor, to) =
                (simd.splat(across[column]), block.cells_from(mark.corner[0] + column, mark.corner[1], cells));
            for (to, up) in to.chunks_exact_mut(S::LANES).zip(up.chunks_exact(S::LANES)) {
                simd.load(up).mul_add(factor, simd.load(to)).store(to);
            }
        }
    }

    /// Adds `filterᵀ · moments · rise`, where `moments[p][q] = Σ strength·sᵖ·t^q`.
    #[inline(always)]
    fn mark_crowd<S: Simd>(&self, simd: S, crowd: &[Mark], block: &mut Block) {
        const PADDED: usize = MAX_TERMS.next_multiple_of(8);
        let Lowpass { cells, terms, ref filter, ref rise } = self.lowpass;
        let (mut moments, used) = ([[0.0; PADDED]; MAX_TERMS], terms.next_multiple_of(8));
        let (mut s, mut t) = ([[0.0; BATCH]; MAX_TERMS], [[0.0; PADDED]; BATCH]);
        for marks in crowd.chunks(BATCH) {
            for (index, mark) in marks.iter().enumerate() {
                (s[0][index], s[1][index]) = (mark.strength, mark.offsets[0]);
                powers(simd, mark.offsets[1], &mut t[index][..used]);
            }
            let offsets = s[1];
            for power in 1..terms {
                let (lower, higher) = s.split_at_mut(power);
                for index in 0..BATCH {
                    higher[0][index] = lower[power - 1][index] * offsets[index];
                }
            }
            for (moments, s) in moments.iter_mut().zip(&s[..terms]) {
                add_rows(simd, &mut moments[..used], &s[..marks.len()], t.as_flattened(), PADDED);
            }
        }
        let mut up = [[0.0; MAX_CELLS]; MAX_TERMS];
        for (up, moments) in up.iter_mut().zip(&moments[..terms]) {
            add_rows(simd, &mut up[..cells], &moments[..terms], rise, cells);
        }
        let ([first_column, row], mut across) = (crowd[0].corner, [0.0; MAX_TERMS]);
        for column in block.clip(first_column, cells - 1) {
            for (power, factor) in across[..terms].iter_mut().enumerate() {
                *factor = filter[power * cells + column];
            }
            add_rows(
                simd,
                block.cells_from(first_column + column, row, cells),
                &across[..terms],
                up.as_flattened(),
                MAX_CELLS,
            );
        }
    }
}

/// `out[q] = baseᵠ`, for a multiple of eight powers.
#[inline(always)]
fn powers<S: Simd>(simd: S, base: f64, out: &mut [f64]) {
    let (square, cube) = (base * base, base * base * base);
    let fourth = square * square;
    let first = [1.0, base, square, cube, fourth, fourth * base, fourth * square, fourth * cube];
    let mut factor = 1.0;
    for out in out.chunks_exact_mut(8) {
        for (out, first) in out.chunks_exact_mut(S::LANES).zip(first.chunks_exact(S::LANES)) {
            (simd.load(first) * simd.splat(factor)).store(out);
        }
        factor *= fourth * fourth;
    }
}

/// `out += Σ factors[k] · rows[k·stride..]`, for a multiple of eight numbers. Rows go in pairs, which
/// halves the chains of additions.
#[inline(always)]
fn add_rows<S: Simd>(simd: S, out: &mut [f64], factors: &[f64], rows: &[f64], stride: usize) {
    let wide = out.len() / (4 * S::LANES) * (4 * S::LANES);
    let (out, rest) = out.split_at_mut(wide);
    add_rows_in_steps::<S, 4>(simd, out, factors, rows, stride);
    add_rows_in_steps::<S, 1>(simd, rest, factors, &rows[wide..], stride);
}

#[inline(always)]
fn add_rows_in_steps<S: Simd, const N: usize>(simd: S, out: &mut [f64], factors: &[f64], rows: &[f64], stride: usize) {
    for (step, out) in out.chunks_exact_mut(N * S::LANES).enumerate() {
        let mut sums = [[simd.splat(0.0); N]; 2];
        let mut start = step * N * S::LANES;
        for pair in factors.chunks(2) {
            for (sums, &factor) in sums.iter_mut().zip(pair) {
                let row = &rows[start..start + N * S::LANES];
                for (v, sum) in sums.iter_mut().enumerate() {
                    *sum = simd.load(&row[v * S::LANES..]).mul_add(simd.splat(factor), *sum);
                }
                start += stride;
            }
        }
        for (v, out) in out.chunks_exact_mut(S::LANES).enumerate() {
            (sums[0][v] + sums[1][v] + simd.load(out)).store(out);
        }
    }
}

/// Sums four numbers among themselves first, so that the carry is one addition in four.
fn running_sum(values: &mut [f64]) {
    let mut carry = 0.0;
    for four in values.as_chunks_mut::<4>().0 {
        let pair = four[0] + four[1];
        *four = [four[0], pair, pair + four[2], pair + (four[2] + four[3])].map(|partial| carry + partial);
        carry = four[3];
    }
}
