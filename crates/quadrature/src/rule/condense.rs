//! Fewer nodes for a boundary that is drawn in far more detail than the band can see.
//!
//! Half a cycle's length of it lies in a thin box, where a few Chebyshev points interpolate every integrand.
//! So the nodes in the box hand their weights to those points. Nothing is smoothed: the weights carry all the detail.

use arago_numerics::{Isa, MAX_LANES, Simd, Vector, vectorize};

use super::boundary::BoundaryNode;
use super::order::Resolution;
use crate::shape::span::{MAX_TERMS, chebyshev_grid};
use crate::{Bounds, Point, Transform};

/// The length of a box. Longer ones leave fewer nodes, but take more moments of each of the old ones.
const BOX_CYCLES: f64 = 0.5;
/// The most points across a box. A thicker one is halved.
const MOST_ROWS: usize = 8;
/// Fewer nodes than this cannot gain enough to pay for the work.
const LEAST_NODES: usize = 48;
/// Nodes whose moments are taken together.
const BATCH: usize = 32;

/// Nodes with the same sums as `nodes`, which lie within `overhang` of their convex hull.
pub(super) fn condensed(
    nodes: Vec<BoundaryNode>,
    resolution: Resolution,
    overhang: f64,
) -> Vec<BoundaryNode> {
    let (mut rest, mut out, reach) = (&nodes[..], Vec::new(), BOX_CYCLES / resolution.frequency);
    while let Some(first) = rest.first() {
        let is_near = |node: &&BoundaryNode| {
            let offset = node.position - first.position;
            offset.dot(offset) <= reach * reach
        };
        let (group, others) = rest.split_at(1 + rest[1..].iter().take_while(is_near).count());
        condense(group, resolution, overhang, &mut out);
        rest = others;
    }
    out
}

fn condense(
    nodes: &[BoundaryNode],
    resolution: Resolution,
    overhang: f64,
    out: &mut Vec<BoundaryNode>,
) {
    if nodes.len() < LEAST_NODES {
        return out.extend(nodes);
    }
    let frame = Frame::around(nodes);
    let [columns, rows] =
        [frame.half.x, frame.half.y].map(|half| resolution.interpolation_points(half));
    if columns > MAX_TERMS || rows > MOST_ROWS || 2.0 * frame.half.y > overhang {
        return nodes
            .chunks(nodes.len().div_ceil(2))
            .for_each(|half| condense(half, resolution, overhang, out));
    }
    if 3 * columns * rows > 2 * nodes.len() {
        return out.extend(nodes);
    }
    let moments = vectorize!(Isa::best(), |simd| moments(
        simd,
        nodes,
        &frame,
        [columns, rows]
    ));
    let (along, across) = (chebyshev_grid(columns), chebyshev_grid(rows));
    for (column, &s) in along.points().iter().enumerate() {
        let mut of_column = [Point::ZERO; MOST_ROWS];
        for (q, moment) in of_column[..rows].iter_mut().enumerate() {
            *moment = along.weight(column, moments.iter().map(|moments| moments[q]));
        }
        out.extend(
            across
                .points()
                .iter()
                .enumerate()
                .map(|(row, &t)| BoundaryNode {
                    position: frame.position(s, t),
                    weight: across.weight(row, of_column.into_iter()),
                }),
        );
    }
}

/// A box along the chord of some nodes. Its first axis points back to the first node, since Chebyshev points descend.
struct Frame {
    start: Point,
    turn: Transform,
    center: Point,
    half: Point,
}

impl Frame {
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
            half: bounds.size() * 0.5,
        }
    }

    /// The point at `(s, t)` of `[−1, 1]²`.
    fn position(&self, s: f64, t: f64) -> Point {
        self.start
            + self
                .turn
                .vector(self.center + Point::new(s * self.half.x, t * self.half.y))
    }

    /// The map from an offset from `start` to `(s, t)`.
    fn onto_square(&self) -> Transform {
        let scale = |half: f64| {
            if half > f64::MIN_POSITIVE {
                half.recip()
            } else {
                0.0
            }
        };
        let centered = self
            .turn
            .inverse()
            .then(Transform::translation(-self.center));
        centered.then(Transform::scaling(scale(self.half.x), scale(self.half.y)))
    }
}

/// `Σ Tₚ(s)·T_q(t)·weight`, for `[p, q]` below `sizes`.
#[inline(always)]
fn moments<S: Simd>(
    simd: S,
    nodes: &[BoundaryNode],
    frame: &Frame,
    [columns, rows]: [usize; 2],
) -> [[Point; MOST_ROWS]; MAX_TERMS] {
    let (map, mut sums) = (
        frame.onto_square(),
        [[[[0.0; MAX_LANES]; 2]; MOST_ROWS]; MAX_TERMS],
    );
    let (mut along, mut across) = ([[1.0; BATCH]; MAX_TERMS], [[[0.0; BATCH]; MOST_ROWS]; 2]);
    for nodes in nodes.chunks(BATCH) {
        let [mut s, mut t, mut dx, mut dy] = [[0.0; BATCH]; 4];
        for (slot, node) in nodes.iter().enumerate() {
            let place = map.point(node.position - frame.start);
            (s[slot], t[slot], dx[slot], dy[slot]) =
                (place.x, place.y, node.weight.x, node.weight.y);
        }
        chebyshev_rows(simd, &s, &[1.0; BATCH], &mut along[..columns]);
        chebyshev_rows(simd, &t, &dx, &mut across[0][..rows]);
        chebyshev_rows(simd, &t, &dy, &mut across[1][..rows]);
        for (along, sums) in along[..columns].iter().zip(&mut sums) {
            for (q, sums) in sums[..rows].iter_mut().enumerate() {
                for (across, lanes) in across.iter().zip(sums) {
                    let mut sum = simd.load(lanes);
                    for (a, b) in along
                        .chunks_exact(S::LANES)
                        .zip(across[q].chunks_exact(S::LANES))
                    {
                        sum = simd.load(a).mul_add(simd.load(b), sum);
                    }
                    sum.store(lanes);
                }
            }
        }
    }
    let mut moments = [[Point::ZERO; MOST_ROWS]; MAX_TERMS];
    for (moments, sums) in moments[..columns].iter_mut().zip(&sums) {
        for (moment, [x, y]) in moments[..rows].iter_mut().zip(sums) {
            *moment = Point::new(simd.load(x).sum(), simd.load(y).sum());
        }
    }
    moments
}

/// `rows[m][j] = factors[j]·Tₘ(places[j])`.
#[inline(always)]
fn chebyshev_rows<S: Simd>(
    simd: S,
    places: &[f64; BATCH],
    factors: &[f64; BATCH],
    rows: &mut [[f64; BATCH]],
) {
    for start in (0..BATCH).step_by(S::LANES) {
        let (place, mut current) = (simd.load(&places[start..]), simd.load(&factors[start..]));
        let mut previous = place * current;
        for row in rows.iter_mut() {
            current.store(&mut row[start..]);
            (previous, current) = (current, (place + place) * current - previous);
        }
    }
}
