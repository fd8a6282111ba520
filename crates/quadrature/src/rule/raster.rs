//! The inner loops of the grid rule: boundary nodes marked on columns of the grid.

use std::ops::Range;

use arago_numerics::{Isa, MAX_LANES, Rows, Simd, add_transposed_product, vectorize};
use rayon::prelude::*;

use super::boundary::{BoundaryNode, BoundaryRule};
use super::grid::GridAxis;
use super::lowpass::{Lowpass, MAX_CELLS, MAX_TERMS};

/// From this many consecutive nodes in one cell on, it is quicker to sum their moments and mark those.
pub(super) const CROWDED: usize = 8;
/// Nodes that are located, and skipped, together.
const CHUNK: usize = 512;
/// Nodes that are marked by one matrix product, which loads and stores each cell once for all of them.
const BATCH: usize = 32;
/// How many cells apart the nodes of a batch may lie. Each of them pays for the whole window.
pub(super) const SLACK: usize = 12;
/// The longest side of a batch's window, which starts and ends on whole vectors.
const WINDOW: usize = (MAX_CELLS + SLACK + MAX_LANES).next_multiple_of(MAX_LANES);
const POWERS: usize = MAX_TERMS.next_multiple_of(MAX_LANES);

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

/// The factors of the matrix products. The first of each pair belongs to x, and the second to y.
#[repr(align(64))]
struct Scratch {
    /// Powers of the offsets, as `[power][node]` for a batch and `[node][power]` for a crowd.
    powers: [[[f64; BATCH]; MAX_TERMS]; 2],
    by_node: [[[f64; POWERS]; BATCH]; 2],
    moments: [[f64; POWERS]; MAX_TERMS],
    /// `[node][cell]`, from each node's own corner, and then from the corner of the window.
    values: [[f64; MAX_CELLS]; BATCH],
    windows: [[[f64; WINDOW]; BATCH]; 2],
}

fn rows<const N: usize>(matrix: &[[f64; N]]) -> Rows<&[f64]> {
    Rows {
        numbers: matrix.as_flattened(),
        stride: N,
    }
}

/// The matrix with its first `sizes[0]` rows zeroed as far as `sizes[1]`.
#[inline(always)]
fn zeroed<const N: usize>(matrix: &mut [[f64; N]], sizes: [usize; 2]) -> Rows<&mut [f64]> {
    matrix[..sizes[0]]
        .iter_mut()
        .for_each(|row| row[..sizes[1]].fill(0.0));
    Rows {
        numbers: matrix.as_flattened_mut(),
        stride: N,
    }
}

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

    /// Adds `Σₖ across[k][i]·up[k][j]` to the cell `corner + [i, j]`, for `[i, j, k]` below `sizes`.
    #[inline(always)]
    fn add<S: Simd>(
        &mut self,
        simd: S,
        corner: [usize; 2],
        across: Rows<&[f64]>,
        up: Rows<&[f64]>,
        sizes: [usize; 3],
    ) {
        let inside = self.clip(corner[0], sizes[0]);
        if !inside.is_empty() {
            let start = (corner[0] + inside.start - self.columns.start) * self.stride + corner[1];
            let out = Rows {
                numbers: &mut self.cells[start..],
                stride: self.stride,
            };
            let across = Rows {
                numbers: &across.numbers[inside.start..],
                ..across
            };
            add_transposed_product(simd, out, across, up, [inside.len(), sizes[1], sizes[2]]);
        }
    }
}

impl Raster {
    pub fn new(boundary: BoundaryRule, lowpass: Lowpass, axes: [GridAxis; 2]) -> Self {
        let mut raster = Self {
            boundary,
            reaches: Vec::new(),
            lowpass,
            axes,
        };
        let reach = |nodes: &[BoundaryNode]| {
            let [least, most] = nodes
                .iter()
                .fold([f64::MAX, f64::MIN], |[least, most], node| {
                    [
                        if node.position.x < least {
                            node.position.x
                        } else {
                            least
                        },
                        if node.position.x > most {
                            node.position.x
                        } else {
                            most
                        },
                    ]
                });
            raster.locate(0, least).0..raster.locate(0, most).0 + raster.lowpass.cells
        };
        raster.reaches = raster
            .boundary
            .runs
            .par_iter()
            .map(|run| run.chunks(CHUNK).map(reach).collect())
            .collect();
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
        let GridAxis {
            count,
            spacing,
            center,
        } = self.axes[axis];
        // The filter's width is odd, so it starts half a width below the nearest node, rounded up.
        let steps = (coordinate - center) * spacing.recip();
        let nearest = (steps + 1.5 * (1u64 << 52) as f64) - 1.5 * (1u64 << 52) as f64;
        let first = nearest as i64 + (count / 2) as i64 - (self.lowpass.cells / 2 - 1) as i64;
        (
            first.clamp(0, (count - self.lowpass.cells) as i64) as usize,
            2.0 * (nearest - steps),
        )
    }

