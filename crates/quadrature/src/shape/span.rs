//! The one kind of curve that every algorithm sees: a Chebyshev series on `[−1, 1]`.

use std::sync::OnceLock;

use arago_numerics::{ChebyshevGrid, clenshaw};

use crate::{Bounds, Point, Transform};

/// A quarter of a circle reaches rounding in 14 terms.
pub(crate) const MAX_TERMS: usize = 18;

pub(crate) fn chebyshev_grid(terms: usize) -> &'static ChebyshevGrid {
    static GRIDS: [OnceLock<ChebyshevGrid>; MAX_TERMS + 1] =
        [const { OnceLock::new() }; MAX_TERMS + 1];
    GRIDS[terms].get_or_init(|| ChebyshevGrid::new(terms))
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    terms: [Point; MAX_TERMS],
    len: usize,
}

impl Span {
    pub const EMPTY: Self = Self {
        terms: [Point::ZERO; MAX_TERMS],
        len: 2,
    };

    /// A series of two or more terms, moved by `transform`.
    #[inline]
    pub fn new(series: &[Point], transform: &Transform) -> Self {
        let mut span = Self::EMPTY;
        span.set(series, transform);
        span
    }

    pub fn line(start: Point, end: Point) -> Self {
        let mut span = Self::EMPTY;
        span.set_line(start, end);
        span
    }

    #[inline]
    pub fn set(&mut self, series: &[Point], transform: &Transform) {
        (self.terms[0], self.len) = (transform.point(series[0]), series.len());
        self.terms[1..]
            .iter_mut()
            .zip(&series[1..])
            .for_each(|(term, &source)| *term = transform.vector(source));
    }

    #[inline]
    pub fn set_line(&mut self, start: Point, end: Point) {
        (self.terms[0], self.terms[1], self.len) = ((start + end) * 0.5, (end - start) * 0.5, 2);
    }

    #[inline]
    pub fn reverse(&mut self) {
        (0..self.len / 2).for_each(|pair| self.terms[2 * pair + 1] = -self.terms[2 * pair + 1]);
    }

    #[inline]
    pub fn terms(&self) -> &[Point] {
        &self.terms[..self.len]
    }

    /// The point and the velocity.
    #[inline]
    pub fn at(&self, s: f64) -> (Point, Point) {
        if self.len == 2 {
            (self.terms[0] + self.terms[1] * s, self.terms[1])
        } else {
            clenshaw(self.terms(), s)
        }
    }

    #[inline]
    pub fn ends(&self) -> [Point; 2] {
        let (mut even, mut odd) = (self.terms[0], self.terms[1]);
        for pair in self.terms()[2..].chunks(2) {
            (even, odd) = (
                even + pair[0],
                odd + pair.get(1).copied().unwrap_or_default(),
            );
        }
        [even - odd, even + odd]
    }

    /// The part from `from` to `to` as a span of its own. It runs backward if `to` is the smaller.
    pub fn restricted(&self, from: f64, to: f64) -> Self {
        let mut part = *self;
        if (from, to) == (1.0, -1.0) {
            part.reverse();
        } else if (from, to) != (-1.0, 1.0) {
            part.terms[0] = Point::ZERO;
            let series = chebyshev_grid(self.len)
                .fit(|s| part.at((from + to) / 2.0 + s * (to - from) / 2.0).0);
            let noise = 0.5 * f64::EPSILON * self.speed();
            part = Self::new(
                trimmed(&series, noise),
                &Transform::translation(self.terms[0]),
            );
        }
        part
    }

    pub fn halves(&self) -> [Self; 2] {
        [self.restricted(-1.0, 0.0), self.restricted(0.0, 1.0)]
    }

    /// About the greatest `|dx/ds|`.
    #[inline]
    pub fn speed(&self) -> f64 {
        self.terms()
            .iter()
            .enumerate()
            .skip(1)
            .map(|(m, term)| m as f64 * term.norm())
            .sum()
    }

    /// A bound on the distance from the chord.
    #[inline]
    pub fn bulge(&self) -> f64 {
        self.terms()[2..]
            .iter()
            .map(|term| 2.0 * (term.x.abs() + term.y.abs()))
            .sum()
    }

    #[inline]
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.ends()).widened(self.bulge())
    }

    /// The number of equal steps whose chords stay within `deviation` of the curve.
    pub fn steps_for(&self, deviation: f64) -> usize {
        let curvature = |(m, term): (usize, &Point)| {
            (m * m * (m * m - 1)) as f64 / 3.0 * (term.x.abs() + term.y.abs())
        };
        let bend: f64 = self.terms().iter().enumerate().skip(2).map(curvature).sum();
        if bend <= 2.0 * deviation {
            1
        } else {
            (bend / (2.0 * deviation)).sqrt().ceil() as usize
        }
    }
}

/// `series` without its tail below `noise`, but with two terms at least.
pub(crate) fn trimmed(series: &[Point], noise: f64) -> &[Point] {
    &series[..series
        .iter()
        .rposition(|term| term.norm() > noise)
        .unwrap_or(0)
        .max(1)
        + 1]
}
