//! The settings that every plan starts from.

use arago_numerics::Isa;

use crate::error::Error;

const DEFAULT_MEMORY_LIMIT: f64 = 16e9;

/// The sign of the exponent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// `exp(+i k·x)`.
    Positive,
    /// `exp(−i k·x)`.
    Negative,
}

impl Sign {
    pub(crate) fn value(self) -> f64 {
        match self {
            Self::Positive => 1.0,
            Self::Negative => -1.0,
        }
    }
}

/// How two-dimensional modes lie in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeOrder {
    /// `modes[k₂][k₁]`, like the pixels of an image.
    FirstAxisFastest,
    /// `modes[k₁][k₂]`.
    LastAxisFastest,
}

/// The axes of an array of modes. In 1D both are axis 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ModeAxes {
    /// The axis that is contiguous in memory.
    pub fast: usize,
    pub slow: usize,
}

/// Makes plans. The dimension `D` of a plan, 1 or 2, follows from its points.
///
/// ```
/// use arago_nufft::{Error, Nufft, Sign};
///
/// let nufft = Nufft::new(1e-6).sign(Sign::Positive).memory_limit(1 << 20);
/// let points = [[0.1, -2.0], [1.5, 0.3]];
/// assert!(nufft.type1(&points, [32, 32]).is_ok());
/// assert!(matches!(nufft.type1(&points, [4096, 4096]), Err(Error::TooLarge { .. })));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Nufft {
    pub(crate) tolerance: f64,
    pub(crate) sign: Sign,
    pub(crate) order: ModeOrder,
    pub(crate) memory_limit: f64,
    pub(crate) isa: Isa,
    /// The middle share of the modes along each axis that must keep the tolerance.
    pub(crate) significant: [f64; 2],
    /// The most bytes that a type 2 plan should keep between its passes.
    pub(crate) panel_limit: f64,
}

impl Nufft {
    /// The least tolerance that a plan accepts.
    pub const MIN_TOLERANCE: f64 = 1e-14;
    /// The greatest tolerance that a plan accepts.
    pub const MAX_TOLERANCE: f64 = 1e-1;

    /// Settings for outputs within `tolerance · Σ|input|` of the exact sums, with a negative sign.
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            sign: Sign::Negative,
            order: ModeOrder::FirstAxisFastest,
            memory_limit: DEFAULT_MEMORY_LIMIT,
            isa: Isa::best(),
            significant: [1.0; 2],
            panel_limit: f64::INFINITY,
        }
    }

    /// Sets the sign of the exponent.
    #[must_use]
    pub fn sign(self, sign: Sign) -> Self {
        Self { sign, ..self }
    }

    /// Sets the order of modes in memory. By default the first axis is fastest.
    #[must_use]
    pub fn mode_order(self, order: ModeOrder) -> Self {
        Self { order, ..self }
    }

    /// Sets the most working memory that a plan may use, in bytes. The default is 16 GB.
    #[must_use]
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self {
            memory_limit: bytes as f64,
            ..self
        }
    }

    /// For a 2D transform of type 2 whose outer modes hardly count: only this middle share of them
    /// along each axis keeps the tolerance. Beyond it the error grows smoothly, to at most a
    /// thousand times that along each axis.
    #[doc(hidden)]
    #[must_use]
    pub fn significant_modes(self, shares: [f64; 2]) -> Self {
        let significant = shares.map(|share| share.min(1.0));
        Self {
            significant,
            ..self
        }
    }

    /// Makes a 2D transform of type 2 keep at most so many bytes between its two passes, at some
    /// cost in time; or as few as it can.
    #[doc(hidden)]
    #[must_use]
    pub fn panel_limit(self, bytes: f64) -> Self {
        Self {
            panel_limit: bytes,
            ..self
        }
    }

    pub(crate) fn mode_axes<const D: usize>(&self) -> ModeAxes {
        let last = D - 1;
        match self.order {
            ModeOrder::FirstAxisFastest => ModeAxes {
                fast: 0,
                slow: last,
            },
            ModeOrder::LastAxisFastest => ModeAxes {
                fast: last,
                slow: 0,
            },
        }
    }

    pub(crate) fn check_memory(&self, bytes: f64) -> Result<(), Error> {
        if bytes <= self.memory_limit {
            Ok(())
        } else {
            Err(Error::TooLarge {
                bytes,
                limit: self.memory_limit,
            })
        }
    }

    /// Checks the tolerance, and that a plan can number so many points.
    pub(crate) fn check(&self, point_count: usize) -> Result<(), Error> {
        if !(Self::MIN_TOLERANCE..=Self::MAX_TOLERANCE).contains(&self.tolerance) {
            return Err(Error::Tolerance(self.tolerance));
        }
        if u32::try_from(point_count).is_err() {
            return Err(Error::TooManyPoints(point_count));
        }
        Ok(())
    }
}
