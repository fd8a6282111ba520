//! The non-singular integral along an edge whose points lie at different distances.

use arago_numerics::Cancellation;
use arago_quadrature::{BoundaryNode, Error, Point};
use num_complex::Complex64;

use crate::arrays::to_completion;
use crate::nodes::RaisedNodes;
use crate::non_singular::non_singular_sums;

/// The sum `1/2π Σ (1 − exp(iπ·nearness·|r|²/λz)) (r × ds)/|r|²`, with `r = x − ξ`.
///
/// A node at the height `h` toward the targets has the nearness `z/(z − h)`. The sum is the
/// boundary diffraction wave of an edge that is out of plane, with the singularity taken out. The
/// nodes need not form a closed loop, so a raised stretch and the reverse of its flat self give the
/// change that raising it makes.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Raised(RaisedNodes);

impl FromIterator<(BoundaryNode, f64)> for Raised {
    fn from_iter<I: IntoIterator<Item = (BoundaryNode, f64)>>(nodes: I) -> Self {
        let nodes = Vec::from_iter(nodes);
        to_completion(|never| Self::new_cancellable(&nodes, never))
    }
}

impl Raised {
    /// The sum over these nodes, each with its nearness.
    ///
    /// # Errors
    /// If the work is cancelled, or the memory runs out.
    pub fn new_cancellable(
        nodes: &[(BoundaryNode, f64)],
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let raised = nodes.iter().map(|&(node, nearness)| (node, [nearness]));
        RaisedNodes::gather(nodes.len(), raised, cancellation).map(Self)
    }

    /// The sum at each target, on the current rayon pool. The bits do not depend on its size.
    pub fn fields(&self, lambda_z: f64, targets: &[Point]) -> Vec<Complex64> {
        to_completion(|never| self.fields_cancellable(lambda_z, targets, never))
    }

    /// [`fields`](Self::fields), which can be cancelled, or run out of memory.
    pub fn fields_cancellable(
        &self,
        lambda_z: f64,
        targets: &[Point],
        cancellation: &Cancellation,
    ) -> Result<Vec<Complex64>, Error> {
        non_singular_sums(&self.0, lambda_z, targets, cancellation)
    }
}
