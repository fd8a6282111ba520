//! The settings that every plan starts from.

use std::borrow::Cow;

use arago_numerics::Isa;

use crate::placement::Angles;
use crate::{Error, Points, Type1, Type2, Type3};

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
        if self == Self::Positive { 1.0 } else { -1.0 }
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

/// Makes plans. The dimension `D` of a plan, 1 or 2, follows from its points.
#[derive(Clone, Copy, Debug)]
pub struct Nufft {
    pub(crate) tolerance: f64,
    pub(crate) sign: Sign,
    pub(crate) order: ModeOrder,
    pub(crate) memory_limit: f64,
    pub(crate) isa: Isa,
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
            memory_limit: 16e9,
            isa: Isa::best(),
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

    /// Plans `f[k] = Σⱼ c[j]·exp(±i k·points[j])`, with `modes[d]` values of `k` along axis `d`.
    ///
    /// # Errors
    /// If the tolerance is out of range, a point is not finite, or the memory limit is too low.
    pub fn type1<const D: usize>(
        &self,
        points: &[[f64; D]],
        modes: [usize; D],
    ) -> Result<Type1<D>, Error> {
        self.type1_scaled(Points::new(points)?, [0.0; D], [1.0; D], modes)
    }

    /// Plans [`type1`](Self::type1) from the points `(points[j] − origin) · scale`, without storing them.
    ///
    /// # Errors
    /// As for `type1`, and if the origin or the scale is not finite.
    pub fn type1_scaled<const D: usize>(
        &self,
        points: Points<D>,
        origin: [f64; D],
        scale: [f64; D],
        modes: [usize; D],
    ) -> Result<Type1<D>, Error> {
        Type1::new(
            self,
            &Angles::new(self.check(points)?, origin, scale)?,
            modes,
        )
    }

    /// Plans `c[j] = Σₖ f[k]·exp(±i k·points[j])`. The plan borrows a slice, and owns a `Vec`.
    ///
    /// # Errors
    /// If the tolerance is out of range, a point is not finite, or the memory limit is too low.
    pub fn type2<'a, const D: usize>(
        &self,
        points: impl Into<Cow<'a, [[f64; D]]>>,
        modes: [usize; D],
    ) -> Result<Type2<'a, D>, Error> {
        self.type2_scaled(Points::new(points)?, [0.0; D], [1.0; D], modes)
    }

    /// Plans [`type2`](Self::type2) at the points `(points[j] − origin) · scale`, without storing them.
    ///
    /// # Errors
    /// As for `type2`, and if the origin or the scale is not finite.
    pub fn type2_scaled<'a, const D: usize>(
        &self,
        points: Points<'a, D>,
        origin: [f64; D],
        scale: [f64; D],
        modes: [usize; D],
    ) -> Result<Type2<'a, D>, Error> {
        Type2::new(
            self,
            Angles::new(self.check(points)?, origin, scale)?,
            modes,
        )
    }

    /// Plans `f[k] = Σⱼ c[j]·exp(±i frequencies[k]·points[j])`.
    ///
    /// Time and memory grow with the product of the two ranges along each axis. Where a direct sum
    /// is quicker, the plan uses one.
    ///
    /// # Errors
    /// If the tolerance is out of range, a coordinate is not finite, or the memory limit is too low.
    pub fn type3<const D: usize>(
        &self,
        points: &[[f64; D]],
        frequencies: &[[f64; D]],
    ) -> Result<Type3<D>, Error> {
        Type3::new(
            self,
            &self.check(Points::new(points)?)?,
            &self.check(Points::named("frequency", frequencies.into())?)?,
        )
    }

    /// The axis that is contiguous in an array of modes, and the other. They are one in 1D.
    pub(crate) fn fast_and_slow<const D: usize>(&self) -> (usize, usize) {
        if self.order == ModeOrder::FirstAxisFastest {
            (0, D - 1)
        } else {
            (D - 1, 0)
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

    fn check<'a, const D: usize>(&self, set: Points<'a, D>) -> Result<Points<'a, D>, Error> {
        if !(Self::MIN_TOLERANCE..=Self::MAX_TOLERANCE).contains(&self.tolerance) {
            return Err(Error::Tolerance(self.tolerance));
        }
        if u32::try_from(set.points.len()).is_err() {
            return Err(Error::TooManyPoints(set.points.len()));
        }
        Ok(set)
    }
}
