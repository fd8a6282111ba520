//! The box and the perimeter of a boundary, to about 0.1%, from one pass over its spans.

use arago_numerics::{Cancellation, Cancelled};

use super::piece::Piece;
use super::runs::map_runs;
use super::span::Span;
use crate::geometry::{Bounds, Point};

/// How far the chords that measure a span may stray from it, relative to about half its length.
const ROUGHNESS: f64 = 3e-4;
/// A span whose bulge is at most this fraction of its chord is measured by that chord alone.
const FLAT: f64 = 10.0 * ROUGHNESS;

#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub bounds: Bounds,
    pub perimeter: f64,
}

impl Extent {
    const EMPTY: Self = Self {
        bounds: Bounds::EMPTY,
        perimeter: 0.0,
    };

    pub fn of<'a>(
        pieces: impl Iterator<Item = &'a Piece>,
        cancellation: &Cancellation,
    ) -> Result<Self, Cancelled> {
        let add_span = |extent: Self, span: &Span| extent.join(Self::of_span(span));
        let of_runs = map_runs(pieces, cancellation, |piece, run| {
            piece.fold_spans(run, Self::EMPTY, add_span)
        })?;
        Ok(of_runs.into_iter().fold(Self::EMPTY, Self::join))
    }

    #[inline]
    fn of_span(span: &Span) -> Self {
        let [start, end] = span.ends();
        let bulge = span.bulge();
        let chord = (end - start).norm();
        if bulge <= FLAT * chord {
            Self {
                bounds: Bounds::around([start, end]).widened(bulge),
                perimeter: chord,
            }
        } else {
            Self::of_curved_span(span, end)
        }
    }

    fn of_curved_span(span: &Span, end: Point) -> Self {
        let deviation = ROUGHNESS * span.speed();
        let points: Vec<Point> = span.flattened(deviation).chain([end]).collect();
        let chords = points.windows(2).map(|pair| (pair[1] - pair[0]).norm());
        Self {
            perimeter: chords.sum(),
            bounds: Bounds::around(points).widened(deviation),
        }
    }

    #[inline]
    fn join(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            perimeter: self.perimeter + other.perimeter,
        }
    }

    pub fn translated(self, offset: Point) -> Self {
        // The margin covers the rounding of a box that was far from the origin.
        let margin = 4.0 * f64::EPSILON * offset.norm();
        Self {
            bounds: self.bounds.mapped(1.0, offset).widened(margin),
            ..self
        }
    }
}
