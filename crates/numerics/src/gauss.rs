//! Gauss–Legendre rules.

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::sync::OnceLock;

use gauss_quad::GaussLegendre;

/// Composite rules ask for these orders again and again.
const KEPT_ORDERS: usize = 129;

/// The `(node, weight)` pairs of the rule with `order` nodes on `[−1, 1]`, ascending.
pub fn gauss_legendre(order: usize) -> Cow<'static, [(f64, f64)]> {
    static KEPT: [OnceLock<Vec<(f64, f64)>>; KEPT_ORDERS] =
        [const { OnceLock::new() }; KEPT_ORDERS];
    let compute = || {
        let Some(order) = NonZeroUsize::new(order) else {
            return Vec::new();
        };
        let mut pairs = GaussLegendre::new(order)
            .into_node_weight_pairs()
            .into_vec();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        pairs
    };
    match KEPT.get(order) {
        Some(kept) => Cow::Borrowed(kept.get_or_init(compute)),
        None => Cow::Owned(compute()),
    }
}
