//! The Fourier transform of one line, to the waves of one piece.

use std::sync::Arc;

use arago_numerics::{
    Buffer, Cancellation, Isa, Simd, cis, complex_product, load_complex, multiply_into,
    store_complex, vectorize,
};
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::error::Error;
use crate::runs::tabulate;

/// FFTs are quick at these numbers times a power of two.
const ODD_PARTS: [f64; 10] = [1.0, 3.0, 5.0, 7.0, 9.0, 15.0, 21.0, 27.0, 45.0, 81.0];
/// The greatest ratio of one of those lengths to the one before, from 12 on.
pub(super) const LENGTH_RATIO: f64 = 8.0 / 7.0;

/// The least length of FFT from `least` on that is quick.
pub(super) fn quick_length(least: f64) -> f64 {
    let with_odd_part = |odd: f64| odd * (least / odd).log2().ceil().max(0.0).exp2();
    let lengths = ODD_PARTS.map(with_odd_part);
    lengths.into_iter().fold(f64::INFINITY, f64::min)
}

/// The whole numbers in a [`LineTransform`].
pub(super) struct LineSizes {
    pub inputs: usize,
    pub outputs: usize,
    /// The length of the FFT.
    pub cells: usize,
    /// The number of the first output's wave,
    pub first_wave: i64,
    /// and the step to the next.
    pub stride: usize,
}

/// `out[j] = after(j) · Σₙ before(n)·input[n]·exp(−2πi·k·(n − ⌊inputs/2⌋)/(stride·cells))`, for
/// the waves `k = first_wave + stride·j`.
pub(super) struct LineTransform {
    before: Vec<Complex64>,
    after: Vec<Complex64>,
    fft: Arc<dyn Fft<f64>>,
}

impl LineTransform {
    pub fn new(
        sizes: &LineSizes,
        before: impl Fn(usize) -> Complex64,
        after: impl Fn(usize) -> Complex64,
        planner: &mut FftPlanner<f64>,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        // With the middle input at m, the exponent has k(n − m) = stride·jn + first_wave·n − km.
        // The FFT has the first term, and the factors take the others.
        let period = sizes.stride as i128 * sizes.cells as i128;
        let root_of_unity = |power: i128| cis((power % period) as f64 / period as f64);
        let first_wave = i128::from(sizes.first_wave);
        let middle = (sizes.inputs / 2) as i128;
        let before = tabulate(sizes.inputs, cancellation, |input| {
            before(input) * root_of_unity(-first_wave * input as i128)
        })?;
        let after = tabulate(sizes.outputs, cancellation, |output| {
            let wave = first_wave + sizes.stride as i128 * output as i128;
            after(output) * root_of_unity(wave * middle)
        })?;
        // The planner aborts if it cannot have its tables. So ask for their memory first.
        drop(Buffer::<[Complex64; 2]>::try_zeroed(sizes.cells)?);
        Ok(Self {
            before,
            after,
            fft: planner.plan_fft_forward(sizes.cells),
        })
    }

    pub fn inputs(&self) -> usize {
        self.before.len()
    }

    pub fn outputs(&self) -> usize {
        self.after.len()
    }

    /// The room that [`apply`](Self::apply) works in.
    pub fn workspace(&self) -> Result<Buffer<Complex64>, Error> {
        let len = self.fft.len() + self.fft.get_inplace_scratch_len();
        Ok(Buffer::try_zeroed(len)?)
    }

    pub fn apply(&self, input: &[Complex64], workspace: &mut [Complex64], out: &mut [Complex64]) {
        let len = self.fft.len();
        let (cells, scratch) = workspace.split_at_mut(len);
        // The FFT may be shorter than the inputs or the outputs, which then wind around it.
        cells.fill(Complex64::ZERO);
        vectorize!(Isa::best(), |simd| {
            for (factors, values) in self.before.chunks(len).zip(input.chunks(len)) {
                add_products(simd, &mut cells[..factors.len()], values, factors);
            }
        });
        self.fft.process_with_scratch(cells, scratch);
        let windings = out[..self.outputs()].chunks_mut(len);
        for (out, factors) in windings.zip(self.after.chunks(len)) {
            vectorize!(Isa::best(), |simd| multiply_into(simd, out, cells, factors));
        }
    }
}

/// Adds `values[j] · factors[j]` to each `sums[j]`.
#[inline(always)]
fn add_products<S: Simd>(
    simd: S,
    sums: &mut [Complex64],
    values: &[Complex64],
    factors: &[Complex64],
) {
    let whole = sums.len() / S::LANES * S::LANES;
    let terms = values[..whole]
        .chunks_exact(S::LANES)
        .zip(factors[..whole].chunks_exact(S::LANES));
    for (sum, (value, factor)) in sums.chunks_exact_mut(S::LANES).zip(terms) {
        let product = complex_product(load_complex(simd, value), load_complex(simd, factor));
        let [first, second] = load_complex(simd, sum);
        store_complex::<S>([first + product[0], second + product[1]], sum);
    }
    for index in whole..sums.len() {
        sums[index] += values[index] * factors[index];
    }
}
