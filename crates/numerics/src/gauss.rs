//! Gauss–Legendre rules.

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::sync::OnceLock;

use gauss_quad::GaussLegendre;

/// Composite rules ask for the orders below this again and again.
const KEPT_ORDERS: usize = 129;

/// The `(node, weight)` pairs of the rule with `order` nodes on `[−1, 1]`, ascending. They are
/// symmetric about 0 to the last bit.
pub fn gauss_legendre(order: usize) -> Cow<'static, [(f64, f64)]> {
    static KEPT: [OnceLock<Vec<(f64, f64)>>; KEPT_ORDERS] =
        [const { OnceLock::new() }; KEPT_ORDERS];
    match KEPT.get(order) {
        // The initialiser runs no parallel work, so threads of a pool can wait for it.
        Some(kept) => Cow::Borrowed(kept.get_or_init(|| compute_rule(order))),
        None => Cow::Owned(compute_rule(order)),
    }
}

fn compute_rule(order: usize) -> Vec<(f64, f64)> {
    let Some(order) = NonZeroUsize::new(order) else {
        return Vec::new();
    };
    let mut pairs = GaussLegendre::new(order)
        .into_node_weight_pairs()
        .into_vec();
    pairs.sort_by(|(a, _), (b, _)| a.total_cmp(b));

    // The two sides of a slit run opposite ways, and their sums nearly cancel. A lopsided rule
    // would leave the same error in every slit of a grating, and those errors would add up.
    let count = pairs.len();
    for index in 0..count / 2 {
        let (node, weight) = pairs[count - 1 - index];
        pairs[index] = (-node, weight);
    }
    if count % 2 == 1 {
        pairs[count / 2].0 = 0.0;
    }
    pairs
}
