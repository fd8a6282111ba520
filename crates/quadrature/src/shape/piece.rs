//! A stretch of boundary.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;
use std::sync::Arc;

use super::path::{Path, Smooth};
use super::span::Span;
use crate::error::{check_length, require};
use crate::{Error, PetalPart, Point, Transform};

/// The spans that one thread takes at a time.
const RUN: usize = 4096;
/// A Koch curve is measured and drawn at this level at most. Its convex hull is complete at level 1.
const COARSE_KOCH_LEVEL: u32 = 7;

/// A directed stretch of boundary. Copies share their points, so they are cheap to make and to move.
#[derive(Clone, Debug)]
pub struct Piece {
    pub(crate) path: Arc<Path>,
    /// Where the piece starts and ends, counted in spans. It runs backward if the first is the larger.
    pub(crate) range: [f64; 2],
    pub(crate) transform: Transform,
    pub(crate) petal: Option<PetalPart>,
}

impl Piece {
    pub(crate) fn whole(path: Path) -> Self {
        Self {
            range: [0.0, path.span_count()],
            path: Arc::new(path),
            transform: Transform::IDENTITY,
            petal: None,
        }
    }

    pub(crate) fn line(start: Point, end: Point) -> Self {
        Self::whole(Path::Polyline(vec![start, end]))
    }

    /// The part of a starshade's petal that this is, if any. It survives every move, cut and warp.
    pub fn petal_part(&self) -> Option<&PetalPart> {
        self.petal.as_ref()
    }

    /// Straight lines through `vertices`.
    ///
    /// # Errors
    /// If there are fewer than two, or one is not finite.
    pub fn polyline(vertices: impl IntoIterator<Item = impl Into<Point>>) -> Result<Self, Error> {
        let vertices: Vec<Point> = vertices.into_iter().map(Into::into).collect();
        require(
            vertices.len() >= 2,
            "number of vertices",
            vertices.len() as f64,
            "two or more",
        )?;
        match vertices.iter().position(|vertex| !vertex.is_finite()) {
            Some(index) => Err(Error::NotFinite {
                what: "vertex",
                index,
            }),
            None => Ok(Self::whole(Path::Polyline(vertices))),
        }
    }

    /// The arc of a circle from the angle `start`, through `sweep` radians counter-clockwise.
    ///
    /// # Errors
    /// If the radius is not positive, a number is not finite, or the sweep is more than a turn.
    pub fn arc(center: Point, radius: f64, start: f64, sweep: f64) -> Result<Self, Error> {
        check_length("radius", radius)?;
        require(
            sweep.abs() <= 4.0 * FRAC_PI_2 + 1e-9,
            "sweep of an arc",
            sweep,
            "at most a full turn",
        )?;
        require(
            center.is_finite() && start.is_finite(),
            "place of an arc",
            center.x + center.y + start,
            "finite",
        )?;
        let quarters = (sweep.abs() / FRAC_PI_2).ceil().max(1.0);
        let breaks: Vec<f64> = (0..=quarters as u32)
            .map(|quarter| f64::from(quarter) / quarters)
            .collect();
        let unit = Self::whole(Path::Smooth(Smooth::fit(
            &|t| Point::polar(1.0, sweep * t),
            &breaks,
        )?));
        let radial = Point::polar(radius, start);
        Ok(unit.transformed(Transform::new(radial, radial.turned_left(), center)))
    }

    /// The curve `point(t)`, from the first of `breaks` to the last. It should be smooth between breaks;
    /// a few corners elsewhere are found by bisection. The function is sampled here, and not kept.
    ///
    /// # Errors
    /// If the breaks do not ascend, or the curve jumps, is noisy or is not finite.
    pub fn curve(point: impl Fn(f64) -> Point + Sync, breaks: &[f64]) -> Result<Self, Error> {
        let ascend = breaks.len() >= 2
            && breaks
                .windows(2)
                .all(|pair| pair[0] < pair[1] && (pair[1] - pair[0]).is_finite());
        require(
            ascend,
            "number of breaks",
            breaks.len() as f64,
            "two or more, finite and ascending",
        )?;
        Ok(Self::whole(Path::Smooth(Smooth::fit(&point, breaks)?)))
    }