    /// Turns a zeroed `block` into the weights of the columns from `first` on.
    pub fn fill(&self, first: usize, cells: &mut [f64]) {
        let stride = self.stride();
        let mut block = Block {
            columns: first..first + cells.len() / stride,
            stride,
            cells,
        };
        let mut scratch = Box::new(Scratch {
            powers: [[[0.0; BATCH]; MAX_TERMS]; 2],
            by_node: [[[0.0; POWERS]; BATCH]; 2],
            moments: [[0.0; POWERS]; MAX_TERMS],
            values: [[0.0; MAX_CELLS]; BATCH],
            windows: [[[0.0; WINDOW]; BATCH]; 2],
        });
        let mut marks = Vec::with_capacity(CHUNK);
        let all = self
            .boundary
            .runs
            .iter()
            .zip(&self.reaches)
            .flat_map(|(run, reaches)| run.chunks(CHUNK).zip(reaches));
        for (nodes, reach) in all {
            if !block.clip(reach.start, reach.len()).is_empty() {
                marks.clear();
                marks.extend(nodes.iter().map(|node| self.mark(node)));
                vectorize!(Isa::best(), |simd| self.add_all(
                    simd,
                    &marks,
                    &mut scratch,
                    &mut block
                ));
            }
        }
        block.cells.chunks_exact_mut(stride).for_each(running_sum);
    }

    #[inline(always)]
    fn mark(&self, node: &BoundaryNode) -> Mark {
        let ((column, s), (row, t)) = (
            self.locate(0, node.position.x),
            self.locate(1, node.position.y),
        );
        Mark {
            corner: [column, row],
            offsets: [s, t],
            strength: node.weight.x * self.axes[1].spacing,
        }
    }

    /// Groups the marks by the data alone, so that the sums do not depend on the block.
    #[inline(always)]
    fn add_all<S: Simd>(
        &self,
        simd: S,
        mut marks: &[Mark],
        scratch: &mut Scratch,
        block: &mut Block,
    ) {
        while let Some(first) = marks.first() {
            let crowd = marks
                .iter()
                .take_while(|mark| mark.corner == first.corner)
                .count();
            let (mut low, mut high, mut count) = (first.corner, first.corner, 0);
            for mark in marks.iter().take(if crowd >= CROWDED { 0 } else { BATCH }) {
                let least = [low[0].min(mark.corner[0]), low[1].min(mark.corner[1])];
                let most = [high[0].max(mark.corner[0]), high[1].max(mark.corner[1])];
                if most[0] - least[0] > SLACK || most[1] - least[1] > SLACK {
                    break;
                }
                (low, high, count) = (least, most, count + 1);
            }
            let (group, rest) = marks.split_at(count.max(crowd));
            if !block
                .clip(low[0], high[0] - low[0] + self.lowpass.cells)
                .is_empty()
            {
                if count == 0 {
                    self.add_crowd(simd, group, scratch, block)
                } else {
                    self.add_batch(simd, group, [low, high], scratch, block)
                }
            }
            marks = rest;
        }
    }

    /// `sᵖ` and `strength·tᵖ`, for up to `BATCH` marks.
    #[inline(always)]
    fn powers(&self, marks: &[Mark], powers: &mut [[[f64; BATCH]; MAX_TERMS]; 2]) {
        for (axis, powers) in powers.iter_mut().enumerate() {
            let (mut offsets, mut power) = ([0.0; BATCH], [0.0; BATCH]);
            for (node, mark) in marks.iter().enumerate() {
                (offsets[node], power[node]) = (
                    mark.offsets[axis],
                    if axis == 0 { 1.0 } else { mark.strength },
                );
            }
            for row in &mut powers[..self.lowpass.terms] {
                *row = power;
                for node in 0..BATCH {
                    power[node] *= offsets[node];
                }
            }
        }
    }

