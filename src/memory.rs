//! Large vectors that fail with an error, where the standard library would abort.

use arago_numerics::{try_with_capacity, try_zeroed_vec};
use bytemuck::Zeroable;
use rayon::prelude::*;

use crate::control::Control;
use crate::error::{Error, Result};

/// The values between two looks at the cancellation: some 20 ms of the slowest conversion, a phase.
const BATCH: usize = 1 << 20;
/// Fewer values than this are not worth handing to another thread.
const LEAST_SHARE: usize = 1 << 15;

/// An empty vector with room for `len` elements.
pub fn with_room<T>(len: usize) -> Result<Vec<T>> {
    try_with_capacity(len).map_err(|refusal| Error::out_of_memory(refusal.bytes()))
}

/// A vector of `len` zeros. The system maps its pages only as they are written.
pub fn zeroed<T: Zeroable>(len: usize) -> Result<Vec<T>> {
    try_zeroed_vec(len).map_err(|refusal| Error::out_of_memory(refusal.bytes()))
}

/// `element` of each index below `len`.
pub fn tabulated<T: Send>(
    len: usize,
    element: impl Fn(usize) -> T + Sync,
    control: &Control,
) -> Result<Vec<T>> {
    let mut elements = with_room(len)?;
    for start in (0..len).step_by(BATCH) {
        control.check()?;
        let indices = (start..len.min(start + BATCH)).into_par_iter();
        elements.par_extend(indices.with_min_len(LEAST_SHARE).map(&element));
    }
    Ok(elements)
}

/// `convert` of each of `values`.
pub fn mapped<T: Sync, U: Send>(
    values: &[T],
    convert: impl Fn(&T) -> U + Sync,
    control: &Control,
) -> Result<Vec<U>> {
    tabulated(values.len(), |index| convert(&values[index]), control)
}