    /// The image under `transform`.
    #[must_use]
    pub fn transformed(&self, transform: Transform) -> Self {
        let petal = self.petal.map(|part| PetalPart {
            frame: part.frame.then(transform),
            ..part
        });
        Self {
            transform: self.transform.then(transform),
            petal,
            ..self.clone()
        }
    }

    /// The same points in the other direction.
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self {
            range: [self.range[1], self.range[0]],
            ..self.clone()
        }
    }

    /// The first point and the last.
    pub fn ends(&self) -> [Point; 2] {
        let coarse = self.coarse();
        [
            coarse.span(0).ends()[0],
            coarse.span(coarse.span_count() - 1).ends()[1],
        ]
    }

    /// The piece itself, or a fractal cut off at a level whose spans can be visited.
    pub(crate) fn coarse(&self) -> Self {
        match *self.path {
            Path::Koch(level) if level > COARSE_KOCH_LEVEL => {
                let coarse = Self::whole(Path::Koch(COARSE_KOCH_LEVEL)).transformed(self.transform);
                if self.is_reversed() {
                    coarse.reversed()
                } else {
                    coarse
                }
            }
            _ => self.clone(),
        }
    }

    pub(crate) fn is_reversed(&self) -> bool {
        self.range[0] > self.range[1]
    }

    pub(crate) fn ascending_range(&self) -> [f64; 2] {
        if self.is_reversed() {
            [self.range[1], self.range[0]]
        } else {
            self.range
        }
    }

    pub(crate) fn span_count(&self) -> usize {
        let [low, high] = self.ascending_range();
        (high.ceil() - low.floor()) as usize
    }

    /// The span of the path that is number `index` of the piece, and the part of it that is used, from 0 to 1.
    #[inline]
    pub(crate) fn source(&self, index: usize) -> (usize, [f64; 2]) {
        let source = if self.is_reversed() {
            self.range[0].ceil() as usize - 1 - index
        } else {
            self.range[0] as usize + index
        };
        (
            source,
            self.range.map(|end| (end - source as f64).clamp(0.0, 1.0)),
        )
    }

    #[inline]
    pub(crate) fn span(&self, index: usize) -> Span {
        let ((source, part), mut span) = (self.source(index), Span::EMPTY);
        self.path.load(source, &self.transform, &mut span);
        if part == [0.0, 1.0] {
            span
        } else {
            span.restricted(2.0 * part[0] - 1.0, 2.0 * part[1] - 1.0)
        }
    }

    /// Folds over a run of spans. It reuses one span, which is several times quicker than making each.
    #[inline]
    pub(crate) fn fold_spans<T>(
        &self,
        run: Range<usize>,
        start: T,
        mut fold: impl FnMut(T, &Span) -> T,
    ) -> T {
        let (first, last, mut span) = (self.source(0).0, self.span_count() - 1, Span::EMPTY);
        run.fold(start, |state, index| {
            if index == 0 || index == last {
                span = self.span(index);
            } else if self.is_reversed() {
                self.path.load(first - index, &self.transform, &mut span);
                span.reverse();
            } else {
                self.path.load(first + index, &self.transform, &mut span);
            }
            fold(state, &span)
        })
    }

    pub(crate) fn spans(&self) -> impl Iterator<Item = Span> {
        (0..self.span_count()).map(|index| self.span(index))
    }

    /// The span numbers, in runs of a size for one thread.
    pub(crate) fn runs(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let count = self.span_count();
        (0..count)
            .step_by(RUN)
            .map(move |start| start..count.min(start + RUN))
    }
}
