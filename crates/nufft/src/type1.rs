//! Type 1: spread, transform, correct.

use arago_numerics::{Buffer, Cancellation, try_zeroed_vec};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::angles::Angles;
use crate::axis::FineAxis;
use crate::checks::{check_input, check_length};
use crate::error::Error;
use crate::grid::GridDesign;
use crate::options::Nufft;
use crate::spread::Spreader;
use crate::transpose::{GROUP, LEAST_GROUPS, TransposeBuffer};
use crate::tuning::Kind;

/// A plan for `f[k] = Σⱼ c[j]·exp(±i k·x[j])`, made by [`Nufft::type1`].
///
/// ```
/// use arago_nufft::{Complex64, Nufft};
///
/// // The spectrum of one spike, at k = −2, …, 2.
/// let plan = Nufft::new(1e-9).type1(&[[0.7]], [5])?;
/// let modes = plan.execute(&[Complex64::ONE])?;
/// assert!((modes[4] - Complex64::cis(-2.0 * 0.7)).norm() < 1e-9);
/// # Ok::<(), arago_nufft::Error>(())
/// ```
#[derive(Debug)]
pub struct Type1<const D: usize> {
    spreader: Spreader,
    along: FineAxis,
    /// The fast axis of the modes, in 2D.
    across: Option<FineAxis>,
    cancellation: Cancellation,
}

impl<const D: usize> Type1<D> {
    pub(crate) fn new(
        options: &Nufft,
        angles: &Angles<D>,
        modes: [usize; D],
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let design = GridDesign::new(options, Kind::Spreading, angles, modes)?;
        let plan = |axis: usize, window| {
            let period = design.tuning.period(axis);
            FineAxis::new(
                options,
                &design.kernel,
                modes[axis],
                period,
                window,
                cancellation,
            )
        };
        let axes = options.mode_axes::<D>();
        let along = plan(axes.slow, design.layout.along.window)?;
        let across = match design.layout.across {
            Some(placement) => Some(plan(axes.fast, placement.window)?),
            None => None,
        };
        let spreader = Spreader::new(
            options.isa,
            design.kernel,
            design.layout,
            &angles.points,
            cancellation,
        )?;
        Ok(Self {
            spreader,
            along,
            across,
            cancellation: cancellation.clone(),
        })
    }

    /// The modes `f` for one strength `c` at each point.
    ///
    /// # Errors
    /// If a strength is not finite, their number is not that of the points, the system refuses the
    /// memory, or the plan is cancelled.
    pub fn execute(&self, strengths: &[Complex64]) -> Result<Vec<Complex64>, Error> {
        let mut modes = try_zeroed_vec(self.mode_count())?;
        self.execute_into(strengths, &mut modes)?;
        Ok(modes)
    }

    /// Like [`execute`](Self::execute), but overwrites the caller's array.
    ///
    /// # Errors
    /// As for `execute`, and if `modes` has the wrong length.
    pub fn execute_into(
        &self,
        strengths: &[Complex64],
        modes: &mut [Complex64],
    ) -> Result<(), Error> {
        let point_count = self.spreader.point_count();
        check_input("strength", point_count, strengths, &self.cancellation)?;
        check_length("modes", self.mode_count(), modes.len())?;
        if modes.is_empty() {
            return Ok(());
        }
        let transpose = self.first_pass(strengths)?;
        match &self.across {
            Some(across) => self.second_pass(across, &transpose, modes)?,
            None => modes.copy_from_slice(&transpose.row(0)[..modes.len()]),
        }
        Ok(self.cancellation.check()?)
    }

    fn mode_count(&self) -> usize {
        let across = self.across.as_ref().map_or(1, FineAxis::modes);
        self.along.modes().saturating_mul(across)
    }

    /// Spreads the strengths, and transforms each line of the grid to a row of modes.
    fn first_pass(&self, strengths: &[Complex64]) -> Result<TransposeBuffer, Error> {
        let along = &self.along;
        let mut transpose = TransposeBuffer::zeroed(self.spreader.lines(), along.modes())?;
        self.spreader.spread(
            strengths,
            along.line_len(),
            &mut transpose,
            || along.scratch(),
            |scratch: &mut Buffer<_>, line, row| along.cells_to_modes(line, row, scratch),
        )?;
        Ok(transpose)
    }

    /// Transforms each column to a row of `modes`.
    fn second_pass(
        &self,
        across: &FineAxis,
        transpose: &TransposeBuffer,
        modes: &mut [Complex64],
    ) -> Result<(), Error> {
        let groups = modes.par_chunks_mut(GROUP * across.modes()).enumerate();
        groups.with_min_len(LEAST_GROUPS).try_for_each_init(
            || across.group_workspace(),
            |workspace, (group, rows)| {
                self.cancellation.check()?;
                let workspace = workspace.as_mut().map_err(|refusal| *refusal)?;
                across.columns_to_modes(transpose, group * GROUP, rows, workspace);
                Ok(())
            },
        )
    }
}
