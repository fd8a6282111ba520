//! How fast the integrands oscillate.

use crate::{Bounds, Point};

/// The integrands `exp(2πi·s·(chirp·|x|²/2 + k·x))`, for every `k` in a box and every `s` in `[−1, 1]`.
///
/// A rule that serves these also serves their sums: every function whose spectrum lies in the box,
/// times the chirp.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    pub(crate) frequencies: Bounds,
    pub(crate) chirp: f64,
}

impl Band {
    /// Frequencies up to `cycles` per unit length along each axis.
    pub fn up_to(cycles: f64) -> Self {
        Self::new(Bounds::around([Point::ZERO]).widened(cycles.abs()))
    }

    /// The frequencies in a box, in cycles per unit length.
    pub fn new(frequencies: Bounds) -> Self {
        Self {
            frequencies,
            chirp: 0.0,
        }
    }

    /// Adds a chirp: the local frequency grows by `rate` cycles per unit length, per unit length from the origin.
    #[must_use]
    pub fn chirp(self, rate: f64) -> Self {
        Self {
            chirp: rate,
            ..self
        }
    }

    /// The highest local frequency along each axis, anywhere in `region`.
    pub fn highest(&self, region: Bounds) -> Point {
        let own = region.mapped(self.chirp, Point::ZERO);
        Bounds {
            min: own.min + self.frequencies.min,
            max: own.max + self.frequencies.max,
        }
        .reach()
    }

    /// The most cycles that a step of `step` crosses at `point`.
    pub(crate) fn along(&self, point: Point, step: Point) -> f64 {
        (point * self.chirp + self.frequencies.center())
            .dot(step)
            .abs()
            + self.frequencies.size().dot(step.abs()) / 2.0
    }
}
