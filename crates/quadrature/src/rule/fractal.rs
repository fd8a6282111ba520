//! The boundary rule of a Koch curve, from its self-similarity.
//!
//! The rule for one level is four copies of the rule for the level before. While those copies span
//! only a few wavelengths, a small grid of Chebyshev points interpolates every integrand across them,
//! and the rule collapses onto that grid. So the count stops growing with the level.

use arago_numerics::ChebyshevGrid;

use super::boundary::{BoundaryNode, push_gauss};
use super::order::Resolution;
use crate::shape::koch::{DEPTH, generator};
use crate::shape::path::Path;
use crate::shape::span::Span;
use crate::{Band, Piece, Point, Shape};

/// The least box on the unit base that holds its own four copies, so that no node is extrapolated.
const BOX_DEPTH: f64 = 1.2 * DEPTH;

/// A rule collapses only while its base is at most this many cycles long. Beyond that it would gain little.
const LONGEST_COLLAPSED: f64 = 10.0;

/// How far the nodes of a boundary rule may lie outside the shape.
pub(super) fn overhang(shape: &Shape, band: &Band) -> f64 {
    let longest = LONGEST_COLLAPSED / band.highest(shape.bounds()).norm();
    let bases = shape
        .pieces()
        .filter(|piece| matches!(*piece.path, Path::Koch(_)))
        .map(|piece| piece.transform.stretch());
    BOX_DEPTH * bases.fold(0.0, f64::max).min(longest)
}

/// About how many nodes the curve gets if its base is `cycles` long.
pub(super) fn estimate(level: u32, cycles: f64) -> f64 {
    // A collapsed rule has about 700 nodes on a base of six cycles.
    let collapsed = 700.0 * (cycles / 6.0).max(0.3).powf(4f64.ln() / 3f64.ln());
    collapsed.min(4.0 * 4f64.powi(level as i32))
}

pub(super) fn koch_nodes(piece: &Piece, level: u32, resolution: Resolution) -> Vec<BoundaryNode> {
    // In the units of a copy `depth` levels down. Those copies are (4/3)^depth times as long in all.
    let at_depth = |depth: u32| {
        let scale = piece.transform.stretch() / 3f64.powi(depth as i32);
        let digits = resolution.digits + 2.0 + f64::from(depth) * (4.0f64 / 3.0).ln();
        Resolution {
            frequency: resolution.frequency * scale,
            chirp: resolution.chirp * scale * scale,
            digits,
        }
    };
    let mut nodes = Vec::new();
    at_depth(level).panels(
        &Span::line(Point::ZERO, Point::new(1.0, 0.0)),
        |part, _, order| push_gauss(&mut nodes, part, order),
    );
    for depth in (0..level).rev() {
        nodes = generator()
            .iter()
            .flat_map(|part| nodes.iter().map(|node| node.transformed(part, 1.0)))
            .collect();
        // Interpolation takes twice the points of Gauss quadrature.
        let [columns, rows] =
            [0.5, BOX_DEPTH / 2.0].map(|half_length| 2 * at_depth(depth).order(&[half_length]));
        if columns * rows < nodes.len() && at_depth(depth).frequency <= LONGEST_COLLAPSED {
            nodes = collapsed(&nodes, columns, rows);
        }
    }
    let sign = if piece.is_reversed() { -1.0 } else { 1.0 };
    nodes
        .iter()
        .map(|node| node.transformed(&piece.transform, sign))
        .collect()
}

/// The rule on a Chebyshev grid over the curve's box that agrees with `nodes` on the grid's polynomials.
fn collapsed(nodes: &[BoundaryNode], columns: usize, rows: usize) -> Vec<BoundaryNode> {
    let (across, down) = (ChebyshevGrid::new(columns), ChebyshevGrid::new(rows));
    let position = |s: f64, t: f64| Point::new((1.0 + s) / 2.0, -BOX_DEPTH * (1.0 + t) / 2.0);
    let positions = down
        .points()
        .iter()
        .flat_map(|&t| across.points().iter().map(move |&s| position(s, t)));
    let mut grid: Vec<_> = positions
        .map(|position| BoundaryNode {
            position,
            weight: Point::ZERO,
        })
        .collect();
    for node in nodes {
        let column_shares = across.cardinal(2.0 * node.position.x - 1.0);
        for (row, row_share) in grid
            .chunks_exact_mut(columns)
            .zip(down.cardinal(-2.0 * node.position.y / BOX_DEPTH - 1.0))
        {
            let weight = node.weight * row_share;
            row.iter_mut()
                .zip(&column_shares)
                .for_each(|(to, &share)| to.weight = to.weight + weight * share);
        }
    }
    grid
}
