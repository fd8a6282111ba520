//! The calls that make plans, with and without a flag that cancels them.

use std::borrow::Cow;

use arago_numerics::Cancellation;

use crate::error::Error;
use crate::options::Nufft;
use crate::points::Points;
use crate::type1::Type1;
use crate::type2::Type2;
use crate::type3::Type3;

/// Makes plans that stop when a flag is raised. [`Nufft::cancellable`] gives one.
#[derive(Clone, Debug)]
pub struct CancellableNufft {
    options: Nufft,
    cancellation: Cancellation,
}

impl Nufft {
    /// These settings, for plans that keep a clone of `cancellation`. Once it is raised, making or
    /// executing such a plan returns [`Error::Cancelled`].
    pub fn cancellable(self, cancellation: &Cancellation) -> CancellableNufft {
        CancellableNufft {
            options: self,
            cancellation: cancellation.clone(),
        }
    }
}

impl CancellableNufft {
    /// [`Nufft::type1`], until the flag is raised.
    ///
    /// # Errors
    /// As there, and if the flag is raised.
    pub fn type1<const D: usize>(
        &self,
        points: &[[f64; D]],
        modes: [usize; D],
    ) -> Result<Type1<D>, Error> {
        self.cancellation.check()?;
        let mut plan = self.options.type1(points, modes)?;
        plan.cancellation = self.cancellation.clone();
        Ok(plan)
    }

    /// [`Nufft::type1_scaled`], until the flag is raised.
    ///
    /// # Errors
    /// As there, and if the flag is raised.
    pub fn type1_scaled<const D: usize>(
        &self,
        points: Points<D>,
        origin: [f64; D],
        scale: [f64; D],
        modes: [usize; D],
    ) -> Result<Type1<D>, Error> {
        self.cancellation.check()?;
        let mut plan = self.options.type1_scaled(points, origin, scale, modes)?;
        plan.cancellation = self.cancellation.clone();
        Ok(plan)
    }

    /// [`Nufft::type2`], until the flag is raised.
    ///
    /// # Errors
    /// As there, and if the flag is raised.
    pub fn type2<'a, const D: usize>(
        &self,
        points: impl Into<Cow<'a, [[f64; D]]>>,
        modes: [usize; D],
    ) -> Result<Type2<'a, D>, Error> {
        self.cancellation.check()?;
        let mut plan = self.options.type2(points, modes)?;
        plan.cancellation = self.cancellation.clone();
        Ok(plan)
    }

    /// [`Nufft::type2_scaled`], until the flag is raised.
    ///
    /// # Errors
    /// As there, and if the flag is raised.
    pub fn type2_scaled<'a, const D: usize>(
        &self,
        points: Points<'a, D>,
        origin: [f64; D],
        scale: [f64; D],
        modes: [usize; D],
    ) -> Result<Type2<'a, D>, Error> {
        self.cancellation.check()?;
        let mut plan = self.options.type2_scaled(points, origin, scale, modes)?;
        plan.cancellation = self.cancellation.clone();
        Ok(plan)
    }

    /// [`Nufft::type3`], until the flag is raised.
    ///
    /// # Errors
    /// As there, and if the flag is raised.
    pub fn type3<const D: usize>(
        &self,
        points: &[[f64; D]],
        frequencies: &[[f64; D]],
    ) -> Result<Type3<D>, Error> {
        self.cancellation.check()?;
        let mut plan = self.options.type3(points, frequencies)?;
        plan.cancellation = self.cancellation.clone();
        Ok(plan)
    }
}
