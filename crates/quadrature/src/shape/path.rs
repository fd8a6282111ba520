//! Stored curves.
//!
//! Every smooth curve is fitted once, to rounding, by Chebyshev spans. After that no algorithm
//! needs the user's function or its derivative, and smoothness can be read off the terms.

use arago_numerics::Cancellation;
use rayon::prelude::*;

use super::koch;
use super::span::{MAX_TERMS, Span, chebyshev_grid, trimmed};
use crate::error::Error;
use crate::geometry::{Point, Transform};

/// The intervals between breaks that one thread fits at a time.
const BATCH_INTERVALS: usize = 256;
/// Bisection finds a corner in about a hundred spans. This many in one batch means noise.
const MOST_SPANS: usize = 50_000;
/// Near zero an interval could be halved a thousand times before its ends met, so the halves that
/// wait to be fitted are limited too.
const MOST_PENDING: usize = 200;
/// A short series is tried first, since it is enough between the close knots of a spline.
const TERM_COUNTS: [usize; 2] = [8, MAX_TERMS];
/// Spans that miss each other by more than this, relative to the curve's reach, hide a jump.
const JUMP: f64 = 1e-7;

#[derive(Debug)]
pub(crate) enum Path {
    Polyline(Vec<Point>),
    Smooth(Smooth),
    /// The Koch curve of this level, from (0, 0) to (1, 0).
    Koch(u32),
}

impl Path {
    /// The number of spans. It is floating point, like the places along a path, since fractals
    /// have so many.
    pub fn span_count(&self) -> f64 {
        match self {
            Self::Polyline(vertices) => (vertices.len() - 1) as f64,
            Self::Smooth(smooth) => (smooth.breaks.len() - 1) as f64,
            Self::Koch(level) => 4f64.powi(*level as i32),
        }
    }

    /// The memory of its points.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Polyline(vertices) => size_of_val(&vertices[..]),
            Self::Smooth(smooth) => {
                size_of_val(&smooth.breaks[..])
                    + size_of_val(&smooth.terms[..])
                    + size_of_val(&smooth.series_ends[..])
            }
            Self::Koch(_) => 0,
        }
    }

    /// Overwrites `span` with span number `index`, moved by `transform`.
    #[inline(always)]
    pub fn load(&self, index: usize, transform: &Transform, span: &mut Span) {
        match self {
            // Vertices are moved before they are subtracted, so a path far from the origin loses
            // nothing on its way back.
            Self::Polyline(vertices) => span.set_line(
                transform.point(vertices[index]),
                transform.point(vertices[index + 1]),
            ),
            Self::Smooth(smooth) => span.set(smooth.series(index), transform),
            Self::Koch(level) => {
                let side = koch::side(*level, index).then(*transform);
                span.set_line(side.point(Point::ZERO), side.point(Point::new(1.0, 0.0)));
            }
        }
    }
}

/// A curve with a parameter `t`, as one Chebyshev series between each two breaks.
#[derive(Debug, Default)]
pub(crate) struct Smooth {
    /// The parameter at the start of each span, and at the end of the last.
    pub breaks: Vec<f64>,
    /// The terms of all the spans, one series after another.
    terms: Vec<Point>,
    /// Where the series of each span ends in `terms`.
    series_ends: Vec<usize>,
}

impl Smooth {
    /// Fits `curve`, which is smooth between the ascending `breaks`, but for a few corners.
    pub fn fit(
        curve: &(impl Fn(f64) -> Point + Sync),
        breaks: &[f64],
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let last = breaks[breaks.len() - 1];
        let reach = sampled_reach(curve, breaks[0], last);

        let add_interval = |batch: Result<Self, Error>, ends: &[f64]| {
            let mut batch = batch?;
            batch.fit_interval(curve, [ends[0], ends[1]], reach, cancellation)?;
            Ok(batch)
        };
        let batches: Vec<Result<Self, Error>> = breaks
            .par_windows(2)
            .fold_chunks(BATCH_INTERVALS, || Ok(Self::default()), add_interval)
            .collect();

        let mut whole = Self::default();
        for batch in batches {
            cancellation.check()?;
            whole.append(batch?);
        }
        whole.breaks.push(last);
        whole.check_continuity(reach, cancellation)?;
        Ok(whole)
    }

