//! Rows that lie closer than their bandwidth needs are interpolated between fewer, as in a type 2
//! transform.
//!
//! The rows that are transformed are *coarse*, and those that the caller wants are *fine*. All of a
//! row shares one kernel, so a fine value costs a few multiply-adds, where an FFT costs dozens.

use std::f64::consts::TAU;
use std::ops::Range;

use arago_numerics::{
    Cancellation, Isa, MAX_LANES, Simd, Vector, complex_product, load_complex, store_complex,
    try_with_capacity, vectorize,
};
use num_complex::Complex64;

use super::axis::{ChirpZAxis, ChirpZSizes};
use crate::error::Error;
use crate::fft::FftSize;
use crate::kernel::{BATCH, Kernel, KernelShape, MAX_WIDTH};
use crate::placement::{Placement, Scale};
use crate::tuning::{MOST_OVERSAMPLING, OVERSAMPLINGS, narrowest_kernel};

/// Fine rows that are made together, and share each load.
pub(super) const STENCIL_ROWS: usize = 4;
/// The most coarse rows that those need, since they are less than one coarse row apart.
pub(super) const MOST_SOURCES: usize = MAX_WIDTH + STENCIL_ROWS;
/// Writing a fine value, and adding one coarse value to it, in nanoseconds. Both are tuned.
const VALUE_COST: f64 = 0.5;
const SOURCE_COST: f64 = 0.13;

/// A way to get the outputs of an axis from coarser ones, which take a single FFT.
#[derive(Clone, Copy, Debug)]
pub(super) struct Coarsening {
    kernel: KernelShape,
    /// The sizes of the coarse axis.
    pub sizes: ChirpZSizes,
}

impl Coarsening {
    /// The way that oversamples by at least `least`, if it keeps `tolerance` and saves rows.
    fn new(fine: ChirpZSizes, least: f64, tolerance: f64) -> Option<Self> {
        let period = FftSize::quickest(least * fine.inputs).len;
        let oversampling = (period / fine.inputs).min(MOST_OVERSAMPLING);
        let kernel = narrowest_kernel(oversampling, 1, tolerance)?;
        let spanned_rows = fine.step.abs() * period * fine.outputs;
        let sizes = ChirpZSizes {
            inputs: fine.inputs,
            step: fine.step.signum() / period,
            outputs: spanned_rows + kernel.width as f64 + 1.0,
        };
        (sizes.outputs < fine.outputs).then_some(Self { kernel, sizes })
    }

    /// Those that keep `tolerance`, for rows of `columns` values.
    pub fn all(fine: ChirpZSizes, columns: f64, tolerance: f64) -> impl Iterator<Item = Self> {
        // A stencil works in whole vectors.
        let is_wide_enough = columns >= MAX_LANES as f64;
        let oversamplings: &[f64] = if is_wide_enough { &OVERSAMPLINGS } else { &[] };
        oversamplings
            .iter()
            .filter_map(move |&least| Self::new(fine, least, tolerance))
    }

    /// The cost of one fine value, in nanoseconds.
    pub fn value_cost(&self) -> f64 {
        VALUE_COST + SOURCE_COST * self.kernel.width as f64
    }

    /// The axis that gives the coarse rows, and the step from those to the rows of `fine`.
    pub fn plan(
        &self,
        isa: Isa,
        fine: ChirpZAxis,
        cancellation: &Cancellation,
    ) -> Result<(ChirpZAxis, Refinement), Error> {
        let kernel = Kernel::new(self.kernel);
        let period = self.sizes.step.abs().recip().round();

        // The inputs are the modes of the type 2 transform, so they take the corrections.
        let mut before = fine.before;
        let inputs = before.len();
        let frequency = |input: usize| TAU * from_middle(input, inputs) / period;
        let corrections = kernel.corrections(inputs, frequency)?;
        for (factor, correction) in before.iter_mut().zip(corrections) {
            *factor *= correction;
        }

        // The fine rows are its points, and the coarse rows are its cells.
        let scale = Scale::product(fine.step.abs(), period);
        let radius = (fine.after.len() / 2) as f64;
        let placement = Placement::centered(0, 0.0, scale, radius, kernel.width);
        let refinement = Refinement::new(isa, &kernel, &placement, &fine.after, cancellation)?;

        let mut after = try_with_capacity(placement.window.len)?;
        after.resize(placement.window.len, Complex64::ONE);
        Ok((ChirpZAxis::new(before, self.sizes.step, after), refinement))
    }
}

