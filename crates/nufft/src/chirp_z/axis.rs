//! One axis of a chirp-z transform as the caller states it, and what transforming a line costs.

use num_complex::Complex64;

use super::refine::Coarsening;
use crate::fft::FftSize;

/// Reading, weighing and writing one number, in the nanoseconds of the cost model. It is tuned.
pub(super) const PASS_COST: f64 = 0.7;
/// An oversampling at which a kernel keeps any tolerance, and that is seldom far from the best.
const USUAL_OVERSAMPLING: f64 = 2.0;
/// Keeps a step of `1/N` from asking for more than `N` cells because it was rounded down.
const STEP_SLACK: f64 = 1e-12;

/// The matrix `T[k][j] = after[k] · exp(2πi·step·(k − ⌊m/2⌋)(j − ⌊n/2⌋)) · before[j]`, of `m` rows
/// and `n` columns.
#[derive(Clone, Debug)]
pub struct ChirpZAxis {
    pub(super) before: Vec<Complex64>,
    pub(super) step: f64,
    pub(super) after: Vec<Complex64>,
}

impl ChirpZAxis {
    /// `before` has a factor for each input, and `after` one for each output. `step` is in turns.
    pub fn new(before: Vec<Complex64>, step: f64, after: Vec<Complex64>) -> Self {
        Self {
            before,
            step,
            after,
        }
    }

    pub(super) fn sizes(&self) -> ChirpZSizes {
        ChirpZSizes::new(self.before.len(), self.step, self.after.len())
    }
}

/// What the cost of a [`ChirpZAxis`] depends on.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct ChirpZSizes {
    pub(super) inputs: f64,
    pub(super) step: f64,
    pub(super) outputs: f64,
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

    /// The least whole `N ≥ 1/|step|` for which a step of `±1/N` takes one quick FFT in place of
    /// two, if that pays.
    pub fn quick_period(&self) -> Option<f64> {
        self.quick_fft().map(|fft| fft.len)
    }

    /// Whether interpolating the outputs within `tolerance` beats even that one FFT, so that
    /// nothing is gained by a step of `±1/N`.
    pub fn is_better_interpolated(&self, tolerance: f64) -> bool {
        let coarsening = Coarsening::new(*self, USUAL_OVERSAMPLING, 2, tolerance);
        coarsening.zip(self.quick_fft()).is_some_and(|(way, fft)| {
            let of_one_fft = fft.cost + PASS_COST * (self.inputs + self.outputs);
            way.line_cost() + way.value_cost_along_row() * self.outputs < of_one_fft
        })
    }

    /// The FFT of the convolution, which has a cell for each difference of an output and an input.
    pub(super) fn convolution_fft(&self) -> FftSize {
        FftSize::quickest((self.inputs + self.outputs).max(2.0) - 1.0)
    }

    /// That FFT, forward and back.
    fn convolution_cost(&self) -> f64 {
        2.0 * self.convolution_fft().cost
    }

    /// The quickest FFT whose step is no larger, if that beats the convolution.
    fn quick_fft(&self) -> Option<FftSize> {
        let fft = FftSize::quickest((1.0 - STEP_SLACK) / self.step.abs());
        (fft.cost < self.convolution_cost()).then_some(fft)
    }

    /// The same if that FFT has this very step, to within the rounding of a few operations.
    pub(super) fn single_fft(&self) -> Option<FftSize> {
        let fft = self.quick_fft()?;
        let mismatch = fft.len.mul_add(self.step.abs(), -1.0);
        (mismatch.abs() <= 2.0 * f64::EPSILON).then_some(fft)
    }

    /// Transforming one line, in nanoseconds.
    pub(super) fn line_cost(&self) -> f64 {
        let fft_cost = match self.single_fft() {
            Some(fft) => fft.cost,
            None => self.convolution_cost(),
        };
        fft_cost + PASS_COST * (self.inputs + self.outputs)
    }
}