    /// Adds the spans for one interval, which is halved until each part's series converges.
    fn fit_interval(
        &mut self,
        curve: &impl Fn(f64) -> Point,
        interval: [f64; 2],
        reach: f64,
        cancellation: &Cancellation,
    ) -> Result<(), Error> {
        let mut pending = vec![interval];
        while let Some([from, to]) = pending.pop() {
            cancellation.check()?;
            let middle = (from + to) / 2.0;
            if let Some(series) = converged_series(curve, middle, (to - from) / 2.0, reach) {
                self.breaks.push(from);
                self.terms.extend(series);
                self.series_ends.push(self.terms.len());
                continue;
            }
            let can_be_halved = from < middle && middle < to;
            let has_room = self.series_ends.len() < MOST_SPANS && pending.len() < MOST_PENDING;
            if !(can_be_halved && has_room) {
                return Err(Error::NotSmooth(middle));
            }
            // The first half goes on top, so that the spans come out in order.
            pending.extend([[middle, to], [from, middle]]);
        }
        Ok(())
    }

    fn append(&mut self, batch: Self) {
        let offset = self.terms.len();
        let series_ends = batch.series_ends.iter().map(|end| end + offset);
        self.series_ends.extend(series_ends);
        self.breaks.extend(batch.breaks);
        self.terms.extend(batch.terms);
    }

    /// A jump passes for a steep span once that is a few roundings wide, but it does not meet its
    /// neighbours.
    fn check_continuity(&self, reach: f64, cancellation: &Cancellation) -> Result<(), Error> {
        let ends = |index| Span::new(self.series(index), &Transform::IDENTITY).ends();
        let [_, mut previous_end] = ends(0);
        for index in 1..self.series_ends.len() {
            cancellation.check()?;
            let [start, end] = ends(index);
            if (start - previous_end).norm() > JUMP * reach {
                return Err(Error::NotSmooth(self.breaks[index]));
            }
            previous_end = end;
        }
        Ok(())
    }

    /// The Chebyshev terms of span number `index`.
    #[inline]
    pub fn series(&self, index: usize) -> &[Point] {
        let start = match index {
            0 => 0,
            _ => self.series_ends[index - 1],
        };
        &self.terms[start..self.series_ends[index]]
    }

    /// The span that holds the parameter `t`, and the place within it from −1 to 1.
    pub fn locate(&self, t: f64) -> (usize, f64) {
        let breaks_passed = self.breaks.partition_point(|&start| start <= t);
        let index = breaks_passed.clamp(1, self.series_ends.len()) - 1;
        let from = self.breaks[index];
        let to = self.breaks[index + 1];
        (index, ((t - from) - (to - t)) / (to - from))
    }

    /// The point at the parameter `t`, and its derivative with respect to `t`.
    pub fn at(&self, t: f64, transform: &Transform) -> (Point, Point) {
        let (index, s) = self.locate(t);
        let (point, velocity) = Span::new(self.series(index), transform).at(s);
        let ds_dt = 2.0 / (self.breaks[index + 1] - self.breaks[index]);
        (point, velocity * ds_dt)
    }
}

/// About the curve's greatest distance from the origin.
fn sampled_reach(curve: &impl Fn(f64) -> Point, first: f64, last: f64) -> f64 {
    // A prime count and an odd offset keep the samples out of step with a periodic curve.
    const SAMPLES: u32 = 17;
    const OFFSET: f64 = 0.37;
    let parameter = |k: u32| first + (last - first) * (f64::from(k) + OFFSET) / f64::from(SAMPLES);
    let distances = (0..SAMPLES).map(|k| curve(parameter(k)).norm());
    distances.fold(0.0, f64::max)
}

/// The series of `curve` over `middle ± half_width`, if its terms fall to rounding.
fn converged_series(
    curve: &impl Fn(f64) -> Point,
    middle: f64,
    half_width: f64,
    reach: f64,
) -> Option<Vec<Point>> {
    for terms in TERM_COUNTS {
        let mut series = chebyshev_grid(terms).fit(|s| curve(middle + half_width * s));
        // The rounding of the values, and that of the parameter as the curve magnifies it.
        let noise = f64::EPSILON * (reach + series[1].norm() * middle.abs() / half_width);
        // Two terms are tested, since symmetry can make every other one vanish.
        if series[terms - 2..].iter().all(|term| term.norm() <= noise) {
            // Several terms may be dropped, so each must be well below the noise.
            series.truncate(trimmed(&series, noise / 8.0).len());
            return Some(series);
        }
    }
    None
}
