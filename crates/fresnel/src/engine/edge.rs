//! Edge integrals in any light of even amplitude.
//!
//! Such light is a plane wave in disguise: `u(ξ) = free(ξ) · u_plane((ξ − shift)/M; λz/M)`.

use arago_edge::NonSingular;
use arago_quadrature::{BoundaryRule, Point, Shape};
use num_complex::Complex64;

use super::chirp::{Chirps, SHARE};
use crate::Error;
use crate::optics::Phase;
use crate::problem::Problem;

pub(super) fn build(problem: &Problem, shape: &Shape) -> Result<NonSingular, Error> {
    let magnification = problem.optics.phase.magnification;
    let tolerance = 0.5 * problem.settings.tolerance * magnification.abs().min(1.0);
    Ok(match problem.settings.node_counts {
        Some([along, radial]) => {
            NonSingular::new(&BoundaryRule::with_count(shape, shape.petal_count().map_or(along, |_| radial))?)
        }
        None => NonSingular::for_targets(
            shape,
            problem.plane_wave_targets(),
            problem.optics.shortest_lambda_z / magnification,
            tolerance,
        )?,
    })
}

pub(super) fn propagate(integral: &NonSingular, chirps: &Chirps, field: &mut [Complex64]) {
    let Problem { optics, targets, .. } = chirps.problem;
    let Phase { magnification, shift, .. } = optics.phase;
    for (first, values) in (0..).step_by(SHARE).zip(field.chunks_mut(SHARE)) {
        let points: Vec<Point> =
            (first..first + values.len()).map(|index| targets.relative(index, optics.origin)).collect();
        let seen: Vec<Point> = points.iter().map(|&point| (point - shift) * magnification.recip()).collect();
        for ((value, plane), point) in
            values.iter_mut().zip(integral.fields(chirps.lambda_z / magnification, &seen)).zip(points)
        {
            *value = plane * optics.free_wave(&optics.phase, chirps.lambda_z, point);
        }
        chirps.complement(first, values);
        chirps.problem.advance(values.len() as f64 / targets.count() as f64);
    }
}
