//! One numbered mark on a scale.

use crate::scale::Scale;

/// A tick that rounding has put this far outside the range (as a fraction of it) still counts.
const SLACK: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(crate) struct Tick {
    /// As a fraction of the scale's length.
    pub at: f64,
    pub text: String,
}

/// Where a tick for `value` goes, if that is on the scale.
pub(super) fn position(scale: &Scale, value: f64) -> Option<f64> {
    let fraction = scale.fraction(value);
    let is_on_scale = (-SLACK..=1.0 + SLACK).contains(&fraction);
    is_on_scale.then_some(fraction)
}
