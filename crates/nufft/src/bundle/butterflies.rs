//! The FFTs of a few values, with a negative sign, in every lane at once.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::{Add, Sub};

use arago_numerics::{Simd, Vector};
use num_complex::Complex64;

/// sin(2π/3).
const SINE_OF_THIRD: f64 = 0.866_025_403_784_438_6;
/// The cosines and the sines of 2π/5 and 4π/5.
const COSINES_OF_FIFTHS: [f64; 2] = [0.309_016_994_374_947_45, -0.809_016_994_374_947_5];
const SINES_OF_FIFTHS: [f64; 2] = [0.951_056_516_295_153_5, 0.587_785_252_292_473_1];

/// One complex number of each line of a bundle.
#[derive(Clone, Copy)]
pub(super) struct Lanes<V> {
    pub re: V,
    pub im: V,
}

impl<V: Vector> Lanes<V> {
    #[inline(always)]
    pub fn load<S: Simd<F64 = V>>(simd: S, from: &[f64]) -> Self {
        let from = &from[..2 * S::LANES];
        Self {
            re: simd.load(from),
            im: simd.load(&from[S::LANES..]),
        }
    }

    #[inline(always)]
    pub fn store<S: Simd<F64 = V>>(self, _: S, to: &mut [f64]) {
        let to = &mut to[..2 * S::LANES];
        self.re.store(to);
        self.im.store(&mut to[S::LANES..]);
    }

    #[inline(always)]
    pub fn times<S: Simd<F64 = V>>(self, simd: S, factor: &Complex64) -> Self {
        let re = simd.splat(factor.re);
        let im = simd.splat(factor.im);
        Self {
            re: self.re.mul_sub(re, self.im * im),
            im: self.re.mul_add(im, self.im * re),
        }
    }

    #[inline(always)]
    fn scaled(self, factor: V) -> Self {
        Self {
            re: self.re * factor,
            im: self.im * factor,
        }
    }

    /// `self · factor + term`.
    #[inline(always)]
    fn mul_add(self, factor: V, term: Self) -> Self {
        Self {
            re: self.re.mul_add(factor, term.re),
            im: self.im.mul_add(factor, term.im),
        }
    }

    /// `[self − i·other, self + i·other]`.
    #[inline(always)]
    fn cross(self, other: Self) -> [Self; 2] {
        let minus = Self {
            re: self.re + other.im,
            im: self.im - other.re,
        };
        let plus = Self {
            re: self.re - other.im,
            im: self.im + other.re,
        };
        [minus, plus]
    }
}

impl<V: Vector> Add for Lanes<V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            re: self.re + other.re,
            im: self.im + other.im,
        }
    }
}

impl<V: Vector> Sub for Lanes<V> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self {
            re: self.re - other.re,
            im: self.im - other.im,
        }
    }
}

/// Transforms 3, 4, 5 or 8 values in place.
#[inline(always)]
pub(super) fn butterfly<S: Simd>(simd: S, values: &mut [Lanes<S::F64>]) {
    match *values {
        [a, b, c] => values.copy_from_slice(&three(simd, [a, b, c])),
        [a, b, c, d] => values.copy_from_slice(&four([a, b, c, d])),
        [a, b, c, d, e] => values.copy_from_slice(&five(simd, [a, b, c, d, e])),
        [a, b, c, d, e, f, g, h] => {
            values.copy_from_slice(&eight(simd, [a, c, e, g], [b, d, f, h]));
        }
        _ => unreachable!("no stage has another radix"),
    }
}

#[inline(always)]
fn three<S: Simd>(simd: S, [a, b, c]: [Lanes<S::F64>; 3]) -> [Lanes<S::F64>; 3] {
    let sum = b + c;
    let cosine_part = sum.mul_add(simd.splat(-0.5), a);
    let sine_part = (b - c).scaled(simd.splat(SINE_OF_THIRD));
    let [first, second] = cosine_part.cross(sine_part);
    [a + sum, first, second]
}

#[inline(always)]
fn four<V: Vector>([a, b, c, d]: [Lanes<V>; 4]) -> [Lanes<V>; 4] {
    let even = a + c;
    let odd = b + d;
    let [first, third] = (a - c).cross(b - d);
    [even + odd, first, even - odd, third]
}

#[inline(always)]
fn five<S: Simd>(simd: S, [a, b, c, d, e]: [Lanes<S::F64>; 5]) -> [Lanes<S::F64>; 5] {
    let cosine = simd.splat(COSINES_OF_FIFTHS[0]);
    let double_cosine = simd.splat(COSINES_OF_FIFTHS[1]);
    let sine = simd.splat(SINES_OF_FIFTHS[0]);
    let double_sine = simd.splat(SINES_OF_FIFTHS[1]);
    // Values that lie equally far to either side of the first share a cosine and a sine.
    let near_sum = b + e;
    let far_sum = c + d;
    let near_difference = b - e;
    let far_difference = c - d;

    let cosine_part = near_sum.mul_add(cosine, far_sum.mul_add(double_cosine, a));
    let sine_part = near_difference.mul_add(sine, far_difference.scaled(double_sine));
    let [first, fourth] = cosine_part.cross(sine_part);

    let cosine_part = near_sum.mul_add(double_cosine, far_sum.mul_add(cosine, a));
    let sine_part = near_difference.scaled(double_sine) - far_difference.scaled(sine);
    let [second, third] = cosine_part.cross(sine_part);
    [a + near_sum + far_sum, first, second, third, fourth]
}

/// From the values at even places, and those at odd ones.
#[inline(always)]
fn eight<S: Simd>(
    simd: S,
    even: [Lanes<S::F64>; 4],
    odd: [Lanes<S::F64>; 4],
) -> [Lanes<S::F64>; 8] {
    let even = four(even);
    let odd = four(odd);
    // The odd half turns by eighths. Quarters of a turn are left to `cross`.
    let first = turned_by_an_eighth(simd, odd[1]);
    let [second, sixth] = even[2].cross(odd[2]);
    let [third, seventh] = even[3].cross(turned_by_an_eighth(simd, odd[3]));
    [
        even[0] + odd[0],
        even[1] + first,
        second,
        third,
        even[0] - odd[0],
        even[1] - first,
        sixth,
        seventh,
    ]
}

/// `value · (1 − i)/√2`.
#[inline(always)]
fn turned_by_an_eighth<S: Simd>(simd: S, value: Lanes<S::F64>) -> Lanes<S::F64> {
    let [turned, _] = value.cross(value);
    turned.scaled(simd.splat(FRAC_1_SQRT_2))
}
