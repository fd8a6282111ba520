//! Loops over long arrays that stop when the work is cancelled.
//!
//! A *run* is a stretch of consecutive values. The flag is read between runs, so that the loops
//! within them stay tight.

use arago_numerics::{Cancellation, try_with_capacity};
use rayon::prelude::*;

use crate::error::Error;

/// The values in a run. So many complex numbers stay in cache, and outweigh the cost of handing
/// them to a thread.
pub(crate) const RUN: usize = 4096;

/// Calls `work(first_index, run)` for each run of `values`, in parallel.
pub(crate) fn for_each_run<T: Send>(
    values: &mut [T],
    cancellation: &Cancellation,
    work: impl Fn(usize, &mut [T]) + Sync,
) -> Result<(), Error> {
    let runs = values.par_chunks_mut(RUN).enumerate();
    runs.try_for_each(|(number, run)| cancellation.check().map(|()| work(number * RUN, run)))?;
    Ok(())
}

/// The list of `value(index)` for each index below `count`, made on this thread.
pub(crate) fn tabulate<T>(
    count: usize,
    cancellation: &Cancellation,
    value: impl Fn(usize) -> T,
) -> Result<Vec<T>, Error> {
    let mut values = try_with_capacity(count)?;
    for first in (0..count).step_by(RUN) {
        cancellation.check()?;
        values.extend((first..count.min(first + RUN)).map(&value));
    }
    Ok(values)
}
