//! Type 2: correct, transform, interpolate.

use std::ops::Range;

use arago_numerics::{Buffer, Cancellation, OutOfMemory, try_zeroed_vec};
use num_complex::Complex64;

use crate::angles::Angles;
use crate::checks::{check_input, check_length};
use crate::error::Error;
use crate::fft::Workspace;
use crate::footprint::OVERHANG;
use crate::grid::{FineGrid, GridDesign};
use crate::interpolate::Interpolator;
use crate::options::Nufft;
use crate::transpose::{Finish, LineSource, TransposeBuffer};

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
    grid: FineGrid,
    cancellation: Cancellation,
}

impl<'a, const D: usize> Type2<'a, D> {
    pub(crate) fn new(
        options: &Nufft,
        angles: Angles<'a, D>,
        modes: [usize; D],
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let design = GridDesign::new(options, &angles, modes, cancellation)?;
        let interpolator = Interpolator::new(
            options.isa,
            design.kernel,
            design.layout,
            angles.points,
            cancellation,
        )?;
        Ok(Self {
            interpolator,
            grid: design.grid,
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
        check_input("mode", self.grid.mode_count(), modes, &self.cancellation)?;
        let len = self.grid.fast_axis().modes();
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
        let mut transpose = self.transpose_buffer()?;
        transpose.fill(
            &modes,
            || self.line_workspace(),
            |workspace, modes, row| self.first_pass(workspace, modes, row),
            &self.cancellation,
        )?;
        self.second_pass(&transpose, values, &finish)?;
        Ok(self.cancellation.check()?)
    }

    /// The same plan with its own copy of the points, if it still needs them.
    pub(crate) fn into_owned(self) -> Result<Type2<'static, D>, Error> {
        Ok(Type2 {
            interpolator: self.interpolator.into_owned()?,
            grid: self.grid,
            cancellation: self.cancellation,
        })
    }

    /// One row of cells for each line of modes.
    pub(crate) fn transpose_buffer(&self) -> Result<TransposeBuffer, OutOfMemory> {
        let rows = if D == 1 { 1 } else { self.grid.along.modes() };
        TransposeBuffer::zeroed(rows, self.grid.fast_axis().cells + OVERHANG)
    }

    /// Room for [`first_pass`](Self::first_pass).
    pub(crate) fn line_workspace(&self) -> Result<Workspace, OutOfMemory> {
        self.grid.fast_axis().line_workspace()
    }

    /// Transforms one line of modes to its row of cells.
    pub(crate) fn first_pass(
        &self,
        workspace: &mut Workspace,
        modes: &[Complex64],
        row: &mut [Complex64],
    ) {
        let axis = self.grid.fast_axis();
        axis.modes_to_cells(modes, &mut workspace.lines, &mut workspace.scratch);
        row[..axis.cells].copy_from_slice(&workspace.lines[..axis.cells]);
    }

    /// Transforms each column to a line of the fine grid, and interpolates that grid.
    pub(crate) fn second_pass(
        &self,
        transpose: &TransposeBuffer,
        values: &mut [Complex64],
        finish: Finish,
    ) -> Result<(), Error> {
        if D == 1 {
            // The one row is the whole grid already.
            return self
                .interpolator
                .interpolate_line(transpose.row(0), values, finish);
        }
        let along = &self.grid.along;
        self.interpolator.interpolate(
            along.line_len(),
            || along.scratch(),
            |scratch: &mut Buffer<_>, first_line, lines| {
                along.columns_to_cells(transpose, first_line, lines, scratch);
            },
            values,
            finish,
        )
    }
}
