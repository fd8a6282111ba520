//! Using an edge integral, which knows only a plane wave, for any light of even amplitude.

use arago_quadrature::{Error as ShapeError, Point};
use num_complex::Complex64;

use crate::error::Error;
use crate::problem::Problem;
use crate::runs::RUN;

/// Evaluates `integral(λz, targets)`, which is for a plane wave, in the problem's own light.
///
/// For each run of `field` in turn, `store(first_index, values, run)` is given the values there,
/// and the progress is reported.
pub(crate) fn integrate_in_light(
    problem: &Problem,
    lambda_z: f64,
    field: &mut [Complex64],
    integral: impl Fn(f64, &[Point]) -> Result<Vec<Complex64>, ShapeError>,
    store: impl Fn(usize, &[Complex64], &mut [Complex64]),
) -> Result<(), Error> {
    let optics = &problem.optics;
    let phase = &optics.phase;
    let targets = problem.targets();
    for (run, first) in field.chunks_mut(RUN).zip((0..).step_by(RUN)) {
        problem.cancellation().check()?;
        let points: Vec<Point> = (first..first + run.len())
            .map(|index| targets.relative(index, optics.origin))
            .collect();
        let plane_wave_points: Vec<Point> = points
            .iter()
            .map(|&point| phase.plane_wave_target(point))
            .collect();

        let mut values = integral(lambda_z / phase.magnification, &plane_wave_points)?;
        for (value, point) in values.iter_mut().zip(points) {
            *value *= optics.unobstructed_wave(phase, lambda_z, point);
        }
        store(first, &values, run);
        problem.advance(run.len() as f64 / targets.count() as f64);
    }
    Ok(())
}
