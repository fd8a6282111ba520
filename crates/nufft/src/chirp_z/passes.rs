//! The two passes of a chirp-z transform: along `y` for each line of the input, and then along `x`
//! for each row of the output.

use arago_numerics::{Buffer, Cancellation, Isa, OutOfMemory, vectorize};
use num_complex::Complex64;
use rayon::prelude::*;

use super::axis::ChirpZAxis;
use super::bands::Walks;
use super::line::LineTransform;
use super::refine::Coarsening;
use super::stencil::{Refinement, STENCIL_OUTPUTS};
use super::strategy::Strategy;
use crate::error::Error;
use crate::fft::Workspace;
use crate::transpose::{BorrowedTranspose, Finish, GROUP, LEAST_GROUPS, LineSource, padded_stride};

#[derive(Debug)]
pub(super) struct Passes {
    isa: Isa,
    x: AxisPlan,
    y: AxisPlan,
    cancellation: Cancellation,
}

#[derive(Debug)]
struct AxisPlan {
    /// With a refinement, this gives the coarse outputs.
    transform: LineTransform,
    refinement: Option<Refinement>,
}

impl AxisPlan {
    fn new(
        isa: Isa,
        mut axis: ChirpZAxis,
        coarsening: Option<Coarsening>,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let mut refinement = None;
        if let Some(coarsening) = coarsening {
            let (coarse, to_fine) = coarsening.plan(isa, axis, cancellation)?;
            axis = coarse;
            refinement = Some(to_fine);
        }
        Ok(Self {
            transform: LineTransform::new(isa, axis, cancellation)?,
            refinement,
        })
    }

    fn outputs(&self) -> usize {
        match &self.refinement {
            Some(refinement) => refinement.outputs(),
            None => self.transform.outputs(),
        }
    }
}

/// The room in which one thread makes `GROUP` rows.
struct RowWorkspace {
    for_ffts: Workspace,
    /// Their coarse values, if they are interpolated along x.
    coarse: Buffer<Complex64>,
}

impl Passes {
    pub fn new(
        isa: Isa,
        tolerance: f64,
        x: ChirpZAxis,
        y: ChirpZAxis,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let [of_x, of_y] = Strategy::cheapest(tolerance, x.sizes(), y.sizes()).coarsenings;
        let (x, y) = rayon::join(
            || AxisPlan::new(isa, x, of_x, cancellation),
            || AxisPlan::new(isa, y, of_y, cancellation),
        );
        Ok(Self {
            isa,
            x: x?,
            y: y?,
            cancellation: cancellation.clone(),
        })
    }

    pub fn execute(
        &self,
        input: &impl LineSource,
        out: &mut [Complex64],
        finish: Finish,
    ) -> Result<(), Error> {
        if out.is_empty() {
            return Ok(self.cancellation.check()?);
        }
        let along_y = &self.y.transform;
        let lines = self.x.transform.inputs();
        let transpose_len = lines.saturating_mul(padded_stride(along_y.outputs()));
        let refinement = self.y.refinement.as_ref();
        let walks = refinement.map(|rows| Walks::new(rows, self.x.outputs()));
        let rings_len = walks.map_or(0, |walks| walks.count * walks.ring_len());
        // Together they fill a huge page sooner, which spares a small transform many faults.
        let mut scratch = Buffer::try_zeroed(transpose_len.saturating_add(rings_len))?;
        let (cells, rings) = scratch.split_at_mut(transpose_len);

        let mut transpose = BorrowedTranspose::within(cells, along_y.outputs());
        transpose.fill(
            input,
            || along_y.workspace(1),
            |workspace, line, row| along_y.apply(workspace, line, row),
            &self.cancellation,
        )?;
        match refinement.zip(walks) {
            Some((refinement, walks)) => {
                self.refine_rows(refinement, walks, &transpose, rings, out, finish)?
            }
            None => self.transform_rows(&transpose, out, finish)?,
        }
        Ok(self.cancellation.check()?)
    }

