//! Helpers for work that can be cancelled.

use std::cmp::Ordering;

use arago_numerics::{Cancellation, Cancelled};

/// This many items are sorted in some tens of milliseconds.
const SORTED_AT_ONCE: usize = 1 << 18;

/// Does `work` under a flag that nothing can raise.
pub(super) fn to_completion<T>(work: impl FnOnce(&Cancellation) -> Result<T, Cancelled>) -> T {
    work(&Cancellation::new()).expect("the flag is never raised")
}

/// A stable sort that looks at the flag between parts of a long list.
pub(super) fn sort_by<T>(
    items: &mut [T],
    compare: impl Fn(&T, &T) -> Ordering + Copy,
    cancellation: &Cancellation,
) -> Result<(), Cancelled> {
    if items.len() > SORTED_AT_ONCE {
        let (first, second) = items.split_at_mut(items.len() / 2);
        sort_by(first, compare, cancellation)?;
        sort_by(second, compare, cancellation)?;
    }
    cancellation.check()?;
    // The library's sort notices sorted halves, and only merges them.
    items.sort_by(compare);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_sorted_in_parts_keeps_equal_items_in_order() {
        let key = |item: &usize| item.wrapping_mul(7919) % 1000;
        let mut items: Vec<usize> = (0..2 * SORTED_AT_ONCE + 5).collect();
        to_completion(|flag| sort_by(&mut items, |a, b| key(a).cmp(&key(b)), flag));
        assert!(items.is_sorted_by_key(|item| (key(item), *item)));
    }
}
