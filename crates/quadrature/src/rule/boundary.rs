//! Rules for line integrals along the boundary.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use arago_numerics::gauss_legendre;
use rayon::prelude::*;

use super::condense::condensed;
use super::order::{Resolution, SideOrders};
use super::{check_node_count, digits, fractal, periodic, petals};
use crate::error::require;
use crate::shape::path::Path;
use crate::shape::span::Span;
use crate::{Band, Bounds, Error, Piece, Point, Shape, Transform};

/// A node of a boundary rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoundaryNode {
    /// Where the integrand is taken.
    pub position: Point,
    /// The line element `ds`, which has the inside on its left.
    pub weight: Point,
}

impl BoundaryNode {
    /// The node on the image of its piece, whose direction is kept for a `sign` of 1 and turned for −1.
    pub(super) fn transformed(&self, transform: &Transform, sign: f64) -> Self {
        Self {
            position: transform.point(self.position),
            weight: transform.vector(self.weight) * sign,
        }
    }
}

/// Nodes with `∮ f·ds ≈ Σ f(position)·weight`.
#[derive(Clone, Debug)]
pub struct BoundaryRule {
    pub(super) runs: Vec<Vec<BoundaryNode>>,
}

impl BoundaryRule {
    /// Gauss panels whose error is within `tolerance` times the perimeter, for the integrands of `band`.
    ///
    /// Panels end at every corner and knot. On a fractal of a high level, the nodes lie around the
    /// boundary instead of on it, and stand for all the sides between them.
    ///
    /// # Errors
    /// If the tolerance is not between 0 and 1, or the rule would have more than 10⁹ nodes.
    pub fn new(shape: &Shape, band: &Band, tolerance: f64) -> Result<Self, Error> {
        Ok(Self::on_pieces(
            shape.pieces(),
            Self::resolution(shape, band, tolerance)?,
        ))
    }

    /// The same sums from fewer nodes, where the boundary has many knots in a cycle. They may lie up to `overhang`
    /// outside its convex hull.
    pub(super) fn condensed(
        shape: &Shape,
        band: &Band,
        tolerance: f64,
        overhang: f64,
    ) -> Result<Self, Error> {
        let resolution = Self::resolution(shape, band, tolerance)?;
        Ok(Self::from_runs(shape.pieces(), |piece, run| {
            match *piece.path {
                Path::Koch(_) => nodes_on(piece, run, resolution),
                _ => condensed(nodes_on(piece, run, resolution), resolution, overhang),
            }
        }))
    }

    fn resolution(shape: &Shape, band: &Band, tolerance: f64) -> Result<Resolution, Error> {
        check_node_count(Self::estimate(shape, band))?;
        Ok(Resolution::new(
            band,
            Self::region(shape, band),
            digits(tolerance)?,
        ))
    }

    /// The part of the rule of [`new`](Self::new) that lies on one piece of `shape`.
    ///
    /// # Errors
    /// As for `new`.
    pub fn on_piece(
        piece: &Piece,
        shape: &Shape,
        band: &Band,
        tolerance: f64,
    ) -> Result<Self, Error> {
        check_node_count(2.5 * band.highest(shape.bounds()).norm() * shape.perimeter())?;
        Ok(Self::on_pieces(
            [piece].into_iter(),
            Resolution::new(band, Self::region(shape, band), digits(tolerance)?),
        ))
    }

    /// A box that holds the shape and every node.
    pub(super) fn region(shape: &Shape, band: &Band) -> Bounds {
        shape.bounds().widened(fractal::overhang(shape, band))
    }

    /// About how many nodes [`new`](Self::new) gives, at next to no cost.
    pub fn estimate(shape: &Shape, band: &Band) -> f64 {
        let frequency = band.highest(shape.bounds()).norm();
        let per_piece = |piece: &Piece| match *piece.path {
            Path::Koch(level) => fractal::estimate(level, frequency * piece.transform.stretch()),
            _ => 3.0 * piece.span_count() as f64 + 12.0,
        };
        2.5 * frequency * shape.perimeter() + shape.pieces().map(per_piece).sum::<f64>()
    }

