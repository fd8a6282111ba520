//! The Chebyshev moments of boundary nodes in a box, from which they are condensed.

use arago_numerics::{MAX_LANES, Simd, Vector};

use super::node::BoundaryNode;
use crate::geometry::Point;
use crate::shape::span::MAX_TERMS;

/// The most points along a box.
pub(super) const MOST_COLUMNS: usize = MAX_TERMS;
/// The most points across a box.
pub(super) const MOST_ROWS: usize = 8;
/// Nodes whose moments are taken together.
const BATCH: usize = 64;
/// The moments that are summed together, in registers.
const TILE_COLUMNS: usize = 4;
const TILE_ROWS: usize = 2;
const PADDED_COLUMNS: usize = MOST_COLUMNS.next_multiple_of(TILE_COLUMNS);

/// Which parts of the weights the new nodes must carry. Any other may be left zero.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Dx,
    Both,
}

/// `[p][q]` is `Σ Tₚ(s)·T_q(t)·weight` over the nodes, at their places `(s, t)` in the box.
pub(super) type Moments = [[Point; MOST_ROWS]; MOST_COLUMNS];

/// The room in which moments are taken. Its rows are `T_q(t)·dx` for each `q`, then `T_q(t)·dy`.
#[repr(align(64))]
pub(super) struct Tables {
    /// As `[row][p][lane]`. The lanes are added up once, at the end.
    sums: [[[f64; MAX_LANES]; PADDED_COLUMNS]; 2 * MOST_ROWS],
    /// `Tₚ(s)`, as `[p][node]`.
    along: [[f64; BATCH]; PADDED_COLUMNS],
    /// As `[row][node]`.
    across: [[f64; BATCH]; 2 * MOST_ROWS],
}

impl Tables {
    pub fn new() -> Box<Self> {
        Box::new(Self {
            sums: [[[0.0; MAX_LANES]; PADDED_COLUMNS]; 2 * MOST_ROWS],
            along: [[0.0; BATCH]; PADDED_COLUMNS],
            across: [[0.0; BATCH]; 2 * MOST_ROWS],
        })
    }

    /// The moments of `nodes` for `p` below `columns` and `q` below `rows`, where `place` gives the
    /// `(s, t)` of a position.
    #[inline(always)]
    pub fn moments<S: Simd>(
        &mut self,
        simd: S,
        nodes: &[BoundaryNode],
        place: impl Fn(Point) -> Point,
        [columns, rows]: [usize; 2],
        wanted: Wanted,
    ) -> Moments {
        let Self {
            sums,
            along,
            across,
        } = self;
        let components = match wanted {
            Wanted::Dx => 1,
            Wanted::Both => 2,
        };
        // Tiles are whole. What they sum beyond the moments is never read.
        let padded_columns = columns.next_multiple_of(TILE_COLUMNS);
        let padded_rows = (components * rows).next_multiple_of(TILE_ROWS);
        for sums in &mut sums[..padded_rows] {
            sums[..padded_columns].fill([0.0; MAX_LANES]);
        }
        let mut s = [0.0; BATCH];
        let mut t = [0.0; BATCH];
        let mut weights = [[0.0; BATCH]; 2];
        for batch in nodes.chunks(BATCH) {
            for (slot, node) in batch.iter().enumerate() {
                let in_square = place(node.position);
                s[slot] = in_square.x;
                t[slot] = in_square.y;
                weights[0][slot] = node.weight.x;
                weights[1][slot] = node.weight.y;
            }
            tabulate_chebyshev(simd, &s, &[1.0; BATCH], &mut along[..columns]);
            for (table, weights) in across
                .chunks_exact_mut(rows)
                .zip(&mut weights[..components])
            {
                // The slots beyond a short batch must add nothing.
                weights[batch.len()..].fill(0.0);
                tabulate_chebyshev(simd, &t, weights, table);
            }
            for row in (0..padded_rows).step_by(TILE_ROWS) {
                for p in (0..padded_columns).step_by(TILE_COLUMNS) {
                    add_tile(simd, &mut sums[row..], p, &along[p..], &across[row..]);
                }
            }
        }
        let mut moments = [[Point::ZERO; MOST_ROWS]; MOST_COLUMNS];
        for (p, moments) in moments[..columns].iter_mut().enumerate() {
            for (q, moment) in moments[..rows].iter_mut().enumerate() {
                moment.x = simd.load(&sums[q][p]).sum();
                if wanted == Wanted::Both {
                    moment.y = simd.load(&sums[rows + q][p]).sum();
                }
            }
        }
        moments
    }
}

/// Adds the scalar product of `across[row]` and `along[column]` to `sums[row][first + column]`, a
/// part to each lane, for the rows and columns of one tile.
#[inline(always)]
fn add_tile<S: Simd>(
    simd: S,
    sums: &mut [[[f64; MAX_LANES]; PADDED_COLUMNS]],
    first: usize,
    along: &[[f64; BATCH]],
    across: &[[f64; BATCH]],
) {
    let along = &along[..TILE_COLUMNS];
    let across = &across[..TILE_ROWS];
    let mut tile = [[simd.splat(0.0); TILE_COLUMNS]; TILE_ROWS];
    for vector in 0..BATCH / S::LANES {
        let start = vector * S::LANES;
        for (tile, across) in tile.iter_mut().zip(across) {
            let across = simd.load(&across[start..]);
            for (sum, along) in tile.iter_mut().zip(along) {
                *sum = simd.load(&along[start..]).mul_add(across, *sum);
            }
        }
    }
    for (tile, sums) in tile.into_iter().zip(&mut sums[..TILE_ROWS]) {
        for (sum, lanes) in tile.into_iter().zip(&mut sums[first..][..TILE_COLUMNS]) {
            (simd.load(lanes) + sum).store(lanes);
        }
    }
}

/// Sets `table[m][j]` to `factors[j]·Tₘ(arguments[j])`.
#[inline(always)]
fn tabulate_chebyshev<S: Simd>(
    simd: S,
    arguments: &[f64; BATCH],
    factors: &[f64; BATCH],
    table: &mut [[f64; BATCH]],
) {
    // Each step waits for the last, so several vectors go side by side.
    const VECTORS: usize = 4;
    for start in (0..BATCH).step_by(VECTORS * S::LANES) {
        let mut doubled = [simd.splat(0.0); VECTORS];
        let mut current = doubled;
        let mut previous = doubled;
        for v in 0..VECTORS {
            let argument = simd.load(&arguments[start + v * S::LANES..]);
            doubled[v] = argument + argument;
            current[v] = simd.load(&factors[start + v * S::LANES..]);
            // T₋₁ = T₁ starts the recurrence.
            previous[v] = argument * current[v];
        }
        for row in table.iter_mut() {
            for v in 0..VECTORS {
                current[v].store(&mut row[start + v * S::LANES..]);
                let next = doubled[v] * current[v] - previous[v];
                previous[v] = current[v];
                current[v] = next;
            }
        }
    }
}
