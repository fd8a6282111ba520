//! The calls that make plans, with and without a flag that cancels them.

use std::borrow::Cow;

use arago_numerics::Cancellation;

use crate::angles::Angles;
use crate::error::Error;
use crate::options::Nufft;
use crate::points::Points;
use crate::type1::Type1;
use crate::type2::Type2;
use crate::type3::Type3;

impl Nufft {
    /// Plans `f[k] = Σⱼ c[j]·exp(±i k·points[j])`, with `modes[d]` values of `k` along axis `d`.
    ///
    /// # Errors
    /// If the tolerance is out of range, a point is not finite, or the memory does not suffice.
    pub fn type1<const D: usize>(
        &self,
        points: &[[f64; D]],
        modes: [usize; D],
    ) -> Result<Type1<D>, Error> {
        self.never_cancelled().type1(points, modes)
    }

    /// Plans [`type1`](Self::type1) from the points `(points[j] − origin) · scale`, without storing
    /// them.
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
        self.never_cancelled()
            .type1_scaled(points, origin, scale, modes)
    }

    /// Plans `c[j] = Σₖ f[k]·exp(±i k·points[j])`. The plan borrows a slice, and owns a `Vec`.
    ///
    /// # Errors
    /// If the tolerance is out of range, a point is not finite, or the memory does not suffice.
    pub fn type2<'a, const D: usize>(
        &self,
        points: impl Into<Cow<'a, [[f64; D]]>>,
        modes: [usize; D],
    ) -> Result<Type2<'a, D>, Error> {
        self.never_cancelled().type2(points, modes)
    }

    /// Plans [`type2`](Self::type2) at the points `(points[j] − origin) · scale`, without storing
    /// them.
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
        self.never_cancelled()
            .type2_scaled(points, origin, scale, modes)
    }

    /// Plans `f[k] = Σⱼ c[j]·exp(±i frequencies[k]·points[j])`.
    ///
    /// Time and memory grow with the product of the two ranges along each axis. Where a direct sum
    /// is quicker, the plan uses one.
    ///
    /// # Errors
    /// If the tolerance is out of range, a coordinate is not finite, or the memory does not
    /// suffice.
    pub fn type3<const D: usize>(
        &self,
        points: &[[f64; D]],
        frequencies: &[[f64; D]],
    ) -> Result<Type3<D>, Error> {
        self.never_cancelled().type3(points, frequencies)
    }

    /// These settings, for plans that keep a clone of `cancellation`. Once it is raised, making or
    /// executing such a plan returns [`Error::Cancelled`].
    pub fn cancellable(self, cancellation: &Cancellation) -> CancellableNufft {
        CancellableNufft {
            options: self,
            cancellation: cancellation.clone(),
        }
    }

    /// These settings, with a flag that nobody else holds.
    fn never_cancelled(self) -> CancellableNufft {
        self.cancellable(&Cancellation::new())
    }
}

/// Makes plans that stop when a flag is raised. [`Nufft::cancellable`] gives one.
///
/// ```
/// use arago_nufft::{Cancellation, Complex64, Error, Nufft};
///
/// let cancellation = Cancellation::new();
/// let plan = Nufft::new(1e-9).cancellable(&cancellation).type1(&[[0.5]], [8])?;
/// cancellation.cancel(); // From any thread, at any time.
/// assert_eq!(plan.execute(&[Complex64::ONE]), Err(Error::Cancelled));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CancellableNufft {
    options: Nufft,
    cancellation: Cancellation,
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
        let points = Points::cancellable(points, &self.cancellation)?;
        self.type1_scaled(points, [0.0; D], [1.0; D], modes)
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
        self.options.check(points.count())?;
        let angles = Angles::new(points, origin, scale, &self.cancellation)?;
        Type1::new(&self.options, &angles, modes, &self.cancellation)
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
        let points = Points::cancellable(points, &self.cancellation)?;
        self.type2_scaled(points, [0.0; D], [1.0; D], modes)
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
        self.options.check(points.count())?;
        let angles = Angles::new(points, origin, scale, &self.cancellation)?;
        Type2::new(&self.options, angles, modes, &self.cancellation)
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
        let points = Points::cancellable(points, &self.cancellation)?;
        self.options.check(points.count())?;
        let frequencies = Points::named("frequency", frequencies.into(), &self.cancellation)?;
        self.options.check(frequencies.count())?;
        Type3::new(&self.options, &points, &frequencies, &self.cancellation)
    }
}
