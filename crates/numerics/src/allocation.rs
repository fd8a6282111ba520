//! Allocation that returns an error where `Vec` would abort the process.

use std::fmt;

use bytemuck::Zeroable;

/// The bytes of a huge page.
pub const HUGE_PAGE: usize = 2 << 20;

/// The system refused the memory for an array. Each crate's error converts from it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OutOfMemory {
    bytes: f64,
}

impl OutOfMemory {
    /// The refusal of `len` values of `T`.
    pub(crate) fn of<T>(len: usize) -> Self {
        Self {
            bytes: len as f64 * size_of::<T>() as f64,
        }
    }

    /// The size of the array in bytes, which may be more than a `usize` holds.
    pub fn bytes(&self) -> f64 {
        self.bytes
    }
}

impl fmt::Display for OutOfMemory {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gigabytes = self.bytes / 1e9;
        write!(formatter, "the system refused {gigabytes:.3} GB of memory")
    }
}

impl std::error::Error for OutOfMemory {}

/// A vector of `len` zeros. As with `vec![0; len]`, a large one is not touched until it is used.
///
/// # Errors
/// If the system refuses the memory, or its size overflows.
#[doc(hidden)]
pub fn try_zeroed_vec<T: Zeroable>(len: usize) -> Result<Vec<T>, OutOfMemory> {
    bytemuck::try_zeroed_vec(len).map_err(|()| OutOfMemory::of::<T>(len))
}

/// Asks that the memory of a large vector, its spare room included, lie on huge pages. That cuts
/// the cost of the first write about fourfold, so it is for a vector that is about to be filled.
#[doc(hidden)]
#[allow(unsafe_code, unused_variables)]
pub fn prefer_huge_pages<T>(values: &mut Vec<T>) {
    #[cfg(target_os = "linux")]
    {
        let start = values.as_mut_ptr().cast::<u8>();
        let lead = start.align_offset(HUGE_PAGE);
        let bytes = (values.capacity() * size_of::<T>()).saturating_sub(lead);
        let whole_pages = bytes / HUGE_PAGE * HUGE_PAGE;
        if whole_pages > 0 {
            let first_page = start.wrapping_add(lead).cast();
            // SAFETY: the pages lie within the vector's allocation, and this advice changes no
            // contents. A kernel without huge pages refuses it, and small pages serve as well.
            unsafe { libc::madvise(first_page, whole_pages, libc::MADV_HUGEPAGE) };
        }
    }
}

/// An empty vector with room for `len` values.
///
/// # Errors
/// If the system refuses the memory, or its size overflows.
#[doc(hidden)]
pub fn try_with_capacity<T>(len: usize) -> Result<Vec<T>, OutOfMemory> {
    let mut values = Vec::new();
    match values.try_reserve_exact(len) {
        Ok(()) => Ok(values),
        Err(_) => Err(OutOfMemory::of::<T>(len)),
    }
}
