//! The spatial frequencies of the integrand, which decide how many nodes a rule needs.
//!
//! A band is found at the shortest wavelength. Paraxial frequencies all scale as 1/λ, and a rule
//! also serves its band scaled down, which is why one plan serves every longer wavelength.

use arago_quadrature::{Band, Bounds, Point};

use crate::period::Period;
use crate::problem::Problem;

/// The band that holds the integrand of every target.
pub(crate) fn integrand_band(problem: &Problem) -> Band {
    // A factor whose amplitude varies widens the spectrum by its own bandwidth.
    let beam_bandwidth = problem
        .optics
        .beam_bandwidth(problem.budget.areal_rule_error());
    let widening = problem.illumination_bandwidth() + beam_bandwidth;
    if problem.is_paraxial() {
        paraxial_band(problem, widening)
    } else {
        wide_angle_band(problem, widening)
    }
}

/// The local frequency is the gradient of the phase: `(Mx − ξ + shift)/λz`.
fn paraxial_band(problem: &Problem, widening: f64) -> Band {
    let phase = &problem.optics.phase;
    let rate = problem.optics.shortest_lambda_z.recip();
    let frequencies = problem.target_bounds.mapped(-rate, phase.shift * rate);
    Band::new(frequencies.widened(widening)).chirp(phase.magnification * rate)
}

/// The integrands are the kernel's plane waves times the incident light, whose local frequency is
/// `((M − 1)x + shift)/λz`.
fn wide_angle_band(problem: &Problem, widening: f64) -> Band {
    let phase = &problem.optics.fresnel_phase;
    let rate = problem.optics.shortest_lambda_z.recip();
    let [x, y] = Period::of(problem).map(|period| period.highest_frequency + widening);
    let of_light = Point::new(phase.shift.x.abs(), phase.shift.y.abs()) * rate;

    // At a longer wavelength the light's frequencies fall and the waves' do not. So the band is
    // centred on zero, and not on the light's frequency.
    let highest = Point::new(x, y) + of_light;
    Band::new(Bounds::around([highest, -highest])).chirp(phase.curvature * rate)
}
