//! The *rounding floor*: the error that rounding may leave in a field, whatever the tolerance.
//!
//! A phase of Φ radians is known only to about 1e-16·Φ, and so a wave of amplitude A with that
//! phase is known to 1e-16·Φ·A. Each floor here is thus a largest phase times an amplitude. They
//! are estimates and not proofs: the tests hold them to the errors of random problems.
//!
//! As in `optics`, a phase is first found as an area, such as `|ξ − x|²`. Its value in radians is
//! `π·area/λz`.

use std::f64::consts::{PI, TAU};

use arago_quadrature::Shape;

use crate::optics::Phase;
use crate::problem::Problem;

/// The error for each radian of phase and unit of amplitude: about half of `f64::EPSILON`.
const PHASE_ROUNDING: f64 = 1.2e-16;
/// The error that sums and transforms leave for each unit of amplitude, however small the phases.
const SUM_ROUNDING: f64 = 1.5e-14;
/// Allowances for phases that are rounded at several steps of a longer formula.
const WIDE_ANGLE_ROUNDINGS: f64 = 2.0;
const UNOBSTRUCTED_ROUNDINGS: f64 = 4.0;
/// The amplitude behind a screen in a plane wave: the wave itself, and as much again from the edge.
const PLANE_WAVE_AMPLITUDE: f64 = 2.0;

/// The floor of a field that comes from a sum over an area, by a transform or term by term.
pub(crate) fn areal_floor(problem: &Problem) -> f64 {
    if problem.is_paraxial() {
        paraxial_floor(problem)
    } else {
        wide_angle_floor(problem)
    }
}

/// The floor of an edge integral, whose phases are those of a plane wave with λz/M for λz. They
/// grow without bound toward a focus.
pub(crate) fn edge_floor(problem: &Problem) -> f64 {
    let optics = &problem.optics;
    let magnification = optics.phase.magnification.abs();
    let targets = optics.phase.plane_wave_bounds(problem.target_bounds);
    let farthest = problem.screen_bounds.reach().norm() + targets.reach().norm();
    let radians = PI * farthest * farthest * magnification / optics.shortest_lambda_z;

    // The integral runs over the angle about the target, so an error of phase counts by the share
    // of a turn that the edge subtends.
    let perimeter = problem.screen.shape().map_or(0.0, Shape::perimeter);
    let subtended = (perimeter / (TAU * farthest)).min(1.0);
    let of_integral = PHASE_ROUNDING * radians * subtended / magnification;

    // The integral is then multiplied by the unobstructed wave, which has an error of its own.
    let integral_size = (problem.budget.field_bound * magnification).min(1.0);
    of_integral + unobstructed_floor(problem, &optics.phase) * integral_size
}

fn paraxial_floor(problem: &Problem) -> f64 {
    let optics = &problem.optics;
    let bound = problem.budget.field_bound;
    // Few shapes come near the bound on the field, and then few errors are in phase with it. So
    // the amplitude is the geometric mean of that bound and the geometric field, 1/|M|.
    let amplitude = bound.min((bound / optics.phase.magnification.abs()).sqrt());
    let of_phases =
        PHASE_ROUNDING * PI * largest_paraxial_area(problem) / optics.shortest_lambda_z * amplitude;
    let of_aperture = of_phases + SUM_ROUNDING * bound;
    if problem.is_occulter() {
        of_aperture + unobstructed_floor(problem, &optics.fresnel_phase)
    } else {
        of_aperture
    }
}

fn wide_angle_floor(problem: &Problem) -> f64 {
    let optics = &problem.optics;
    let phase = &optics.phase;
    let radius = problem.screen_bounds.reach().norm();
    let target = problem.target_bounds.reach().norm();

    let of_light = (phase.magnification - 1.0).abs() * radius * radius
        + 2.0 * radius * phase.shift.norm()
        + phase.piston.abs();
    // A slanted path is longer than the distance by less than its sideways step. At wide angles
    // that is a tighter bound than the paraxial one.
    let of_path = 2.0 * (radius + target) * optics.distance;
    let area = largest_paraxial_area(problem).min(of_light + of_path);

    let amplitude = if phase.magnification == 1.0 {
        PLANE_WAVE_AMPLITUDE
    } else {
        problem.budget.field_bound.max(1.0)
    };
    let of_phases = WIDE_ANGLE_ROUNDINGS * PHASE_ROUNDING * PI * area / optics.shortest_lambda_z;
    (of_phases + SUM_ROUNDING) * amplitude
}

/// A bound on `M|x|² − 2x·(ξ − shift) + |ξ|² + piston`. Its terms are rounded before they cancel,
/// so their magnitudes add.
fn largest_paraxial_area(problem: &Problem) -> f64 {
    let phase = &problem.optics.phase;
    let radius = problem.screen_bounds.reach().norm();
    let target = problem.target_bounds.reach().norm();
    phase.magnification.abs() * radius * radius
        + 2.0 * radius * (target + phase.shift.norm())
        + target * target
        + phase.piston.abs()
}

/// The floor of the unobstructed wave, whose amplitude is `1/|Q|`.
fn unobstructed_floor(problem: &Problem, phase: &Phase) -> f64 {
    let lambda_z = problem.optics.shortest_lambda_z;
    let q = problem.optics.complex_magnification(phase, lambda_z).norm();
    if q == 0.0 {
        // The spike at a focus is left out, and its error with it.
        return 0.0;
    }
    let target = problem.target_bounds.reach().norm();
    let shift = phase.shift.norm();
    let curvature = (phase.magnification - 1.0).abs();

    let of_formula =
        (curvature * target * target + shift * (2.0 * target + shift)) / q + phase.piston.abs();
    // M is itself rounded, in proportion to M − 1, and the area changes with M by |ξ − shift|²/Q².
    let of_magnification = curvature * ((target + shift) / q).powi(2);
    let radians = PI * (of_formula + of_magnification) / lambda_z;
    UNOBSTRUCTED_ROUNDINGS * PHASE_ROUNDING * (1.0 + radians) / q
}
