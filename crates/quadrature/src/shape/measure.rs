//! The size of a shape, and its outline as points.

use std::ops::Range;

use arago_numerics::gauss_legendre;
use rayon::prelude::*;

use super::koch::DEPTH;
use super::path::Path;
use super::span::Span;
use crate::{Bounds, Cancellation, Error, Piece, Point, Shape};

/// How far the chords that measure a span may stray from it, relative to its length.
const ROUGHNESS: f64 = 3e-4;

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

    pub fn of<'a>(pieces: impl Iterator<Item = &'a Piece>) -> Self {
        let of_run = |piece: &Piece, run: Range<usize>| {
            piece.fold_spans(run, Self::EMPTY, |extent, span| {
                extent.join(Self::of_span(span))
            })
        };
        map_runs(pieces, of_run)
            .into_iter()
            .fold(Self::EMPTY, Self::join)
    }

    #[inline]
    fn of_span(span: &Span) -> Self {
        let ([start, end], bulge) = (span.ends(), span.bulge());
        let chord = (end - start).norm();
        if bulge <= 10.0 * ROUGHNESS * chord {
            return Self {
                bounds: Bounds::around([start, end]).widened(bulge),
                perimeter: chord,
            };
        }
        Self::of_curved_span(span, end)
    }

    fn of_curved_span(span: &Span, end: Point) -> Self {
        let deviation = ROUGHNESS * span.speed();
        let points: Vec<Point> = span.flattened(deviation).chain([end]).collect();
        let perimeter = points
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).norm())
            .sum();
        Self {
            bounds: Bounds::around(points).widened(deviation),
            perimeter,
        }
    }

    #[inline]
    fn join(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            perimeter: self.perimeter + other.perimeter,
        }
    }

    /// The margin covers the rounding of a box that was far from the origin.
    pub fn translated(self, offset: Point) -> Self {
        Self {
            bounds: self
                .bounds
                .mapped(1.0, offset)
                .widened(4.0 * f64::EPSILON * offset.norm()),
            ..self
        }
    }
}

/// `measure` of each run of spans, in order. Fractals are taken at their coarse level.
fn map_runs<'a, T: Send>(
    pieces: impl Iterator<Item = &'a Piece>,
    measure: impl Fn(&Piece, Range<usize>) -> T + Sync,
) -> Vec<T> {
    let pieces: Vec<Piece> = pieces.map(Piece::coarse).collect();
    let runs: Vec<_> = pieces
        .iter()
        .flat_map(|piece| piece.runs().map(move |run| (piece, run)))
        .collect();
    let is_small = pieces.iter().map(Piece::span_count).sum::<usize>() < 1000;
    let least = if is_small { runs.len().max(1) } else { 1 };
    runs.into_par_iter()
        .with_min_len(least)
        .map(|(piece, run)| measure(piece, run))
        .collect()
}

/// The area on the left of a closed loop.
pub(super) fn signed_area(pieces: &[Piece]) -> f64 {
    let Some(origin) = pieces.first().map(|piece| piece.ends()[0]) else {
        return 0.0;
    };
    let swept = |span: &Span| {
        if let [middle, half] = *span.terms() {
            return (middle - origin).cross(half);
        }
        let rule = gauss_legendre(span.terms().len());
        rule.iter()
            .map(|&(s, weight)| (span.at(s), weight))
            .map(|((x, dx), weight)| (x - origin).cross(dx) * weight / 2.0)
            .sum()
    };
    let coarse: f64 = map_runs(pieces.iter(), |piece, run| {
        piece.fold_spans(run, 0.0, |area, span| area + swept(span))
    })
    .iter()
    .sum();
    coarse + pieces.iter().map(area_below_coarse_level).sum::<f64>()
}

