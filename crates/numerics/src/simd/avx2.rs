//! The AVX2 back end: four lanes.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use num_complex::Complex64;

use super::operators::operators;
use super::traits::{Simd, Vector};

/// Only `detect` makes one, so it proves that the processor has the instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Avx2(());

/// Only that proof makes one, so it is a proof too.
#[derive(Clone, Copy)]
pub struct F64x4(__m256d);

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }
}

impl Simd for Avx2 {
    const LANES: usize = 4;
    type F64 = F64x4;

    #[inline(always)]
    fn splat(self, value: f64) -> F64x4 {
        // SAFETY: `self` proves the instruction set.
        F64x4(unsafe { _mm256_set1_pd(value) })
    }

    #[inline(always)]
    fn load(self, from: &[f64]) -> F64x4 {
        // SAFETY: `self` proves the instruction set, and slicing checks the length.
        F64x4(unsafe { _mm256_loadu_pd(from[..4].as_ptr()) })
    }

    #[inline(always)]
    fn splat_complex(self, value: Complex64) -> F64x4 {
        // SAFETY: `self` proves the instruction set.
        F64x4(unsafe { _mm256_setr_pd(value.re, value.im, value.re, value.im) })
    }

    #[inline(always)]
    fn load_doubled(self, from: &[f64], stride: usize) -> F64x4 {
        // SAFETY: `self` proves the instruction set.
        F64x4(unsafe {
            _mm256_blend_pd::<0b1100>(_mm256_set1_pd(from[0]), _mm256_set1_pd(from[stride]))
        })
    }

    #[inline(always)]
    fn enable<R>(self, body: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma")]
        fn enabled<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        // SAFETY: `self` proves the instruction set.
        unsafe { enabled(body) }
    }
}

operators!(F64x4:
    Add add _mm256_add_pd,
    Sub sub _mm256_sub_pd,
    Mul mul _mm256_mul_pd,
    Div div _mm256_div_pd
);

impl Vector for F64x4 {
    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        // SAFETY: `self` proves the instruction set, and slicing checks the length.
        unsafe { _mm256_storeu_pd(to[..4].as_mut_ptr(), self.0) }
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        // SAFETY: `self` proves the instruction set.
        Self(unsafe { _mm256_fmadd_pd(self.0, factor.0, term.0) })
    }

    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        // SAFETY: `self` proves the instruction set.
        Self(unsafe { _mm256_fmsub_pd(self.0, factor.0, term.0) })
    }

    #[inline(always)]
    fn product_error(self, factor: Self) -> Self {
        // SAFETY: `self` proves the instruction set.
        Self(unsafe { _mm256_fmsub_pd(self.0, factor.0, (self * factor).0) })
    }

    #[inline(always)]
    fn interleave(self, b: Self) -> [Self; 2] {
        // Unpacking stays within each half of a vector. The permutation 0x20 then joins the low
        // halves of two vectors, and 0x31 their high halves.
        // SAFETY: `self` proves the instruction set.
        unsafe {
            let low = _mm256_unpacklo_pd(self.0, b.0);
            let high = _mm256_unpackhi_pd(self.0, b.0);
            [
                Self(_mm256_permute2f128_pd::<0x20>(low, high)),
                Self(_mm256_permute2f128_pd::<0x31>(low, high)),
            ]
        }
    }

    #[inline(always)]
    fn deinterleave(self, next: Self) -> [Self; 2] {
        // SAFETY: `self` proves the instruction set.
        unsafe {
            let low = _mm256_permute2f128_pd::<0x20>(self.0, next.0);
            let high = _mm256_permute2f128_pd::<0x31>(self.0, next.0);
            [
                Self(_mm256_unpacklo_pd(low, high)),
                Self(_mm256_unpackhi_pd(low, high)),
            ]
        }
    }

    #[inline(always)]
    fn unpack(self, b: Self) -> [Self; 2] {
        // SAFETY: `self` proves the instruction set.
        unsafe {
            [
                Self(_mm256_unpacklo_pd(self.0, b.0)),
                Self(_mm256_unpackhi_pd(self.0, b.0)),
            ]
        }
    }

    #[inline(always)]
    fn sum_complex(self) -> Complex64 {
        // SAFETY: `self` proves the instruction set.
        unsafe {
            let low = _mm256_castpd256_pd128(self.0);
            let high = _mm256_extractf128_pd::<1>(self.0);
            bytemuck::cast(_mm_add_pd(low, high))
        }
    }
}
