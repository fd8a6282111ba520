//! A check of a field against an independent method.

use arago_quadrature::Point;
use num_complex::Complex64;

use crate::engine::Engine;
use crate::problem::Problem;
use crate::{Error, Method, Propagator, Targets, planner};

const MOST_SAMPLES: usize = 256;
const LEAST_SAMPLES: usize = 8;
/// Past the least sample, the check takes no more node–target pairs than this: about a second.
const MOST_PAIRS: f64 = 4e8;

/// The outcome of [`Plan::verify`](crate::Plan::verify).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verification {
    /// The non-singular edge integral. Where that does not apply, as for a beam or at a focus, it is the
    /// direct sum along the edge with the radial integral done by quadrature.
    pub reference: Method,
    /// How many targets were compared.
    pub samples: usize,
    /// The largest absolute difference among them.
    pub largest_difference: f64,
}

pub(crate) fn compare(
    problem: &Problem,
    lambda_z: f64,
    field: &[Complex64],
) -> Result<Verification, Error> {
    let tolerance = problem.settings.tolerance * 1e-3;
    let has_edge = planner::objection(problem, Method::NonSingular).is_none()
        && problem.edge_floor() <= (100.0 * tolerance).max(problem.rounding_floor());
    let reference = if has_edge {
        Method::NonSingular
    } else {
        Method::Direct
    };
    let mut strict = problem.clone();
    strict.settings = Propagator {
        tolerance,
        node_counts: None,
        progress: None,
        ..strict.settings
    };
    let engine = Engine::new(&strict, reference)?;

    // The ends, where errors are largest on a grid, the middle, and a golden-ratio sequence between.
    let samples = ((MOST_PAIRS / engine.node_count() as f64) as usize)
        .clamp(LEAST_SAMPLES, MOST_SAMPLES)
        .min(field.len());
    let index = |sample: usize| match sample {
        _ if samples == field.len() => sample,
        1 => field.len() - 1,
        2 => match problem.targets() {
            Targets::Grid(grid) => grid.counts[1] / 2 * grid.counts[0] + grid.counts[0] / 2,
            Targets::Points(_) => field.len() / 2,
        },
        _ => ((sample as f64 * 0.618_033_988_749_895).fract() * field.len() as f64) as usize,
    };
    let points: Vec<Point> = (0..samples)
        .map(|sample| problem.targets().relative(index(sample), Point::ZERO))
        .collect();
    let mut exact = vec![Complex64::ZERO; samples];
    let pieces = engine.node_count().div_ceil(1 << 18);
    strict.held = crate::targets::HeldTargets::Owned(points.into());
    engine.propagate(&strict, lambda_z, pieces, &mut exact)?;
    let differences = exact
        .iter()
        .enumerate()
        .map(|(sample, exact)| (field[index(sample)] - exact).norm());
    Ok(Verification {
        reference,
        samples,
        largest_difference: differences.max_by(f64::total_cmp).unwrap_or(0.0),
    })
}
