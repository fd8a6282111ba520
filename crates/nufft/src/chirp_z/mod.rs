//! The transform between two uniform grids of unrelated spacing.

mod line;
mod refine;

use arago_numerics::{Buffer, Cancellation, Isa, vectorize};
use num_complex::Complex64;
use rayon::prelude::*;
use rustfft::FftPlanner;

use crate::error::check_length;
use crate::interpolate::Finish;
use crate::panel::{GROUP, Panel, padded_stride};
use crate::tuning::PANEL_CELL_COST;
use crate::{Error, LineSource};
use line::LineTransform;
use refine::{Coarsening, MOST_SOURCES, ROWS, Refinement};

/// What planning a refinement costs, in the units of the cost model.
const REFINEMENT_COST: f64 = 1e5;

/// The matrix `T[k][j] = after[k] · exp(2πi·step·(k − ⌊m/2⌋)(j − ⌊n/2⌋)) · before[j]`, of `m` rows and `n` columns.
#[derive(Clone, Debug)]
pub struct ChirpZAxis {
    before: Vec<Complex64>,
    step: f64,
    after: Vec<Complex64>,
}

impl ChirpZAxis {
    /// `step` is in turns.
    pub fn new(before: Vec<Complex64>, step: f64, after: Vec<Complex64>) -> Self {
        Self {
            before,
            step,
            after,
        }
    }

    fn sizes(&self) -> ChirpZSizes {
        ChirpZSizes::new(self.before.len(), self.step, self.after.len())
    }
}

/// What the cost of a [`ChirpZAxis`] depends on.
#[derive(Clone, Copy, Debug)]
pub struct ChirpZSizes {
    inputs: f64,
    step: f64,
    outputs: f64,
}

impl ChirpZSizes {
    /// For a matrix of `inputs` columns and `outputs` rows.
    pub fn new(inputs: usize, step: f64, outputs: usize) -> Self {
        Self {
            inputs: inputs as f64,
            step,
            outputs: outputs as f64,
        }
    }

    /// The least whole `N ≥ 1/|step|` for which a step of `±1/N` takes one quick FFT in place of two, if that pays.
    pub fn quick_period(&self) -> Option<f64> {
        self.shorter_step().map(|(size, _)| size)
    }
}

/// The separable sum `out[l][k] = Σᵢ Σⱼ X[k][i] · Y[l][j] · input[i][j]`.
///
/// It is what a type 1 transform becomes when its points form a grid. The output is transposed with
/// respect to the input.
#[derive(Debug)]
pub struct ChirpZ {
    isa: Isa,
    x: LineTransform,
    y: LineTransform,
    rows: usize,
    refinement: Option<Refinement>,
    cancellation: Cancellation,
}

impl ChirpZ {
    /// The product of two axes, exact but for rounding.
    pub fn new(x: ChirpZAxis, y: ChirpZAxis) -> Self {
        Self::within(0.0, x, y)
    }

    /// The same to within `tolerance` times the sum of the terms' sizes. It is several times quicker where the
    /// rows lie closer together than the width of the input requires.
    pub fn within(tolerance: f64, x: ChirpZAxis, y: ChirpZAxis) -> Self {
        Self::on(Isa::best(), tolerance, x, y)
    }

    /// [`within`](Self::within), for a plan that keeps a clone of `cancellation`. Once that is raised,
    /// [`execute`](Self::execute) returns [`Error::Cancelled`].
    pub fn cancellable(
        tolerance: f64,
        x: ChirpZAxis,
        y: ChirpZAxis,
        cancellation: &Cancellation,
    ) -> Self {
        Self {
            cancellation: cancellation.clone(),
            ..Self::within(tolerance, x, y)
        }
    }

    pub(crate) fn on(isa: Isa, tolerance: f64, x: ChirpZAxis, y: ChirpZAxis) -> Self {
        let (rows, mut planner) = (y.after.len(), FftPlanner::new());
        let (y, refinement) = match Self::cheapest(tolerance, x.sizes(), y.sizes())
            .0
            .map(|way| way.plan(isa, y.clone()))
        {
            Some((coarse, refinement)) => (coarse, Some(refinement)),
            None => (y, None),
        };
        let [x, y] = [x, y].map(|axis| LineTransform::new(isa, axis, &mut planner));
        Self {
            isa,
            x,
            y,
            rows,
            refinement,
            cancellation: Cancellation::new(),
        }
    }

