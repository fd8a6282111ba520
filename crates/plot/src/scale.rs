//! The map from data to a fraction of an axis, safe over the whole range of `f64`.

/// Spans below this part of the values' size are rounding noise, and count as constant.
const RELATIVE_RESOLUTION: f64 = 16.0 * f64::EPSILON;
/// The same for a log scale, which loses up to three digits in taking the logarithm.
const LOG_RESOLUTION: f64 = 1e-11;
/// Limits stay between these sizes, so that no span or change of unit leaves the normal floats.
const SMALLEST: f64 = 1e-305;
const LARGEST: f64 = 1e305;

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

    pub fn include(&mut self, values: impl IntoIterator<Item = f64>) {
        for value in values
            .into_iter()
            .filter(|&value| self.spacing.admits(value))
        {
            if value < self.lo {
                self.lo = value;
            }
            if value > self.hi {
                self.hi = value;
            }
        }
    }

    /// Adds a margin at both ends, as a fraction of the span.
    pub fn pad(&mut self, fraction: f64) {
        if !is_constant(self.lo, self.hi) {
            let padded = Scale::new(*self).stretched(1.0 + 2.0 * fraction);
            (self.lo, self.hi) = (padded.lo, padded.hi);
        }
    }

    /// Replaces each end by the given one, if the scale admits that.
    pub fn overridden(mut self, [lo, hi]: [f64; 2]) -> Self {
        if self.spacing.admits(lo) {
            (self.lo, self.hi) = (lo, self.hi.max(lo));
        }
        if self.spacing.admits(hi) {
            (self.lo, self.hi) = (self.lo.min(hi), hi);
        }
        self
    }
}

/// Whether `lo..hi` is too short to divide.
pub(crate) fn is_constant(lo: f64, hi: f64) -> bool {
    hi - lo <= (RELATIVE_RESOLUTION * lo.abs().max(hi.abs())).max(SMALLEST)
}

/// A range with `lo < hi`, on which `lo` is at 0 and `hi` at 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    pub lo: f64,
    pub hi: f64,
    pub spacing: Spacing,
    origin: f64,
    span: f64,
}

impl Scale {
    /// The scale of an extent, widened if that is empty or constant.
    pub fn new(Extent { lo, hi, spacing }: Extent) -> Self {
        let (lo, hi) = match spacing {
            Spacing::Linear if lo > hi => (0.0, 1.0),
            Spacing::Log if lo > hi => (1.0, 10.0),
            Spacing::Linear => match (lo.clamp(-LARGEST, LARGEST), hi.clamp(-LARGEST, LARGEST)) {
                (lo, hi) if !is_constant(lo, hi) => (lo, hi),
                (lo, _) if lo.abs() < 100.0 * SMALLEST => (-1.0, 1.0),
                (lo, hi) => (lo - 0.1 * lo.abs(), hi + 0.1 * hi.abs()),
            },
            Spacing::Log => match (lo.clamp(SMALLEST, LARGEST), hi.clamp(SMALLEST, LARGEST)) {
                (lo, hi) if hi - lo > LOG_RESOLUTION * hi && !is_constant(lo, hi) => (lo, hi),
                (lo, hi) => (lo / 10.0, hi * 10.0),
            },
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
        let ends = [self.origin - margin, self.origin + self.span + margin];
        let [lo, hi] = ends.map(|end| self.spacing.inverse(end));
        Self::between(lo, hi, self.spacing)
    }

    /// The largest absolute value in the range.
    pub fn magnitude(&self) -> f64 {
        self.lo.abs().max(self.hi.abs())
    }
}
