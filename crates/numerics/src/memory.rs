//! Large arrays, and writing to them from several threads.

use std::alloc::{Layout, handle_alloc_error};
use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicU64, Ordering};

use bytemuck::Pod;
use memmap2::MmapMut;
use num_complex::Complex64;

const CACHE_LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;
/// Faulting in one huge page takes as long as about 400 kB of small ones.
const LEAST_MAPPED: usize = 400 << 10;

/// A zeroed array that starts on a cache line and, if it is large, lies on huge pages.
///
/// The first write to fresh memory is the largest single cost of a small transform, and huge pages
/// cut it about fourfold.
pub struct Buffer<T> {
    storage: Storage,
    offset: usize,
    bytes: usize,
    element: PhantomData<T>,
}

enum Storage {
    Heap(Vec<u8>),
    Mapped(MmapMut),
}

impl<T: Pod> Buffer<T> {
    /// `len` zeros. Like `Vec`, it aborts if the memory is not to be had.
    pub fn zeroed(len: usize) -> Self {
        let layout = Layout::array::<T>(len).expect("callers bound their sizes");
        let bytes = layout.size();
        let (storage, offset) = if bytes < LEAST_MAPPED {
            let heap = vec![0; bytes + CACHE_LINE];
            let offset = heap.as_ptr().align_offset(CACHE_LINE);
            (Storage::Heap(heap), offset)
        } else {
            let map = MmapMut::map_anon(bytes.next_multiple_of(HUGE_PAGE) + HUGE_PAGE)
                .unwrap_or_else(|_| handle_alloc_error(layout));
            // A kernel without huge pages refuses the advice, and small pages serve as well.
            #[cfg(target_os = "linux")]
            let _ = map.advise(memmap2::Advice::HugePage);
            let offset = map.as_ptr().align_offset(HUGE_PAGE);
            (Storage::Mapped(map), offset)
        };
        Self { storage, offset, bytes, element: PhantomData }
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        let bytes: &[u8] = match &self.storage {
            Storage::Heap(heap) => heap,
            Storage::Mapped(map) => map,
        };
        bytemuck::cast_slice(&bytes[self.offset..][..self.bytes])
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        let bytes: &mut [u8] = match &mut self.storage {
            Storage::Heap(heap) => heap,
            Storage::Mapped(map) => map,
        };
        bytemuck::cast_slice_mut(&mut bytes[self.offset..][..self.bytes])
    }
}

impl<T: Pod> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::zeroed(self.len());
        copy.copy_from_slice(self);
        copy
    }
}

impl<T: Pod> fmt::Debug for Buffer<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Buffer of {}", self.len())
    }
}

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

    /// Announces a store, so that its cache miss overlaps other work.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        crate::prefetch(self.0, index);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buffers_of_any_size_are_zeroed_aligned_and_writable() {
        for len in [0, 1, 1000, LEAST_MAPPED] {
            let mut buffer = Buffer::<Complex64>::zeroed(len);
            assert_eq!((buffer.len(), buffer.as_ptr().addr() % CACHE_LINE), (len, 0));
            assert!(buffer.iter().all(|value| *value == Complex64::ZERO));
            let scatter = Scatter::new(&mut buffer);
            (0..len).for_each(|index| scatter.set(index, Complex64::new(index as f64, -1.0)));
            assert!(buffer.clone().iter().zip(0..).all(|(value, index)| *value == Complex64::new(index.into(), -1.0)));
        }
    }
}
