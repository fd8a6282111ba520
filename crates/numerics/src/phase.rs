//! Complex exponentials. Phases are in turns, because whole turns can be dropped exactly.

use std::f64::consts::TAU;

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;

use crate::simd::{MAX_LANES, Simd, Vector};

/// `sin(πr)/r` and `cos(πr)` as polynomials in `r²`, lowest power first. They are good to 4e-18 for
/// `|r| ≤ 1/2`.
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
    let [parts] = cis_vectors(simd, [turns]);
    parts
}

/// The same for several vectors, whose chains of multiply-adds run side by side.
#[doc(hidden)]
#[inline(always)]
pub fn cis_vectors<S: Simd, const N: usize>(simd: S, turns: [S::F64; N]) -> [[S::F64; 2]; N] {
    let mut rests = turns;
    let mut squares = turns;
    for v in 0..N {
        rests[v] = turns[v] - simd.round(turns[v]);
        squares[v] = rests[v] * rests[v];
    }
    let [lower_terms @ .., [of_sine, of_cosine]] = &HALF_ANGLE;
    let mut parts = [[simd.splat(*of_sine), simd.splat(*of_cosine)]; N];
    for [of_sine, of_cosine] in lower_terms.iter().rev() {
        for ([sine, cosine], &square) in parts.iter_mut().zip(&squares) {
            *sine = sine.mul_add(square, simd.splat(*of_sine));
            *cosine = cosine.mul_add(square, simd.splat(*of_cosine));
        }
    }
    for (parts, &rest) in parts.iter_mut().zip(&rests) {
        let sine = parts[0] * rest;
        let cosine = parts[1];
        // Half the angle needs no reduction by quadrant, and the double-angle formulas do the rest.
        *parts = [(cosine - sine) * (cosine + sine), (sine + sine) * cosine];
    }
    parts
}

/// `a·b` less the nearest integer, with no rounding error from the size of the product.
#[inline]
pub fn fractional_product(a: f64, b: f64) -> f64 {
    let product = a * b;
    (product - product.round()) + a.mul_add(b, -product)
}

/// Multiplies `values[j]` by `factor · exp(2πi·turns(j))`.
#[inline(always)]
pub fn rotate<S: Simd>(
    simd: S,
    values: &mut [Complex64],
    factor: Complex64,
    turns: impl Fn(usize) -> f64,
) {
    // Phases are gathered a block at a time, so that `turns` stays out of the vector loop.
    const BLOCK: usize = 16 * MAX_LANES;
    let mut phases = [0.0; BLOCK];
    let factor = [simd.splat(factor.re), simd.splat(factor.im)];
    for (block, values) in values.chunks_mut(BLOCK).enumerate() {
        for (offset, phase) in phases[..values.len()].iter_mut().enumerate() {
            *phase = turns(block * BLOCK + offset);
        }
        let (whole, rest) = values.split_at_mut(values.len() / S::LANES * S::LANES);
        let vectors = whole.chunks_exact_mut(S::LANES);
        for (values, phases) in vectors.zip(phases.chunks_exact(S::LANES)) {
            rotate_lanes(simd, values, factor, phases);
        }
        if !rest.is_empty() {
            let mut padded = [Complex64::ZERO; MAX_LANES];
            padded[..rest.len()].copy_from_slice(rest);
            rotate_lanes(simd, &mut padded, factor, &phases[whole.len()..]);
            rest.copy_from_slice(&padded[..rest.len()]);
        }
    }
}

#[inline(always)]
fn rotate_lanes<S: Simd>(simd: S, values: &mut [Complex64], factor: [S::F64; 2], phases: &[f64]) {
    let [first, second] = load_complex(simd, values);
    let scaled = product_of_parts(first.deinterleave(second), factor);
    let [re, im] = product_of_parts(scaled, cis_lanes(simd, simd.load(phases)));
    store_complex::<S>(re.interleave(im), values);
}

/// Multiplies `values[j]` by `factors[j]`.
#[inline(always)]
pub fn multiply<S: Simd>(simd: S, values: &mut [Complex64], factors: &[Complex64]) {
    let whole = values.len() / S::LANES * S::LANES;
    let factor_vectors = factors[..whole].chunks_exact(S::LANES);
    for (value, factor) in values.chunks_exact_mut(S::LANES).zip(factor_vectors) {
        let product = complex_product(load_complex(simd, value), load_complex(simd, factor));
        store_complex::<S>(product, value);
    }
    for (value, factor) in values[whole..].iter_mut().zip(&factors[whole..]) {
        *value *= factor;
    }
}

/// Sets `out[j]` to `values[j] · factors[j]`.
#[inline(always)]
pub fn multiply_into<S: Simd>(
    simd: S,
    out: &mut [Complex64],
    values: &[Complex64],
    factors: &[Complex64],
) {
    let whole = out.len() / S::LANES * S::LANES;
    let inputs = values[..whole]
        .chunks_exact(S::LANES)
        .zip(factors[..whole].chunks_exact(S::LANES));
    for (out, (value, factor)) in out.chunks_exact_mut(S::LANES).zip(inputs) {
        let product = complex_product(load_complex(simd, value), load_complex(simd, factor));
        store_complex::<S>(product, out);
    }
    for index in whole..out.len() {
        out[index] = values[index] * factors[index];
    }
}

/// The products of `LANES` complex numbers, which lie in two vectors as they do in memory.
#[inline(always)]
pub fn complex_product<V: Vector>([a, b]: [V; 2], [c, d]: [V; 2]) -> [V; 2] {
    let [re, im] = product_of_parts(a.unpack(b), c.unpack(d));
    re.unpack(im)
}

/// The same with the real parts in one vector, and the imaginary parts in the other.
#[doc(hidden)]
#[inline(always)]
pub fn product_of_parts<V: Vector>([a, b]: [V; 2], [c, d]: [V; 2]) -> [V; 2] {
    [a.mul_sub(c, b * d), a.mul_add(d, b * c)]
}

/// The first `LANES` numbers of `from`.
#[inline(always)]
pub fn load_complex<S: Simd>(simd: S, from: &[Complex64]) -> [S::F64; 2] {
    let from: &[f64] = cast_slice(&from[..S::LANES]);
    [simd.load(from), simd.load(&from[S::LANES..])]
}

/// Overwrites the first `LANES` numbers of `to`.
#[inline(always)]
pub fn store_complex<S: Simd>([first, second]: [S::F64; 2], to: &mut [Complex64]) {
    let to = cast_slice_mut(&mut to[..S::LANES]);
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
        let start = Complex64::new(0.6, 0.8);
        let factor = Complex64::new(0.0, -1.0);
        for isa in Isa::available() {
            let mut values = vec![start; 2003];
            vectorize!(isa, |simd| rotate(simd, &mut values, factor, turns));
            for (j, value) in values.iter().enumerate() {
                assert!(
                    (value - start * factor * cis(turns(j))).norm() < 1e-15,
                    "{isa:?} at {j}"
                );
            }
        }
    }

    #[test]
    fn fractional_product_keeps_the_bits_that_a_product_drops() {
        assert_eq!(
            fractional_product(1.0 + 2f64.powi(-52), 2f64.powi(40) + 1.0),
            2f64.powi(-12) + 2f64.powi(-52)
        );
    }
}
