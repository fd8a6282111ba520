//! Type 2: correct, transform, interpolate.

use std::ops::Range;

use arago_numerics::{Buffer, Cancellation, try_zeroed_vec};
use num_complex::Complex64;

use crate::angles::Angles;
use crate::axis::FineAxis;
use crate::bundle::Plane;
use crate::checks::{check_input, check_length};
use crate::error::Error;
use crate::footprint::OVERHANG;
use crate::grid::GridDesign;
use crate::interpolate::Interpolator;
use crate::options::{ModeAxes, Nufft};
use crate::transpose::LineSource;
use crate::tuning::Kind;

/// A plan for `c[j] = Σₖ f[k]·exp(±i k·x[j])`, made by [`Nufft::type2`].
///
/// ```
/// use arago_nufft::{Complex64, Nufft};
///
/// // The Fourier series of 2·cos x has ones at k = ±1.
/// let modes = [Complex64::ONE, Complex64::ZERO, Complex64::ONE];
/// let plan = Nufft::new(1e-9).type2(vec![[0.3], [2.0]], [3])?;
/// let values = plan.execute(&modes)?;
/// assert!((values[1] - 2.0 * f64::cos(2.0)).norm() < 2e-9);
/// # Ok::<(), arago_nufft::Error>(())
/// ```
#[derive(Debug)]
pub struct Type2<'a, const D: usize> {
    interpolator: Interpolator<'a, D>,
    transform: Transform,
    /// The lines of the modes, and the modes in each.
    line_count: usize,
    line_len: usize,
    cancellation: Cancellation,
}

/// The way from the modes to the fine grid.
#[derive(Debug)]
enum Transform {
    Line(FineAxis),
    Plane(Plane),
}

impl<'a, const D: usize> Type2<'a, D> {
    pub(crate) fn new(
        options: &Nufft,
        angles: Angles<'a, D>,
        modes: [usize; D],
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let GridDesign {
            tuning,
            kernel,
            layout,
        } = GridDesign::new(options, Kind::Interpolating, &angles, modes)?;
        let ModeAxes { fast, slow } = options.mode_axes::<D>();
        let transform = match layout.across {
            None => Transform::Line(FineAxis::new(
                options,
                &kernel,
                modes[0],
                tuning.period(0),
                layout.along.window,
                cancellation,
            )?),
            Some(across) => Transform::Plane(Plane::new(
                options,
                &kernel,
                [modes[fast], modes[slow]],
                [tuning.sizes[fast], tuning.sizes[slow]],
                [across.window, layout.along.window],
                cancellation,
            )?),
        };
        let points = angles.points;
        Ok(Self {
            interpolator: Interpolator::new(options.isa, kernel, layout, points, cancellation)?,
            transform,
            line_count: if D == 1 { 1 } else { modes[slow] },
            line_len: modes[fast],
            cancellation: cancellation.clone(),
        })
    }

    /// The value `c` at each point, for the modes `f`.
    ///
    /// # Errors
    /// If a mode is not finite, their number is not the planned one, the system refuses the memory,
    /// or the plan is cancelled.
    pub fn execute(&self, modes: &[Complex64]) -> Result<Vec<Complex64>, Error> {
        let mut values = try_zeroed_vec(self.interpolator.point_count())?;
        self.execute_into(modes, &mut values)?;
        Ok(values)
    }

    /// Like [`execute`](Self::execute), but overwrites the caller's array.
    ///
    /// # Errors
    /// As for `execute`, and if `values` has the wrong length.
    pub fn execute_into(&self, modes: &[Complex64], values: &mut [Complex64]) -> Result<(), Error> {
        let len = self.line_len;
        let count = len.saturating_mul(self.line_count);
        check_input("mode", count, modes, &self.cancellation)?;
        let source = |lines: Range<usize>, sink: &mut dyn FnMut(&[Complex64])| {
            for line in lines {
                sink(&modes[line * len..][..len]);
            }
        };
        self.execute_from(source, values, |_, _| ())
    }

    /// Like [`execute_into`](Self::execute_into), for modes that are made as they are needed. A
    /// line runs along the fastest axis. The modes are not checked for being finite. Each run of
    /// values is passed to `finish(first_index, run)` once, while it is in cache.
    ///
    /// # Errors
    /// If `values` has the wrong length, the system refuses the memory, or the plan is cancelled.
    ///
    /// # Panics
    /// If a line is too short.
    #[doc(hidden)]
    pub fn execute_from(
        &self,
        modes: impl LineSource,
        values: &mut [Complex64],
        finish: impl Fn(usize, &mut [Complex64]) + Sync,
    ) -> Result<(), Error> {
        check_length("values", self.interpolator.point_count(), values.len())?;
        self.cancellation.check()?;
        match &self.transform {
            Transform::Line(axis) => {
                let mut line = Buffer::try_zeroed(axis.line_len() + OVERHANG)?;
                let mut scratch = axis.scratch()?;
                modes(0..1, &mut |modes| {
                    axis.modes_to_cells(modes, &mut line, &mut scratch);
                });
                self.interpolator.interpolate_line(&line, values, &finish)?;
            }
            Transform::Plane(plane) => {
                let panel = plane.first_pass(&modes, &self.cancellation)?;
                self.interpolator
                    .interpolate(plane, panel, values, &finish)?;
            }
        }
        Ok(self.cancellation.check()?)
    }

    /// The same plan with its own copy of the points.
    pub(crate) fn into_owned(self) -> Result<Type2<'static, D>, Error> {
        Ok(Type2 {
            interpolator: self.interpolator.into_owned()?,
            transform: self.transform,
            line_count: self.line_count,
            line_len: self.line_len,
            cancellation: self.cancellation,
        })
    }
}
