//! Fewer nodes for a boundary that is drawn in far more detail than the band can see.
//!
//! Every side of a polygon needs a node or more, so a million sides make millions of nodes, however
//! slowly the integrands vary. *Condensing* replaces many neighbouring nodes by a few that give the
//! same sums.
//!
//! Take the nodes along half a cycle of the boundary. They fit in a thin box, and within it no
//! integrand changes much. So a few Chebyshev points of the box interpolate them all:
//!
//! ```text
//!   ┌────────────────────────────┐        ┌────────────────────────────┐
//!   │      ..··.··.··..          │        │ o    o       o      o    o │
//!   │..·.··            ·.··.·..·.│   →    │ o    o       o      o    o │
//!   └────────────────────────────┘        └────────────────────────────┘
//!          hundreds of nodes                    columns × rows
//! ```
//!
//! The value at an old node is then a fixed mixture of the values at the new points, and the node
//! hands its weight to them in those same shares. Nothing is smoothed: the new weights carry all
//! the detail. They are found through the *moments* of the old nodes, which are their sums of the
//! box's Chebyshev polynomials.

use arago_numerics::{Cancellation, Isa, MAX_LANES, Simd, Vector, vectorize};

use super::node::{BoundaryNode, Run};
use super::order::Resolution;
use super::storage::reserve;
use crate::error::Error;
use crate::geometry::{Bounds, Point, Transform};
use crate::shape::span::{MAX_TERMS, chebyshev_grid};

/// The length of a box. Longer ones leave fewer nodes, but take more moments of each old one.
const BOX_CYCLES: f64 = 0.5;
/// The most points along a box.
const MOST_COLUMNS: usize = MAX_TERMS;
/// The most points across a box.
const MOST_ROWS: usize = 8;
/// Fewer nodes than this cannot gain enough to pay for the work.
const LEAST_NODES: usize = 48;
/// Nodes whose moments are taken together.
const BATCH: usize = 32;

/// `[p][q]` is `Σ Tₚ(s)·T_q(t)·weight` over the nodes, at their places `(s, t)` in the box.
type Moments = [[Point; MOST_ROWS]; MOST_COLUMNS];

/// Nodes with the same sums as `nodes`, which lie within `overhang` of their convex hull.
pub(super) fn condensed(
    nodes: &[BoundaryNode],
    resolution: Resolution,
    overhang: f64,
    cancellation: &Cancellation,
) -> Result<Run, Error> {
    let box_length = BOX_CYCLES / resolution.frequency;
    let mut fewer = Vec::new();
    let mut rest = nodes;
    while let [first, following @ ..] = rest {
        cancellation.check()?;
        let is_near = |node: &&BoundaryNode| {
            let offset = node.position - first.position;
            offset.dot(offset) <= box_length * box_length
        };
        let count = 1 + following.iter().take_while(is_near).count();
        push_condensed(&mut fewer, &rest[..count], resolution, overhang)?;
        rest = &rest[count..];
    }
    Ok(fewer)
}

/// Appends what stands for `group`: the points of one box or of several, or the group itself.
fn push_condensed(
    fewer: &mut Vec<BoundaryNode>,
    group: &[BoundaryNode],
    resolution: Resolution,
    overhang: f64,
) -> Result<(), Error> {
    if group.len() < LEAST_NODES {
        return push_unchanged(fewer, group);
    }
    let frame = ThinBox::around(group);
    let columns = resolution.interpolation_points(frame.half_size.x);
    let rows = resolution.interpolation_points(frame.half_size.y);

    // Half of a curve has a shorter box, and a much thinner one.
    let thickness = 2.0 * frame.half_size.y;
    if columns > MOST_COLUMNS || rows > MOST_ROWS || thickness > overhang {
        for half in group.chunks(group.len().div_ceil(2)) {
            push_condensed(fewer, half, resolution, overhang)?;
        }
        return Ok(());
    }
    // The work pays only if a third of the nodes go.
    if 3 * columns * rows > 2 * group.len() {
        return push_unchanged(fewer, group);
    }

    let moments = vectorize!(Isa::best(), |simd| {
        moments(simd, group, &frame, columns, rows)
    });
    reserve(fewer, columns * rows)?;
    let along = chebyshev_grid(columns);
    let across = chebyshev_grid(rows);
    // Moments turn into weights one axis at a time: first along the box, then across it.
    for (column, &s) in along.points().iter().enumerate() {
        let mut column_moments = [Point::ZERO; MOST_ROWS];
        for (q, moment) in column_moments[..rows].iter_mut().enumerate() {
            *moment = along.weight(column, moments.iter().map(|of_degree| of_degree[q]));
        }
        let node = |(row, &t): (usize, &f64)| BoundaryNode {
            position: frame.position(s, t),
            weight: across.weight(row, column_moments.into_iter()),
        };
        fewer.extend(across.points().iter().enumerate().map(node));
    }
    Ok(())
}

fn push_unchanged(nodes: &mut Vec<BoundaryNode>, group: &[BoundaryNode]) -> Result<(), Error> {
    reserve(nodes, group.len())?;
    nodes.extend_from_slice(group);
    Ok(())
}

