//! Checks of the caller's arrays.

use arago_numerics::Cancellation;
use num_complex::Complex64;
use rayon::prelude::*;

use crate::error::Error;

/// The items that a long loop handles between two looks at the flag. The dearest, a point under
/// the widest kernel, takes some hundred nanoseconds, so this is at most about 20 ms of work.
pub(crate) const ITEMS_PER_CHECK: usize = 1 << 16;

pub(crate) fn check_length(what: &'static str, expected: usize, given: usize) -> Result<(), Error> {
    if expected == given {
        Ok(())
    } else {
        Err(Error::Length {
            what,
            expected,
            given,
        })
    }
}

/// Checks `numbers`, which hold entries of `per_entry` numbers each.
pub(crate) fn check_finite(
    what: &'static str,
    numbers: &[f64],
    per_entry: usize,
    cancellation: &Cancellation,
) -> Result<(), Error> {
    let bad_share = numbers
        .par_chunks(ITEMS_PER_CHECK)
        .position_first(|share| cancellation.is_cancelled() || !all_finite(share));
    cancellation.check()?;
    let Some(bad_share) = bad_share else {
        return Ok(());
    };
    let start = bad_share * ITEMS_PER_CHECK;
    let finite = numbers[start..].iter().take_while(|x| x.is_finite());
    let index = (start + finite.count()) / per_entry;
    Err(Error::NotFinite { what, index })
}

/// Without an early exit, the loop runs in vectors.
fn all_finite(numbers: &[f64]) -> bool {
    numbers.iter().fold(true, |all, x| all & x.is_finite())
}

/// Checks that there are `expected` values, and that all are finite.
pub(crate) fn check_input(
    what: &'static str,
    expected: usize,
    values: &[Complex64],
    cancellation: &Cancellation,
) -> Result<(), Error> {
    check_length("input values", expected, values.len())?;
    check_finite(what, bytemuck::cast_slice(values), 2, cancellation)
}
