//! Filling vectors as large as the problem: without aborting, and with an eye on the cancellation.

use arago_numerics::Cancellation;
use rayon::prelude::*;

use crate::error::Error;

/// The values made between looks at the cancellation. None takes more than a few microseconds.
pub(super) const VALUES_PER_CHECK: usize = 2048;

/// Makes room for `additional` more values. The capacity at least doubles when it grows.
#[inline]
pub(super) fn reserve<T>(values: &mut Vec<T>, additional: usize) -> Result<(), Error> {
    values.try_reserve(additional).map_err(|_| {
        let count = values.len() as f64 + additional as f64;
        Error::OutOfMemory {
            bytes: count * size_of::<T>() as f64,
        }
    })
}

/// Appends `value(index)` for each index below `count`.
#[inline]
pub(super) fn push_tabulated<T>(
    values: &mut Vec<T>,
    count: usize,
    cancellation: &Cancellation,
    value: impl Fn(usize) -> T,
) -> Result<(), Error> {
    reserve(values, count)?;
    for start in (0..count).step_by(VALUES_PER_CHECK) {
        cancellation.check()?;
        let end = count.min(start + VALUES_PER_CHECK);
        values.extend((start..end).map(&value));
    }
    Ok(())
}

/// Appends `value(source)` for each of `sources`.
#[inline]
pub(super) fn push_mapped<S, T>(
    values: &mut Vec<T>,
    sources: &[S],
    cancellation: &Cancellation,
    value: impl Fn(&S) -> T,
) -> Result<(), Error> {
    reserve(values, sources.len())?;
    for chunk in sources.chunks(VALUES_PER_CHECK) {
        cancellation.check()?;
        values.extend(chunk.iter().map(&value));
    }
    Ok(())
}

/// The results of `work` on each task, in order, or the first error in that order.
pub(super) fn in_parallel<Task, T: Send>(
    tasks: impl IntoParallelIterator<Item = Task>,
    work: impl Fn(Task) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let outcomes: Vec<_> = tasks.into_par_iter().map(&work).collect();
    outcomes.into_iter().collect()
}

/// The result of a call that nobody can cancel, and whose signature has no room for an error.
///
/// # Panics
/// If the memory ran out.
pub(super) fn or_panic<T>(result: Result<T, Error>) -> T {
    result.unwrap_or_else(|error| panic!("{error}"))
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn a_vector_that_no_machine_holds_is_an_error() {
        let count = 1 << 58;
        let outcome = push_tabulated(&mut Vec::new(), count, &Cancellation::new(), |_| 0.0f64);
        let bytes = 8.0 * count as f64;
        assert_eq!(outcome, Err(Error::OutOfMemory { bytes }));
    }

    #[test]
    fn filling_stops_soon_after_a_cancellation() {
        let cancellation = Cancellation::new();
        let made = Cell::new(0);
        let outcome = push_tabulated(&mut Vec::new(), 1 << 20, &cancellation, |_| {
            cancellation.cancel();
            made.set(made.get() + 1);
        });
        assert_eq!(outcome, Err(Error::Cancelled));
        assert_eq!(made.get(), VALUES_PER_CHECK);
    }
}