    fn row_workspace(&self) -> Result<RowWorkspace, OutOfMemory> {
        let coarse_len = match self.x.refinement {
            Some(_) => GROUP * padded_stride(self.x.transform.outputs()),
            None => 0,
        };
        Ok(RowWorkspace {
            for_ffts: self.x.transform.workspace(GROUP)?,
            coarse: Buffer::try_zeroed(coarse_len)?,
        })
    }

    /// Turns `GROUP` columns of `transpose` into `rows`, of which there may be fewer.
    fn make_rows<'a>(
        &self,
        workspace: &mut RowWorkspace,
        transpose: &BorrowedTranspose,
        first_row: usize,
        mut rows: impl Iterator<Item = &'a mut [Complex64]>,
    ) {
        let RowWorkspace { for_ffts, coarse } = workspace;
        let along_x = &self.x.transform;
        let Some(refinement) = &self.x.refinement else {
            return along_x.apply_to_columns(for_ffts, transpose, first_row, rows);
        };
        let fine: [_; GROUP] = std::array::from_fn(|_| rows.next().unwrap_or_default());
        let row_count = fine.iter().filter(|row| !row.is_empty()).count();
        let stride = coarse.len() / GROUP;
        let coarse_rows = coarse.chunks_exact_mut(stride).take(row_count);
        along_x.apply_to_columns(for_ffts, transpose, first_row, coarse_rows);
        let coarse = std::array::from_fn(|row| &coarse[row * stride..][..stride]);
        vectorize!(self.isa, |simd| refinement.along_lines(simd, coarse, fine));
    }

    fn transform_rows(
        &self,
        transpose: &BorrowedTranspose,
        out: &mut [Complex64],
        finish: Finish,
    ) -> Result<(), Error> {
        let columns = self.x.outputs();
        let groups = out.par_chunks_mut(GROUP * columns).enumerate();
        groups.with_min_len(LEAST_GROUPS).try_for_each_init(
            || self.row_workspace(),
            |workspace, (group, out)| {
                self.cancellation.check()?;
                let workspace = workspace.as_mut().map_err(|refusal| *refusal)?;
                let first_row = group * GROUP;
                let rows = out.chunks_exact_mut(columns);
                self.make_rows(workspace, transpose, first_row, rows);
                self.finish_rows(first_row, out, finish);
                Ok(())
            },
        )
    }

    fn refine_rows(
        &self,
        refinement: &Refinement,
        walks: Walks,
        transpose: &BorrowedTranspose,
        rings: &mut [Complex64],
        out: &mut [Complex64],
        finish: Finish,
    ) -> Result<(), Error> {
        let columns = self.x.outputs();
        let bands = walks.bands(out);
        let rings = rings.par_chunks_mut(walks.ring_len()).with_max_len(1);
        rings.enumerate().try_for_each(|(walk, cells)| {
            let mut ring = walks.ring(cells);
            let mut workspace = self.row_workspace()?;
            while let Some((stencil, out)) = bands[walk / 2].next_for(walk) {
                let coarse = ring.rows(refinement.sources(stencil), |first_row, rows| {
                    if !self.cancellation.is_cancelled() {
                        self.make_rows(&mut workspace, transpose, first_row, rows);
                    }
                });
                // Coarse rows are missing if the flag was raised meanwhile.
                self.cancellation.check()?;
                vectorize!(self.isa, |simd| {
                    refinement.between_rows(simd, stencil, &coarse, out, columns)
                });
                self.finish_rows(stencil * STENCIL_OUTPUTS, out, finish);
            }
            Ok(())
        })
    }

    fn finish_rows(&self, first_row: usize, rows: &mut [Complex64], finish: Finish) {
        for (index, row) in (first_row..).zip(rows.chunks_exact_mut(self.x.outputs())) {
            finish(index, row);
        }
    }
}
