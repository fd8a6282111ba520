//! How many harmonics a wave has around a circle.

/// The order `m` beyond which `J_m(argument)` is below the tolerance.
pub(crate) fn highest_bessel_order(argument: f64, tolerance: f64) -> f64 {
    let e_folds = -tolerance.ln();
    // Just past m = x, J_m(x) falls as Airy's function does: exp(−√(8(m − x)³/9x)).
    let airy_tail = 0.5 * (9.0 * e_folds * e_folds * argument).cbrt();
    // That form needs a large x, and the last term is a margin for a small one.
    argument + airy_tail + e_folds / 3.0
}
