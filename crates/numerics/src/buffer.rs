//! Large arrays that are quick to make.

use std::alloc::{Layout, handle_alloc_error};
use std::cell::RefCell;
use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

use crate::allocation::{HUGE_PAGE, OutOfMemory};

const CACHE_LINE: usize = 64;
/// Faulting in one huge page takes as long as about 400 kB of small ones.
const LEAST_MAPPED: usize = 400 << 10;
/// Each thread keeps this many mappings for its next buffers. Clearing one takes a fraction of the
/// time of a fresh one, and parallel loops ask for the same scratch again and again.
const MOST_SPARES: usize = 2;
/// The largest buffer whose mapping is kept, which bounds what an idle thread holds.
const LARGEST_SPARE: usize = 2 * HUGE_PAGE;

thread_local! {
    /// The latest comes first.
    static SPARES: RefCell<Vec<MmapMut>> = const { RefCell::new(Vec::new()) };
}

/// A zeroed array that starts on a cache line and, if it is large, lies on huge pages.
///
/// The first write to fresh memory is the largest single cost of a small transform, and huge pages
/// cut it about fourfold.
///
/// ```
/// use arago_numerics::Buffer;
///
/// let mut values = Buffer::<f64>::try_zeroed(1000)?;
/// values[3] = 2.5;
/// assert_eq!(values.iter().sum::<f64>(), 2.5);
/// assert!(Buffer::<f64>::try_zeroed(usize::MAX).is_err());
/// # Ok::<(), arago_numerics::OutOfMemory>(())
/// ```
pub struct Buffer<T> {
    storage: Storage,
    /// Where the array starts in the storage, in bytes.
    offset: usize,
    bytes: usize,
    element: PhantomData<T>,
}

enum Storage {
    Heap(Vec<u8>),
    Mapped(MmapMut),
}

/// What a new buffer must hold.
#[derive(Clone, Copy, PartialEq)]
enum Contents {
    Zeros,
    Anything,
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
        Self::new(len, Contents::Zeros)
    }

    /// `len` values for a caller who writes each before reading it. They are zeros, or what an
    /// earlier buffer of this thread left behind.
    ///
    /// # Errors
    /// As for [`try_zeroed`](Self::try_zeroed).
    #[doc(hidden)]
    pub fn try_scratch(len: usize) -> Result<Self, OutOfMemory> {
        Self::new(len, Contents::Anything)
    }

    fn new(len: usize, contents: Contents) -> Result<Self, OutOfMemory> {
        let refused = OutOfMemory::of::<T>(len);
        let bytes = Layout::array::<T>(len).map_err(|_| refused)?.size();
        let storage = if bytes < LEAST_MAPPED {
            zeroed_on_heap(bytes)
        } else {
            on_huge_pages(bytes, contents)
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

/// Storage that holds `bytes` from a huge page on, and the offset of that page.
fn on_huge_pages(bytes: usize, contents: Contents) -> Option<(Storage, usize)> {
    // The extra page leaves room to start on a boundary. A layout has at most `isize::MAX` bytes,
    // so the sum cannot overflow.
    let len = bytes.next_multiple_of(HUGE_PAGE) + HUGE_PAGE;
    let spare = take_spare(len);
    let is_dirty = spare.is_some();
    let mut map = spare.or_else(|| map_huge_pages(len))?;
    let offset = map.as_ptr().align_offset(HUGE_PAGE);
    if is_dirty && contents == Contents::Zeros {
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

/// A mapping of `len` bytes that this thread has kept. A thread that is ending has none.
fn take_spare(len: usize) -> Option<MmapMut> {
    let take = |spares: &RefCell<Vec<MmapMut>>| {
        let mut spares = spares.borrow_mut();
        let index = spares.iter().position(|spare| spare.len() == len)?;
        Some(spares.remove(index))
    };
    SPARES.try_with(take).ok()?
}

fn keep_spare(map: MmapMut) {
    // A thread that is ending has no use for it.
    let _ = SPARES.try_with(|spares| {
        let mut spares = spares.borrow_mut();
        spares.insert(0, map);
        spares.truncate(MOST_SPARES);
    });
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        let storage = std::mem::replace(&mut self.storage, Storage::Heap(Vec::new()));
        if let Storage::Mapped(map) = storage
            && self.bytes <= LARGEST_SPARE
        {
            keep_spare(map);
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

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::scatter::Scatter;

    #[test]
    fn buffers_of_any_size_are_zeroed_aligned_and_writable() {
        let numbered = |index: usize| Complex64::new(index as f64, -1.0);
        // The mapped sizes follow one another, so that they get spares that were written to.
        for len in [0, 1, 1000, 30_000, 40_000, 30_000, LEAST_MAPPED] {
            let mut buffer = Buffer::<Complex64>::zeroed(len);
            assert_eq!(buffer.len(), len);
            assert_eq!(buffer.as_ptr().addr() % CACHE_LINE, 0);
            assert!(buffer.iter().all(|value| *value == Complex64::ZERO));

            let scatter = Scatter::new(&mut buffer);
            for index in 0..len {
                scatter.set(index, numbered(index));
            }
            for copy in [buffer.clone(), buffer.try_clone().unwrap()] {
                assert!(copy.iter().copied().eq((0..len).map(numbered)));
            }
        }
    }

    #[test]
    fn sizes_that_no_machine_maps_are_refused() {
        for len in [1 << 56, usize::MAX / 32, usize::MAX] {
            let refused = Buffer::<Complex64>::try_zeroed(len).unwrap_err();
            assert_eq!(refused.bytes(), 16.0 * len as f64);
        }
    }
}
