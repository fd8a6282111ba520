//! One axis of a chirp-z transform, by Bluestein's convolution or, where the step allows it, by one FFT.

use std::fmt;
use std::sync::Arc;

use arago_numerics::{
    Buffer, Isa, cis, fractional_product, multiply, multiply_into, rotate, vectorize,
};
use num_complex::Complex64;
use rustfft::{Fft, FftDirection, FftPlanner};

use super::{ChirpZAxis, ChirpZSizes};
use crate::axis::fold;
use crate::panel::{GROUP, Panel, padded_stride};
use crate::tuning::fast_size;

/// Reading, weighing and writing one number, in the units of the cost model.
const PASS_COST: f64 = 0.7;

impl ChirpZSizes {
    /// The size and the cost of the FFTs of the convolution.
    fn convolution(&self) -> (f64, f64) {
        let (size, cost) = fast_size((self.inputs + self.outputs).max(2.0) - 1.0);
        (size, 2.0 * cost)
    }

    /// The same for the shortest quick FFT whose step is no larger, if that beats the convolution.
    pub(super) fn shorter_step(&self) -> Option<(f64, f64)> {
        let fft = fast_size((1.0 - 1e-12) / self.step.abs());
        (fft.1 < self.convolution().1).then_some(fft)
    }

    /// The same if that FFT has this step, to within the rounding of a few operations.
    fn period(&self) -> Option<(f64, f64)> {
        self.shorter_step()
            .filter(|(size, _)| size.mul_add(self.step.abs(), -1.0).abs() <= 2.0 * f64::EPSILON)
    }

    pub(super) fn line_cost(&self) -> f64 {
        self.period().unwrap_or_else(|| self.convolution()).1
            + PASS_COST * (self.inputs + self.outputs)
    }
}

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

/// Some lines, and the scratch of their FFTs.
pub(super) type Scratch = [Buffer<Complex64>; 2];

impl LineTransform {
    pub fn new(isa: Isa, axis: ChirpZAxis, planner: &mut FftPlanner<f64>) -> Self {
        match axis.sizes().period() {
            Some((size, _)) => Self::periodic(isa, axis, size as usize, planner),
            None => Self::convolving(isa, axis, planner),
        }
    }

    /// `(k − a)(j − b) = kj − aj − b(k − a)`: the FFT has the first term, and the factors take the others.
    fn periodic(isa: Isa, axis: ChirpZAxis, size: usize, planner: &mut FftPlanner<f64>) -> Self {
        let ChirpZAxis {
            mut before,
            step,
            mut after,
        } = axis;
        let (a, b) = ((after.len() / 2) as i64, (before.len() / 2) as i64);
        let root =
            |power: i64| cis(step.signum() * power.rem_euclid(size as i64) as f64 / size as f64);
        before
            .iter_mut()
            .zip(0..)
            .for_each(|(factor, j)| *factor *= root(-a * j));
        after
            .iter_mut()
            .zip(0..)
            .for_each(|(factor, k)| *factor *= root(b * (a - k)));
        let direction = if step < 0.0 {
            FftDirection::Forward
        } else {
            FftDirection::Inverse
        };
        Self {
            isa,
            before,
            after,
            fft: planner.plan_fft(size, direction),
            convolution: None,
        }
    }

    fn convolving(isa: Isa, axis: ChirpZAxis, planner: &mut FftPlanner<f64>) -> Self {
        let size = axis.sizes().convolution().0 as usize;
        let ChirpZAxis {
            mut before,
            step,
            mut after,
        } = axis;
        // kj = (k² + j² − (k − j)²)/2. These squares can far exceed any kj, so their phases are kept exact.
        let chirp = |values: &mut [Complex64], first: f64, sign: f64| {
            let turns = |index: usize| {
                fractional_product(sign * step / 2.0, (first + index as f64).powi(2))
            };
            vectorize!(isa, |simd| rotate(simd, values, Complex64::ONE, turns));
        };
        let (first_input, first_output) =
            (-((before.len() / 2) as f64), -((after.len() / 2) as f64));
        chirp(&mut before, first_input, 1.0);
        chirp(&mut after, first_output, 1.0);
        let mut spectrum = vec![Complex64::from(1.0 / size as f64); size];
        let lags_below_zero = size - after.len();
        chirp(
            &mut spectrum,
            first_output - first_input - lags_below_zero as f64,
            -1.0,
        );
        spectrum.rotate_left(lags_below_zero);

        let (fft, inverse) = (
            planner.plan_fft_forward(size),
            planner.plan_fft_inverse(size),
        );
        fft.process(&mut spectrum);
        Self {
            isa,
            before,
            after,
            fft,
            convolution: Some(Convolution { spectrum, inverse }),
        }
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

    pub fn scratch(&self, lines: usize) -> Scratch {
        let of_inverse = self
            .convolution
            .as_ref()
            .map_or(0, |it| it.inverse.get_inplace_scratch_len());
        [
            lines * padded_stride(self.line_len()),
            self.fft.get_inplace_scratch_len().max(of_inverse),
        ]
        .map(Buffer::zeroed)
    }

    pub fn apply(&self, [line, scratch]: &mut Scratch, input: &[Complex64], out: &mut [Complex64]) {
        let start = &mut line[..self.inputs()];
        vectorize!(self.isa, |simd| multiply_into(
            simd,
            start,
            input,
            &self.before
        ));
        self.transform(line, scratch, out);
    }

    /// Transforms `GROUP` columns of `panel` to `rows`, of which there may be fewer.
    pub fn apply_to_columns<'a>(
        &self,
        [lines, scratch]: &mut Scratch,
        panel: &Panel,
        first_column: usize,
        rows: impl Iterator<Item = &'a mut [Complex64]>,
    ) {
        let weigh = |row: usize, value: Complex64| value * self.before[row];
        vectorize!(self.isa, |_simd| panel.read_columns(
            first_column,
            0..self.inputs(),
            lines,
            0,
            weigh
        ));
        let stride = lines.len() / GROUP;
        lines
            .chunks_exact_mut(stride)
            .zip(rows)
            .for_each(|(line, row)| self.transform(line, scratch, row));
    }

    /// Finishes the product for a line that starts with the input times `before`.
    fn transform(&self, line: &mut [Complex64], scratch: &mut [Complex64], out: &mut [Complex64]) {
        let (line, size) = (&mut line[..self.line_len()], self.fft.len());
        line[self.inputs()..].fill(Complex64::ZERO);
        let period = fold(line, size);
        self.fft.process_with_scratch(period, scratch);
        if let Some(Convolution { spectrum, inverse }) = &self.convolution {
            vectorize!(self.isa, |simd| multiply(simd, period, spectrum));
            inverse.process_with_scratch(period, scratch);
        }
        for (out, after) in out[..self.outputs()]
            .chunks_mut(size)
            .zip(self.after.chunks(size))
        {
            vectorize!(self.isa, |simd| multiply_into(simd, out, period, after));
        }
    }
}

impl fmt::Debug for LineTransform {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = if self.convolution.is_some() {
            "two FFTs"
        } else {
            "one FFT"
        };
        write!(
            formatter,
            "{} to {} by {count} of {}",
            self.inputs(),
            self.outputs(),
            self.fft.len()
        )
    }
}
