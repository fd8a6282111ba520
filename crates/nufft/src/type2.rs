//! Type 2: correct, transform, interpolate.

use std::ops::Range;

use arago_numerics::{Buffer, Cancellation};
use num_complex::Complex64;

use crate::axis::FineAxis;
use crate::error::{check_input, check_length};
use crate::footprint::OVERHANG;
use crate::grid::FineGrid;
use crate::interpolate::{Finish, Interpolator};
use crate::panel::Panel;
use crate::placement::Angles;
use crate::{Error, LineSource, Nufft};

/// A plan for `c[j] = Σₖ f[k]·exp(±i k·x[j])`, made by [`Nufft::type2`].
#[derive(Debug)]
pub struct Type2<'a, const D: usize> {
    interpolator: Interpolator<'a, D>,
    grid: FineGrid,
    pub(crate) cancellation: Cancellation,
}

/// A line of cells, and the scratch of its FFT.
pub(crate) type LineScratch = [Buffer<Complex64>; 2];

impl<'a, const D: usize> Type2<'a, D> {
    pub(crate) fn new(
        options: &Nufft,
        angles: Angles<'a, D>,
        modes: [usize; D],
    ) -> Result<Self, Error> {
        let (grid, kernel, layout) = FineGrid::new(options, &angles, modes)?;
        Ok(Self {
            interpolator: Interpolator::new(options.isa, kernel, layout, angles.points),
            grid,
            cancellation: Cancellation::new(),
        })
    }

    /// The value `c` at each point, for the modes `f`.
    ///
    /// # Errors
    /// If a mode is not finite, or their number is not the planned one.
    pub fn execute(&self, modes: &[Complex64]) -> Result<Vec<Complex64>, Error> {
        let mut values = bytemuck::zeroed_vec(self.interpolator.point_count());
        self.execute_into(modes, &mut values)?;
        Ok(values)
    }

    /// Like [`execute`](Self::execute), but overwrites the caller's array.
    ///
    /// # Errors
    /// As for `execute`, and if `values` has the wrong length.
    pub fn execute_into(&self, modes: &[Complex64], values: &mut [Complex64]) -> Result<(), Error> {
        check_input("mode", self.grid.mode_count(), modes)?;
        let len = self.first_axis().modes();
        let source = |lines: Range<usize>, sink: &mut dyn FnMut(&[Complex64])| {
            lines.for_each(|line| sink(&modes[line * len..][..len]));
        };
        self.execute_from(source, values, |_, _| ())
    }

    /// Like [`execute_into`](Self::execute_into), for modes that are made as they are needed. A line
    /// runs along the fastest axis. The modes are not checked for being finite. Each run of values is passed to
    /// `finish(first_index, run)` once, while it is in cache.
    ///
    /// # Errors
    /// If `values` has the wrong length.
    ///
    /// # Panics
    /// If a line is too short.
    pub fn execute_from(
        &self,
        modes: impl LineSource,
        values: &mut [Complex64],
        finish: impl Fn(usize, &mut [Complex64]) + Sync,
    ) -> Result<(), Error> {
        check_length("values", self.interpolator.point_count(), values.len())?;
        let mut panel = self.panel();
        panel.fill(
            &modes,
            || self.line_scratch(),
            |scratch, modes, row| self.first_pass(scratch, modes, row),
        );
        self.second_pass(&panel, values, &finish);
        Ok(self.cancellation.check()?)
    }

    /// The same plan with its own copy of the points, if it still needs them.
    pub(crate) fn into_owned(self) -> Type2<'static, D> {
        Type2 {
            interpolator: self.interpolator.into_owned(),
            grid: self.grid,
            cancellation: self.cancellation,
        }
    }

    fn first_axis(&self) -> &FineAxis {
        self.grid.across.as_ref().unwrap_or(&self.grid.along)
    }

    /// One row of cells for each line of modes.
    pub(crate) fn panel(&self) -> Panel {
        Panel::zeroed(
            if D == 1 { 1 } else { self.grid.along.modes() },
            self.first_axis().cells + OVERHANG,
        )
    }

    pub(crate) fn line_scratch(&self) -> LineScratch {
        [
            Buffer::zeroed(self.first_axis().line_len()),
            self.first_axis().scratch(),
        ]
    }

    pub(crate) fn first_pass(
        &self,
        [line, scratch]: &mut LineScratch,
        modes: &[Complex64],
        row: &mut [Complex64],
    ) {
        let axis = self.first_axis();
        axis.modes_to_cells(modes, line, scratch);
        row[..axis.cells].copy_from_slice(&line[..axis.cells]);
    }

    pub(crate) fn second_pass(&self, panel: &Panel, values: &mut [Complex64], finish: Finish) {
        if D == 1 {
            return self
                .interpolator
                .interpolate_whole(panel.row(0), 0, values, finish);
        }
        let along = &self.grid.along;
        let produce = |scratch: &mut Buffer<_>, first, lines: &mut [_]| {
            along.columns_to_cells(panel, first, lines, scratch)
        };
        self.interpolator.interpolate(
            along.line_len(),
            || along.scratch(),
            produce,
            values,
            finish,
        );
    }
}
