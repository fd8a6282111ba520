//! Allocation that returns an error where `Vec` would abort the process.

use std::fmt;

use bytemuck::Zeroable;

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
