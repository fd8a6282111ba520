//! Stored curves. Every smooth curve is fitted once, to rounding, by Chebyshev spans. After that
//! no algorithm needs the user's function or its derivative, and smoothness can be read off.

use rayon::prelude::*;

use super::koch;
use super::span::{MAX_TERMS, Span, chebyshev_grid, trimmed};
use crate::{Error, Point, Transform};

/// Bisection finds a corner in about a hundred spans. Many more than that per interval means noise.
const MOST_SPANS: usize = 50_000;

#[derive(Debug)]
pub(crate) enum Path {
    Polyline(Vec<Point>),
    Smooth(Smooth),
    /// The Koch curve of this level, from (0, 0) to (1, 0).
    Koch(u32),
}

impl Path {
    /// The number of spans. It is floating point, like the places along a path, since fractals have so many.
    pub fn span_count(&self) -> f64 {
        match self {
            Self::Polyline(vertices) => (vertices.len() - 1) as f64,
            Self::Smooth(smooth) => (smooth.breaks.len() - 1) as f64,
            Self::Koch(level) => 4f64.powi(*level as i32),
        }
    }

    /// Vertices are moved before they are subtracted, so a path far from the origin loses nothing on its way back.
    #[inline(always)]
    pub fn load(&self, index: usize, transform: &Transform, span: &mut Span) {
        match self {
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

#[derive(Debug, Default)]
pub(crate) struct Smooth {
    /// The parameter at the start of each span, and at the end of the last.
    pub breaks: Vec<f64>,
    terms: Vec<Point>,
    /// Where the terms of each span end.
    ends: Vec<usize>,
}

impl Smooth {
    /// Fits `curve`, which is smooth between the ascending `breaks`, but for a few corners.
    pub fn fit(curve: &(impl Fn(f64) -> Point + Sync), breaks: &[f64]) -> Result<Self, Error> {
        let (first, last) = (breaks[0], breaks[breaks.len() - 1]);
        let probe =
            |step: i32| curve(first + (last - first) * (f64::from(step) + 0.37) / 17.0).norm();
        let scale = (0..17).map(probe).fold(0.0, f64::max);

        let parts = breaks.par_windows(2).fold_chunks(
            256,
            || Ok(Self::default()),
            |part: Result<Self, Error>, ends| {
                let mut part = part?;
                part.extend(curve, [ends[0], ends[1]], scale)?;
                Ok(part)
            },
        );
        let mut whole = Self::default();
        for part in parts.collect::<Vec<_>>() {
            let (part, offset) = (part?, whole.terms.len());
            whole.breaks.extend(part.breaks);
            whole.ends.extend(part.ends.iter().map(|end| end + offset));
            whole.terms.extend(part.terms);
        }
        whole.breaks.push(last);

        // A jump passes for a steep span once that is a few roundings wide, but it does not meet its neighbours.
        let ends = |index| Span::new(whole.series(index), &Transform::IDENTITY).ends();
        match (1..whole.ends.len())
            .find(|&index| (ends(index)[0] - ends(index - 1)[1]).norm() > 1e-7 * scale)
        {
            Some(index) => Err(Error::NotSmooth(whole.breaks[index])),
            None => Ok(whole),
        }
    }

    fn extend(
        &mut self,
        curve: &impl Fn(f64) -> Point,
        interval: [f64; 2],
        scale: f64,
    ) -> Result<(), Error> {
        let mut pending = vec![interval];
        while let Some([from, to]) = pending.pop() {
            let (middle, half) = ((from + to) / 2.0, (to - from) / 2.0);
            let converged = [8, MAX_TERMS].into_iter().find_map(|terms| {
                let series = chebyshev_grid(terms).fit(|s| curve(middle + half * s));
                // The rounding of the values, and that of the parameter as the curve magnifies it.
                let noise = f64::EPSILON * (scale + series[1].norm() * middle.abs() / half);
                let is_resolved = series[terms - 2..].iter().all(|term| term.norm() <= noise);
                is_resolved.then(|| (trimmed(&series, noise / 8.0).len(), series))
            });
            if let Some((len, series)) = converged {
                self.breaks.push(from);
                self.terms.extend(&series[..len]);
                self.ends.push(self.terms.len());
            } else if self.ends.len() < MOST_SPANS
                && pending.len() < 200
                && from < middle
                && middle < to
            {
                pending.extend([[middle, to], [from, middle]]);
            } else {
                return Err(Error::NotSmooth(middle));
            }
        }
        Ok(())
    }

    #[inline]
    pub fn series(&self, index: usize) -> &[Point] {
        &self.terms[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    /// The span that holds the parameter `t`, and the place within it.
    pub fn locate(&self, t: f64) -> (usize, f64) {
        let index = self
            .breaks
            .partition_point(|&start| start <= t)
            .clamp(1, self.ends.len())
            - 1;
        let (from, to) = (self.breaks[index], self.breaks[index + 1]);
        (index, ((t - from) - (to - t)) / (to - from))
    }

    /// The point at the parameter `t`, and its derivative with respect to `t`.
    pub fn at(&self, t: f64, transform: &Transform) -> (Point, Point) {
        let (index, s) = self.locate(t);
        let (point, velocity) = Span::new(self.series(index), transform).at(s);
        (
            point,
            velocity * (2.0 / (self.breaks[index + 1] - self.breaks[index])),
        )
    }
}
