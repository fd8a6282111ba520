//! Bringing a line of samples down to zero at both ends, so that an FFT can take it as periodic.
//!
//! The fall is the running sum of `exp(β(√(1 − z²) − 1))`, the exponential of a semicircle. Of all
//! falls over a given *margin* of samples, that about widens the band the least: its spectrum is
//! down by `exp(−β)` at a *guard* of `β/(π·margin)` cycles per sample.

use std::f64::consts::PI;

/// Near the guard the spectrum stands above `exp(−β)` by about `β^1.5`. That is so many factors of
/// e.
const SPARE_E_FOLDS: f64 = 4.0;

/// The shape of a fall whose spectrum is below some error beyond its guard.
#[derive(Clone, Copy, Debug)]
pub(super) struct Taper {
    beta: f64,
}

impl Taper {
    pub fn new(relative_error: f64) -> Self {
        Self {
            beta: SPARE_E_FOLDS - relative_error.ln(),
        }
    }

    /// A margin, in any unit, times its guard in cycles per that unit.
    pub fn margin_times_guard(self) -> f64 {
        self.beta / PI
    }

    /// The factor on each of `count` samples, of which the first and the last `margin` fall.
    pub fn factors(self, count: usize, margin: usize) -> impl Fn(usize) -> f64 {
        let bell = |index: usize| {
            let z = (2 * index + 1) as f64 / (margin + 1) as f64 - 1.0;
            (self.beta * ((1.0 - z * z).sqrt() - 1.0)).exp()
        };
        let mut sum = 0.0;
        let mut sums = Vec::with_capacity(margin + 1);
        for index in 0..=margin {
            sum += bell(index);
            sums.push(sum);
        }
        move |index| {
            let from_end = index.min(count - 1 - index);
            sums[from_end.min(margin)] / sum
        }
    }
}
