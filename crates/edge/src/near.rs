//! Where a singular integral cannot be trusted.

use arago_numerics::Cancellation;
use arago_quadrature::{Error, Outline, Point};

use crate::nodes::Nodes;
use crate::singular::{SingularSums, WINDING_SLACK};

/// The targets that are too near the edge for a rule to resolve their pole.
#[derive(Clone, Copy, Debug)]
pub(crate) enum NearZone {
    /// Up to this distance from the edge.
    Within(f64),
    /// Around the nodes of a rule that was counted by hand. The sums themselves tell.
    AroundNodes,
}

impl NearZone {
    pub fn contains<const RAISED: usize>(
        self,
        outline: &Outline,
        nodes: &Nodes<RAISED>,
        target: Point,
        cancellation: &Cancellation,
    ) -> Result<bool, Error> {
        cancellation.check()?;
        match self {
            Self::Within(distance) => Ok(outline.is_within(distance, target)),
            Self::AroundNodes => {
                // The wave is not wanted, so any λz serves.
                let sums = SingularSums::at(nodes, f64::INFINITY, &[target], cancellation)?[0];
                let is_trusted = sums.is_clear(WINDING_SLACK)
                    && sums.winding.round() == f64::from(outline.winding_number(target));
                Ok(!is_trusted)
            }
        }
    }
}