/// The least box around some nodes that lies along their chord.
///
/// Its first axis points back to the first node. Chebyshev points descend, so the new nodes follow
/// the boundary in the same direction as the old.
struct ThinBox {
    /// The first node.
    start: Point,
    /// From the axes of the box to those of the plane.
    turn: Transform,
    /// From `start`, along the axes of the box.
    center: Point,
    half_size: Point,
}

impl ThinBox {
    fn around(nodes: &[BoundaryNode]) -> Self {
        let start = nodes[0].position;
        let chord = start - nodes[nodes.len() - 1].position;
        let turn = Transform::rotation(chord.y.atan2(chord.x));
        let back = turn.inverse();
        let bounds = Bounds::around(nodes.iter().map(|node| back.vector(node.position - start)));
        Self {
            start,
            turn,
            center: bounds.center(),
            half_size: bounds.size() * 0.5,
        }
    }

    /// The point at `(s, t)` of `[−1, 1]²`.
    fn position(&self, s: f64, t: f64) -> Point {
        let from_center = Point::new(s * self.half_size.x, t * self.half_size.y);
        self.start + self.turn.vector(self.center + from_center)
    }

    /// The map from an offset from `start` to `(s, t)`.
    fn onto_square(&self) -> Transform {
        // The box of a straight line has no thickness, and there t is zero.
        let scale = |half: f64| {
            if half > f64::MIN_POSITIVE {
                half.recip()
            } else {
                0.0
            }
        };
        let scaling = Transform::scaling(scale(self.half_size.x), scale(self.half_size.y));
        let centering = Transform::translation(-self.center);
        self.turn.inverse().then(centering).then(scaling)
    }
}

/// The moments of `nodes`, for `p` below `columns` and `q` below `rows`.
#[inline(always)]
fn moments<S: Simd>(
    simd: S,
    nodes: &[BoundaryNode],
    frame: &ThinBox,
    columns: usize,
    rows: usize,
) -> Moments {
    let onto_square = frame.onto_square();
    // As `[p][q][x or y][lane]`. The lanes are added up once, at the end.
    let mut sums = [[[[0.0; MAX_LANES]; 2]; MOST_ROWS]; MOST_COLUMNS];
    // As `[degree][node]`: Tₚ(s), T_q(t)·dx and T_q(t)·dy.
    let mut along = [[1.0; BATCH]; MOST_COLUMNS];
    let mut across_dx = [[0.0; BATCH]; MOST_ROWS];
    let mut across_dy = [[0.0; BATCH]; MOST_ROWS];
    for batch in nodes.chunks(BATCH) {
        // The slots beyond a short batch keep a weight of zero.
        let mut s = [0.0; BATCH];
        let mut t = [0.0; BATCH];
        let mut dx = [0.0; BATCH];
        let mut dy = [0.0; BATCH];
        for (slot, node) in batch.iter().enumerate() {
            let in_square = onto_square.point(node.position - frame.start);
            s[slot] = in_square.x;
            t[slot] = in_square.y;
            dx[slot] = node.weight.x;
            dy[slot] = node.weight.y;
        }
        tabulate_chebyshev(simd, &s, &[1.0; BATCH], &mut along[..columns]);
        tabulate_chebyshev(simd, &t, &dx, &mut across_dx[..rows]);
        tabulate_chebyshev(simd, &t, &dy, &mut across_dy[..rows]);
        for (along, sums) in along[..columns].iter().zip(&mut sums) {
            for (q, [sum_x, sum_y]) in sums[..rows].iter_mut().enumerate() {
                add_products(simd, sum_x, along, &across_dx[q]);
                add_products(simd, sum_y, along, &across_dy[q]);
            }
        }
    }
    let mut moments = [[Point::ZERO; MOST_ROWS]; MOST_COLUMNS];
    for (moments, sums) in moments[..columns].iter_mut().zip(&sums) {
        for (moment, [x, y]) in moments[..rows].iter_mut().zip(sums) {
            *moment = Point::new(simd.load(x).sum(), simd.load(y).sum());
        }
    }
    moments
}

/// Adds the scalar product of `left` and `right` to `lanes`, a part to each lane.
#[inline(always)]
fn add_products<S: Simd>(
    simd: S,
    lanes: &mut [f64; MAX_LANES],
    left: &[f64; BATCH],
    right: &[f64; BATCH],
) {
    let mut sum = simd.load(lanes);
    for (left, right) in left
        .chunks_exact(S::LANES)
        .zip(right.chunks_exact(S::LANES))
    {
        sum = simd.load(left).mul_add(simd.load(right), sum);
    }
    sum.store(lanes);
}

/// Sets `table[m][j]` to `factors[j]·Tₘ(arguments[j])`.
#[inline(always)]
fn tabulate_chebyshev<S: Simd>(
    simd: S,
    arguments: &[f64; BATCH],
    factors: &[f64; BATCH],
    table: &mut [[f64; BATCH]],
) {
    for start in (0..BATCH).step_by(S::LANES) {
        let argument = simd.load(&arguments[start..]);
        let mut current = simd.load(&factors[start..]);
        // T₋₁ = T₁ starts the recurrence.
        let mut previous = argument * current;
        for row in table.iter_mut() {
            current.store(&mut row[start..]);
            let next = (argument + argument) * current - previous;
            previous = current;
            current = next;
        }
    }
}
