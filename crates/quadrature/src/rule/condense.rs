//! Fewer nodes for a boundary that is drawn in far more detail than the band can see.
//!
//! Every side of a polygon needs a node or more, so a million sides make millions of nodes, however
//! slowly the integrands vary. *Condensing* replaces many neighbouring nodes by a few that give the
//! same sums.
//!
//! Take the nodes along most of a cycle of the boundary. They fit in a thin box, and within it no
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

use arago_numerics::{Cancellation, Isa, vectorize};

use super::moments::{MOST_COLUMNS, MOST_ROWS, Tables, Wanted};
use super::node::{BoundaryNode, Run};
use super::order::Resolution;
use super::storage::reserve;
use crate::error::Error;
use crate::geometry::{Bounds, Point, Transform};
use crate::shape::span::chebyshev_grid;

/// The length of a box. Longer ones leave fewer nodes, but take more moments of each old one.
const BOX_CYCLES: f64 = 0.75;
/// Fewer nodes than this cannot gain enough to pay for the work.
const LEAST_NODES: usize = 48;

/// Nodes with the same sums as `nodes`, which lie within `overhang` of their convex hull.
pub(super) fn condensed(
    nodes: &[BoundaryNode],
    resolution: Resolution,
    overhang: f64,
    wanted: Wanted,
    cancellation: &Cancellation,
) -> Result<Run, Error> {
    let box_length = BOX_CYCLES / resolution.frequency;
    let mut condenser = Condenser {
        resolution,
        overhang,
        wanted,
        tables: None,
        fewer: Vec::new(),
    };
    let mut rest = nodes;
    while let [first, following @ ..] = rest {
        cancellation.check()?;
        let is_near = |node: &&BoundaryNode| {
            let offset = node.position - first.position;
            offset.dot(offset) <= box_length * box_length
        };
        let count = 1 + following.iter().take_while(is_near).count();
        condenser.push(&rest[..count])?;
        rest = &rest[count..];
    }
    Ok(condenser.fewer)
}

struct Condenser {
    resolution: Resolution,
    overhang: f64,
    wanted: Wanted,
    /// Made for the first box, since most boundaries have none.
    tables: Option<Box<Tables>>,
    fewer: Run,
}

impl Condenser {
    /// Appends what stands for `group`: the points of one box or of several, or the group itself.
    fn push(&mut self, group: &[BoundaryNode]) -> Result<(), Error> {
        let fewer = &mut self.fewer;
        if group.len() < LEAST_NODES {
            return push_unchanged(fewer, group);
        }
        let frame = ThinBox::around(group);
        let columns = self.resolution.box_points(frame.half_size.x);
        let rows = self.resolution.box_points(frame.half_size.y);

        // Half of a curve has a shorter box, and a much thinner one.
        let thickness = 2.0 * frame.half_size.y;
        if columns > MOST_COLUMNS || rows > MOST_ROWS || thickness > self.overhang {
            for half in group.chunks(group.len().div_ceil(2)) {
                self.push(half)?;
            }
            return Ok(());
        }
        // The work pays only if a third of the nodes go.
        if 3 * columns * rows > 2 * group.len() {
            return push_unchanged(fewer, group);
        }

        let tables = self.tables.get_or_insert_with(Tables::new);
        let onto_square = frame.onto_square();
        let place = |position: Point| onto_square.point(position - frame.start);
        let moments = vectorize!(Isa::best(), |simd| {
            tables.moments(simd, group, place, [columns, rows], self.wanted)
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
