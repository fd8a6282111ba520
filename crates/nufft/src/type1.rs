//! Type 1: spread, transform, correct.

use arago_numerics::{Buffer, Cancellation};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::error::{check_input, check_length};
use crate::grid::FineGrid;
use crate::panel::{GROUP, Panel, padded_stride};
use crate::placement::Angles;
use crate::spread::Spreader;
use crate::{Error, Nufft};

/// A plan for `f[k] = Σⱼ c[j]·exp(±i k·x[j])`, made by [`Nufft::type1`].
#[derive(Debug)]
pub struct Type1<const D: usize> {
    spreader: Spreader,
    grid: FineGrid,
    pub(crate) cancellation: Cancellation,
}

impl<const D: usize> Type1<D> {
    pub(crate) fn new(
        options: &Nufft,
        angles: &Angles<D>,
        modes: [usize; D],
    ) -> Result<Self, Error> {
        let (grid, kernel, layout) = FineGrid::new(options, angles, modes)?;
        Ok(Self {
            spreader: Spreader::new(options.isa, kernel, layout, &angles.points),
            grid,
            cancellation: Cancellation::new(),
        })
    }

    /// The modes `f` for one strength `c` at each point.
    ///
    /// # Errors
    /// If a strength is not finite, or their number is not that of the points.
    pub fn execute(&self, strengths: &[Complex64]) -> Result<Vec<Complex64>, Error> {
        let mut modes = bytemuck::zeroed_vec(self.grid.mode_count());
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
        check_input("strength", self.spreader.point_count(), strengths)?;
        check_length("modes", self.grid.mode_count(), modes.len())?;
        if modes.is_empty() {
            return Ok(self.cancellation.check()?);
        }
        let along = &self.grid.along;
        let mut panel = Panel::zeroed(self.spreader.layout.lines(), along.modes());
        let transform = |scratch: &mut Buffer<_>, line: &mut [_], row: &mut [_]| {
            along.cells_to_modes(line, row, scratch)
        };
        self.spreader.spread(
            strengths,
            along.line_len(),
            &mut panel,
            || along.scratch(),
            transform,
        );

        let Some(across) = &self.grid.across else {
            modes.copy_from_slice(&panel.row(0)[..modes.len()]);
            return Ok(self.cancellation.check()?);
        };
        let scratch = || {
            (
                Buffer::zeroed(GROUP * padded_stride(across.line_len())),
                across.scratch(),
            )
        };
        let groups = modes
            .par_chunks_mut(GROUP * across.modes())
            .enumerate()
            .with_min_len(4);
        groups.for_each_init(scratch, |(lines, scratch), (group, modes)| {
            across.columns_to_modes(&panel, group * GROUP, modes, lines, scratch);
        });
        Ok(self.cancellation.check()?)
    }
}
