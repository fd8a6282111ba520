//! One axis of a chirp-z transform, by Bluestein's convolution or, where the step allows it, by one
//! FFT.

use std::fmt;
use std::sync::Arc;

use arago_numerics::{
    Cancellation, Isa, OutOfMemory, fractional_product, multiply, multiply_into, rotate,
    try_with_capacity, try_zeroed_vec, vectorize,
};
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::axis::ChirpZAxis;
use crate::error::Error;
use crate::fft::{Workspace, fold, plan_fft};
use crate::transpose::{BorrowedTranspose, GROUP, padded_stride};

/// `after · FFT · before`, or `after · FFT⁻¹ · spectrum · FFT · before`.
pub(super) struct LineTransform {
    isa: Isa,
    before: Vec<Complex64>,
    after: Vec<Complex64>,
    fft: Arc<dyn Fft<f64>>,
    convolution: Option<Convolution>,
}

struct Convolution {
    /// The transform of the chirp that the input is convolved with.
    spectrum: Vec<Complex64>,
    inverse: Arc<dyn Fft<f64>>,
}

impl LineTransform {
    pub fn new(isa: Isa, axis: ChirpZAxis, cancellation: &Cancellation) -> Result<Self, Error> {
        cancellation.check()?;
        let planner = &mut FftPlanner::new();
        match axis.sizes().single_fft() {
            Some(size) => {
                let fft = plan_fft(planner, size.len as usize, axis.step, cancellation)?;
                Ok(Self::periodic(isa, axis, fft))
            }
            None => Self::convolving(isa, axis, planner, cancellation),
        }
    }

    /// With the middle output at `a` and the middle input at `b`, the exponent has
    /// `(k − a)(j − b) = kj − aj − b(k − a)`. The FFT has the first term, and the factors take the
    /// others.
    fn periodic(isa: Isa, mut axis: ChirpZAxis, fft: Arc<dyn Fft<f64>>) -> Self {
        let a = (axis.after.len() / 2) as i64;
        let b = (axis.before.len() / 2) as i64;
        let sign = axis.step.signum();
        let period = fft.len() as i64;
        let turns = |power: i64| sign * power.rem_euclid(period) as f64 / period as f64;
        vectorize!(isa, |simd| {
            rotate(simd, &mut axis.before, Complex64::ONE, |j| {
                turns(-a * j as i64)
            });
            rotate(simd, &mut axis.after, Complex64::ONE, |k| {
                turns(b * (a - k as i64))
            });
        });
        Self {
            isa,
            before: axis.before,
            after: axis.after,
            fft,
            convolution: None,
        }
    }

    /// Counted from their middles, `kj = (k² + j² − (k − j)²)/2`. The factors take the first two
    /// terms, and the last makes a convolution.
    fn convolving(
        isa: Isa,
        mut axis: ChirpZAxis,
        planner: &mut FftPlanner<f64>,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let len = axis.sizes().convolution_fft().len as usize;
        let first_input = -((axis.before.len() / 2) as f64);
        let first_output = -((axis.after.len() / 2) as f64);
        multiply_by_chirp(isa, &mut axis.before, axis.step, first_input);
        multiply_by_chirp(isa, &mut axis.after, axis.step, first_output);
        cancellation.check()?;

        // The chirp carries the 1/len of the inverse FFT. It is made for ascending lags k − j, and
        // then the negative lags move to the end, where a circular convolution wants them.
        let mut spectrum = try_with_capacity(len)?;
        spectrum.resize(len, Complex64::from(1.0 / len as f64));
        let negative_lags = len - axis.after.len();
        let first_lag = first_output - first_input - negative_lags as f64;
        multiply_by_chirp(isa, &mut spectrum, -axis.step, first_lag);
        spectrum.rotate_left(negative_lags);

        let fft = plan_fft(planner, len, -1.0, cancellation)?;
        let inverse = plan_fft(planner, len, 1.0, cancellation)?;
        let mut scratch = try_zeroed_vec(fft.get_inplace_scratch_len())?;
        fft.process_with_scratch(&mut spectrum, &mut scratch);
        Ok(Self {
            isa,
            before: axis.before,
            after: axis.after,
            fft,
            convolution: Some(Convolution { spectrum, inverse }),
        })
    }

