//! The method `direct`: an areal rule, summed term by term at each target.
//!
//! It costs the nodes times the targets, so it is for a few targets in light that no edge integral
//! serves. It uses no transform, so it can also check one.

use std::sync::Arc;

use arago_quadrature::{ArealRule, Point};
use num_complex::Complex64;

use crate::engine::algorithm::{Algorithm, Estimate, Solver};
use crate::engine::areal_rule::{self, BLOCK, SumPrice, sum_batches};
use crate::engine::chirps::{Chirps, turn};
use crate::engine::cost::PAIR_COST;
use crate::error::Error;
use crate::method::Method;
use crate::problem::Problem;

pub(super) struct DirectSum;

impl Algorithm for DirectSum {
    fn method(&self) -> Method {
        Method::Direct
    }

    /// An areal rule takes any screen and any light.
    fn objection(&self, _: &Problem) -> Option<&'static str> {
        None
    }

    /// Counts by hand are those of Barnett's algorithm, so they get its NUFFT.
    fn is_automatic(&self, problem: &Problem) -> bool {
        problem.settings.node_counts.is_none()
    }

    fn estimate(&self, problem: &Problem) -> Result<Estimate, Error> {
        let price = SumPrice {
            cost_per_node: PAIR_COST * problem.target_count() as f64,
            ..SumPrice::default()
        };
        Ok(areal_rule::estimate(problem, price))
    }

    fn prepare(&self, problem: &Problem) -> Result<Arc<dyn Solver>, Error> {
        let rule = areal_rule::build(problem)?;
        Ok(Arc::new(DirectSolver { rule }))
    }
}

#[derive(Debug)]
struct DirectSolver {
    rule: ArealRule,
}

impl Solver for DirectSolver {
    fn node_count(&self) -> usize {
        self.rule.node_count()
    }

    fn propagate(
        &self,
        problem: &Problem,
        lambda_z: f64,
        pieces: usize,
        field: &mut [Complex64],
    ) -> Result<(), Error> {
        let chirps = Chirps { problem, lambda_z };
        let pivot = problem.pivot();
        let rate = lambda_z.recip();
        sum_batches(&self.rule, problem, pieces, field, |batch, sums| {
            let nodes = batch.nodes.points();
            let strengths = &*chirps.strengths(&batch.nodes)?;
            batch.sum_directly(problem, sums, |target, block, scratch| {
                let frequency = (pivot - target) * rate;
                fourier_sum(&nodes[block.clone()], &strengths[block], frequency, scratch)
            })
        })?;
        chirps.finish(field)
    }
}

/// `Σ strength·exp(2πi node·frequency)` over one block.
#[inline]
fn fourier_sum(
    nodes: &[Point],
    strengths: &[Complex64],
    frequency: Point,
    scratch: &mut [Complex64; BLOCK],
) -> Complex64 {
    let terms = &mut scratch[..nodes.len()];
    terms.copy_from_slice(strengths);
    turn(terms, Complex64::ONE, |index| nodes[index].dot(frequency));
    terms.iter().sum()
}
