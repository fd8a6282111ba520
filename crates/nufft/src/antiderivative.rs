//! The running integral of a band-limited function, from its samples.
//!
//! Samples that fall smoothly to zero at both ends are one period of a finite Fourier series. Each
//! of its waves is integrated by dividing by its frequency, and the constant one gives a ramp. The
//! band need not lie about zero: a wave's index fixes its frequency up to whole cycles per sample,
//! and the middle of the band settles the rest.

use std::f64::consts::TAU;
use std::sync::Arc;

use arago_numerics::{
    Cancellation, Isa, OutOfMemory, multiply, multiply_into, try_with_capacity, vectorize,
};
use num_complex::Complex64;
use rayon::prelude::*;
use rustfft::{Fft, FftPlanner};

use crate::error::Error;
use crate::fft::{FftSize, Workspace, plan_fft};

/// A plan for `∫ f` from the middle sample of a line to others, with the step as the unit.
pub struct Antiderivative {
    factors: Vec<Complex64>,
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    /// `1/2πi·frequency` for each wave, over the length of the FFT.
    divisors: Vec<Complex64>,
    /// Whether the wave of index zero is a constant, and not an alias of one.
    has_constant: bool,
    cancellation: Cancellation,
}

impl Antiderivative {
    /// For the functions `f[j] = line[j]·factors[j]`, whose frequencies lie within half a cycle per
    /// sample of `middle_frequency`. The factors must taper them to zero at both ends.
    ///
    /// # Errors
    /// If the system refuses the memory, or the flag is raised.
    pub fn new(
        factors: Vec<Complex64>,
        middle_frequency: f64,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let period = FftSize::quickest(factors.len() as f64).len;
        let len = period as usize;
        // In cycles per period.
        let frequency_of = |index: usize| {
            let whole_cycles = (middle_frequency - index as f64 / period).round();
            index as f64 + whole_cycles * period
        };
        let mut divisors = try_with_capacity(len)?;
        divisors.extend((0..len).map(|index| match frequency_of(index) {
            0.0 => Complex64::ZERO,
            frequency => Complex64::new(0.0, -(TAU * frequency).recip()),
        }));

        let mut planner = FftPlanner::new();
        Ok(Self {
            factors,
            forward: plan_fft(&mut planner, len, -1.0, cancellation)?,
            inverse: plan_fft(&mut planner, len, 1.0, cancellation)?,
            divisors,
            has_constant: frequency_of(0) == 0.0,
            cancellation: cancellation.clone(),
        })
    }

    /// Overwrites the first `count` values of each of `lines` with integrals. Number `k` runs from
    /// the middle sample to the one `(k − ⌊count/2⌋)·stride` beyond it.
    ///
    /// # Errors
    /// If the system refuses the memory, or the flag is raised.
    ///
    /// # Panics
    /// If those samples lie beyond the line.
    pub fn execute(
        &self,
        lines: &mut [Complex64],
        count: usize,
        stride: usize,
    ) -> Result<(), Error> {
        lines.par_chunks_mut(self.factors.len()).try_for_each_init(
            || self.workspace(),
            |workspace, line| {
                self.cancellation.check()?;
                let workspace = workspace.as_mut().map_err(|refusal| *refusal)?;
                self.integrate(line, count, stride, workspace);
                Ok(())
            },
        )
    }

    fn workspace(&self) -> Result<Workspace, OutOfMemory> {
        let scratch_lens = [&self.forward, &self.inverse].map(|fft| fft.get_inplace_scratch_len());
        Workspace::new(self.divisors.len(), scratch_lens[0].max(scratch_lens[1]))
    }

    fn integrate(&self, line: &mut [Complex64], count: usize, stride: usize, room: &mut Workspace) {
        let period = &mut room.lines[..];
        let (samples, padding) = period.split_at_mut(line.len());
        vectorize!(Isa::best(), |simd| multiply_into(
            simd,
            samples,
            line,
            &self.factors
        ));
        padding.fill(Complex64::ZERO);

        self.forward.process_with_scratch(period, &mut room.scratch);
        let mean = if self.has_constant {
            period[0] / period.len() as f64
        } else {
            Complex64::ZERO
        };
        vectorize!(Isa::best(), |simd| multiply(simd, period, &self.divisors));
        self.inverse.process_with_scratch(period, &mut room.scratch);

        let middle = line.len() / 2;
        let first = middle - count / 2 * stride;
        for (number, integral) in line[..count].iter_mut().enumerate() {
            let sample = first + number * stride;
            let ramp = mean * (sample as f64 - middle as f64);
            *integral = (period[sample] - period[middle]) + ramp;
        }
    }
}

#[cfg(test)]
mod tests {
    use arago_numerics::cis;

    use super::*;

    #[test]
    fn the_slope_of_a_wave_packet_integrates_to_the_packet_in_any_band() {
        let place = |index: usize| index as f64 - 60.0;
        for frequency in [0.0, 0.13, -7.2, 1000.45] {
            let packet = |t: f64| cis(frequency * t) * (-t * t / 64.0).exp();
            let slope = |t: f64| packet(t) * Complex64::new(-t / 32.0, TAU * frequency);
            let mut line: Vec<_> = (0..121).map(|index| slope(place(index))).collect();

            let plan =
                Antiderivative::new(vec![Complex64::ONE; 121], frequency, &Cancellation::new());
            plan.unwrap().execute(&mut line, 8, 3).unwrap();
            for (number, integral) in line[..8].iter().enumerate() {
                let expected = packet(3.0 * (number as f64 - 4.0)) - packet(0.0);
                assert!((integral - expected).norm() < 1e-11, "{frequency}");
            }
        }
    }

    #[test]
    fn a_bell_integrates_to_its_area() {
        let bell = |index: usize| Complex64::from((-(index as f64 - 60.0).powi(2) / 64.0).exp());
        let mut line = vec![Complex64::ONE; 121];
        let plan = Antiderivative::new((0..121).map(bell).collect(), 0.1, &Cancellation::new());
        plan.unwrap().execute(&mut line, 3, 55).unwrap();
        let area = (64.0 * std::f64::consts::PI).sqrt();
        assert!((line[2] - line[0] - area).norm() < 1e-13);
    }
}
