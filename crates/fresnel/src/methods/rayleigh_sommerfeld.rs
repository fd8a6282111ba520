//! The method `direct` beyond the paraxial: the Rayleigh–Sommerfeld integral over an areal rule,
//! summed term by term at each target.

use std::sync::Arc;

use arago_numerics::{Buffer, Isa, multiply, vectorize};
use arago_quadrature::{ArealNodes, ArealRule};
use num_complex::Complex64;

use crate::engine::algorithm::{Algorithm, Estimate, Solver};
use crate::engine::areal_rule::{self, BLOCK, SumPrice, sum_batches};
use crate::engine::babinet::complement;
use crate::engine::cost::{KERNEL_COST, PAIR_COST};
use crate::error::Error;
use crate::grid::{X, Y};
use crate::kernel::Kernel;
use crate::method::Method;
use crate::problem::Problem;
use crate::runs::for_each_run;

pub(super) struct RayleighSommerfeld;

impl Algorithm for RayleighSommerfeld {
    fn method(&self) -> Method {
        Method::Direct
    }

    /// An areal rule takes any screen and any light.
    fn objection(&self, _: &Problem) -> Option<&'static str> {
        None
    }

    /// It is the one method of its model that takes any rule and any light.
    fn is_automatic(&self, _problem: &Problem) -> bool {
        true
    }

    fn estimate(&self, problem: &Problem) -> Result<Estimate, Error> {
        let price = SumPrice {
            cost_per_node: (KERNEL_COST + PAIR_COST) * problem.target_count() as f64,
            ..SumPrice::default()
        };
        Ok(areal_rule::estimate(problem, price))
    }

    fn prepare(&self, problem: &Problem) -> Result<Arc<dyn Solver>, Error> {
        let rule = areal_rule::build(problem)?;
        Ok(Arc::new(KernelSolver { rule }))
    }
}

#[derive(Debug)]
struct KernelSolver {
    rule: ArealRule,
}

impl Solver for KernelSolver {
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
        let kernel = Kernel::new(&problem.optics, lambda_z);
        sum_batches(&self.rule, problem, pieces, field, |batch, sums| {
            let nodes = batch.nodes.points();
            let strengths = &*lit_weights(problem, lambda_z, &batch.nodes)?;
            batch.sum_directly(problem, sums, |target, block, scratch| {
                let mut squares = [0.0; BLOCK];
                for (square, &node) in squares.iter_mut().zip(&nodes[block.clone()]) {
                    let separation = target - node;
                    *square = separation.dot(separation);
                }
                let terms = &mut scratch[..block.len()];
                kernel.fill(&squares, 0.0, terms);
                vectorize!(Isa::best(), |simd| multiply(simd, terms, &strengths[block]));
                terms.iter().sum()
            })
        })?;
        complement(problem, lambda_z, field)
    }
}

/// The weight of each node, times the incident wave there.
fn lit_weights(
    problem: &Problem,
    lambda_z: f64,
    nodes: &ArealNodes,
) -> Result<Buffer<Complex64>, Error> {
    let optics = &problem.optics;
    let illumination = problem.illumination(lambda_z);
    let mut strengths = Buffer::try_zeroed(nodes.points().len())?;
    for_each_run(&mut strengths, problem.cancellation(), |first, run| {
        let points = &nodes.points()[first..];
        let weights = &nodes.weights()[first..];
        for ((strength, &point), &weight) in run.iter_mut().zip(points).zip(weights) {
            let of_x = optics.light_along(X, lambda_z, point.x);
            let of_y = optics.light_along(Y, lambda_z, point.y);
            let of_caller = match &illumination {
                Some(factor) => factor(point),
                None => Complex64::ONE,
            };
            *strength = of_x * of_y * of_caller * weight;
        }
    })?;
    Ok(strengths)
}