    /// Adds each mark's filter along x times its rise along y, on a window that holds them all.
    #[inline(always)]
    fn add_batch<S: Simd>(
        &self,
        simd: S,
        marks: &[Mark],
        [low, high]: [[usize; 2]; 2],
        scratch: &mut Scratch,
        block: &mut Block,
    ) {
        let (
            Lowpass {
                cells,
                terms,
                filter,
                rise,
            },
            count,
        ) = (&self.lowpass, marks.len());
        let corner = [low[0], low[1] / MAX_LANES * MAX_LANES];
        let sides = [
            high[0] + cells - corner[0],
            (high[1] + cells - corner[1]).next_multiple_of(MAX_LANES),
        ];
        self.powers(marks, &mut scratch.powers);
        for (axis, table) in [filter, rise].into_iter().enumerate() {
            let (values, table) = (
                zeroed(&mut scratch.values, [count, *cells]),
                Rows {
                    numbers: &table[..],
                    stride: *cells,
                },
            );
            add_transposed_product(
                simd,
                values,
                rows(&scratch.powers[axis]),
                table,
                [count, *cells, *terms],
            );
            zeroed(&mut scratch.windows[axis], [count, sides[axis]]);
            for ((window, values), mark) in scratch.windows[axis]
                .iter_mut()
                .zip(&scratch.values)
                .zip(marks)
            {
                window[mark.corner[axis] - corner[axis]..][..*cells]
                    .copy_from_slice(&values[..*cells]);
            }
        }
        block.add(
            simd,
            corner,
            rows(&scratch.windows[0]),
            rows(&scratch.windows[1]),
            [sides[0], sides[1], count],
        );
    }

    /// Adds `filterᵀ · moments · rise`, where `moments[p][q] = Σ strength·sᵖ·t^q`.
    #[inline(always)]
    fn add_crowd<S: Simd>(
        &self,
        simd: S,
        crowd: &[Mark],
        scratch: &mut Scratch,
        block: &mut Block,
    ) {
        let Lowpass {
            cells,
            terms,
            ref filter,
            ref rise,
        } = self.lowpass;
        let padded = terms.next_multiple_of(MAX_LANES);
        zeroed(&mut scratch.moments, [terms, padded]);
        for marks in crowd.chunks(BATCH) {
            let [s, t] = &mut scratch.by_node;
            for ((s, t), mark) in s.iter_mut().zip(t.iter_mut()).zip(marks) {
                powers_of(1.0, mark.offsets[0], &mut s[..padded]);
                powers_of(mark.strength, mark.offsets[1], &mut t[..padded]);
            }
            let transposed = Rows {
                numbers: scratch.moments.as_flattened_mut(),
                stride: POWERS,
            };
            add_transposed_product(
                simd,
                transposed,
                rows(t),
                rows(s),
                [terms, padded, marks.len()],
            );
        }
        let (up, rise) = (
            zeroed(&mut scratch.values, [terms, cells]),
            Rows {
                numbers: &rise[..],
                stride: cells,
            },
        );
        add_transposed_product(
            simd,
            up,
            rows(&scratch.moments),
            rise,
            [terms, cells, terms],
        );
        block.add(
            simd,
            crowd[0].corner,
            Rows {
                numbers: filter,
                stride: cells,
            },
            rows(&scratch.values),
            [cells, cells, terms],
        );
    }
}

/// `out[q] = factor·baseᵠ`, for a multiple of four powers.
#[inline(always)]
fn powers_of(factor: f64, base: f64, out: &mut [f64]) {
    let square = base * base;
    let mut four = [
        factor,
        factor * base,
        factor * square,
        factor * base * square,
    ];
    for out in out.as_chunks_mut().0 {
        *out = four;
        for power in &mut four {
            *power *= square * square;
        }
    }
}

/// Sums four numbers among themselves first, so that the carry is one addition in four.
fn running_sum(values: &mut [f64]) {
    let mut carry = 0.0;
    for four in values.as_chunks_mut::<4>().0 {
        let pair = four[0] + four[1];
        *four = [four[0], pair, pair + four[2], pair + (four[2] + four[3])]
            .map(|partial| carry + partial);
        carry = four[3];
    }
}
