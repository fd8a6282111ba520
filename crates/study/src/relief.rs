//! The relief of a perturbed shape: how far each point of its edge lies out of the screen's plane.

use arago_fresnel::{Piece, Point};

use crate::petal::Petal;
use crate::pose::Pose;

/// The two things that raise an edge: the bends of its petals, and the pose of the whole.
#[derive(Clone, Debug)]
pub(crate) struct Relief {
    pub petals: Vec<Petal>,
    pub pose: Pose,
}

impl Relief {
    pub fn is_flat(&self) -> bool {
        self.pose.is_level() && self.petals.iter().all(|petal| petal.bend == 0.0)
    }

    /// The height of the point of `piece` whose projection is `point`. A piece of a petal that
    /// the shape does not have counts as unbent.
    pub fn height(&self, piece: &Piece, point: Point) -> f64 {
        let lean = self.pose.lean();
        let rise = piece.petal_part().map_or(0.0, |part| {
            let to_local = part.frame.inverse();
            let rise = |petal: &Petal| petal.rise_at(to_local.point(point), to_local.vector(lean));
            self.petals.get(part.index).map_or(0.0, rise)
        });
        // Undo the lean and the projection, to find the point's foot on the flat shape.
        let foot = self.pose.projection().inverse().point(point - lean * rise);
        self.pose.height(foot, rise)
    }
}
