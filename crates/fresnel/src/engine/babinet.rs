//! Babinet's principle: an occulter's field is the unobstructed wave less the aperture's.
//!
//! Every method computes the field of an aperture, and ends with a call to this module.

use arago_numerics::cis;
use arago_quadrature::Point;
use num_complex::Complex64;

use crate::error::Error;
use crate::problem::Problem;
use crate::runs::{RUN, for_each_run};

/// Turns the aperture's field into the occulter's, if the screen is one.
pub(crate) fn complement(
    problem: &Problem,
    lambda_z: f64,
    field: &mut [Complex64],
) -> Result<(), Error> {
    if !problem.is_occulter() {
        return Ok(());
    }
    for_each_run(field, problem.cancellation(), |first, run| {
        complement_from(problem, lambda_z, first, run);
    })
}

/// The same on this thread, for the targets from `first` on.
///
/// Transforms call it on values that are still in cache, and cannot pass on an error. So if the
/// work is cancelled, it only stops.
pub(crate) fn complement_from(
    problem: &Problem,
    lambda_z: f64,
    first: usize,
    values: &mut [Complex64],
) {
    if !problem.is_occulter() {
        return;
    }
    if is_unit_wave(problem) {
        for value in values {
            *value = 1.0 - *value;
        }
        return;
    }
    for (run, start) in values.chunks_mut(RUN).zip((first..).step_by(RUN)) {
        if problem.cancellation().is_cancelled() {
            return;
        }
        for (value, index) in run.iter_mut().zip(start..) {
            *value = unobstructed_at(problem, lambda_z, index) - *value;
        }
    }
}

/// Whether the unobstructed wave is 1 everywhere.
fn is_unit_wave(problem: &Problem) -> bool {
    let phase = &problem.optics.fresnel_phase;
    problem.settings.illumination.is_none()
        && !problem.optics.has_beam()
        && phase.curvature == 0.0
        && phase.shift == Point::ZERO
}

/// The field at target `index` with no screen.
#[inline]
fn unobstructed_at(problem: &Problem, lambda_z: f64, index: usize) -> Complex64 {
    let optics = &problem.optics;
    let targets = problem.targets();
    if let Some(illumination) = &problem.settings.illumination
        && let Some(wave) = &illumination.unobstructed
    {
        let from_axis = targets.relative(index, Point::ZERO);
        wave(from_axis, optics.wavelength(lambda_z))
    } else if problem.is_paraxial() {
        let target = targets.relative(index, optics.origin);
        optics.unobstructed_wave(&optics.fresnel_phase, lambda_z, target)
    } else {
        let from_axis = targets.relative(index, Point::ZERO);
        exact_plane_wave(problem, lambda_z, from_axis)
    }
}

/// `exp(2πi(α·ξ − z + z√(1 − |α|²))/λ)`: a tilted plane wave, with no paraxial approximation.
pub(crate) fn exact_plane_wave(problem: &Problem, lambda_z: f64, from_axis: Point) -> Complex64 {
    let tilt = problem.settings.light.tilt;
    let distance = problem.optics.distance;
    // z(1 − √(1 − |α|²)), in a form that does not cancel at small tilts.
    let lag = distance * tilt.dot(tilt) / (1.0 + (1.0 - tilt.dot(tilt)).sqrt());
    cis((tilt.dot(from_axis) - lag) * distance / lambda_z)
}
