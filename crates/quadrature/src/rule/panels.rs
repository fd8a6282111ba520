//! Gauss nodes on spans. A panel is a part of a span that gets one Gauss rule.

use std::ops::Range;

use arago_numerics::{Cancellation, gauss_legendre, try_with_capacity};

use super::node::{BoundaryNode, Run};
use super::order::{Resolution, SideOrders};
use super::storage::reserve;
use crate::error::Error;
use crate::geometry::Point;
use crate::shape::Piece;
use crate::shape::span::Span;

/// About how many nodes a span gets when it is much shorter than a cycle.
pub(super) const NODES_PER_SHORT_SPAN: usize = 3;

/// The nodes on the spans of `piece` that have these numbers.
pub(super) fn nodes_on_spans(
    piece: &Piece,
    spans: Range<usize>,
    resolution: Resolution,
    cancellation: &Cancellation,
) -> Result<Run, Error> {
    cancellation.check()?;
    let mut nodes = try_with_capacity(NODES_PER_SHORT_SPAN * spans.len())?;
    let mut side_orders = SideOrders::new(resolution);
    // Neighbouring sides mostly have the same rule.
    let mut rule = gauss_legendre(1);
    let mut failure = None;
    piece.fold_spans(
        spans,
        (),
        #[inline(always)]
        |(), span| {
            if failure.is_some() {
                return;
            }
            let outcome = match *span.terms() {
                // A side of no length.
                [_, Point::ZERO] => Ok(()),
                // A short straight side. An outline may have millions, so they take a quick way.
                [middle, half] if resolution.is_one_panel(half.norm()) => {
                    let order = side_orders.of(half.norm());
                    if order != rule.len() {
                        rule = gauss_legendre(order);
                    }
                    push_side(&mut nodes, middle, half, &rule)
                }
                _ => push_panels(&mut nodes, span, resolution, cancellation),
            };
            if let Err(error) = outcome {
                failure = Some(error);
            }
        },
    );
    match failure {
        Some(error) => Err(error),
        None => Ok(nodes),
    }
}

/// Appends the nodes of a Gauss `rule` on the side from `middle − half` to `middle + half`.
#[inline(always)]
fn push_side(
    nodes: &mut Vec<BoundaryNode>,
    middle: Point,
    half: Point,
    rule: &[(f64, f64)],
) -> Result<(), Error> {
    reserve(nodes, rule.len())?;
    nodes.extend(rule.iter().map(|&(s, weight)| BoundaryNode {
        position: middle + half * s,
        weight: half * weight,
    }));
    Ok(())
}

/// Cuts `span` into panels of equal parameter, and appends the nodes that each one needs.
pub(super) fn push_panels(
    nodes: &mut Vec<BoundaryNode>,
    span: &Span,
    resolution: Resolution,
    cancellation: &Cancellation,
) -> Result<(), Error> {
    let count = resolution.panel_count(span);
    // In this form a span is cut at the same places whichever way it runs.
    let cut = |index: usize| (2.0 * index as f64 - count) / count;
    for index in 0..count as usize {
        cancellation.check()?;
        let panel = span.restricted(cut(index), cut(index + 1));
        push_gauss(nodes, &panel, resolution.panel_order(&panel))?;
    }
    Ok(())
}

/// Appends the Gauss rule of `order` nodes on the whole of `span`.
#[inline]
pub(super) fn push_gauss(
    nodes: &mut Vec<BoundaryNode>,
    span: &Span,
    order: usize,
) -> Result<(), Error> {
    reserve(nodes, order)?;
    nodes.extend(gauss_legendre(order).iter().map(|&(s, weight)| {
        let (position, velocity) = span.at(s);
        BoundaryNode {
            position,
            weight: velocity * weight,
        }
    }));
    Ok(())
}
