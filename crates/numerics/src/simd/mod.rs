//! One generic body for every instruction set.
//!
//! A vector loop is an `#[inline(always)]` function over [`Simd`], and
//! [`vectorize!`](crate::vectorize) compiles it once for each back end. Closures inside it do not
//! inherit the instruction set unless they are inlined, so such functions use plain loops.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod isa;
#[cfg(target_arch = "x86_64")]
mod operators;
mod portable;
mod traits;

pub use isa::Isa;
pub use traits::{MAX_LANES, Simd, Vector};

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

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::vectorize;

    #[inline(always)]
    fn check_against_scalars<S: Simd>(simd: S) {
        let lanes = |vector: S::F64| {
            let mut out = vec![0.0; S::LANES];
            vector.store(&mut out);
            out
        };
        let expect = |value: &dyn Fn(usize) -> f64| (0..S::LANES).map(value).collect::<Vec<_>>();
        let v: Vec<f64> = (0..32).map(|i| f64::from(i * i) + 0.75).collect();
        let a = simd.load(&v);
        let b = simd.load(&v[S::LANES..]);
        let n = S::LANES;

        assert_eq!(
            lanes((a + b) * a - b / a),
            expect(&|i| (v[i] + v[n + i]) * v[i] - v[n + i] / v[i])
        );
        assert_eq!(lanes(a.mul_sub(b, a)), expect(&|i| v[i] * v[n + i] - v[i]));
        assert_eq!(lanes(a.mul_add(b, a)), expect(&|i| v[i] * v[n + i] + v[i]));
        assert_eq!(
            lanes(a.product_error(simd.splat(0.1))),
            expect(&|i| v[i].mul_add(0.1, -(v[i] * 0.1)))
        );
        assert_eq!(lanes(simd.round(a)), expect(&|i| v[i].round()));
        assert_eq!(lanes(simd.sqrt(a)), expect(&|i| v[i].sqrt()));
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
