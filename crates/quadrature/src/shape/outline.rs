//! A boundary as seen from a point: whether the point is inside, and whether it is near.

use std::f64::consts::TAU;
use std::ops::Range;

use super::span::Span;
use crate::{Bounds, Error, Piece, Point, Shape};

/// The spans that share the smallest box.
const LEAF_SPANS: usize = 8;
/// After this many halvings a span is its chord, to rounding.
const MOST_HALVINGS: u32 = 30;

/// The boundary of a shape with every side spelled out, in a hierarchy of boxes.
///
/// ```
/// # use arago_quadrature::{Outline, Point, Shape};
/// let circle = Outline::new(&Shape::disc(1.0)?)?;
/// assert_eq!(circle.winding_number(Point::new(0.999, 0.0)), 1);
/// assert!(circle.is_within(0.01, Point::new(0.999, 0.0)) && !circle.is_within(0.9, Point::ZERO));
/// # Ok::<(), arago_quadrature::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Outline {
    shape: Shape,
    loops: Vec<Run>,
}

/// A smooth part of an [`Outline`], with a parameter from −1 to 1.
#[derive(Clone, Copy, Debug)]
pub struct Stretch(Span);

/// Consecutive spans of one loop.
#[derive(Clone, Debug)]
struct Run {
    bounds: Bounds,
    ends: [Point; 2],
    parts: Parts,
}

#[derive(Clone, Debug)]
enum Parts {
    Spans(Piece, Range<usize>),
    Halves(Box<[Run; 2]>),
}

impl Outline {
    /// The outline of `shape`.
    ///
    /// # Errors
    /// If the shape is a fractal above level 7.
    pub fn new(shape: &Shape) -> Result<Self, Error> {
        let mut shape = shape.clone();
        for piece in shape.loops.iter_mut().flatten() {
            *piece = piece.spelled_out()?;
        }
        let loops = shape
            .loops
            .iter()
            .filter_map(|pieces| Run::joined(pieces.iter().flat_map(Run::leaves).collect()));
        Ok(Self {
            loops: loops.collect(),
            shape,
        })
    }

    /// The shape, with fractals as plain polygons, so that the nodes of its rules lie on the boundary.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// The smooth parts, loop by loop, with the inside on their left.
    pub fn stretches(&self) -> impl Iterator<Item = Stretch> {
        self.shape.pieces().flat_map(Piece::spans).map(Stretch)
    }

    /// How often the boundary goes around `point`: 1 inside and 0 outside. On the boundary it is either.
    pub fn winding_number(&self, point: Point) -> i32 {
        (self.loops.iter().map(|run| run.angle(point)).sum::<f64>() / TAU).round() as i32
    }

    /// Whether the boundary comes within `distance` of `point`. It may also say so up to 2% farther away.
    pub fn is_within(&self, distance: f64, point: Point) -> bool {
        self.loops.iter().any(|run| run.is_within(distance, point))
    }
}

impl Stretch {
    /// The point at the parameter `s`, and its derivative.
    #[inline]
    pub fn at(&self, s: f64) -> (Point, Point) {
        self.0.at(s)
    }

    /// About the greatest length of the derivative.
    pub fn speed(&self) -> f64 {
        self.0.speed()
    }

    /// Whether this is a straight side, with a constant derivative.
    pub fn is_straight(&self) -> bool {
        self.0.terms().len() == 2
    }
}

impl Run {
    fn leaves(piece: &Piece) -> impl Iterator<Item = Self> {
        let count = piece.span_count();
        (0..count)
            .step_by(LEAF_SPANS)
            .map(move |start| start..count.min(start + LEAF_SPANS))
            .map(|spans| Self {
                bounds: spans
                    .clone()
                    .map(|index| piece.span(index).bounds())
                    .fold(Bounds::EMPTY, Bounds::union),
                ends: [
                    piece.span(spans.start).ends()[0],
                    piece.span(spans.end - 1).ends()[1],
                ],
                parts: Parts::Spans(piece.clone(), spans),
            })
    }

    fn joined(mut runs: Vec<Self>) -> Option<Self> {
        if runs.len() < 2 {
            return runs.pop();
        }
        let second = Self::joined(runs.split_off(runs.len() / 2))?;
        let first = Self::joined(runs)?;
        let (bounds, ends) = (
            first.bounds.union(second.bounds),
            [first.ends[0], second.ends[1]],
        );
        Some(Self {
            bounds,
            ends,
            parts: Parts::Halves(Box::new([first, second])),
        })
    }

    /// From outside its box, a curve subtends the same angle as its chord.
    fn angle(&self, from: Point) -> f64 {
        match &self.parts {
            _ if !holds(self.bounds, from) => chord_angle(self.ends, from),
            Parts::Halves(halves) => halves.iter().map(|half| half.angle(from)).sum(),
            Parts::Spans(piece, spans) => spans
                .clone()
                .map(|index| span_angle(&piece.span(index), from, 0))
                .sum(),
        }
    }

    fn is_within(&self, distance: f64, point: Point) -> bool {
        holds(self.bounds.widened(distance), point)
            && match &self.parts {
                Parts::Halves(halves) => halves.iter().any(|half| half.is_within(distance, point)),
                Parts::Spans(piece, spans) => spans
                    .clone()
                    .any(|index| span_is_within(&piece.span(index), distance, point, 0)),
            }
    }
}

fn holds(bounds: Bounds, point: Point) -> bool {
    bounds.overlaps(Bounds {
        min: point,
        max: point,
    })
}

fn chord_angle(ends: [Point; 2], from: Point) -> f64 {
    let [start, end] = ends.map(|end| end - from);
    start.cross(end).atan2(start.dot(end))
}

fn chord_distance([start, end]: [Point; 2], point: Point) -> f64 {
    let (chord, offset) = (end - start, point - start);
    (offset - chord * (offset.dot(chord) / (chord.dot(chord) + f64::MIN_POSITIVE)).clamp(0.0, 1.0))
        .norm()
}

fn span_angle(span: &Span, from: Point, depth: u32) -> f64 {
    if depth < MOST_HALVINGS && chord_distance(span.ends(), from) < span.bulge() {
        span.halves()
            .iter()
            .map(|half| span_angle(half, from, depth + 1))
            .sum()
    } else {
        chord_angle(span.ends(), from)
    }
}

fn span_is_within(span: &Span, distance: f64, point: Point, depth: u32) -> bool {
    chord_distance(span.ends(), point) <= distance + span.bulge()
        && (span.bulge() <= 0.01 * distance
            || depth == MOST_HALVINGS
            || span
                .halves()
                .iter()
                .any(|half| span_is_within(half, distance, point, depth + 1)))
}
