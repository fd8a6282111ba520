//! How far an edge moves along its outward normal.
//!
//! A *position* says where on an edge a point is. On a petal it is the point's radius, and on any
//! other outline it is the length along the loop from its start.

use std::f64::consts::TAU;

use arago_fresnel::{PetalPart, PetalSide, Point};

use crate::petal::radius_on_petal;
use crate::selection::{Edges, Selection};

/// How far an edge moves outward at each position.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Profile {
    /// The same distance everywhere.
    Offset(f64),
    /// A sine with this many cycles from one end of the edge to the other.
    Ripple {
        amplitude: f64,
        cycles: f64,
        phase: f64,
    },
    /// A distance between two positions, and none elsewhere.
    Segment { start: f64, end: f64, distance: f64 },
}

/// A profile, and the edges that follow it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Displacement {
    pub selection: Selection,
    pub profile: Profile,
}

/// A displacement as it acts on one piece. A piece moves by the sum of its terms.
#[derive(Clone, Copy)]
pub(crate) struct Term<'a> {
    pub profile: Profile,
    /// The petal whose radius gives positions. Without one, the length along the loop does.
    pub petal: Option<&'a PetalPart>,
    /// The position at which the edge starts.
    pub first: f64,
    /// The position at which it ends.
    pub last: f64,
}

impl<'a> Term<'a> {
    /// The term on a piece with this label, in a loop with this perimeter, if the displacement
    /// selects that piece.
    pub fn new(
        displacement: Displacement,
        part: Option<&'a PetalPart>,
        perimeter: f64,
    ) -> Option<Self> {
        let Displacement { selection, profile } = displacement;
        let Some(index) = selection.petal else {
            return Some(Self {
                profile,
                petal: None,
                first: 0.0,
                last: perimeter,
            });
        };
        let part = part.filter(|part| part.index == index)?;
        let is_selected = match part.side {
            PetalSide::Clockwise => selection.edges != Edges::CounterClockwise,
            PetalSide::CounterClockwise => selection.edges != Edges::Clockwise,
            // A tip or a root belongs to neither edge, and follows only an offset of both.
            _ => selection.edges == Edges::Both && matches!(profile, Profile::Offset(_)),
        };
        is_selected.then_some(Self {
            profile,
            petal: Some(part),
            first: part.inner,
            last: part.outer,
        })
    }

    /// The position of a point that lies `length` along the loop.
    pub fn position(&self, point: Point, length: f64) -> f64 {
        match self.petal {
            Some(part) => radius_on_petal(part, point),
            None => length,
        }
    }

    /// The intervals of position that a segment covers. Other profiles have none.
    pub fn intervals(&self) -> Vec<[f64; 2]> {
        let Profile::Segment { start, end, .. } = self.profile else {
            return Vec::new();
        };
        // On a loop, a segment may run past either end and come round again.
        let laps: &[f64] = match self.petal {
            Some(_) => &[0.0],
            None => &[-1.0, 0.0, 1.0],
        };
        laps.iter()
            .map(|lap| [start + lap * self.last, end + lap * self.last])
            .collect()
    }

    /// Whether the term moves the fragment around `position`, within which no segment ends.
    pub fn acts_around(&self, position: f64) -> bool {
        match self.profile {
            Profile::Offset(distance) => distance != 0.0,
            Profile::Ripple { amplitude, .. } => amplitude != 0.0,
            Profile::Segment { distance, .. } => {
                let covers = |&[start, end]: &[f64; 2]| start < position && position < end;
                distance != 0.0 && self.intervals().iter().any(covers)
            }
        }
    }

    /// How far a point moves, on a fragment where the term acts.
    pub fn distance(&self, point: Point, length: f64) -> f64 {
        match self.profile {
            Profile::Offset(distance) | Profile::Segment { distance, .. } => distance,
            Profile::Ripple {
                amplitude,
                cycles,
                phase,
            } => {
                let from_first = self.position(point, length) - self.first;
                let angle = TAU * cycles * from_first / (self.last - self.first);
                amplitude * (angle + phase).sin()
            }
        }
    }
}