    /// About how long one thread takes for a plan of [`within`](Self::within), in seconds.
    pub fn seconds(tolerance: f64, x: ChirpZSizes, y: ChirpZSizes) -> f64 {
        1e-9 * Self::cheapest(tolerance, x, y).1
    }

    fn cheapest(tolerance: f64, x: ChirpZSizes, y: ChirpZSizes) -> (Option<Coarsening>, f64) {
        let passes = |y: ChirpZSizes| {
            x.inputs * y.line_cost() + y.outputs * (x.line_cost() + PANEL_CELL_COST * x.inputs)
        };
        let refined = |way: Coarsening| {
            (
                Some(way),
                passes(way.sizes) + REFINEMENT_COST + way.value_cost() * x.outputs * y.outputs,
            )
        };
        let ways = Coarsening::all(y, x.outputs, tolerance).map(refined);
        ways.fold(
            (None, passes(y)),
            |best, way| if way.1 < best.1 { way } else { best },
        )
    }

    /// Transforms the lines `input[i]`. Each row `out[l]` is passed to `finish(l, row)` while it is in cache.
    ///
    /// # Errors
    /// If `out` has the wrong length.
    ///
    /// # Panics
    /// If a line of the input is too short.
    pub fn execute(
        &self,
        input: impl LineSource,
        out: &mut [Complex64],
        finish: impl Fn(usize, &mut [Complex64]) + Sync,
    ) -> Result<(), Error> {
        check_length("values", self.x.outputs() * self.rows, out.len())?;
        if out.is_empty() {
            return Ok(self.cancellation.check()?);
        }
        let mut panel = Panel::zeroed(self.x.inputs(), self.y.outputs());
        panel.fill(
            &input,
            || self.y.scratch(1),
            |scratch, line, row| self.y.apply(scratch, line, row),
        );
        match &self.refinement {
            Some(refinement) => self.refined_rows(refinement, &panel, out, &finish),
            None => self.plain_rows(&panel, out, &finish),
        }
        Ok(self.cancellation.check()?)
    }

    fn plain_rows(&self, panel: &Panel, out: &mut [Complex64], finish: Finish) {
        let columns = self.x.outputs();
        let groups = out
            .par_chunks_mut(GROUP * columns)
            .enumerate()
            .with_min_len(4);
        groups.for_each_init(
            || self.x.scratch(GROUP),
            |scratch, (group, rows)| {
                self.x.apply_to_columns(
                    scratch,
                    panel,
                    group * GROUP,
                    rows.chunks_exact_mut(columns),
                );
                rows.chunks_exact_mut(columns)
                    .zip(group * GROUP..)
                    .for_each(|(row, index)| finish(index, row));
            },
        );
    }

    /// Each thread takes a band of rows, and keeps the coarse rows that it is passing in a ring.
    fn refined_rows(
        &self,
        refinement: &Refinement,
        panel: &Panel,
        out: &mut [Complex64],
        finish: Finish,
    ) {
        let (columns, slots) = (
            self.x.outputs(),
            (refinement.most_sources + GROUP).next_multiple_of(GROUP),
        );
        let (share, stride) = (
            refinement
                .stencils
                .len()
                .div_ceil(rayon::current_num_threads()),
            padded_stride(columns),
        );
        let bands = out
            .par_chunks_mut(share * ROWS * columns)
            .zip(refinement.stencils.par_chunks(share));
        bands.enumerate().for_each(|(band, (out, stencils))| {
            let (mut ring, mut scratch, mut next) =
                (Buffer::zeroed(slots * stride), self.x.scratch(GROUP), 0);
            for ((rows, stencil), number) in out
                .chunks_mut(ROWS * columns)
                .zip(stencils)
                .zip(band * share..)
            {
                next = next.max(stencil.sources.start / GROUP * GROUP);
                while next < stencil.sources.end {
                    self.x.apply_to_columns(
                        &mut scratch,
                        panel,
                        next,
                        ring[next % slots * stride..].chunks_mut(stride),
                    );
                    next += GROUP;
                }
                let coarse: [_; MOST_SOURCES] = std::array::from_fn(|source| {
                    &ring[(stencil.sources.start + source) % slots * stride..][..columns]
                });
                vectorize!(self.isa, |simd| stencil.apply(
                    simd,
                    &coarse[..stencil.sources.len()],
                    rows,
                    columns
                ));
                rows.chunks_exact_mut(columns)
                    .zip(number * ROWS..)
                    .for_each(|(row, index)| finish(index, row));
            }
        });
    }
}
