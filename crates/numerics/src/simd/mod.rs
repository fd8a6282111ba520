//! One generic body for every instruction set.
//!
//! A kernel is an `#[inline(always)]` function over [`Simd`], and [`vectorize!`](crate::vectorize)
//! compiles it once for each back end. Closures inside a kernel do not inherit the instruction set
//! unless they are inlined, so kernels use plain loops.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;

use std::ops::{Add, Div, Mul, Sub};
use std::sync::OnceLock;

use num_complex::Complex64;

/// The most lanes of any back end. Arrays padded to a multiple of this suit them all.
pub const MAX_LANES: usize = 8;

/// Proof that the processor has an instruction set, and the only way to make its vectors.
pub trait Simd: Copy {
    /// Numbers in a vector: 2, 4 or 8.
    const LANES: usize;
    /// A vector of `f64`.
    type F64: Vector;

    /// `value` in every lane.
    fn splat(self, value: f64) -> Self::F64;
    /// The first `LANES` numbers of `from`.
    fn load(self, from: &[f64]) -> Self::F64;
    /// `re, im, re, im, …`
    fn splat_complex(self, value: Complex64) -> Self::F64;
    /// `a, a, b, b, …` for `a = from[0]`, `b = from[stride]`, …: real factors for complex numbers.
    fn load_doubled(self, from: &[f64], stride: usize) -> Self::F64;
    /// Runs `body` compiled for this instruction set.
    fn enable<R>(self, body: impl FnOnce() -> R) -> R;

    /// The nearest integers, for magnitudes below 2⁵¹.
    #[inline(always)]
    fn round(self, value: Self::F64) -> Self::F64 {
        let shift = self.splat(1.5 * (1u64 << 52) as f64);
        (value + shift) - shift
    }
}

/// Lane-wise arithmetic.
pub trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// Writes the lanes to the start of `to`.
    fn store(self, to: &mut [f64]);
    /// `self · factor + term`, fused where the processor can.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// The rounding error of `self * factor`, exactly.
    fn product_error(self, factor: Self) -> Self;
    /// `(a₀, b₀, a₁, b₁, …)` for `a = self`, over two vectors.
    fn interleave(self, b: Self) -> [Self; 2];
    /// The inverse of [`interleave`](Self::interleave).
    fn deinterleave(self, next: Self) -> [Self; 2];
    /// `[(a₀, b₀, a₂, b₂, …), (a₁, b₁, a₃, b₃, …)]`, which is its own inverse. It parts real from imaginary
    /// numbers in half the time of [`deinterleave`](Self::deinterleave), but not in their order.
    fn unpack(self, b: Self) -> [Self; 2];
    /// The sum of the lanes read as complex numbers.
    fn sum_complex(self) -> Complex64;

    /// The sum of the lanes.
    #[inline(always)]
    fn sum(self) -> f64 {
        let halves = self.sum_complex();
        halves.re + halves.im
    }
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Isa {
    /// What the compiler's target guarantees: SSE2 or NEON by default.
    Portable(portable::Portable),
    /// AVX2 with FMA.
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    /// AVX-512F.
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
}

impl Isa {
    /// Every instruction set that can run here, from the narrowest to the widest.
    pub fn available() -> Vec<Self> {
        let portable = std::iter::once(Self::Portable(portable::Portable));
        #[cfg(target_arch = "x86_64")]
        let portable = portable
            .chain(avx2::Avx2::detect().map(Self::Avx2))
            .chain(avx512::Avx512::detect().map(Self::Avx512));
        portable.collect()
    }

    /// The widest instruction set, or the available one that the variable `ARAGO_SIMD` names.
    pub fn best() -> Self {
        static BEST: OnceLock<Isa> = OnceLock::new();
        *BEST.get_or_init(|| {
            let available = Self::available();
            let wanted = std::env::var("ARAGO_SIMD").unwrap_or_default();
            *available
                .iter()
                .find(|isa| isa.name() == wanted)
                .unwrap_or(&available[available.len() - 1])
        })
    }

    /// `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable(_) => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
        }
    }
}

/// Evaluates an expression with `simd` bound to the back end of an [`Isa`], compiled for it.
#[macro_export]
macro_rules! vectorize {
    ($isa:expr, |$simd:ident| $body:expr) => {
        match $isa {
            $crate::Isa::Portable($simd) => $crate::Simd::enable(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::Isa::Avx2($simd) => $crate::Simd::enable(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::Isa::Avx512($simd) => $crate::Simd::enable(
                $simd,
                #[inline(always)]
                || $body,
            ),
        }
    };
}

/// Asks for the cache line of `values[index]`. An index out of range is harmless.
#[inline(always)]
#[allow(unsafe_code, unused_variables)]
pub fn prefetch<T>(values: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch never faults.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(values.as_ptr().wrapping_add(index).cast());
    }
}

/// The arithmetic operators of an x86 vector type, from the names of its intrinsics.
#[cfg(target_arch = "x86_64")]
macro_rules! operators {
    ($vector:ty: $($name:ident $method:ident $intrinsic:ident),*) => {$(
        impl std::ops::$name for $vector {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: a vector exists only if its instruction set was detected.
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    )*};
}
#[cfg(target_arch = "x86_64")]
use operators;

#[cfg(test)]
mod tests {
    use super::*;

    #[inline(always)]
    fn check_against_scalars<S: Simd>(simd: S) {
        let lanes = |vector: S::F64| {
            let mut out = vec![0.0; S::LANES];
            vector.store(&mut out);
            out
        };
        let expect = |value: &dyn Fn(usize) -> f64| (0..S::LANES).map(value).collect::<Vec<_>>();
        let v: Vec<f64> = (0..32).map(|i| f64::from(i * i) + 0.75).collect();
        let (a, b) = (simd.load(&v), simd.load(&v[S::LANES..]));
        let n = S::LANES;

        assert_eq!(
            lanes((a + b) * a - b / a),
            expect(&|i| (v[i] + v[n + i]) * v[i] - v[n + i] / v[i])
        );
        assert_eq!(lanes(a.mul_add(b, a)), expect(&|i| v[i] * v[n + i] + v[i]));
        assert_eq!(
            lanes(a.product_error(simd.splat(0.1))),
            expect(&|i| v[i].mul_add(0.1, -(v[i] * 0.1)))
        );
        assert_eq!(lanes(simd.round(a)), expect(&|i| v[i].round()));
        assert_eq!(lanes(simd.load_doubled(&v, 3)), expect(&|i| v[i / 2 * 3]));
        assert_eq!(
            lanes(simd.splat_complex(Complex64::new(0.0, 1.0))),
            expect(&|i| (i % 2) as f64)
        );
        assert_eq!(
            a.sum_complex(),
            v[..n].chunks(2).map(|z| Complex64::new(z[0], z[1])).sum()
        );
        let [even, odd] = a.deinterleave(b);
        assert_eq!(
            [lanes(even), lanes(odd)],
            [expect(&|i| v[2 * i]), expect(&|i| v[2 * i + 1])]
        );
        assert_eq!(even.interleave(odd).map(lanes).concat(), v[..2 * n]);
        assert_eq!(
            a.unpack(b).map(lanes),
            [0, 1].map(|part| expect(&|i| v[i % 2 * n + i / 2 * 2 + part]))
        );
    }

    #[test]
    fn every_back_end_agrees_with_scalar_arithmetic() {
        for isa in Isa::available() {
            vectorize!(isa, |simd| check_against_scalars(simd));
        }
    }
}
