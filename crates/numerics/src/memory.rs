//! Large arrays, and quick ways into them.

use std::alloc::{Layout, handle_alloc_error};
use std::cell::RefCell;
use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicU64, Ordering};

use bytemuck::Pod;
use memmap2::MmapMut;
use num_complex::Complex64;

use crate::allocation::OutOfMemory;

const CACHE_LINE: usize = 64;
/// The bytes of a huge page.
pub const HUGE_PAGE: usize = 2 << 20;
/// Faulting in one huge page takes as long as about 400 kB of small ones.
const LEAST_MAPPED: usize = 400 << 10;
/// Each thread keeps this many mappings for its next buffers, each of at most this size. Clearing one takes a
/// fraction of the time of a fresh one, and parallel loops ask for the same scratch again and again.
const MOST_SPARES: usize = 2;
const LARGEST_SPARE: usize = 2 * HUGE_PAGE;

thread_local! {
    static SPARES: RefCell<Vec<MmapMut>> = const { RefCell::new(Vec::new()) };
}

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
        Self::try_zeroed(len).unwrap_or_else(|_| handle_alloc_error(layout))
    }

    /// `len` zeros.
    ///
    /// # Errors
    /// If the system refuses the memory, or its size overflows.
    pub fn try_zeroed(len: usize) -> Result<Self, OutOfMemory> {
        let refused = OutOfMemory::of::<T>(len);
        let bytes = Layout::array::<T>(len).map_err(|_| refused)?.size();
        let storage = if bytes < LEAST_MAPPED {
            zeroed_on_heap(bytes)
        } else {
            zeroed_on_huge_pages(bytes)
        };
        let (storage, offset) = storage.ok_or(refused)?;
        Ok(Self {
            storage,
            offset,
            bytes,
            element: PhantomData,
        })
    }

    /// A copy.
    ///
    /// # Errors
    /// If the system refuses the memory.
    pub fn try_clone(&self) -> Result<Self, OutOfMemory> {
        let mut copy = Self::try_zeroed(self.len())?;
        copy.copy_from_slice(self);
        Ok(copy)
    }
}

/// Storage that holds `bytes` zeros from a cache line on, and the offset of that line.
fn zeroed_on_heap(bytes: usize) -> Option<(Storage, usize)> {
    let heap: Vec<u8> = bytemuck::try_zeroed_vec(bytes + CACHE_LINE).ok()?;
    let offset = heap.as_ptr().align_offset(CACHE_LINE);
    Some((Storage::Heap(heap), offset))
}

/// Storage that holds `bytes` zeros from a huge page on, and the offset of that page.
fn zeroed_on_huge_pages(bytes: usize) -> Option<(Storage, usize)> {
    // The extra page leaves room to start on a boundary. A layout has at most `isize::MAX` bytes,
    // so the sum cannot overflow.
    let len = bytes.next_multiple_of(HUGE_PAGE) + HUGE_PAGE;
    let spare = take_spare(len);
    let is_dirty = spare.is_some();
    let mut map = spare.or_else(|| map_huge_pages(len))?;
    let offset = map.as_ptr().align_offset(HUGE_PAGE);
    if is_dirty {
        map[offset..][..bytes].fill(0);
    }
    Some((Storage::Mapped(map), offset))
}

fn map_huge_pages(len: usize) -> Option<MmapMut> {
    let map = MmapMut::map_anon(len).ok()?;
    // A kernel without huge pages refuses the advice, and small pages serve as well.
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::HugePage);
    Some(map)
}

