//! The map from data to a fraction of an axis, safe over the whole range of `f64`.

use crate::watch::{Cancelled, Watch};

/// Spans below this part of the values' size are rounding noise, and count as constant.
const RELATIVE_RESOLUTION: f64 = 16.0 * f64::EPSILON;
/// The same for a log scale, which loses up to three digits in taking the logarithm.
const LOG_RESOLUTION: f64 = 1e-11;
/// Limits stay between these sizes, so that no span or change of unit leaves the normal floats.
const SMALLEST: f64 = 1e-305;
const LARGEST: f64 = 1e305;
/// A constant is shown with this fraction of itself on either side.
const CONSTANT_MARGIN: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Spacing {
    Linear,
    Log,
}

impl Spacing {
    /// Whether `value` has a place on such a scale.
    pub fn admits(self, value: f64) -> bool {
        value.is_finite() && (self == Self::Linear || value > 0.0)
    }

    /// The position of `value` along the scale, which is in octaves on a log scale.
    fn forward(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log if value <= 0.0 => f64::NEG_INFINITY,
            Self::Log => value.log2(),
        }
    }

    fn inverse(self, position: f64) -> f64 {
        match self {
            Self::Linear => position,
            Self::Log => position.exp2(),
        }
    }
}

/// The smallest and largest of the values seen so far that a scale admits.
///
/// While there are none, `lo > hi`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub lo: f64,
    pub hi: f64,
    pub spacing: Spacing,
}

impl Extent {
    pub fn empty(spacing: Spacing) -> Self {
        Self {
            lo: f64::INFINITY,
            hi: f64::NEG_INFINITY,
            spacing,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.lo > self.hi
    }

    pub fn include(&mut self, values: impl IntoIterator<Item = f64>) {
        for value in values {
            if !self.spacing.admits(value) {
                continue;
            }
            if value < self.lo {
                self.lo = value;
            }
            if value > self.hi {
                self.hi = value;
            }
        }
    }

    /// Includes a value from each of what may be very many items.
    pub fn include_all<T: Copy>(
        &mut self,
        items: &[T],
        value: impl Fn(T) -> f64,
        watch: Watch,
    ) -> Result<(), Cancelled> {
        for batch in watch.batches(items) {
            self.include(batch?.iter().copied().map(&value));
        }
        Ok(())
    }

    /// Adds a margin at both ends, as a fraction of the span.
    pub fn pad(&mut self, fraction: f64) {
        if !is_constant(self.lo, self.hi) {
            let padded = Scale::new(*self).stretched(1.0 + 2.0 * fraction);
            self.lo = padded.lo;
            self.hi = padded.hi;
        }
    }

    /// Replaces each end by the given one, if the scale admits that.
    pub fn overridden(mut self, [lo, hi]: [f64; 2]) -> Self {
        if self.spacing.admits(lo) {
            self.lo = lo;
            self.hi = self.hi.max(lo);
        }
        if self.spacing.admits(hi) {
            self.lo = self.lo.min(hi);
            self.hi = hi;
        }
        self
    }
}

/// Whether `lo..hi` is too short to divide.
pub(crate) fn is_constant(lo: f64, hi: f64) -> bool {
    hi - lo <= (RELATIVE_RESOLUTION * lo.abs().max(hi.abs())).max(SMALLEST)
}

/// The ends of a linear scale for an extent.
fn linear_ends(extent: Extent) -> [f64; 2] {
    if extent.is_empty() {
        return [0.0, 1.0];
    }
    let lo = extent.lo.clamp(-LARGEST, LARGEST);
    let hi = extent.hi.clamp(-LARGEST, LARGEST);
    if !is_constant(lo, hi) {
        [lo, hi]
    } else if lo.abs() < 100.0 * SMALLEST {
        // So near zero, a margin in proportion would hardly be a span.
        [-1.0, 1.0]
    } else {
        [
            lo - CONSTANT_MARGIN * lo.abs(),
            hi + CONSTANT_MARGIN * hi.abs(),
        ]
    }
}

/// The ends of a log scale for an extent. A constant gets a decade on either side.
fn log_ends(extent: Extent) -> [f64; 2] {
    if extent.is_empty() {
        return [1.0, 10.0];
    }
    let lo = extent.lo.clamp(SMALLEST, LARGEST);
    let hi = extent.hi.clamp(SMALLEST, LARGEST);
    if hi - lo > LOG_RESOLUTION * hi && !is_constant(lo, hi) {
        [lo, hi]
    } else {
        [lo / 10.0, hi * 10.0]
    }
}

/// A range with `lo < hi`, on which `lo` is at 0 and `hi` at 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    pub lo: f64,
    pub hi: f64,
    pub spacing: Spacing,
    /// The position of `lo`.
    origin: f64,
    span: f64,
}

impl Scale {
    /// The scale of an extent, widened if that is empty or constant.
    pub fn new(extent: Extent) -> Self {
        let spacing = extent.spacing;
        let [lo, hi] = match spacing {
            Spacing::Linear => linear_ends(extent),
            Spacing::Log => log_ends(extent),
        };
        let origin = spacing.forward(lo);
        Self {
            lo,
            hi,
            spacing,
            origin,
            span: spacing.forward(hi) - origin,
        }
    }

    pub fn between(lo: f64, hi: f64, spacing: Spacing) -> Self {
        Self::new(Extent { lo, hi, spacing })
    }

    /// Where `value` lies. On a log scale, zero and negative values lie at −∞.
    pub fn fraction(&self, value: f64) -> f64 {
        (self.spacing.forward(value) - self.origin) / self.span
    }

    /// The length of the range: in data units, or in octaves on a log scale.
    pub fn span(&self) -> f64 {
        self.span
    }

    /// The scale with the same middle and `factor` times the span.
    pub fn stretched(&self, factor: f64) -> Self {
        let margin = 0.5 * (factor - 1.0) * self.span;
        let lo = self.spacing.inverse(self.origin - margin);
        let hi = self.spacing.inverse(self.origin + self.span + margin);
        Self::between(lo, hi, self.spacing)
    }

    /// The largest absolute value in the range.
    pub fn magnitude(&self) -> f64 {
        self.lo.abs().max(self.hi.abs())
    }
}
