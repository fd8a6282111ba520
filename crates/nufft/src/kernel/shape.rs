//! The two numbers that fix a kernel, and what follows from them before it is made.

use std::f64::consts::PI;

/// The widest kernel, in cells.
pub(crate) const MAX_WIDTH: usize = 16;
/// The oversamplings over which the kernel's error was measured.
pub(crate) const MEASURED_OVERSAMPLINGS: [f64; 2] = [1.25, 16.0];
/// The first guess's `β`, over the value that puts its cutoff on the first alias.
const SHAPE_FACTOR: f64 = 0.97;
/// The share of the aliasing that is due to the pieces' having only so many terms.
const TRUNCATION_SHARE: f64 = 0.25;
/// The factor by which the error may grow beyond the band, for modes that hardly count.
const GROWTH_BEYOND: f64 = 1e3;
/// Further beyond the band, the polynomial of the correction would magnify its own rounding.
const GREATEST_REACH: f64 = 1.6;

/// The two numbers that fix a kernel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct KernelShape {
    /// Cells covered.
    pub width: usize,
    /// The grid's Nyquist frequency over the highest that is wanted.
    pub oversampling: f64,
}

impl KernelShape {
    /// The highest frequency that is wanted, in radians per cell.
    pub(super) fn highest_frequency(self) -> f64 {
        PI / self.oversampling
    }

    /// The error along one axis, at the worst offset and frequency. The constants are the envelope
    /// of measured errors, which lie within a factor of four below it.
    pub fn aliasing(self) -> f64 {
        let width = self.width as f64;
        // A polynomial that is small over the band grows by exp(gap) for each degree on its way to
        // the first alias, so that sets what each cell gains.
        let gap = (2.0 * self.oversampling - 1.0).acosh();
        let gain_per_cell = 0.757 + gap * (1.076 - 0.0083 * width);
        (3.1 + 0.24 * gap - width * gain_per_cell).exp()
    }

    /// How far beyond the band the error stays within `GROWTH_BEYOND` times the aliasing: a
    /// multiple of the highest frequency.
    pub fn reach(self) -> f64 {
        // There it grows as a Chebyshev polynomial does, and by measurement so much faster as the
        // first alias comes near.
        let degree = self.width as f64 * (1.0 + 0.3 / (self.oversampling - 1.0));
        // That estimate is rough, so it aims at half of the growth.
        let reach = ((GROWTH_BEYOND / 2.0).ln() / degree).cosh();
        reach.min(GREATEST_REACH).min(self.oversampling)
    }

    /// `φ̂(0)/φ̂` at the highest frequency: how much the correction magnifies any error.
    pub fn magnification(self) -> f64 {
        self.rough_transform(self.highest_frequency()).recip()
    }

    /// A first guess at `φ̂`, at a frequency in radians per cell: the transform of the exponential
    /// of a semicircle, `exp(√(β² − ω²) − β)`. The best one is within about a third of it.
    pub(super) fn rough_transform(self, frequency: f64) -> f64 {
        let width = self.width as f64;
        let beta = SHAPE_FACTOR * PI * width * (1.0 - 0.5 / self.oversampling);
        let omega = frequency * width / 2.0;
        // The exponent, without the cancellation that β would magnify.
        (-omega * omega / (beta + (beta * beta - omega * omega).sqrt())).exp()
    }

    /// The terms of each piece: an even number.
    ///
    /// Together the pieces stand for a wave across one cell. So they need as many terms as that
    /// wave's Chebyshev series, whose term `n` is at most `2(ω/4)ⁿ/n!`.
    pub fn terms(self) -> usize {
        let negligible = (TRUNCATION_SHARE * self.aliasing()).max(f64::EPSILON / 2.0);
        let mut terms: usize = 0;
        let mut next_term = 2.0;
        while next_term > negligible {
            terms += 1;
            next_term *= self.highest_frequency() / (4 * terms) as f64;
        }
        terms.next_multiple_of(2)
    }
}
