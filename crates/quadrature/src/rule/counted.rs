//! Boundary rules whose node count is given by hand, as in Barnett (2021).

use std::sync::Arc;

use arago_numerics::{Cancellation, gauss_legendre};

use super::limits::check_node_count;
use super::node::{BoundaryNode, Run};
use super::panels::push_gauss;
use super::periodic::PeriodicCurve;
use super::storage::{push_mapped, push_tabulated};
use crate::error::{Error, require};
use crate::shape::path::{Path, Smooth};
use crate::shape::span::Span;
use crate::shape::starshade::Petals;
use crate::shape::{Piece, Shape};

/// The nodes on a petal's tip, or on the gap between two petals.
const ARC_NODES: usize = 4;

/// `count` nodes on each edge of an ideal starshade's petals, or about `count` on any other shape.
pub(super) fn runs(
    shape: &Shape,
    count: usize,
    cancellation: &Cancellation,
) -> Result<Vec<Run>, Error> {
    require(count > 0, "number of nodes", 0.0, "positive")?;
    check_node_count(most_nodes(shape, count))?;
    if let Some(petals) = &shape.petals {
        let on_piece = |piece| on_starshade_piece(petals, piece, count, cancellation);
        return shape.pieces().map(on_piece).collect();
    }
    let density = count as f64 / total_length(shape.pieces(), cancellation)?;
    let loops = shape.loops.iter();
    loops
        .map(|pieces| on_loop(pieces, density, cancellation))
        .collect()
}

/// About the most nodes that `count` can give, since every span gets one at least.
fn most_nodes(shape: &Shape, count: usize) -> f64 {
    let span_count = |piece: &Piece| (piece.range[1] - piece.range[0]).abs();
    let spans: f64 = shape.pieces().map(span_count).sum();
    let repeats = match shape.petal_count() {
        Some(petals) => 2.0 * petals as f64,
        None => 1.0,
    };
    count as f64 * repeats + spans
}

/// The nodes of one loop, at `density` to the unit length.
fn on_loop(pieces: &[Piece], density: f64, cancellation: &Cancellation) -> Result<Run, Error> {
    let share = |length: f64| ((density * length).round() as usize).max(1);
    let mut nodes = Vec::new();
    if let Some(curve) = PeriodicCurve::new(pieces) {
        let count = share(total_length(pieces.iter(), cancellation)?);
        let node = |index| curve.trapezoid_node(index, count);
        push_tabulated(&mut nodes, count, cancellation, node)?;
    } else {
        for span in pieces.iter().flat_map(Piece::spans) {
            cancellation.check()?;
            push_gauss(&mut nodes, &span, share(length(&span)))?;
        }
    }
    Ok(nodes)
}

fn total_length<'a>(
    pieces: impl Iterator<Item = &'a Piece>,
    cancellation: &Cancellation,
) -> Result<f64, Error> {
    let mut total = 0.0;
    for span in pieces.flat_map(Piece::spans) {
        cancellation.check()?;
        total += length(&span);
    }
    Ok(total)
}

/// The integral of the speed, with a node for each term. That is close enough to share out nodes.
fn length(span: &Span) -> f64 {
    let step = |&(s, weight): &(f64, f64)| {
        let (_, velocity) = span.at(s);
        weight * velocity.norm()
    };
    gauss_legendre(span.terms().len()).iter().map(step).sum()
}

/// `count` nodes if `piece` is the edge of a petal. Any other piece of a starshade is an arc.
pub(super) fn on_starshade_piece(
    petals: &Petals,
    piece: &Piece,
    count: usize,
    cancellation: &Cancellation,
) -> Result<Run, Error> {
    cancellation.check()?;
    if let Path::Smooth(edge) = &*piece.path
        && Arc::ptr_eq(&piece.path, &petals.edge.path)
    {
        return on_petal_edge(edge, piece, count, cancellation);
    }
    let mut nodes = Vec::new();
    for span in piece.spans() {
        push_gauss(&mut nodes, &span, ARC_NODES)?;
    }
    Ok(nodes)
}

/// One Gauss rule in the radius, from the root to the tip, whatever knots lie between.
fn on_petal_edge(
    edge: &Smooth,
    piece: &Piece,
    count: usize,
    cancellation: &Cancellation,
) -> Result<Run, Error> {
    let root = edge.breaks[0];
    let tip = edge.breaks[edge.breaks.len() - 1];
    let half = (tip - root) / 2.0;
    let signed_half = if piece.is_reversed() { -half } else { half };
    let node = |&(s, weight): &(f64, f64)| {
        let (position, velocity) = edge.at(root + half * (1.0 + s), &piece.transform);
        BoundaryNode {
            position,
            weight: velocity * weight * signed_half,
        }
    };
    let mut nodes = Vec::new();
    push_mapped(&mut nodes, &gauss_legendre(count), cancellation, node)?;
    Ok(nodes)
}
