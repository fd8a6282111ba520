//! The methods, and the table of which serves which model.
//!
//! A file here holds all of one algorithm, or of a family that shares its price: what it cannot do,
//! what it costs, and how it propagates. A [`Method`] names at most one algorithm in each table.
//! At wide angles, `Grid` is `angular_spectrum`, `NonSingular` is `wide_edge`, and `Direct` is
//! `rayleigh_sommerfeld`.

mod angular_spectrum;
mod direct;
mod edge;
mod grid;
mod grid_to_points;
mod nufft;
mod rayleigh_sommerfeld;
mod wide_edge;
mod window;

use crate::engine::algorithm::Algorithm;
use crate::error::Error;
use crate::method::Method;
use crate::problem::Problem;

// Of two methods with the same price, the planner picks the one that is listed first.
const PARAXIAL: &[&dyn Algorithm] = &[
    &grid::GridTransform,
    &nufft::ArealTransform,
    &window::Window,
    &edge::EdgeMethod::NonSingular,
    &direct::DirectSum,
    &edge::EdgeMethod::Line,
    &edge::EdgeMethod::Angular,
    &edge::EdgeMethod::BoundaryWave,
];

const WIDE_ANGLE: &[&dyn Algorithm] = &[
    &angular_spectrum::AngularSpectrum,
    &wide_edge::WideEdge,
    &rayleigh_sommerfeld::RayleighSommerfeld,
];

/// The algorithms that the planner may pick from when the caller has named no method.
pub(crate) fn automatic(problem: &Problem) -> Vec<&'static dyn Algorithm> {
    for_model(problem)
        .filter(|algorithm| algorithm.objection(problem).is_none())
        .filter(|algorithm| algorithm.is_automatic(problem))
        .collect()
}

/// The algorithm that `method` names in the problem's model, unless it objects.
pub(crate) fn named(problem: &Problem, method: Method) -> Result<&'static dyn Algorithm, Error> {
    let unsupported = |what| Error::Unsupported { method, what };
    let model = if problem.is_paraxial() {
        "compute a paraxial model"
    } else {
        "compute the angular spectrum"
    };
    let algorithm = for_model(problem)
        .find(|algorithm| algorithm.method() == method)
        .ok_or(unsupported(model))?;
    match algorithm.objection(problem) {
        Some(what) => Err(unsupported(what)),
        None => Ok(algorithm),
    }
}

fn for_model(problem: &Problem) -> impl Iterator<Item = &'static dyn Algorithm> {
    let table = if problem.is_paraxial() {
        PARAXIAL
    } else {
        WIDE_ANGLE
    };
    table.iter().copied()
}
