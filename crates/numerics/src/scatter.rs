//! Writes from several threads to one array.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use num_complex::Complex64;

use crate::simd::prefetch;

/// An array that several threads fill at once, each at indices of its own.
pub struct Scatter<'a>(&'a [[AtomicU64; 2]]);

impl<'a> Scatter<'a> {
    /// Shares `values` for as long as the result lives.
    #[allow(unsafe_code)]
    pub fn new(values: &'a mut [Complex64]) -> Self {
        let start = values.as_mut_ptr().cast::<[AtomicU64; 2]>();
        assert!(start.is_aligned(), "atomics need eight-byte alignment");
        // SAFETY: the types have one size and accept any bits, the alignment is checked above, and
        // the exclusive borrow keeps every other access away for `'a`.
        Self(unsafe { std::slice::from_raw_parts(start, values.len()) })
    }

    /// Stores one value. A relaxed atomic store costs the same as a plain one.
    #[inline(always)]
    pub fn set(&self, index: usize, value: Complex64) {
        let [re, im] = &self.0[index];
        re.store(value.re.to_bits(), Ordering::Relaxed);
        im.store(value.im.to_bits(), Ordering::Relaxed);
    }

    /// Stores the next of `values` at each of `indices`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn write(&self, indices: Range<usize>, values: impl Iterator<Item = Complex64>) {
        for ([re, im], value) in self.0[indices].iter().zip(values) {
            re.store(value.re.to_bits(), Ordering::Relaxed);
            im.store(value.im.to_bits(), Ordering::Relaxed);
        }
    }

    /// Fills `out` with the values from index `first` on.
    #[doc(hidden)]
    #[inline(always)]
    pub fn read(&self, first: usize, out: &mut [Complex64]) {
        for ([re, im], value) in self.0[first..].iter().zip(out) {
            value.re = f64::from_bits(re.load(Ordering::Relaxed));
            value.im = f64::from_bits(im.load(Ordering::Relaxed));
        }
    }

    /// Announces a store, so that its cache miss overlaps other work.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        prefetch(self.0, index);
    }
}
