//! The period on which the Rayleigh–Sommerfeld kernel becomes a sum of plane waves.
//!
//! Beyond the paraxial approximation, the field is the lit shape convolved with a kernel. That
//! kernel matters only at the *separations*: the sideways steps from a point of the shape to a
//! target. So along each axis it is tapered to zero beyond those, and repeated. The margins of
//! neighbouring copies may overlap.
//!
//! ```text
//!   taper           ______________________________
//!            ____--‾                              ‾--____
//!           | margin |        separations        | margin |
//!           |<-------- the least period -------->|
//! ```
//!
//! What repeats and is smooth is a finite sum of plane waves. This is a band-limited angular
//! spectrum, with no aliasing and no wrap-around.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use crate::grid::{X, Y, coordinate};
use crate::problem::Problem;

/// The margins that are tried are the width of the separations times these powers of the ratio:
/// from a hundredth of that width, to half a million times it for a tiny shape and one target.
const MARGIN_POWERS: Range<i32> = -20..60;
const MARGIN_RATIO: f64 = 1.25;
/// Separations whose middle is within this fraction of their width from zero are widened to lie
/// evenly about it. That halves the work on the kernel, which is about a third of all.
const NEARLY_EVEN: f64 = 0.04;

/// One axis of the repeated kernel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Period {
    /// The middle of the separations.
    pub center: f64,
    /// Any length from this one on will do.
    pub length: f64,
    /// The frequency beyond which no wave matters, in cycles per metre.
    pub highest_frequency: f64,
    /// How far from the middle the taper has fallen to nothing.
    pub reach: f64,
    /// How far from the middle it has fallen to one half.
    taper_radius: f64,
    /// The unit of length of the error function that the taper follows.
    taper_scale: f64,
}

impl Period {
    /// The periods along x and y that take the fewest samples of the kernel.
    ///
    /// A wide margin lengthens the period, and a narrow one makes the taper steep, which adds
    /// frequencies. The best is found by trying many.
    pub fn of(problem: &Problem) -> [Self; 2] {
        let separations = problem.separations();
        [X, Y].map(|axis| {
            let mut center = coordinate(separations.center(), axis);
            let mut width = coordinate(separations.size(), axis);
            if center.abs() <= NEARLY_EVEN * width {
                width += 2.0 * center.abs();
                center = 0.0;
            }
            let cycles = |period: &Self| period.reach * period.highest_frequency;
            let mut best = Self::with_margin(problem, center, width, width);
            for power in MARGIN_POWERS {
                let margin = width * MARGIN_RATIO.powi(power);
                let period = Self::with_margin(problem, center, width, margin);
                if cycles(&period) < cycles(&best) {
                    best = period;
                }
            }
            best
        })
    }

    fn with_margin(problem: &Problem, center: f64, width: f64, margin: f64) -> Self {
        // Whatever is dropped has fallen to exp(−e_folds) first.
        let e_folds = -problem.budget.areal_rule_error().ln();

        // The taper falls in the middle of the margin, and within half a margin either way its
        // error function has settled to exp(−e_folds). Its spectrum, exp(−(π·scale·k)²), falls as
        // far at this frequency.
        let taper_radius = (width + margin) / 2.0;
        let taper_scale = margin / (2.0 * e_folds.sqrt());
        let taper_bandwidth = 2.0 * e_folds / (PI * margin);

        let reach = width / 2.0 + margin;
        let of_kernel = kernel_bandwidth(problem, center.abs() + reach, e_folds);
        Self {
            center,
            length: width + margin,
            highest_frequency: of_kernel + taper_bandwidth,
            reach,
            taper_radius,
            taper_scale,
        }
    }

    /// Whether the tapered kernel is the same on both sides of the middle.
    pub fn is_even(&self) -> bool {
        self.center == 0.0
    }

    /// The factor on the kernel at `offset` from the middle.
    pub fn taper(&self, offset: f64) -> f64 {
        libm::erfc((offset.abs() - self.taper_radius) / self.taper_scale) / 2.0
    }
}

/// The frequency beyond which the kernel's spectrum is below `exp(−e_folds)`, for separations of up
/// to `farthest`. It is the lesser of two bounds.
fn kernel_bandwidth(problem: &Problem, farthest: f64, e_folds: f64) -> f64 {
    let distance = problem.optics.distance;
    let wavelength = problem.optics.wavelength(problem.optics.shortest_lambda_z);

    // The steepest ray has the frequency sin θ/λ. The kernel's amplitude is a peak as wide as z,
    // whose spectrum falls as exp(−2πzk); 4 in place of 2π leaves room to spare.
    let by_rays = farthest / (wavelength * farthest.hypot(distance)) + e_folds / (4.0 * distance);
    // Past 1/λ a wave is evanescent, and falls by exp(−2πz·√(k² − 1/λ²)) on the way.
    let by_evanescence = wavelength.recip().hypot(e_folds / (TAU * distance));
    by_rays.min(by_evanescence)
}