/// Level `k` of a Koch curve on a unit base adds triangles of area `(DEPTH/6)·(4/9)^(k−1)` in all.
fn area_below_coarse_level(piece: &Piece) -> f64 {
    let (Path::Koch(level), Path::Koch(coarse)) = (&*piece.path, &*piece.coarse().path) else {
        return 0.0;
    };
    let added: f64 = (*coarse..*level)
        .map(|k| DEPTH / 6.0 * (4.0f64 / 9.0).powi(k as i32))
        .sum();
    added * piece.transform.determinant() * if piece.is_reversed() { -1.0 } else { 1.0 }
}

impl Span {
    /// Points from the start on, without the end, whose chords stay within `deviation` of the curve.
    fn flattened(&self, deviation: f64) -> impl Iterator<Item = Point> + use<> {
        let (span, steps) = (*self, self.steps_for(deviation));
        (0..steps).map(move |step| span.at(2.0 * step as f64 / steps as f64 - 1.0).0)
    }

    /// The greatest distance from the origin: the best of some samples, refined by ternary search.
    fn radius(&self) -> f64 {
        const SAMPLES: i32 = 32;
        let distance = |s: f64| self.at(s.clamp(-1.0, 1.0)).0.norm();
        let step = 2.0 / f64::from(SAMPLES);
        let samples = (0..=SAMPLES)
            .map(|index| f64::from(index) * step - 1.0)
            .map(|s| (distance(s), s));
        let (best, s) = samples.fold(
            (0.0, 0.0),
            |best, sample| if sample.0 > best.0 { sample } else { best },
        );
        let (mut low, mut high) = ((s - step).max(-1.0), (s + step).min(1.0));
        for _ in 0..45 {
            let (left, right) = ((2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0);
            if distance(left) < distance(right) {
                low = left
            } else {
                high = right
            }
        }
        best.max(distance(low))
    }
}

impl Shape {
    /// The area.
    pub fn area(&self) -> f64 {
        self.loops.iter().map(|pieces| signed_area(pieces)).sum()
    }

    /// The greatest distance of a point of the shape from the origin.
    pub fn radius(&self) -> f64 {
        let at_ends = |span: &Span| span.ends().map(Point::norm).into_iter().fold(0.0, f64::max);
        let greatest = |of_span: &(dyn Fn(&Span) -> f64 + Sync)| {
            let of_run = |piece: &Piece, run: Range<usize>| {
                piece.fold_spans(run, 0.0, |most, span| of_span(span).max(most))
            };
            map_runs(self.pieces(), of_run)
                .into_iter()
                .fold(0.0, f64::max)
        };
        let least = greatest(&at_ends);
        greatest(&|span| {
            if at_ends(span) + span.bulge() > least {
                span.radius()
            } else {
                0.0
            }
        })
        .max(least)
    }

    /// [`polygons_within`](Self::polygons_within), or [`Error::Cancelled`] once the flag is raised.
    #[doc(hidden)]
    pub fn polygons_within_cancellable(
        &self,
        deviation: f64,
        cancellation: &Cancellation,
    ) -> Result<Vec<Vec<Point>>, Error> {
        cancellation.check()?;
        Ok(self.polygons_within(deviation))
    }

    /// Each loop as a polygon that stays within `deviation` of it, with the inside on the left and
    /// no vertex repeated. A fractal is drawn at its seventh level at most.
    pub fn polygons_within(&self, deviation: f64) -> Vec<Vec<Point>> {
        let deviation = deviation.max(1e-12 * self.bounds().size().norm());
        let points = |piece: &Piece, run: Range<usize>| match &*piece.path {
            // Whole sides keep their vertices to the bit.
            Path::Polyline(vertices) => {
                Vec::from_iter(run.map(|index| match piece.source(index) {
                    (side, [start @ (0.0 | 1.0), _]) => {
                        piece.transform.point(vertices[side + start as usize])
                    }
                    _ => piece.span(index).ends()[0],
                }))
            }
            _ => run
                .flat_map(|index| piece.span(index).flattened(deviation))
                .collect(),
        };
        self.loops
            .iter()
            .map(|pieces| map_runs(pieces.iter(), points).concat())
            .collect()
    }
}
