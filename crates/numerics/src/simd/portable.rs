//! The portable back end: two lanes, in whatever instructions the compiler's target guarantees.

use num_complex::Complex64;
use wide::f64x2;

use super::traits::{Simd, Vector};

/// 2²⁷ + 1, which splits the 53 bits of a double in two.
const SPLITTER: f64 = 134_217_729.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Portable;

impl Simd for Portable {
    const LANES: usize = 2;
    type F64 = f64x2;

    #[inline(always)]
    fn splat(self, value: f64) -> f64x2 {
        f64x2::splat(value)
    }

    #[inline(always)]
    fn load(self, from: &[f64]) -> f64x2 {
        let from = &from[..2];
        f64x2::from_array([from[0], from[1]])
    }

    #[inline(always)]
    fn splat_complex(self, value: Complex64) -> f64x2 {
        f64x2::from_array([value.re, value.im])
    }

    #[inline(always)]
    fn load_doubled(self, from: &[f64], _stride: usize) -> f64x2 {
        f64x2::splat(from[0])
    }

    #[inline(always)]
    fn enable<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }
}

impl Vector for f64x2 {
    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        to[..2].copy_from_slice(self.as_array());
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        f64x2::mul_add(self, factor, term)
    }

    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        f64x2::mul_sub(self, factor, term)
    }

    /// Dekker's product, since the target may have no fused multiply-add.
    #[inline(always)]
    fn product_error(self, factor: Self) -> Self {
        let (a_high, a_low) = split(self);
        let (b_high, b_low) = split(factor);
        (a_high * b_high - self * factor) + a_high * b_low + a_low * b_high + a_low * b_low
    }

    #[inline(always)]
    fn interleave(self, b: Self) -> [Self; 2] {
        f64x2::transpose([self, b])
    }

    #[inline(always)]
    fn deinterleave(self, next: Self) -> [Self; 2] {
        f64x2::transpose([self, next])
    }

    #[inline(always)]
    fn unpack(self, b: Self) -> [Self; 2] {
        f64x2::transpose([self, b])
    }

    #[inline(always)]
    fn sum_complex(self) -> Complex64 {
        let [re, im] = self.to_array();
        Complex64::new(re, im)
    }
}

/// A high and a low part that add up to `value`, each so short that products of parts are exact.
#[inline(always)]
fn split(value: f64x2) -> (f64x2, f64x2) {
    let scaled = value * f64x2::splat(SPLITTER);
    let high = scaled - (scaled - value);
    (high, value - high)
}