/// An index among `count`, counted from their middle.
fn from_middle(index: usize, count: usize) -> f64 {
    index as f64 - (count / 2) as f64
}

/// The step from the coarse rows to the fine ones.
#[derive(Debug)]
pub(super) struct Refinement {
    /// One for every `STENCIL_ROWS` fine rows.
    pub stencils: Vec<Stencil>,
    /// The most coarse rows that one of them reads.
    pub most_sources: usize,
}

impl Refinement {
    /// For fine rows that have these `factors`.
    fn new(
        isa: Isa,
        kernel: &Kernel,
        placement: &Placement,
        factors: &[Complex64],
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let row_count = factors.len();
        let mut stencils = try_with_capacity(row_count.div_ceil(STENCIL_ROWS))?;
        for (number, factors) in factors.chunks(BATCH).enumerate() {
            cancellation.check()?;
            let rows: [[f64; 1]; BATCH] =
                std::array::from_fn(|slot| [from_middle(number * BATCH + slot, row_count)]);
            let mut firsts = [0; BATCH];
            let mut offsets = [0.0; BATCH];
            let mut values = [[0.0; BATCH]; MAX_WIDTH];
            vectorize!(isa, |simd| {
                placement.locate(simd, &rows[..factors.len()], &mut firsts, &mut offsets);
                kernel.evaluate(simd, &offsets, &mut values);
            });
            let values = &values[..kernel.width];
            for (part, factors) in factors.chunks(STENCIL_ROWS).enumerate() {
                stencils.push(Stencil::new(&firsts, values, part * STENCIL_ROWS, factors));
            }
        }
        Ok(Self {
            stencils,
            most_sources: kernel.width + STENCIL_ROWS,
        })
    }
}

/// `out[row] = factors[row] · Σ weights[source][row] · coarse[source]`.
#[derive(Debug)]
pub(super) struct Stencil {
    /// The coarse rows that are read.
    pub sources: Range<usize>,
    weights: [[f64; STENCIL_ROWS]; MOST_SOURCES],
    factors: [Complex64; STENCIL_ROWS],
}

impl Stencil {
    /// For the rows of a batch from slot `start` on, one for each of `factors`. The kernel of a
    /// slot begins at coarse row `firsts[slot]`, and has the values `values[cell][slot]`.
    fn new(
        firsts: &[u32; BATCH],
        values: &[[f64; BATCH]],
        start: usize,
        factors: &[Complex64],
    ) -> Self {
        let first_source = firsts[start] as usize;
        let last_slot = start + factors.len() - 1;
        let mut stencil = Self {
            sources: first_source..firsts[last_slot] as usize + values.len(),
            weights: [[0.0; STENCIL_ROWS]; MOST_SOURCES],
            factors: [Complex64::ZERO; STENCIL_ROWS],
        };
        for (row, &factor) in factors.iter().enumerate() {
            let slot = start + row;
            let shift = firsts[slot] as usize - first_source;
            for (cell, values) in values.iter().enumerate() {
                stencil.weights[shift + cell][row] = values[slot];
            }
            stencil.factors[row] = factor;
        }
        stencil
    }

    /// Overwrites up to `STENCIL_ROWS` rows of `columns` values.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &self,
        simd: S,
        coarse: &[&[Complex64]],
        out: &mut [Complex64],
        columns: usize,
    ) {
        let row_count = out.len() / columns;
        for column in (0..columns).step_by(S::LANES) {
            // The last vectors overlap those before them.
            let column = column.min(columns - S::LANES);
            let mut sums = [[simd.splat(0.0); 2]; STENCIL_ROWS];
            for (source, weights) in coarse.iter().zip(&self.weights) {
                let values = load_complex(simd, &source[column..column + S::LANES]);
                for (sums, &weight) in sums.iter_mut().zip(weights) {
                    for (sum, value) in sums.iter_mut().zip(values) {
                        *sum = value.mul_add(simd.splat(weight), *sum);
                    }
                }
            }
            // A loop of fixed length keeps the sums in registers.
            for (row, (sums, &factor)) in sums.into_iter().zip(&self.factors).enumerate() {
                if row < row_count {
                    let values = complex_product(sums, [simd.splat_complex(factor); 2]);
                    store_complex::<S>(values, &mut out[row * columns + column..]);
                }
            }
        }
    }
}
