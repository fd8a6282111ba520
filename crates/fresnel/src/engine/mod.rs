//! The methods. Each but the edge integral is a chirp, a Fourier sum and a chirp.

mod areal;
mod chirp;
mod edge;
mod separable;
mod spectrum;

use std::sync::Arc;

use arago_quadrature::{ArealRule, GridRule};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::problem::Problem;
use crate::{Error, Method};
use areal::Sum;
pub(crate) use chirp::Chirps;
use edge::EdgeIntegral;
pub(crate) use edge::seen;

#[derive(Clone, Debug)]
pub(crate) enum Engine {
    Grid(GridRule),
    Areal(ArealRule, Sum),
    Edge(Arc<dyn EdgeIntegral>),
}

impl Engine {
    pub fn new(problem: &Problem, method: Method) -> Result<Self, Error> {
        Ok(match (method, problem.shape()) {
            (Method::Grid, Some(shape)) => Self::Grid(problem.grid_design(shape)?.build(shape)?),
            (Method::Direct, _) => Self::Areal(problem.areal_rule()?, Sum::Direct),
            (Method::Nufft, _) | (_, None) => Self::Areal(problem.areal_rule()?, Sum::Fast),
            (_, Some(shape)) => Self::Edge(edge::build(problem, shape, method)?),
        })
    }

    pub fn node_count(&self) -> usize {
        match self {
            Self::Grid(rule) => rule.axes().iter().map(|axis| axis.count).product(),
            Self::Areal(rule, _) => rule.node_count(),
            Self::Edge(integral) => integral.node_count(),
        }
    }

    /// How many targets lie too near the edge for a singular integral.
    pub fn unreliable_targets(&self, problem: &Problem) -> usize {
        let Self::Edge(integral) = self else { return 0 };
        let is_near = |&index: &usize| {
            integral.is_near_edge(seen(
                problem,
                problem.targets().relative(index, problem.optics.origin),
            ))
        };
        (0..problem.targets().count())
            .into_par_iter()
            .filter(is_near)
            .count()
    }

    pub fn propagate(
        &self,
        problem: &Problem,
        lambda_z: f64,
        pieces: usize,
        field: &mut [Complex64],
    ) -> Result<(), Error> {
        let chirps = Chirps::new(problem, lambda_z);
        let outcome = match self {
            Self::Grid(rule) if !problem.is_paraxial() => spectrum::propagate(rule, &chirps, field),
            Self::Areal(rule, _) if !problem.is_paraxial() => {
                spectrum::sum_directly(rule, &chirps, pieces, field)
            }
            Self::Grid(rule) => separable::propagate(rule, &chirps, pieces, field),
            Self::Areal(rule, sum) => areal::propagate(rule, *sum, &chirps, pieces, field),
            Self::Edge(integral) => {
                edge::propagate(&**integral, &chirps, field);
                Ok(())
            }
        };
        // The checked settings leave only the caller's own functions to go wrong.
        if problem.settings.illumination.is_some()
            && (outcome.is_err() || !field.par_iter().all(|value| value.is_finite()))
        {
            return Err(Error::Illumination);
        }
        outcome
    }
}

/// Computes `field` as the sum of `part(piece, values)` over `pieces`.
fn accumulate<T>(
    mut pieces: impl Iterator<Item = T>,
    field: &mut [Complex64],
    part: impl Fn(T, &mut [Complex64]) -> Result<(), Error>,
) -> Result<(), Error> {
    match pieces.next() {
        Some(first) => part(first, field)?,
        None => field.fill(Complex64::ZERO),
    }
    let mut values = None;
    for piece in pieces {
        let values = values.get_or_insert_with(|| arago_numerics::Buffer::zeroed(field.len()));
        part(piece, values)?;
        field
            .par_iter_mut()
            .zip(&**values)
            .for_each(|(sum, value)| *sum += value);
    }
    Ok(())
}
