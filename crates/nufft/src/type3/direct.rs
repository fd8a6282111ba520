//! A type 3 transform, term by term.

use arago_numerics::{Cancellation, Cancelled};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::checks::ITEMS_PER_CHECK;
use crate::error::Error;
use crate::memory::try_copy;
use crate::options::Sign;
use crate::points::Points;

#[derive(Debug)]
pub(super) struct DirectSum<const D: usize> {
    sign: f64,
    points: Vec<[f64; D]>,
    frequencies: Vec<[f64; D]>,
}

impl<const D: usize> DirectSum<D> {
    pub fn new(
        sign: Sign,
        points: &Points<D>,
        frequencies: &Points<D>,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        Ok(Self {
            sign: sign.value(),
            points: try_copy(&points.points, cancellation)?,
            frequencies: try_copy(&frequencies.points, cancellation)?,
        })
    }

    pub fn execute(
        &self,
        strengths: &[Complex64],
        sums: &mut [Complex64],
        cancellation: &Cancellation,
    ) -> Result<(), Cancelled> {
        let outputs = sums.par_iter_mut().zip(&self.frequencies);
        outputs.try_for_each(|(sum, frequency)| {
            *sum = self.sum_at(frequency, strengths, cancellation)?;
            Ok(())
        })
    }

    fn sum_at(
        &self,
        frequency: &[f64; D],
        strengths: &[Complex64],
        cancellation: &Cancellation,
    ) -> Result<Complex64, Cancelled> {
        let mut sum = Complex64::ZERO;
        let mut start = 0;
        // Even a sum of no terms looks at the flag, since there may be very many such sums.
        loop {
            cancellation.check()?;
            let end = self.points.len().min(start + ITEMS_PER_CHECK);
            for (point, strength) in self.points[start..end].iter().zip(&strengths[start..end]) {
                let phase: f64 = (0..D).map(|axis| frequency[axis] * point[axis]).sum();
                sum += strength * Complex64::cis(self.sign * phase);
            }
            if end == self.points.len() {
                return Ok(sum);
            }
            start = end;
        }
    }
}
