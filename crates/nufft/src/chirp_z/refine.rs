//! Outputs that lie closer than their bandwidth needs are interpolated between fewer, as in a
//! type 2 transform.
//!
//! The outputs that are transformed are *coarse*, and those that the caller wants are *fine*. All
//! the lines share their kernels, so a fine value costs a few multiply-adds, where an FFT costs
//! dozens.

use std::f64::consts::TAU;

use arago_numerics::{Cancellation, Isa, try_with_capacity, vectorize};
use num_complex::Complex64;

use super::axis::{ChirpZAxis, ChirpZSizes, PASS_COST};
use super::stencil::{Refinement, STENCIL_OUTPUTS};
use crate::error::Error;
use crate::fft::FftSize;
use crate::kernel::{BATCH, Kernel, KernelShape, MAX_WIDTH};
use crate::placement::{Placement, Scale};
use crate::tuning::{MOST_OVERSAMPLING, OVERSAMPLINGS, narrowest_kernel};

/// Writing a fine value, and adding one coarse value to it, in nanoseconds. Both are tuned.
const VALUE_COST: f64 = 0.6;
const SOURCE_COST: f64 = 0.16;

/// A way to get the outputs of an axis from coarser ones, which take a single FFT.
#[derive(Clone, Copy, Debug)]
pub(super) struct Coarsening {
    kernel: KernelShape,
    /// The sizes of the coarse axis.
    pub sizes: ChirpZSizes,
    fft: FftSize,
    /// The coarse outputs that a stencil reads, on average.
    sources: f64,
}

impl Coarsening {
    /// The way that oversamples by at least `least`, if it saves outputs, and keeps `tolerance`
    /// where so many `axes` are interpolated.
    pub fn new(fine: ChirpZSizes, least: f64, axes: usize, tolerance: f64) -> Option<Self> {
        let saves_nothing = fine.step.abs() * least * fine.inputs >= 1.0;
        if saves_nothing || tolerance <= 0.0 {
            return None;
        }
        let fft = FftSize::quickest(least * fine.inputs);
        let oversampling = (fft.len / fine.inputs).min(MOST_OVERSAMPLING);
        let kernel = narrowest_kernel(oversampling, axes, tolerance)?;
        let coarse_per_fine = fine.step.abs() * fft.len;
        let width = kernel.width as f64;
        let sizes = ChirpZSizes {
            inputs: fine.inputs,
            step: fine.step.signum() / fft.len,
            outputs: coarse_per_fine * fine.outputs + width + 1.0,
        };
        (sizes.outputs < fine.outputs).then_some(Self {
            kernel,
            sizes,
            fft,
            sources: width + coarse_per_fine * (STENCIL_OUTPUTS - 1) as f64,
        })
    }

    /// The same at each oversampling.
    pub fn all(fine: ChirpZSizes, axes: usize, tolerance: f64) -> impl Iterator<Item = Self> {
        let way = move |&least| Self::new(fine, least, axes, tolerance);
        OVERSAMPLINGS.iter().filter_map(way)
    }

    /// Transforming one line to its coarse outputs, in nanoseconds.
    pub fn line_cost(&self) -> f64 {
        self.fft.cost + PASS_COST * (self.sizes.inputs + self.sizes.outputs)
    }

    /// The cost of one value of a fine row, in nanoseconds.
    pub fn value_cost(&self) -> f64 {
        VALUE_COST + SOURCE_COST * self.sources
    }

    /// The same along a row, where the factors take a pass of their own.
    pub fn value_cost_along_row(&self) -> f64 {
        self.value_cost() + PASS_COST
    }

    /// The axis that gives the coarse outputs, and the step from those to the outputs of `fine`.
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

        // The fine outputs are its points, and the coarse ones are its cells.
        let scale = Scale::product(fine.step.abs(), period);
        let radius = (fine.after.len() / 2) as f64;
        let placement = Placement::centered(0, 0.0, scale, radius, kernel.width);
        let refinement = refinement(isa, &kernel, &placement, fine.after, cancellation)?;

        let mut after = try_with_capacity(placement.window.len)?;
        after.resize(placement.window.len, Complex64::ONE);
        Ok((ChirpZAxis::new(before, self.sizes.step, after), refinement))
    }
}

/// An index among `count`, counted from their middle.
fn from_middle(index: usize, count: usize) -> f64 {
    index as f64 - (count / 2) as f64
}

/// The stencils for fine outputs that have these `factors`.
fn refinement(
    isa: Isa,
    kernel: &Kernel,
    placement: &Placement,
    factors: Vec<Complex64>,
    cancellation: &Cancellation,
) -> Result<Refinement, Error> {
    let count = factors.len();
    let mut refinement = Refinement::with_room(factors, kernel.width)?;
    let mut firsts = [0; BATCH];
    let mut offsets = [0.0; BATCH];
    let mut values = [[0.0; BATCH]; MAX_WIDTH];
    for start in (0..count).step_by(BATCH) {
        cancellation.check()?;
        let outputs: [[f64; 1]; BATCH] =
            std::array::from_fn(|slot| [from_middle(start + slot, count)]);
        let slots = BATCH.min(count - start);
        vectorize!(isa, |simd| {
            placement.locate(simd, &outputs[..slots], &mut firsts, &mut offsets);
            kernel.evaluate(simd, &offsets, &mut values);
        });
        for (part, firsts) in firsts[..slots].chunks(STENCIL_OUTPUTS).enumerate() {
            refinement.push(firsts, |output, cell| {
                values[cell][part * STENCIL_OUTPUTS + output]
            });
        }
    }
    Ok(refinement)
}