fn take_spare(len: usize) -> Option<MmapMut> {
    let take = |spares: &mut Vec<MmapMut>| {
        Some(spares.remove(spares.iter().position(|spare| spare.len() == len)?))
    };
    SPARES
        .try_with(|spares| take(&mut spares.borrow_mut()))
        .ok()
        .flatten()
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        if let Storage::Mapped(map) =
            std::mem::replace(&mut self.storage, Storage::Heap(Vec::new()))
            && self.bytes <= LARGEST_SPARE
        {
            // A thread that is ending has no use for it.
            let _ = SPARES.try_with(|spares| {
                let mut spares = spares.borrow_mut();
                spares.insert(0, map);
                spares.truncate(MOST_SPARES);
            });
        }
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

/// Lines of equal length at equal distances within a slice. Their bounds are checked once for all.
#[derive(Clone, Copy)]
pub struct Strided<'a> {
    numbers: &'a [f64],
    sizes: [usize; 2],
    stride: usize,
}

/// The same, to write to.
pub struct StridedMut<'a> {
    numbers: &'a mut [f64],
    sizes: [usize; 2],
    stride: usize,
}

#[inline(always)]
fn check_lines(room: usize, [count, len]: [usize; 2], stride: usize) {
    let end = count
        .saturating_sub(1)
        .saturating_mul(stride)
        .saturating_add(len);
    assert!(end <= room, "the lines must lie within the slice");
}

impl<'a> Strided<'a> {
    /// `sizes[0]` lines of `sizes[1]` numbers.
    ///
    /// # Panics
    /// If they do not fit.
    #[inline(always)]
    pub fn new(numbers: &'a [f64], sizes: [usize; 2], stride: usize) -> Self {
        check_lines(numbers.len(), sizes, stride);
        Self {
            numbers,
            sizes,
            stride,
        }
    }

    /// # Panics
    /// If there is no such line.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn line(&self, index: usize) -> &'a [f64] {
        assert!(index < self.sizes[0]);
        // SAFETY: `new` checked that the last line fits, and this one starts no later.
        unsafe {
            self.numbers
                .get_unchecked(index * self.stride..index * self.stride + self.sizes[1])
        }
    }
}

impl<'a> StridedMut<'a> {
    /// As [`Strided::new`].
    #[inline(always)]
    pub fn new(numbers: &'a mut [f64], sizes: [usize; 2], stride: usize) -> Self {
        check_lines(numbers.len(), sizes, stride);
        Self {
            numbers,
            sizes,
            stride,
        }
    }

    /// As [`Strided::line`].
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn line(&mut self, index: usize) -> &mut [f64] {
        assert!(index < self.sizes[0]);
        // SAFETY: `new` checked that the last line fits, and this one starts no later.
        unsafe {
            self.numbers
                .get_unchecked_mut(index * self.stride..index * self.stride + self.sizes[1])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buffers_of_any_size_are_zeroed_aligned_and_writable() {
        for len in [0, 1, 1000, 30_000, 40_000, 30_000, LEAST_MAPPED] {
            let mut buffer = Buffer::<Complex64>::zeroed(len);
            assert_eq!(
                (buffer.len(), buffer.as_ptr().addr() % CACHE_LINE),
                (len, 0)
            );
            assert!(buffer.iter().all(|value| *value == Complex64::ZERO));
            let scatter = Scatter::new(&mut buffer);
            (0..len).for_each(|index| scatter.set(index, Complex64::new(index as f64, -1.0)));
            assert!(
                buffer
                    .clone()
                    .iter()
                    .zip(0..)
                    .all(|(value, index)| *value == Complex64::new(index.into(), -1.0))
            );
        }
    }

    #[test]
    fn sizes_that_no_machine_maps_are_refused() {
        for len in [1 << 56, usize::MAX / 32, usize::MAX] {
            let refused = Buffer::<Complex64>::try_zeroed(len).unwrap_err();
            assert_eq!(refused.bytes(), 16.0 * len as f64);
        }
    }

    #[test]
    fn lines_must_fit_their_slice() {
        let numbers = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
        assert_eq!(Strided::new(&numbers, [3, 2], 3).line(2), [6.0, 7.0]);
        for (sizes, stride) in [([3, 3], 3), ([4, 2], 3), ([3, 2], usize::MAX / 2 + 1)] {
            assert!(std::panic::catch_unwind(|| Strided::new(&numbers, sizes, stride)).is_err());
        }
    }
}
