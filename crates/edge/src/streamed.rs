//! The non-singular integral over more nodes than are worth keeping.

use std::ops::Range;

use arago_numerics::{Cancellation, try_zeroed_vec};
use arago_quadrature::{Bounds, Error, PhaseRule, Point, Shape};
use num_complex::Complex64;

use crate::nodes::FlatNodes;
use crate::non_singular::non_singular_sums;
use crate::resolution::phase_rule;

/// The integral of [`NonSingular`](crate::NonSingular), whose nodes are made a batch at a time as
/// they are summed. Only a rule of one batch is kept.
#[derive(Clone, Debug)]
pub struct Streamed(Source);

#[derive(Clone, Debug)]
enum Source {
    Kept(FlatNodes),
    Batches(Box<PhaseRule>, Vec<Range<usize>>),
}

impl Streamed {
    /// About the most nodes that exist at once. They take 8 MB, which most caches hold.
    pub const BATCH_NODES: usize = 1 << 18;

    /// The integral with enough nodes for an error within `tolerance` at any target in `targets`,
    /// for `lambda_z` and every product of greater magnitude.
    ///
    /// # Errors
    /// As for [`PhaseRule::new`].
    pub fn new(
        shape: &Shape,
        targets: Bounds,
        lambda_z: f64,
        tolerance: f64,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let rule = phase_rule(shape, targets, lambda_z, tolerance, cancellation)?;
        let batches = rule.batches(Self::BATCH_NODES, PhaseRule::nodes_in);
        if batches.len() > 1 {
            return Ok(Self(Source::Batches(Box::new(rule), batches)));
        }
        let nodes = FlatNodes::of_runs(&rule, 0..rule.run_count(), cancellation)?;
        Ok(Self(Source::Kept(nodes)))
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        match &self.0 {
            Source::Kept(nodes) => nodes.count(),
            Source::Batches(rule, _) => rule.node_count(),
        }
    }

    /// The aperture's field at each target. The bits do not depend on the number of threads.
    ///
    /// # Errors
    /// If the memory runs out, or the work is cancelled.
    pub fn fields(
        &self,
        lambda_z: f64,
        targets: &[Point],
        cancellation: &Cancellation,
    ) -> Result<Vec<Complex64>, Error> {
        let sum = |nodes: &FlatNodes| non_singular_sums(nodes, lambda_z, targets, cancellation);
        let (rule, batches) = match &self.0 {
            Source::Kept(nodes) => return sum(nodes),
            Source::Batches(rule, batches) => (rule, batches),
        };
        let mut fields = try_zeroed_vec(targets.len())?;
        for runs in batches {
            let sums = sum(&FlatNodes::of_runs(rule, runs.clone(), cancellation)?)?;
            for (field, sum) in fields.iter_mut().zip(sums) {
                *field += sum;
            }
        }
        Ok(fields)
    }
}
