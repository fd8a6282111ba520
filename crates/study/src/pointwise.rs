//! Passes over long arrays that can be cancelled.

use arago_numerics::{Cancellation, Cancelled, try_with_capacity};

use crate::error::Error;

/// The values between two looks at the flag. Even an arctangent and a sine for each take only a
/// few milliseconds.
pub(crate) const BLOCK: usize = 1 << 16;

/// Unlike a clone, this can be cancelled, and does not abort if memory is short.
pub(crate) fn copied<V: Copy>(values: &[V], cancellation: &Cancellation) -> Result<Vec<V>, Error> {
    let mut copy = try_with_capacity(values.len())?;
    for block in values.chunks(BLOCK) {
        cancellation.check()?;
        copy.extend_from_slice(block);
    }
    Ok(copy)
}

/// Calls `update` on each value and the operand at the same index, in order.
pub(crate) fn update_each<V, O: Copy>(
    values: &mut [V],
    operands: &[O],
    cancellation: &Cancellation,
    mut update: impl FnMut(&mut V, O),
) -> Result<(), Cancelled> {
    for (values, operands) in values.chunks_mut(BLOCK).zip(operands.chunks(BLOCK)) {
        cancellation.check()?;
        for (value, &operand) in values.iter_mut().zip(operands) {
            update(value, operand);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cancelled_pass_stops_at_the_end_of_its_block() {
        let cancellation = Cancellation::new();
        let mut visits = vec![0; 3 * BLOCK];
        let ones = vec![1; 3 * BLOCK];
        let outcome = update_each(&mut visits, &ones, &cancellation, |visit, one| {
            *visit += one;
            cancellation.cancel();
        });
        assert_eq!(outcome, Err(Cancelled));
        assert_eq!(visits.iter().sum::<usize>(), BLOCK);
    }
}
