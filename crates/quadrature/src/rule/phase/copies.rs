//! A fractal whose sides are too short to be worth a visit each.
//!
//! It is many copies of a lower level, each a few cycles long. The nodes of one are kept, and each
//! run is their image on another.

use std::sync::Arc;

use arago_numerics::Cancellation;

use super::sizes::Sizer;
use crate::error::Error;
use crate::geometry::Transform;
use crate::rule::fractal;
use crate::rule::node::BoundaryNode;
use crate::rule::order::Resolution;
use crate::shape::path::Path;
use crate::shape::{Piece, koch};

/// A copy is at most this many cycles long, and so has a few thousand nodes.
const MOST_CYCLES: f64 = 20.0;
/// No rule could visit the sides of a higher level.
const LAST_VISITED_LEVEL: u32 = 16;
/// A rule's own estimate for a fractal is for a loose tolerance, and short sides.
const ESTIMATE_FACTOR: f64 = 2.0;

/// How a piece is divided into copies.
pub(super) struct Copies<'a> {
    piece: &'a Piece,
    /// The level of each copy,
    level: u32,
    /// and how many levels lie above it.
    depth: u32,
    /// The length of a copy, in cycles of the highest frequency.
    cycles: f64,
}

/// The nodes on one copy.
#[derive(Clone, Debug)]
pub(super) struct CopyRun {
    /// On the curve from (0, 0) to (1, 0).
    nodes: Arc<Vec<BoundaryNode>>,
    transform: Transform,
    sign: f64,
}

impl<'a> Copies<'a> {
    /// `None` unless `piece` is a fractal whose sides are shorter than a cycle.
    pub fn of(piece: &'a Piece, sizer: &Sizer) -> Option<Self> {
        let Path::Koch(level) = *piece.path else {
            return None;
        };
        let cycles = sizer.highest_frequency * piece.transform.stretch();
        if level <= LAST_VISITED_LEVEL && cycles >= 3f64.powi(level as i32) {
            return None;
        }
        let depth = ((cycles / MOST_CYCLES).log(3.0).ceil() as u32).min(level);
        Some(Self {
            piece,
            level: level - depth,
            depth,
            cycles: cycles / 3f64.powi(depth as i32),
        })
    }

    pub fn count(&self) -> f64 {
        4f64.powi(self.depth as i32)
    }

    /// About how many nodes one of them has.
    pub fn nodes_of_each(&self) -> f64 {
        ESTIMATE_FACTOR * fractal::estimate(self.level, self.cycles)
    }

    /// A run for each, for a rule of this `resolution`.
    pub fn runs(
        &self,
        resolution: Resolution,
        cancellation: &Cancellation,
    ) -> Result<impl Iterator<Item = CopyRun>, Error> {
        let scale = self.piece.transform.stretch() / 3f64.powi(self.depth as i32);
        // Together the copies are (4/3)^depth times as long as the base, and their errors add.
        let resolution = Resolution {
            e_folds: resolution.e_folds + f64::from(self.depth) * (4.0f64 / 3.0).ln(),
            ..resolution.before_scaling(scale)
        };
        let curve = Piece::whole(Path::Koch(self.level));
        let nodes = fractal::koch_nodes(&curve, self.level, resolution, cancellation)?;
        let nodes = Arc::new(nodes);
        Ok((0..self.count() as usize).map(move |index| CopyRun {
            nodes: nodes.clone(),
            transform: koch::side(self.depth, index).then(self.piece.transform),
            sign: if self.piece.is_reversed() { -1.0 } else { 1.0 },
        }))
    }
}

impl CopyRun {
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = BoundaryNode> {
        self.nodes.iter().map(|node| BoundaryNode {
            position: self.transform.point(node.position),
            weight: self.transform.vector(node.weight) * self.sign,
        })
    }
}
