//! The Rayleigh–Sommerfeld kernel, and the period on which it becomes a sum of plane waves.
//!
//! Beyond the paraxial approximation, the field is the lit shape convolved with a kernel. That
//! kernel matters only at the *separations*: the sideways steps from a point of the shape to a
//! target. So along each axis it is tapered to zero beyond those, and repeated.
//!
//! ```text
//!   taper           ______________________________
//!            ____--‾                              ‾--____
//!           | margin |        separations        | margin |
//!           |<------------------ one period ------------->|
//! ```
//!
//! What repeats and is smooth is a finite sum of plane waves. This is a band-limited angular
//! spectrum, with no aliasing and no wrap-around.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use arago_numerics::cis;
use num_complex::Complex64;

use crate::grid::{X, Y, coordinate};
use crate::problem::Problem;

/// The margins that are tried are the width of the separations times these powers of the ratio:
/// from a hundredth of that width, to half a million times it for a tiny shape and one target.
const MARGIN_POWERS: Range<i32> = -20..60;
const MARGIN_RATIO: f64 = 1.25;

/// The kernel `(z/ρ²)·(1/2πρ − i/λ)·exp(2πi(ρ − z)/λ)`, where `ρ² = z² + separation_squared`.
pub(crate) fn kernel(separation_squared: f64, distance: f64, wavelength: f64) -> Complex64 {
    let rho = (separation_squared + distance * distance).sqrt();
    // ρ − z is taken as (ρ² − z²)/(ρ + z), which does not cancel at small angles.
    let turns = separation_squared / ((rho + distance) * wavelength);
    cis(turns) * Complex64::new(1.0 / (TAU * rho), -1.0 / wavelength) * (distance / (rho * rho))
}

/// One axis of the repeated kernel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Period {
    /// The middle of the separations.
    pub center: f64,
    pub length: f64,
    /// The samples in a period, which is also the number of plane waves. It is odd, so that they
    /// lie evenly about the middle one.
    pub count: usize,
    /// How far from the middle the taper has fallen to one half.
    taper_radius: f64,
    /// The unit of length of the error function that the taper follows.
    taper_scale: f64,
}

impl Period {
    /// The periods along x and y that have the fewest plane waves.
    ///
    /// A wide margin lengthens the period, and a narrow one makes the taper steep, which adds
    /// frequencies. The best is found by trying many.
    pub fn of(problem: &Problem) -> [Self; 2] {
        [X, Y].map(|axis| {
            let width = coordinate(problem.separations().size(), axis);
            let mut best = Self::with_margin(problem, axis, width);
            for power in MARGIN_POWERS {
                let period = Self::with_margin(problem, axis, width * MARGIN_RATIO.powi(power));
                if period.count < best.count {
                    best = period;
                }
            }
            best
        })
    }

    fn with_margin(problem: &Problem, axis: usize, margin: f64) -> Self {
        let separations = problem.separations();
        let center = coordinate(separations.center(), axis);
        let width = coordinate(separations.size(), axis);
        // Whatever is dropped has fallen to exp(−e_folds) first.
        let e_folds = -problem.budget.areal_rule_error().ln();

        // The taper falls in the middle of the margin, and within half a margin either way its
        // error function has settled to exp(−e_folds). Its spectrum, exp(−(π·scale·k)²), falls as
        // far at this frequency.
        let taper_radius = (width + margin) / 2.0;
        let taper_scale = margin / (2.0 * e_folds.sqrt());
        let taper_bandwidth = 2.0 * e_folds / (PI * margin);

        let farthest = center.abs() + width / 2.0 + margin;
        let highest = kernel_bandwidth(problem, farthest, e_folds) + taper_bandwidth;
        let length = width + 2.0 * margin;
        Self {
            center,
            length,
            // The waves lie 1/length apart, from −highest to +highest.
            count: (2.0 * highest * length + 1.0) as usize | 1,
            taper_radius,
            taper_scale,
        }
    }

    /// How many steps sample or wave `index` lies from the middle one.
    pub fn steps(&self, index: usize) -> f64 {
        index as f64 - (self.count / 2) as f64
    }

    /// The frequency of the last plane wave, in cycles per metre.
    pub fn highest_frequency(&self) -> f64 {
        self.steps(self.count - 1) / self.length
    }

    /// The separation at which sample `index` is taken.
    pub fn separation(&self, index: usize) -> f64 {
        self.center + self.offset(index)
    }

    /// The weight of sample `index` in a Fourier coefficient: its taper, over the count of samples.
    pub fn weight(&self, index: usize) -> f64 {
        let beyond_radius = (self.offset(index).abs() - self.taper_radius) / self.taper_scale;
        libm::erfc(beyond_radius) / (2.0 * self.count as f64)
    }

    /// How far sample `index` lies from the middle.
    fn offset(&self, index: usize) -> f64 {
        self.steps(index) * self.length / self.count as f64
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
