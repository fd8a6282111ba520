//! The non-singular integral along an edge whose points lie at different distances.

use arago_numerics::{Isa, vectorize};
use arago_quadrature::{BoundaryNode, Point};
use num_complex::Complex64;

use crate::nodes::Nodes;
use crate::non_singular::add_block;

/// The sum `1/2π Σ (1 − exp(iπ·nearness·|r|²/λz)) (r × ds)/|r|²`, with `r = x − ξ`.
///
/// A node at the height `h` toward the targets has the nearness `z/(z − h)`. It is the boundary diffraction
/// wave of an edge that is out of plane, with the singularity taken out. The nodes need not form a closed
/// loop, so a raised stretch and the reverse of its flat self give the change that raising it makes.
#[derive(Clone, Debug)]
pub struct Raised(Nodes<5>);

impl FromIterator<(BoundaryNode, f64)> for Raised {
    fn from_iter<I: IntoIterator<Item = (BoundaryNode, f64)>>(nodes: I) -> Self {
        let numbers = |(BoundaryNode { position, weight }, nearness)| {
            [position.x, position.y, weight.x, weight.y, nearness]
        };
        Self(nodes.into_iter().map(numbers).collect())
    }
}

impl Raised {
    /// The sum at each target, on the current rayon pool. The bits do not depend on its size.
    pub fn fields(&self, lambda_z: f64, targets: &[Point]) -> Vec<Complex64> {
        self.0.sum(targets, 1, |block, targets, sums| {
            vectorize!(Isa::best(), |simd| add_block(
                simd, block, lambda_z, targets, sums
            ));
        })
    }
}
