//! What is known of a curve at one point, and all along one cell.

use arago_fresnel::Point;

/// A point of a curve, with derivatives with respect to its cell's parameter `s`. In a Gauss node
/// they are multiplied by the weight.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub point: Point,
    /// The derivative of `point`.
    pub step: Point,
    /// The step that moves the curve outward by one unit, as in [`Site`](arago_fresnel::Site).
    pub outward: Point,
    /// The derivative of `outward`.
    pub turn: Point,
    /// The length from the start of the curve, if lengths are kept.
    pub length: f64,
}

/// Bounds on a cell or a part of it, with derivatives with respect to `s`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    /// On the distance from the origin.
    pub least_radius: f64,
    pub least_speed: f64,
    pub speed: f64,
    pub acceleration: f64,
    /// On the first derivative of the outward step. Only a curve that may be displaced has it.
    pub turn: f64,
    /// On its second derivative.
    pub turn_rate: f64,
}

impl Limits {
    /// Bounds that hold wherever either does.
    pub fn union(self, other: Self) -> Self {
        Self {
            least_radius: self.least_radius.min(other.least_radius),
            least_speed: self.least_speed.min(other.least_speed),
            speed: self.speed.max(other.speed),
            acceleration: self.acceleration.max(other.acceleration),
            turn: self.turn.max(other.turn),
            turn_rate: self.turn_rate.max(other.turn_rate),
        }
    }
}

/// The direction of `vector`, or zero if it has none.
pub(super) fn unit(vector: Point) -> Point {
    vector * vector.norm().max(f64::MIN_POSITIVE).recip()
}

/// The unit vector to the right of `velocity`.
pub(super) fn normal(velocity: Point) -> Point {
    -unit(velocity).turned_left()
}
