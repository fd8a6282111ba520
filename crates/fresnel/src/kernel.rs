//! The Rayleigh–Sommerfeld kernel, which the lit shape is convolved with beyond the paraxial.

use std::f64::consts::TAU;

use arago_numerics::{Isa, MAX_LANES, Simd, Vector, cis_lanes, store_complex, vectorize};
use num_complex::Complex64;

use crate::optics::Optics;

/// The paths of this many values are found before their phases. Each of the two loops is then short
/// enough for the processor to overlap its rounds.
const STAGE: usize = 8 * MAX_LANES;

/// `(z/ρ²)·(1/2πρ − i/λ)·exp(2πi(ρ − z)/λ)`, where `ρ² = z² + r²` for a sideways step `r`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernel {
    distance: f64,
    wavelength: f64,
}

impl Kernel {
    pub fn new(optics: &Optics, lambda_z: f64) -> Self {
        Self {
            distance: optics.distance,
            wavelength: optics.wavelength(lambda_z),
        }
    }

    /// Sets each of `values` to the kernel at `r² = squares[index] + more`.
    pub fn fill(&self, squares: &[f64], more: f64, values: &mut [Complex64]) {
        let (whole_squares, last_squares) = squares[..values.len()].as_chunks::<STAGE>();
        let (whole_values, last_values) = values.as_chunks_mut::<STAGE>();
        vectorize!(Isa::best(), |simd| {
            for (squares, values) in whole_squares.iter().zip(whole_values) {
                self.fill_stage(simd, squares, more, values);
            }
            if !last_squares.is_empty() {
                let mut squares = [0.0; STAGE];
                let mut values = [Complex64::ZERO; STAGE];
                squares[..last_squares.len()].copy_from_slice(last_squares);
                self.fill_stage(simd, &squares, more, &mut values);
                last_values.copy_from_slice(&values[..last_squares.len()]);
            }
        });
    }

    #[inline(always)]
    fn fill_stage<S: Simd>(
        &self,
        simd: S,
        squares: &[f64; STAGE],
        more: f64,
        values: &mut [Complex64; STAGE],
    ) {
        let z = simd.splat(self.distance);
        let wavelength = simd.splat(self.wavelength);
        let mut turns = [0.0; STAGE];
        let mut reciprocals = [0.0; STAGE];
        for lane in (0..STAGE).step_by(S::LANES) {
            let square = simd.load(&squares[lane..]) + simd.splat(more);
            let rho = simd.sqrt(z.mul_add(z, square));
            // ρ − z is taken as (ρ² − z²)/(ρ + z), which does not cancel at small angles.
            (square / ((rho + z) * wavelength)).store(&mut turns[lane..]);
            (simd.splat(1.0) / rho).store(&mut reciprocals[lane..]);
        }
        for lane in (0..STAGE).step_by(S::LANES) {
            let [cosine, sine] = cis_lanes(simd, simd.load(&turns[lane..]));
            let per_rho = simd.load(&reciprocals[lane..]);
            let obliquity = z * per_rho * per_rho;
            let near_term = obliquity * per_rho * simd.splat(TAU.recip());
            let far_term = obliquity * simd.splat(self.wavelength.recip());
            let real = near_term.mul_add(cosine, far_term * sine);
            let imaginary = near_term * sine - far_term * cosine;
            store_complex::<S>(real.interleave(imaginary), &mut values[lane..]);
        }
    }
}