    /// The rules of Barnett (2021), with the count given by hand.
    ///
    /// A smooth closed curve gets the periodic trapezoid rule, and any other loop Gauss nodes on each
    /// side, `count` in all and shared by length. An ideal starshade gets `count` Gauss nodes on each
    /// petal edge, and four on each tip and gap.
    ///
    /// # Errors
    /// If `count` is zero, or the rule would have more than 10⁹ nodes.
    pub fn with_count(shape: &Shape, count: usize) -> Result<Self, Error> {
        require(count > 0, "number of nodes", 0.0, "positive")?;
        let spans: f64 = shape
            .pieces()
            .map(|piece| (piece.range[1] - piece.range[0]).abs())
            .sum();
        check_node_count(
            count as f64
                * shape
                    .petal_count()
                    .map_or(1.0, |petals| 2.0 * petals as f64)
                + spans,
        )?;
        if let Some(petals) = &shape.petals {
            return Ok(Self {
                runs: shape
                    .pieces()
                    .map(|piece| petals::edge_nodes(petals, piece, count))
                    .collect(),
            });
        }
        let length = |span: &Span| {
            gauss_legendre(span.terms().len())
                .iter()
                .map(|&(s, w)| w * span.at(s).1.norm())
                .sum::<f64>()
        };
        let density = count as f64
            / shape
                .pieces()
                .flat_map(Piece::spans)
                .map(|span| length(&span))
                .sum::<f64>();
        let share = |length: f64| ((density * length).round() as usize).max(1);
        let on_loop = |pieces: &Vec<Piece>| match periodic::Curve::new(pieces) {
            Some(curve) => {
                curve.trapezoid(share(pieces[0].spans().map(|span| length(&span)).sum()))
            }
            None => pieces
                .iter()
                .flat_map(Piece::spans)
                .fold(Vec::new(), |mut nodes, span| {
                    push_gauss(&mut nodes, &span, share(length(&span)));
                    nodes
                }),
        };
        Ok(Self {
            runs: shape.loops.iter().map(on_loop).collect(),
        })
    }

    /// The nodes.
    pub fn nodes(&self) -> impl Iterator<Item = &BoundaryNode> + Clone {
        self.runs.iter().flatten()
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.runs.iter().map(Vec::len).sum()
    }

    pub(super) fn on_pieces<'a>(
        pieces: impl Iterator<Item = &'a Piece>,
        resolution: Resolution,
    ) -> Self {
        Self::from_runs(pieces, |piece, run| nodes_on(piece, run, resolution))
    }

    /// Congruent pieces, such as the edges of petals, get their nodes from the first of them.
    fn from_runs<'a>(
        pieces: impl Iterator<Item = &'a Piece>,
        nodes_on: impl Fn(&Piece, Range<usize>) -> Vec<BoundaryNode> + Sync,
    ) -> Self {
        let (mut first_with_path, mut originals, mut copies) =
            (HashMap::new(), Vec::new(), Vec::new());
        for piece in pieces {
            let key = (
                Arc::as_ptr(&piece.path),
                piece.ascending_range().map(f64::to_bits),
            );
            let model =
                first_with_path
                    .get(&key)
                    .and_then(|(first, runs): &(&Piece, Range<usize>)| {
                        let relative = first.transform.inverse().then(piece.transform);
                        let sign = if first.is_reversed() == piece.is_reversed() {
                            1.0
                        } else {
                            -1.0
                        };
                        ((relative.stretch() - 1.0).abs() < 1e-9)
                            .then(|| runs.clone().map(move |run| (run, relative, sign)))
                    });
            if let Some(runs) = model {
                copies.extend(runs);
            } else {
                let start = originals.len();
                match *piece.path {
                    Path::Koch(_) => originals.push((piece, 0..0)),
                    _ => originals.extend(piece.runs().map(|run| (piece, run))),
                }
                first_with_path.insert(key, (piece, start..originals.len()));
            }
        }
        let mut runs: Vec<_> = originals
            .into_par_iter()
            .map(|(piece, run)| nodes_on(piece, run))
            .collect();
        let copy = |(run, relative, sign): (usize, Transform, f64)| {
            runs[run]
                .iter()
                .map(|node: &BoundaryNode| node.transformed(&relative, sign))
                .collect::<Vec<_>>()
        };
        runs.extend(copies.into_par_iter().map(copy).collect::<Vec<_>>());
        Self { runs }
    }
}

fn nodes_on(piece: &Piece, run: Range<usize>, resolution: Resolution) -> Vec<BoundaryNode> {
    if let Path::Koch(level) = *piece.path {
        return fractal::koch_nodes(piece, level, resolution);
    }
    let (mut nodes, mut orders) = (
        Vec::with_capacity(3 * run.len()),
        SideOrders::new(resolution),
    );
    piece.fold_spans(run, (), |(), span| match *span.terms() {
        [_, Point::ZERO] => {}
        [_, half] if resolution.is_one_panel(half.norm()) => {
            push_gauss(&mut nodes, span, orders.of(half.norm()))
        }
        _ => resolution.panels(span, |part, _, order| push_gauss(&mut nodes, part, order)),
    });
    nodes
}

#[inline]
pub(super) fn push_gauss(nodes: &mut Vec<BoundaryNode>, span: &Span, order: usize) {
    nodes.extend(gauss_legendre(order).iter().map(|&(s, weight)| {
        let (position, velocity) = span.at(s);
        BoundaryNode {
            position,
            weight: velocity * weight,
        }
    }));
}
