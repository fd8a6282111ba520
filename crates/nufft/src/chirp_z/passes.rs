//! The two passes of a chirp-z transform: along `y` for each line of the input, and then along `x`
//! for each row of the output.

use arago_numerics::{Buffer, Cancellation, Isa, vectorize};
use num_complex::Complex64;
use rayon::prelude::*;
use rustfft::FftPlanner;

use super::axis::{ChirpZAxis, ChirpZSizes};
use super::line::LineTransform;
use super::refine::{Coarsening, MOST_SOURCES, Refinement, STENCIL_ROWS, Stencil};
use crate::error::Error;
use crate::transpose::{Finish, GROUP, LEAST_GROUPS, LineSource, TransposeBuffer, padded_stride};
use crate::tuning::TRANSPOSE_COST;

/// Planning a refinement, in the nanoseconds of the cost model. It is tuned.
const REFINEMENT_COST: f64 = 1e5;

/// Which rows to transform, and what the whole transform then costs.
pub(super) struct Strategy {
    /// `None` if every row is transformed.
    coarsening: Option<Coarsening>,
    /// In nanoseconds.
    pub cost: f64,
}

impl Strategy {
    pub fn cheapest(tolerance: f64, x: ChirpZSizes, y: ChirpZSizes) -> Self {
        let mut best = Self {
            coarsening: None,
            cost: passes_cost(x, y),
        };
        for coarsening in Coarsening::all(y, x.outputs, tolerance) {
            let values_cost = coarsening.value_cost() * x.outputs * y.outputs;
            let cost = passes_cost(x, coarsening.sizes) + REFINEMENT_COST + values_cost;
            if cost < best.cost {
                best = Self {
                    coarsening: Some(coarsening),
                    cost,
                };
            }
        }
        best
    }
}

fn passes_cost(x: ChirpZSizes, y: ChirpZSizes) -> f64 {
    let first_pass = x.inputs * y.line_cost();
    let second_pass = y.outputs * (x.line_cost() + TRANSPOSE_COST * x.inputs);
    first_pass + second_pass
}

#[derive(Debug)]
pub(super) struct Passes {
    isa: Isa,
    x: LineTransform,
    /// With a refinement, this gives the coarse rows.
    y: LineTransform,
    refinement: Option<Refinement>,
    cancellation: Cancellation,
}

impl Passes {
    pub fn new(
        isa: Isa,
        tolerance: f64,
        x: ChirpZAxis,
        mut y: ChirpZAxis,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let mut refinement = None;
        if let Some(coarsening) = Strategy::cheapest(tolerance, x.sizes(), y.sizes()).coarsening {
            let (coarse, to_fine) = coarsening.plan(isa, y, cancellation)?;
            y = coarse;
            refinement = Some(to_fine);
        }
        // One planner lets the axes share FFTs of equal length.
        let mut planner = FftPlanner::new();
        Ok(Self {
            isa,
            x: LineTransform::new(isa, x, &mut planner, cancellation)?,
            y: LineTransform::new(isa, y, &mut planner, cancellation)?,
            refinement,
            cancellation: cancellation.clone(),
        })
    }

    pub fn execute(
        &self,
        input: &impl LineSource,
        out: &mut [Complex64],
        finish: Finish,
    ) -> Result<(), Error> {
        if !out.is_empty() {
            let mut transpose = TransposeBuffer::zeroed(self.x.inputs(), self.y.outputs())?;
            transpose.fill(
                input,
                || self.y.workspace(1),
                |workspace, line, row| self.y.apply(workspace, line, row),
                &self.cancellation,
            )?;
            match &self.refinement {
                Some(refinement) => self.refine_rows(refinement, &transpose, out, finish)?,
                None => self.transform_rows(&transpose, out, finish)?,
            }
        }
        Ok(self.cancellation.check()?)
    }

    fn transform_rows(
        &self,
        transpose: &TransposeBuffer,
        out: &mut [Complex64],
        finish: Finish,
    ) -> Result<(), Error> {
        let columns = self.x.outputs();
        let groups = out.par_chunks_mut(GROUP * columns).enumerate();
        groups.with_min_len(LEAST_GROUPS).try_for_each_init(
            || self.x.workspace(GROUP),
            |workspace, (group, out)| {
                self.cancellation.check()?;
                let workspace = workspace.as_mut().map_err(|refusal| *refusal)?;
                let first_row = group * GROUP;
                let rows = out.chunks_exact_mut(columns);
                self.x
                    .apply_to_columns(workspace, transpose, first_row, rows);
                self.finish_rows(first_row, out, finish);
                Ok(())
            },
        )
    }

    /// Each thread takes one band of the fine rows, since neighbouring bands both transform the
    /// coarse rows between them.
    fn refine_rows(
        &self,
        refinement: &Refinement,
        transpose: &TransposeBuffer,
        out: &mut [Complex64],
        finish: Finish,
    ) -> Result<(), Error> {
        let stencils = &refinement.stencils;
        let stencils_per_band = stencils.len().div_ceil(rayon::current_num_threads());
        let rows_per_band = stencils_per_band * STENCIL_ROWS;
        // Coarse rows are made in whole groups, which may run beyond those that a stencil reads.
        let ring_rows = (refinement.most_sources + GROUP).next_multiple_of(GROUP);
        out.par_chunks_mut(rows_per_band * self.x.outputs())
            .zip(stencils.par_chunks(stencils_per_band))
            .enumerate()
            .try_for_each(|(band, (out, stencils))| {
                let first_row = band * rows_per_band;
                self.refine_band(stencils, ring_rows, transpose, first_row, out, finish)
            })
    }

    /// Walks down a band, and keeps the last `ring_rows` coarse rows in a ring.
    fn refine_band(
        &self,
        stencils: &[Stencil],
        ring_rows: usize,
        transpose: &TransposeBuffer,
        mut first_row: usize,
        out: &mut [Complex64],
        finish: Finish,
    ) -> Result<(), Error> {
        let columns = self.x.outputs();
        let stride = padded_stride(columns);
        let start_in_ring = |coarse_row: usize| coarse_row % ring_rows * stride;
        let mut ring = Buffer::try_zeroed(ring_rows * stride)?;
        let mut workspace = self.x.workspace(GROUP)?;
        // The first coarse row that is yet to be made.
        let mut next = 0;
        for (out, stencil) in out.chunks_mut(STENCIL_ROWS * columns).zip(stencils) {
            self.cancellation.check()?;
            let sources = &stencil.sources;
            next = next.max(sources.start / GROUP * GROUP);
            while next < sources.end {
                self.cancellation.check()?;
                let rows = ring[start_in_ring(next)..].chunks_mut(stride);
                self.x
                    .apply_to_columns(&mut workspace, transpose, next, rows);
                next += GROUP;
            }
            let coarse: [_; MOST_SOURCES] = std::array::from_fn(|source| {
                &ring[start_in_ring(sources.start + source)..][..columns]
            });
            let coarse = &coarse[..sources.len()];
            vectorize!(self.isa, |simd| stencil.apply(simd, coarse, out, columns));
            self.finish_rows(first_row, out, finish);
            first_row += STENCIL_ROWS;
        }
        Ok(())
    }

    fn finish_rows(&self, first_row: usize, rows: &mut [Complex64], finish: Finish) {
        for (index, row) in (first_row..).zip(rows.chunks_exact_mut(self.x.outputs())) {
            finish(index, row);
        }
    }
}
