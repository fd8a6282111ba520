//! Complex exponentials. Phases are in turns, because whole turns can be dropped exactly.

use std::f64::consts::TAU;

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;

use crate::{MAX_LANES, Simd, Vector};

/// `sin(πr)/r` and `cos(πr)` as polynomials in `r²`, good to 4e-18 for `|r| ≤ 1/2`.
const HALF_ANGLE: [[f64; 2]; 9] = [
    [std::f64::consts::PI, 1.0],
    [-5.167712780049969, -4.934802200544676],
    [2.5501640398773007, 4.058712126416497],
    [-0.5992645293189447, -1.335262768843447],
    [0.0821458865731029, 0.23533063012953284],
    [-0.007370430505916944, -0.025806888737002202],
    [0.0004662998161898394, 0.0019295562724817132],
    [-2.1903497074626018e-5, -0.00010456655338748738],
    [7.697826768224191e-7, 4.149564353942586e-6],
];

/// `exp(2πi·turns)`.
#[inline]
pub fn cis(turns: f64) -> Complex64 {
    Complex64::cis(TAU * (turns - turns.round()))
}

/// The real and imaginary parts of `exp(2πi·turns)` in every lane, to about 6e-16.
#[inline(always)]
pub fn cis_lanes<S: Simd>(simd: S, turns: S::F64) -> [S::F64; 2] {
    let rest = turns - simd.round(turns);
    let square = rest * rest;
    let (mut sine, mut cosine) = (simd.splat(HALF_ANGLE[8][0]), simd.splat(HALF_ANGLE[8][1]));
    for [of_sine, of_cosine] in HALF_ANGLE[..8].iter().rev() {
        sine = sine.mul_add(square, simd.splat(*of_sine));
        cosine = cosine.mul_add(square, simd.splat(*of_cosine));
    }
    sine = sine * rest;
    [(cosine - sine) * (cosine + sine), (sine + sine) * cosine]
}

/// `a·b` less the nearest integer, with no rounding error from the size of the product.
#[inline]
pub fn fractional_product(a: f64, b: f64) -> f64 {
    let product = a * b;
    (product - product.round()) + a.mul_add(b, -product)
}

/// Multiplies `values[j]` by `factor · exp(2πi·turns(j))`.
#[inline(always)]
pub fn rotate<S: Simd>(simd: S, values: &mut [Complex64], factor: Complex64, turns: impl Fn(usize) -> f64) {
    const BLOCK: usize = 16 * MAX_LANES;
    let (mut phases, mut rotations) = ([0.0; BLOCK], [Complex64::ZERO; BLOCK]);
    let (scale_re, scale_im) = (simd.splat(factor.re), simd.splat(factor.im));
    for (block, values) in values.chunks_mut(BLOCK).enumerate() {
        for (offset, phase) in phases[..values.len()].iter_mut().enumerate() {
            *phase = turns(block * BLOCK + offset);
        }
        let used = values.len().next_multiple_of(S::LANES);
        for (phase, to) in phases[..used].chunks_exact(S::LANES).zip(rotations.chunks_exact_mut(S::LANES)) {
            let [re, im] = cis_lanes(simd, simd.load(phase));
            store_parts::<S>([re * scale_re - im * scale_im, re.mul_add(scale_im, im * scale_re)], to);
        }
        multiply(simd, values, &rotations);
    }
}

/// Multiplies `values[j]` by `factors[j]`.
#[inline(always)]
pub fn multiply<S: Simd>(simd: S, values: &mut [Complex64], factors: &[Complex64]) {
    let whole = values.len() / S::LANES * S::LANES;
    for (value, factor) in values.chunks_exact_mut(S::LANES).zip(factors[..whole].chunks_exact(S::LANES)) {
        let ([a, b], [c, d]) = (load_parts(simd, value), load_parts(simd, factor));
        store_parts::<S>([a * c - b * d, a.mul_add(d, b * c)], value);
    }
    for (value, factor) in values[whole..].iter_mut().zip(&factors[whole..]) {
        *value *= factor;
    }
}

#[inline(always)]
fn load_parts<S: Simd>(simd: S, from: &[Complex64]) -> [S::F64; 2] {
    let from: &[f64] = cast_slice(from);
    simd.load(from).deinterleave(simd.load(&from[S::LANES..]))
}

#[inline(always)]
fn store_parts<S: Simd>([re, im]: [S::F64; 2], to: &mut [Complex64]) {
    let (to, [first, second]) = (cast_slice_mut(to), re.interleave(im));
    first.store(to);
    second.store(&mut to[S::LANES..]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Isa, vectorize};

    #[test]
    fn rotation_matches_the_standard_library() {
        let turns = |j: usize| (j as f64 - 1000.0) * 0.0123;
        let (start, factor) = (Complex64::new(0.6, 0.8), Complex64::new(0.0, -1.0));
        for isa in Isa::available() {
            let mut values = vec![start; 2003];
            vectorize!(isa, |simd| rotate(simd, &mut values, factor, turns));
            for (j, value) in values.iter().enumerate() {
                assert!((value - start * factor * cis(turns(j))).norm() < 1e-15, "{isa:?} at {j}");
            }
        }
    }

    #[test]
    fn fractional_product_keeps_the_bits_that_a_product_drops() {
        assert_eq!(fractional_product(1.0 + 2f64.powi(-52), 2f64.powi(40) + 1.0), 2f64.powi(-12) + 2f64.powi(-52));
    }
}