    pub fn inputs(&self) -> usize {
        self.before.len()
    }

    pub fn outputs(&self) -> usize {
        self.after.len()
    }

    fn line_len(&self) -> usize {
        self.fft.len().max(self.inputs())
    }

    /// Room to transform so many lines.
    pub fn workspace(&self, lines: usize) -> Result<Workspace, OutOfMemory> {
        let mut scratch_len = self.fft.get_inplace_scratch_len();
        if let Some(convolution) = &self.convolution {
            scratch_len = scratch_len.max(convolution.inverse.get_inplace_scratch_len());
        }
        Workspace::new(lines * padded_stride(self.line_len()), scratch_len)
    }

    /// Transforms one line.
    pub fn apply(&self, workspace: &mut Workspace, input: &[Complex64], out: &mut [Complex64]) {
        let weighed = &mut workspace.lines[..self.inputs()];
        vectorize!(self.isa, |simd| {
            multiply_into(simd, weighed, input, &self.before)
        });
        self.transform(&mut workspace.lines, &mut workspace.scratch, out);
    }

    /// Transforms `GROUP` columns of `transpose` to `rows`, of which there may be fewer.
    pub fn apply_to_columns<'a>(
        &self,
        workspace: &mut Workspace,
        transpose: &BorrowedTranspose,
        first_column: usize,
        rows: impl Iterator<Item = &'a mut [Complex64]>,
    ) {
        let lines = &mut workspace.lines[..];
        let weigh = |input: usize, value: Complex64| value * self.before[input];
        vectorize!(self.isa, |_simd| {
            transpose.read_columns(first_column, 0..self.inputs(), lines, 0, weigh)
        });
        let stride = lines.len() / GROUP;
        for (line, row) in lines.chunks_exact_mut(stride).zip(rows) {
            self.transform(line, &mut workspace.scratch, row);
        }
    }

    /// Finishes the product for a line that starts with the input times `before`.
    fn transform(&self, line: &mut [Complex64], scratch: &mut [Complex64], out: &mut [Complex64]) {
        let len = self.fft.len();
        let line = &mut line[..self.line_len()];
        line[self.inputs()..].fill(Complex64::ZERO);
        // A single FFT may be shorter than the inputs or the outputs, which then wind around it.
        let period = fold(line, len);
        self.fft.process_with_scratch(period, scratch);
        if let Some(Convolution { spectrum, inverse }) = &self.convolution {
            vectorize!(self.isa, |simd| multiply(simd, period, spectrum));
            inverse.process_with_scratch(period, scratch);
        }
        let windings = out[..self.outputs()].chunks_mut(len);
        for (out, after) in windings.zip(self.after.chunks(len)) {
            vectorize!(self.isa, |simd| multiply_into(simd, out, period, after));
        }
    }
}

/// Multiplies `values[j]` by `exp(2πi·step·(first + j)²/2)`.
fn multiply_by_chirp(isa: Isa, values: &mut [Complex64], step: f64, first: f64) {
    // These squares can far exceed any kj, so their phases are kept exact.
    let turns = |j: usize| fractional_product(step / 2.0, (first + j as f64).powi(2));
    vectorize!(isa, |simd| rotate(simd, values, Complex64::ONE, turns));
}

impl fmt::Debug for LineTransform {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ffts = match self.convolution {
            Some(_) => "two FFTs",
            None => "one FFT",
        };
        write!(
            formatter,
            "{} to {} by {ffts} of {}",
            self.inputs(),
            self.outputs(),
            self.fft.len()
        )
    }
}
