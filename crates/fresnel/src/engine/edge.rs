//! Edge integrals in any light of even amplitude.
//!
//! Such light is a plane wave in disguise: `u(ξ) = free(ξ) · u_plane((ξ − shift)/M; λz/M)`.

use std::fmt::Debug;
use std::sync::Arc;

use arago_edge::{Angular, BoundaryWave, Line, NonSingular};
use arago_quadrature::{BoundaryRule, Point, Shape};
use num_complex::Complex64;

use super::chirp::{Chirps, SHARE};
use crate::problem::Problem;
use crate::{Error, Method};

/// What the edge integrals have in common.
pub(crate) trait EdgeIntegral: Debug + Send + Sync {
    fn node_count(&self) -> usize;
    fn fields(&self, lambda_z: f64, targets: &[Point]) -> Vec<Complex64>;
    fn is_near_edge(&self, target: Point) -> bool;
}

macro_rules! edge_integral {
    ($integral:ty, $is_near_edge:expr) => {
        impl EdgeIntegral for $integral {
            fn node_count(&self) -> usize {
                self.node_count()
            }
            fn fields(&self, lambda_z: f64, targets: &[Point]) -> Vec<Complex64> {
                self.fields(lambda_z, targets)
            }
            fn is_near_edge(&self, target: Point) -> bool {
                $is_near_edge(self, target)
            }
        }
    };
}

edge_integral!(NonSingular, |_, _| false);
edge_integral!(Line, Line::is_near_edge);
edge_integral!(Angular, Angular::is_near_edge);
edge_integral!(BoundaryWave, BoundaryWave::is_near_edge);

pub(super) fn build(
    problem: &Problem,
    shape: &Shape,
    method: Method,
) -> Result<Arc<dyn EdgeIntegral>, Error> {
    let magnification = problem.optics.phase.magnification;
    let (targets, lambda_z) = (
        problem.plane_wave_targets(),
        problem.optics.shortest_lambda_z / magnification,
    );
    let tolerance = 0.5 * problem.settings.tolerance * magnification.abs().min(1.0);
    let by_hand = |[along, radial]: [usize; 2]| {
        BoundaryRule::with_count(shape, shape.petal_count().map_or(along, |_| radial))
    };
    Ok(
        match (
            method,
            problem.settings.node_counts.map(by_hand).transpose()?,
        ) {
            (Method::Angular, _) => {
                Arc::new(Angular::for_targets(shape, targets, lambda_z, tolerance)?)
            }
            (Method::Line, Some(rule)) => Arc::new(Line::new(shape, &rule)?),
            (Method::Line, None) => {
                Arc::new(Line::for_targets(shape, targets, lambda_z, tolerance)?)
            }
            (Method::BoundaryWave, Some(rule)) => Arc::new(BoundaryWave::new(shape, &rule)?),
            (Method::BoundaryWave, None) => Arc::new(BoundaryWave::for_targets(
                shape, targets, lambda_z, tolerance,
            )?),
            (_, Some(rule)) => Arc::new(NonSingular::new(&rule)),
            (_, None) => Arc::new(NonSingular::for_targets(
                shape, targets, lambda_z, tolerance,
            )?),
        },
    )
}

/// The plane wave's target that stands for `target`.
pub(crate) fn seen(problem: &Problem, target: Point) -> Point {
    (target - problem.optics.phase.shift) * problem.optics.phase.magnification.recip()
}

pub(super) fn propagate(integral: &dyn EdgeIntegral, chirps: &Chirps, field: &mut [Complex64]) {
    let optics = &chirps.problem.optics;
    let targets = chirps.problem.targets();
    let magnification = optics.phase.magnification;
    for (first, values) in (0..).step_by(SHARE).zip(field.chunks_mut(SHARE)) {
        let points: Vec<Point> = (first..first + values.len())
            .map(|index| targets.relative(index, optics.origin))
            .collect();
        let seen: Vec<Point> = points
            .iter()
            .map(|&point| seen(chirps.problem, point))
            .collect();
        for ((value, plane), point) in values
            .iter_mut()
            .zip(integral.fields(chirps.lambda_z / magnification, &seen))
            .zip(points)
        {
            *value = plane * optics.free_wave(&optics.phase, chirps.lambda_z, point);
        }
        chirps.complement(first, values);
        chirps
            .problem
            .advance(values.len() as f64 / targets.count() as f64);
    }
}
