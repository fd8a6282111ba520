//! Edges moved along their outward normals.
//!
//! A *position* says where on an edge a point is. On a petal it is the point's radius, and on any
//! other outline it is the length along the loop from its start.

use std::f64::consts::TAU;

use arago_fresnel::{Cancellation, PetalPart, PetalSide, Piece, Point, Site};

use crate::error::Error;
use crate::petal::radius_on_petal;
use crate::selection::{Edges, Selection};

/// A corner has moved evenly if its two sides' distances differ by no more than this share.
const EVEN_CORNER: f64 = 1e-6;
/// A mitre shorter than this share of the distance moved is at a smooth joint, and is left out.
const SHORTEST_MITRE: f64 = 1e-6;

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
struct Term<'a> {
    profile: Profile,
    /// The petal whose radius gives positions. Without one, the length along the loop does.
    petal: Option<&'a PetalPart>,
    /// The position at which the edge starts.
    first: f64,
    /// The position at which it ends.
    last: f64,
}

impl<'a> Term<'a> {
    /// The term on a piece of a loop with this perimeter, if the displacement selects that piece.
    fn new(displacement: Displacement, piece: &'a Piece, perimeter: f64) -> Option<Self> {
        let Displacement { selection, profile } = displacement;
        let Some(index) = selection.petal else {
            return Some(Self {
                profile,
                petal: None,
                first: 0.0,
                last: perimeter,
            });
        };
        let part = piece.petal_part().filter(|part| part.index == index)?;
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
    fn position(&self, point: Point, length: f64) -> f64 {
        match self.petal {
            Some(part) => radius_on_petal(part, point),
            None => length,
        }
    }

    /// The intervals of position that a segment covers. Other profiles have none.
    fn intervals(&self) -> Vec<[f64; 2]> {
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
    fn acts_around(&self, position: f64) -> bool {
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
    fn distance(&self, point: Point, length: f64) -> f64 {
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

/// A fragment of a loop after it has moved, and how far each of its ends went.
struct Moved {
    piece: Piece,
    at_start: f64,
    at_end: f64,
}

/// A loop with its displacements, closed again wherever they have opened it.
pub(crate) fn displaced(
    pieces: &[Piece],
    displacements: &[Displacement],
    cancellation: &Cancellation,
) -> Result<Vec<Piece>, Error> {
    // Lengths take time to measure, and positions on petals do not need them.
    let needs_lengths = displacements
        .iter()
        .any(|displacement| displacement.selection.petal.is_none());
    let length_of = |piece: &Piece| if needs_lengths { piece.length() } else { 0.0 };
    let perimeter = pieces.iter().map(length_of).sum();

    let mut moved = Vec::new();
    let mut length_so_far = 0.0;
    for piece in pieces {
        let terms: Vec<Term> = displacements
            .iter()
            .filter_map(|&displacement| Term::new(displacement, piece, perimeter))
            .collect();
        for fragment in split_at_segments(piece, &terms, length_so_far, length_of)? {
            cancellation.check()?;
            let lengths = [length_so_far, length_so_far + length_of(&fragment)];
            moved.push(move_fragment(fragment, &terms, lengths)?);
            length_so_far = lengths[1];
        }
    }
    Ok(rejoined(&moved))
}

/// Splits a piece that starts `start_length` along its loop, wherever a segment starts or ends.
/// The distance moved is then smooth on each fragment.
fn split_at_segments(
    piece: &Piece,
    terms: &[Term],
    start_length: f64,
    length_of: impl Fn(&Piece) -> f64,
) -> Result<Vec<Piece>, Error> {
    let mut fragments = vec![piece.clone()];
    for term in terms {
        let intervals = term.intervals();
        if intervals.is_empty() {
            continue;
        }
        let mut length_so_far = start_length;
        for fragment in std::mem::take(&mut fragments) {
            let position = |site: Site| term.position(site.point, length_so_far + site.length);
            fragments.extend(fragment.split(position, intervals.as_flattened())?);
            length_so_far += length_of(&fragment);
        }
    }
    Ok(fragments)
}

/// Moves a fragment that lies between two lengths along its loop.
fn move_fragment(
    fragment: Piece,
    terms: &[Term],
    [start_length, end_length]: [f64; 2],
) -> Result<Moved, Error> {
    let [start, end] = fragment.ends();
    let mut acting = terms.to_vec();
    acting.retain(|term| {
        let at_start = term.position(start, start_length);
        let at_end = term.position(end, end_length);
        term.acts_around(at_start.midpoint(at_end))
    });
    let distance = |point: Point, length: f64| -> f64 {
        acting.iter().map(|term| term.distance(point, length)).sum()
    };
    // Warping refits a piece, after which it would not cancel against the nominal one.
    let piece = if acting.is_empty() {
        fragment
    } else {
        fragment.warped(|site: Site| {
            site.point + site.outward * distance(site.point, start_length + site.length)
        })?
    };
    Ok(Moved {
        piece,
        at_start: distance(start, start_length),
        at_end: distance(end, end_length),
    })
}

/// Closes the gaps in a loop: by a mitre where a corner has moved evenly, and elsewhere by a
/// straight line.
fn rejoined(moved: &[Moved]) -> Vec<Piece> {
    let mut joined = Vec::new();
    let following = moved.iter().cycle().skip(1);
    for (this, next) in moved.iter().zip(following) {
        joined.push(this.piece.clone());
        if let Some(corner) = mitre(this, next) {
            joined.push(this.piece.joined_through(corner, &next.piece));
        } else if this.at_end != 0.0 || next.at_start != 0.0 {
            joined.extend(this.piece.join(&next.piece));
        }
    }
    joined
}

/// Where the tangents meet at a corner that has moved evenly, if that is ahead of `this` and not
/// too far out.
///
/// ```text
///            reach
///   this ──●┄┄┄┄┄┄┄┄✕  the mitre
///          ↑ offset ┆
///   ───────┐ ─────→ ●
///          │        │ next
/// ```
fn mitre(this: &Moved, next: &Moved) -> Option<Point> {
    let offset = this.at_end;
    let is_even = offset != 0.0 && (offset - next.at_start).abs() <= EVEN_CORNER * offset.abs();
    if !is_even {
        return None;
    }
    let [_, end] = this.piece.ends();
    let [_, incoming] = this.piece.directions();
    let [outgoing, _] = next.piece.directions();
    // The offset times the tangent of half the turn, which is sin/(1 + cos).
    let reach = offset * incoming.cross(outgoing) / (1.0 + incoming.dot(outgoing));
    let is_ahead = reach > SHORTEST_MITRE * offset.abs();
    let is_near = reach.hypot(offset) <= Site::MITRE_LIMIT * offset.abs();
    (is_ahead && is_near).then(|| end + incoming * reach)
}
