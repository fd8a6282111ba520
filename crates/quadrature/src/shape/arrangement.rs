//! How a shape lies in its box: where its loops are, and along which direction it is longest.

use arago_numerics::Cancellation;

use super::piece::Piece;
use super::region::Shape;
use super::runs::map_runs;
use super::span::Span;
use crate::error::Error;
use crate::geometry::{Bounds, Point};

impl Shape {
    /// The number of its spans, with a fractal at its coarse level. Any walk along it takes so many
    /// steps.
    #[doc(hidden)]
    pub fn span_count(&self) -> usize {
        self.pieces().map(|piece| piece.coarse().span_count()).sum()
    }

    /// The memory of its pieces, without the points that they share with other shapes.
    #[doc(hidden)]
    pub fn piece_bytes(&self) -> f64 {
        self.loops
            .iter()
            .map(|pieces| size_of_val(&pieces[..]) as f64)
            .sum()
    }

    /// A box around each loop. It is quick to find, and may be half as wide again as a round loop.
    #[doc(hidden)]
    pub fn loop_bounds(&self, cancellation: &Cancellation) -> Result<Vec<Bounds>, Error> {
        let of_loop = |pieces: &Vec<Piece>| {
            let of_runs = map_runs(pieces, cancellation, |piece, run| {
                piece.fold_spans(run, Bounds::EMPTY, |bounds, span| {
                    bounds.union(span.bounds())
                })
            })?;
            Ok(of_runs.into_iter().fold(Bounds::EMPTY, Bounds::union))
        };
        self.loops.iter().map(of_loop).collect()
    }

    /// The loops whose numbers are `chosen`. A hole without the loop around it counts as negative.
    #[doc(hidden)]
    #[must_use]
    pub fn with_loops(&self, chosen: impl IntoIterator<Item = usize>) -> Self {
        let loops = chosen.into_iter().filter_map(|index| self.loops.get(index));
        Self::from_oriented(loops.cloned().collect())
    }

    /// The direction along which the boundary spreads most.
    #[doc(hidden)]
    pub fn long_axis(&self, cancellation: &Cancellation) -> Result<LongAxis, Error> {
        let origin = self.bounds_cancellable(cancellation)?.center();
        let of_runs = map_runs(self.pieces(), cancellation, |piece, run| {
            piece.fold_spans(run, Moments::default(), |sum, span| {
                sum.with_span(span, origin)
            })
        })?;
        let total = of_runs.into_iter().fold(Moments::default(), Moments::plus);

        let mean = total.first * total.length.recip();
        let variance = total.squares * total.length.recip() - squares(mean);
        let covariance = total.product / total.length - mean.x * mean.y;
        let correlation_squared = covariance * covariance / (variance.x * variance.y);
        Ok(LongAxis {
            angle: (2.0 * covariance).atan2(variance.x - variance.y) / 2.0,
            box_share: (1.0 - correlation_squared).abs().sqrt(),
        })
    }
}

/// The principal axis of a boundary.
#[derive(Clone, Copy, Debug)]
pub struct LongAxis {
    /// From +x, in radians.
    pub angle: f64,
    /// About the area of the box along that axis, over that of the box along x and y.
    pub box_share: f64,
}

/// The integrals of 1, of `x` and `y`, of their squares and of their product, along a boundary.
#[derive(Clone, Copy, Default)]
struct Moments {
    length: f64,
    first: Point,
    squares: Point,
    product: f64,
}

impl Moments {
    fn plus(self, other: Self) -> Self {
        Self {
            length: self.length + other.length,
            first: self.first + other.first,
            squares: self.squares + other.squares,
            product: self.product + other.product,
        }
    }

    /// A span counts as its chord. It is too short to turn far.
    fn with_span(self, span: &Span, origin: Point) -> Self {
        let [start, end] = span.ends();
        let middle = (start + end) * 0.5 - origin;
        let half = (end - start) * 0.5;
        let length = 2.0 * half.norm();
        self.plus(Self {
            length,
            first: middle * length,
            squares: (squares(middle) + squares(half) * (1.0 / 3.0)) * length,
            product: (middle.x * middle.y + half.x * half.y / 3.0) * length,
        })
    }
}

fn squares(point: Point) -> Point {
    Point::new(point.x * point.x, point.y * point.y)
}
