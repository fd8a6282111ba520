//! The boundary rule of a Koch curve, from its self-similarity.
//!
//! The rule for one level is four copies of the rule for the level before. While those copies span
//! only a few cycles, a small grid of Chebyshev points interpolates every integrand across them, so
//! the nodes can hand their weights to that grid: the rule *collapses* onto it. That way the count
//! stops growing with the level.
//!
//! The work is done on the curve whose *base* runs from (0, 0) to (1, 0). It hangs below its base.

use arago_numerics::{Cancellation, ChebyshevGrid, try_with_capacity};

use super::node::{BoundaryNode, Run, push_images};
use super::order::Resolution;
use super::panels::push_panels;
use crate::band::Band;
use crate::error::Error;
use crate::geometry::Point;
use crate::shape::koch::{DEPTH, generator};
use crate::shape::path::Path;
use crate::shape::span::Span;
use crate::shape::{Piece, Shape};

/// The depth of the least box on the base that holds its own four copies, so that no node is
/// extrapolated.
pub(super) const BOX_DEPTH: f64 = 1.2 * DEPTH;
/// A rule collapses only while its base is at most this many cycles long. Beyond that it would gain
/// little.
const LONGEST_COLLAPSED: f64 = 10.0;
/// A margin on the tolerance of each level, since the errors of the levels add.
const LEVEL_E_FOLDS: f64 = 2.0;

/// How far the nodes of a boundary rule may lie outside the shape.
pub(super) fn overhang(shape: &Shape, band: &Band) -> f64 {
    let longest_base = shape
        .pieces()
        .filter(|piece| matches!(*piece.path, Path::Koch(_)))
        .map(|piece| piece.transform.stretch())
        .fold(0.0, f64::max);
    let longest_collapsed = LONGEST_COLLAPSED / band.highest(shape.bounds()).norm();
    BOX_DEPTH * longest_base.min(longest_collapsed)
}

/// About how many nodes the curve gets if its base is `cycles` long.
pub(super) fn estimate(level: u32, cycles: f64) -> f64 {
    // A collapsed rule has about 700 nodes on a base of six cycles, and a base three times as long
    // holds four such. On short bases the count levels off.
    let dimension = 4f64.ln() / 3f64.ln();
    let collapsed = 700.0 * (cycles / 6.0).max(0.3).powf(dimension);
    // Without collapsing, each side has about four.
    let sides = 4f64.powi(level as i32);
    collapsed.min(4.0 * sides)
}

/// The nodes on `piece`, which is a whole Koch curve of this level.
pub(super) fn koch_nodes(
    piece: &Piece,
    level: u32,
    resolution: Resolution,
    cancellation: &Cancellation,
) -> Result<Run, Error> {
    // In the units of a copy that lies `generation` levels down. Together, those copies are
    // (4/3)^generation times as long as the base, and their errors add.
    let resolution_of = |generation: u32| {
        let scale = piece.transform.stretch() / 3f64.powi(generation as i32);
        let for_length = f64::from(generation) * (4.0f64 / 3.0).ln();
        Resolution {
            e_folds: resolution.e_folds + LEVEL_E_FOLDS + for_length,
            ..resolution.before_scaling(scale)
        }
    };

    let mut nodes = Vec::new();
    let side = Span::line(Point::ZERO, Point::new(1.0, 0.0));
    push_panels(&mut nodes, &side, resolution_of(level), cancellation)?;
    for generation in (0..level).rev() {
        nodes = four_copies(&nodes, cancellation)?;
        let resolution = resolution_of(generation);
        // Interpolation takes twice the points of Gauss quadrature.
        let columns = 2 * resolution.order(&[0.5]);
        let rows = 2 * resolution.order(&[BOX_DEPTH / 2.0]);
        if columns * rows < nodes.len() && resolution.frequency <= LONGEST_COLLAPSED {
            nodes = collapsed(&nodes, columns, rows, cancellation)?;
        }
    }

    let sign = if piece.is_reversed() { -1.0 } else { 1.0 };
    let mut placed = Vec::new();
    push_images(&mut placed, &nodes, &piece.transform, sign, cancellation)?;
    Ok(placed)
}

/// The rule for the next level.
fn four_copies(nodes: &[BoundaryNode], cancellation: &Cancellation) -> Result<Run, Error> {
    let mut copies = try_with_capacity(4 * nodes.len())?;
    for quarter in generator() {
        push_images(&mut copies, nodes, &quarter, 1.0, cancellation)?;
    }
    Ok(copies)
}

/// The rule on a Chebyshev grid over the curve's box that agrees with `nodes` on the grid's
/// polynomials.
fn collapsed(
    nodes: &[BoundaryNode],
    columns: usize,
    rows: usize,
    cancellation: &Cancellation,
) -> Result<Run, Error> {
    let across = ChebyshevGrid::new(columns);
    let down = ChebyshevGrid::new(rows);
    let mut grid = Vec::with_capacity(columns * rows);
    for t in down.points() {
        for s in across.points() {
            grid.push(BoundaryNode {
                position: Point::new((1.0 + s) / 2.0, -BOX_DEPTH * (1.0 + t) / 2.0),
                weight: Point::ZERO,
            });
        }
    }
    // Each point of the grid takes the share of a node's weight that it has in the interpolant.
    for node in nodes {
        cancellation.check()?;
        let column_shares = across.cardinal(2.0 * node.position.x - 1.0);
        let row_shares = down.cardinal(-2.0 * node.position.y / BOX_DEPTH - 1.0);
        for (row, row_share) in grid.chunks_exact_mut(columns).zip(row_shares) {
            let row_weight = node.weight * row_share;
            for (point, &share) in row.iter_mut().zip(&column_shares) {
                point.weight = point.weight + row_weight * share;
            }
        }
    }
    Ok(grid)
}
