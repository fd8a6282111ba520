//! The transform between two uniform grids of unrelated spacing, by Bluestein's convolution.

use std::fmt;
use std::sync::Arc;

use arago_numerics::{Buffer, Isa, fractional_product, multiply, rotate, vectorize};
use num_complex::Complex64;
use rayon::prelude::*;
use rustfft::{Fft, FftPlanner};

use crate::error::check_length;
use crate::panel::{GROUP, Panel, padded_stride};
use crate::tuning::fast_size;
use crate::{Error, LineSource};

/// The matrix `T[k][j] = after[k] · exp(2πi·step·(k − ⌊m/2⌋)(j − ⌊n/2⌋)) · before[j]`, of `m` rows and `n` columns.
pub struct ChirpZAxis {
    isa: Isa,
    before: Vec<Complex64>,
    after: Vec<Complex64>,
    /// The transform of the chirp that the input is convolved with.
    spectrum: Vec<Complex64>,
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
}

impl ChirpZAxis {
    /// Plans the matrix. `step` is in turns.
    pub fn new(mut before: Vec<Complex64>, step: f64, mut after: Vec<Complex64>) -> Self {
        let (isa, inputs, outputs) = (Isa::best(), before.len(), after.len());
        let size = fast_size((inputs + outputs).max(2) as f64 - 1.0).0 as usize;
        // kj = (k² + j² − (k − j)²)/2. These squares can far exceed any kj, so their phases are kept exact.
        let chirp = |values: &mut [Complex64], first: f64, sign: f64| {
            let turns = |index: usize| fractional_product(sign * step / 2.0, (first + index as f64).powi(2));
            vectorize!(isa, |simd| rotate(simd, values, Complex64::ONE, turns));
        };
        let (first_input, first_output) = (-((inputs / 2) as f64), -((outputs / 2) as f64));
        chirp(&mut before, first_input, 1.0);
        chirp(&mut after, first_output, 1.0);
        let mut spectrum = vec![Complex64::from(1.0 / size as f64); size];
        let lags_below_zero = size - outputs;
        chirp(&mut spectrum, first_output - first_input - lags_below_zero as f64, -1.0);
        spectrum.rotate_left(lags_below_zero);

        let mut planner = FftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
        forward.process(&mut spectrum);
        Self { isa, before, after, spectrum, forward, inverse }
    }

    fn scratch(&self, lines: usize) -> [Buffer<Complex64>; 2] {
        let fft_scratch = self.forward.get_inplace_scratch_len().max(self.inverse.get_inplace_scratch_len());
        [lines * padded_stride(self.spectrum.len()), fft_scratch].map(Buffer::zeroed)
    }

    /// Finishes the product for a line that starts with the input times `before`.
    fn convolve(&self, line: &mut [Complex64], scratch: &mut [Complex64], out: &mut [Complex64]) {
        let (line, out) = (&mut line[..self.spectrum.len()], &mut out[..self.after.len()]);
        line[self.before.len()..].fill(Complex64::ZERO);
        self.forward.process_with_scratch(line, scratch);
        vectorize!(self.isa, |simd| multiply(simd, line, &self.spectrum));
        self.inverse.process_with_scratch(line, scratch);
        out.copy_from_slice(&line[..out.len()]);
        vectorize!(self.isa, |simd| multiply(simd, out, &self.after));
    }
}

impl fmt::Debug for ChirpZAxis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} to {} by FFTs of {}", self.before.len(), self.after.len(), self.spectrum.len())
    }
}

/// The separable sum `out[l][k] = Σᵢ Σⱼ X[k][i] · Y[l][j] · input[i][j]`, exact but for rounding.
///
/// It is what a type 1 transform becomes when its points form a grid. The output is transposed with
/// respect to the input.
#[derive(Debug)]
pub struct ChirpZ {
    x: ChirpZAxis,
    y: ChirpZAxis,
}

impl ChirpZ {
    /// The product of two axes.
    pub fn new(x: ChirpZAxis, y: ChirpZAxis) -> Self {
        Self { x, y }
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
        let Self { x, y } = self;
        check_length("values", x.after.len() * y.after.len(), out.len())?;
        if out.is_empty() {
            return Ok(());
        }
        let mut panel = Panel::zeroed(x.before.len(), y.after.len());
        let first_pass = |[line, scratch]: &mut [Buffer<Complex64>; 2], input: &[Complex64], row: &mut [Complex64]| {
            let start = &mut line[..y.before.len()];
            start.copy_from_slice(&input[..y.before.len()]);
            vectorize!(y.isa, |simd| multiply(simd, start, &y.before));
            y.convolve(line, scratch, row);
        };
        panel.fill(&input, || y.scratch(1), first_pass);

        let groups = out.par_chunks_mut(GROUP * x.after.len()).enumerate().with_min_len(4);
        let second_pass = |[lines, scratch]: &mut [Buffer<Complex64>; 2], (group, rows): (usize, &mut [Complex64])| {
            let weigh = |row: usize, value: Complex64| value * x.before[row];
            vectorize!(x.isa, |_simd| panel.read_columns(group * GROUP, 0..x.before.len(), lines, 0, weigh));
            let lines = lines.chunks_exact_mut(padded_stride(x.spectrum.len()));
            for ((line, row), index) in lines.zip(rows.chunks_exact_mut(x.after.len())).zip(group * GROUP..) {
                x.convolve(line, scratch, row);
                finish(index, row);
            }
        };
        groups.for_each_init(|| x.scratch(GROUP), second_pass);
        Ok(())
    }
}
