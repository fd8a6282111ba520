//! The AVX-512 back end: eight lanes.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use num_complex::Complex64;

use super::operators::operators;
use super::traits::{Simd, Vector};

/// Only `detect` makes one, so it proves that the processor has the instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Avx512(());

/// Only that proof makes one, so it is a proof too.
#[derive(Clone, Copy)]
pub struct F64x8(__m512d);

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx512f").then_some(Self(()))
    }
}

impl Simd for Avx512 {
    const LANES: usize = 8;
    type F64 = F64x8;

    #[inline(always)]
    fn splat(self, value: f64) -> F64x8 {
        // SAFETY: `self` proves the instruction set.
        F64x8(unsafe { _mm512_set1_pd(value) })
    }

    #[inline(always)]
    fn load(self, from: &[f64]) -> F64x8 {
        // SAFETY: `self` proves the instruction set, and slicing checks the length.
        F64x8(unsafe { _mm512_loadu_pd(from[..8].as_ptr()) })
    }

    #[inline(always)]
    fn splat_complex(self, value: Complex64) -> F64x8 {
        // SAFETY: `self` proves the instruction set.
        F64x8(unsafe { _mm512_setr4_pd(value.re, value.im, value.re, value.im) })
    }

    #[inline(always)]
    fn load_doubled(self, from: &[f64], stride: usize) -> F64x8 {
        let a = from[0];
        let b = from[stride];
        let c = from[2 * stride];
        let d = from[3 * stride];
        // SAFETY: `self` proves the instruction set.
        F64x8(unsafe { _mm512_setr_pd(a, a, b, b, c, c, d, d) })
    }

    #[inline(always)]
    fn enable<R>(self, body: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f")]
        fn enabled<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        // SAFETY: `self` proves the instruction set.
        unsafe { enabled(body) }
    }
}

operators!(F64x8:
    Add add _mm512_add_pd,
    Sub sub _mm512_sub_pd,
    Mul mul _mm512_mul_pd,
    Div div _mm512_div_pd
);

impl Vector for F64x8 {
    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        // SAFETY: `self` proves the instruction set, and slicing checks the length.
        unsafe { _mm512_storeu_pd(to[..8].as_mut_ptr(), self.0) }
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        // SAFETY: `self` proves the instruction set.
        Self(unsafe { _mm512_fmadd_pd(self.0, factor.0, term.0) })
    }

    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        // SAFETY: `self` proves the instruction set.
        Self(unsafe { _mm512_fmsub_pd(self.0, factor.0, term.0) })
    }

    #[inline(always)]
    fn product_error(self, factor: Self) -> Self {
        // SAFETY: `self` proves the instruction set.
        Self(unsafe { _mm512_fmsub_pd(self.0, factor.0, (self * factor).0) })
    }

    #[inline(always)]
    fn interleave(self, b: Self) -> [Self; 2] {
        // Indices from 8 on pick the lanes of the second vector.
        // SAFETY: `self` proves the instruction set.
        unsafe {
            let low = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
            let high = _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15);
            [
                Self(_mm512_permutex2var_pd(self.0, low, b.0)),
                Self(_mm512_permutex2var_pd(self.0, high, b.0)),
            ]
        }
    }

    #[inline(always)]
    fn deinterleave(self, next: Self) -> [Self; 2] {
        // SAFETY: `self` proves the instruction set.
        unsafe {
            let even = _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14);
            let odd = _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15);
            [
                Self(_mm512_permutex2var_pd(self.0, even, next.0)),
                Self(_mm512_permutex2var_pd(self.0, odd, next.0)),
            ]
        }
    }

    #[inline(always)]
    fn unpack(self, b: Self) -> [Self; 2] {
        // SAFETY: `self` proves the instruction set.
        unsafe {
            [
                Self(_mm512_unpacklo_pd(self.0, b.0)),
                Self(_mm512_unpackhi_pd(self.0, b.0)),
            ]
        }
    }

    #[inline(always)]
    fn sum_complex(self) -> Complex64 {
        // SAFETY: `self` proves the instruction set.
        unsafe {
            let low_half = _mm512_castpd512_pd256(self.0);
            let high_half = _mm512_extractf64x4_pd::<1>(self.0);
            let half = _mm256_add_pd(low_half, high_half);
            let low = _mm256_castpd256_pd128(half);
            let high = _mm256_extractf128_pd::<1>(half);
            bytemuck::cast(_mm_add_pd(low, high))
        }
    }
}
