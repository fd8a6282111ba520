//! The label that says which part of which petal a piece of boundary is.

use crate::geometry::Transform;

/// Which part of which petal a piece of boundary is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PetalPart {
    /// The petal, counted counter-clockwise from 0.
    pub index: usize,
    /// The number of petals.
    pub count: usize,
    /// The part.
    pub side: PetalSide,
    /// The radius of the root, as built.
    pub inner: f64,
    /// The radius of the tip, as built.
    pub outer: f64,
    /// The map to where the petal now is, from where it points along +x.
    pub frame: Transform,
}

/// A part of a petal's outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PetalSide {
    /// The edge at the smaller angle.
    Clockwise,
    /// The edge at the larger angle.
    CounterClockwise,
    /// The arc across the tip.
    Tip,
    /// The root of a petal with no disc, or a straight join.
    Other,
}
