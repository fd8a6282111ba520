//! The nodes of boundary rules.

use arago_numerics::Cancellation;

use super::storage::push_mapped;
use crate::error::Error;
use crate::geometry::{Point, Transform};

/// A node of a boundary rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoundaryNode {
    /// Where the integrand is taken.
    pub position: Point,
    /// The line element `ds`, which has the inside on its left.
    pub weight: Point,
}

/// The nodes of consecutive spans of one piece.
pub(super) type Run = Vec<BoundaryNode>;

/// Appends the images of `nodes` under `transform`. A `sign` of 1 keeps the direction of the
/// boundary, and −1 reverses it.
pub(super) fn push_images(
    images: &mut Vec<BoundaryNode>,
    nodes: &[BoundaryNode],
    transform: &Transform,
    sign: f64,
    cancellation: &Cancellation,
) -> Result<(), Error> {
    push_mapped(images, nodes, cancellation, |node| BoundaryNode {
        position: transform.point(node.position),
        weight: transform.vector(node.weight) * sign,
    })
}
