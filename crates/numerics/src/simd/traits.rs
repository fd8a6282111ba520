//! What every back end provides.

use std::ops::{Add, Div, Mul, Sub};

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
        // The sum lies between 2⁵² and 2⁵³, where doubles are whole numbers.
        let shift = self.splat(1.5 * (1u64 << 52) as f64);
        (value + shift) - shift
    }

    /// The square roots. The compiler makes one instruction of this loop.
    #[doc(hidden)]
    #[inline(always)]
    fn sqrt(self, value: Self::F64) -> Self::F64 {
        let mut lanes = [0.0; MAX_LANES];
        value.store(&mut lanes);
        for lane in &mut lanes[..Self::LANES] {
            *lane = lane.sqrt();
        }
        self.load(&lanes)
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
    /// `self · factor − term`, likewise.
    #[doc(hidden)]
    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        self * factor - term
    }
    /// The rounding error of `self * factor`, exactly.
    fn product_error(self, factor: Self) -> Self;
    /// `(a₀, b₀, a₁, b₁, …)` for `a = self`, over two vectors.
    fn interleave(self, b: Self) -> [Self; 2];
    /// The inverse of [`interleave`](Self::interleave).
    fn deinterleave(self, next: Self) -> [Self; 2];
    /// `[(a₀, b₀, a₂, b₂, …), (a₁, b₁, a₃, b₃, …)]`, which is its own inverse. It parts real from
    /// imaginary numbers in half the time of [`deinterleave`](Self::deinterleave), but not in their
    /// order.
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
