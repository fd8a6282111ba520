//! Edges moved along their normals.

use std::f64::consts::TAU;

use arago_fresnel::{PetalPart, PetalSide, Piece, Point, Site};

use crate::draft::radius;
use crate::kinds::Target;
use crate::{Edges, Error};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Displacement {
    Offset(f64),
    Ripple {
        amplitude: f64,
        cycles: f64,
        phase: f64,
    },
    Segment {
        ends: [f64; 2],
        distance: f64,
    },
}

/// A displacement as it acts on one piece.
#[derive(Clone, Copy)]
struct Term<'a> {
    displacement: Displacement,
    /// The petal whose radius measures places. Without one, the length along the loop does.
    petal: Option<&'a PetalPart>,
    /// The places at which the edge starts and ends.
    extent: [f64; 2],
}

impl<'a> Term<'a> {
    fn new(
        target: Target,
        displacement: Displacement,
        piece: &'a Piece,
        perimeter: f64,
    ) -> Option<Self> {
        let Some(index) = target.petal else {
            return Some(Self {
                displacement,
                petal: None,
                extent: [0.0, perimeter],
            });
        };
        let part = piece.petal_part().filter(|part| part.index == index)?;
        let applies = match (part.side, target.edges) {
            (PetalSide::Clockwise, edges) => edges != Edges::CounterClockwise,
            (PetalSide::CounterClockwise, edges) => edges != Edges::Clockwise,
            (_, edges) => edges == Edges::Both && matches!(displacement, Displacement::Offset(_)),
        };
        applies.then_some(Self {
            displacement,
            petal: Some(part),
            extent: [part.inner, part.outer],
        })
    }

    fn place(&self, point: Point, length: f64) -> f64 {
        self.petal.map_or(length, |part| radius(part, point))
    }

    /// The places at which a segment starts and ends. On a loop it may run past the start and come round again.
    fn ends(&self) -> Vec<[f64; 2]> {
        let Displacement::Segment { ends, .. } = self.displacement else {
            return Vec::new();
        };
        let laps: &[f64] = if self.petal.is_some() {
            &[0.0]
        } else {
            &[-1.0, 0.0, 1.0]
        };
        laps.iter()
            .map(|lap| ends.map(|end| end + lap * self.extent[1]))
            .collect()
    }

    /// The term on a part that no segment starts or ends within, where `place` is its middle. It is `None` if it vanishes.
    fn settled(self, place: f64) -> Option<Self> {
        match self.displacement {
            Displacement::Offset(0.0)
            | Displacement::Ripple { amplitude: 0.0, .. }
            | Displacement::Segment { distance: 0.0, .. } => None,
            Displacement::Segment { .. } => self
                .ends()
                .iter()
                .any(|&[from, to]| from < place && place < to)
                .then_some(self),
            _ => Some(self),
        }
    }

    fn distance(&self, point: Point, length: f64) -> f64 {
        match self.displacement {
            Displacement::Offset(distance) | Displacement::Segment { distance, .. } => distance,
            Displacement::Ripple {
                amplitude,
                cycles,
                phase,
            } => {
                amplitude
                    * (TAU * cycles * (self.place(point, length) - self.extent[0])
                        / (self.extent[1] - self.extent[0])
                        + phase)
                        .sin()
            }
        }
    }
}

/// A loop with its displacements, joined again by mitres where a corner has moved evenly, and elsewhere by straight lines.
pub(crate) fn displaced(
    pieces: &[Piece],
    displacements: &[(Target, Displacement)],
) -> Result<Vec<Piece>, Error> {
    let needs_lengths = displacements
        .iter()
        .any(|(target, _)| target.petal.is_none());
    let length = |piece: &Piece| if needs_lengths { piece.length() } else { 0.0 };
    let (perimeter, mut before, mut parts) = (pieces.iter().map(length).sum(), 0.0, Vec::new());
    for piece in pieces {
        let terms = Vec::from_iter(
            displacements
                .iter()
                .filter_map(|&(target, it)| Term::new(target, it, piece, perimeter)),
        );
        let mut split = vec![piece.clone()];
        for (term, ends) in terms
            .iter()
            .map(|term| (term, term.ends()))
            .filter(|(_, ends)| !ends.is_empty())
        {
            let mut start = before;
            for part in std::mem::take(&mut split) {
                split.extend(part.split(
                    |site| term.place(site.point, start + site.length),
                    ends.as_flattened(),
                )?);
                start += length(&part);
            }
        }
        for part in split {
            let ([start, end], lengths) = (part.ends(), [before, before + length(&part)]);
            let middle = |term: &Term| {
                term.place(start, lengths[0])
                    .midpoint(term.place(end, lengths[1]))
            };
            let terms = Vec::from_iter(terms.iter().filter_map(|term| term.settled(middle(term))));
            let distance = |point: Point, length: f64| {
                terms
                    .iter()
                    .map(|term| term.distance(point, length))
                    .sum::<f64>()
            };
            let warp =
                |Site {
                     point,
                     outward,
                     length,
                     ..
                 }| point + outward * distance(point, lengths[0] + length);
            parts.push((
                if terms.is_empty() {
                    part
                } else {
                    part.warped(warp)?
                },
                [distance(start, lengths[0]), distance(end, lengths[1])],
            ));
            before = lengths[1];
        }
    }
    let mut joined = Vec::new();
    for ((piece, [_, at_end]), (next, [at_start, _])) in
        parts.iter().zip(parts.iter().cycle().skip(1))
    {
        let is_even = *at_end != 0.0 && (at_end - at_start).abs() <= 1e-6 * at_end.abs();
        joined.push(piece.clone());
        if let Some(corner) = is_even.then(|| mitre(piece, next, *at_end)).flatten() {
            joined.push(piece.joined_through(corner, next));
        } else if *at_end != 0.0 || *at_start != 0.0 {
            joined.extend(piece.join(next));
        }
    }
    Ok(joined)
}

/// Where the tangents at a corner meet, if that is ahead of `piece` and not too far out.
fn mitre(piece: &Piece, next: &Piece, offset: f64) -> Option<Point> {
    let (end, leaving, arriving) = (piece.ends()[1], piece.directions()[1], next.directions()[0]);
    let reach = offset * leaving.cross(arriving) / (1.0 + leaving.dot(arriving));
    (reach > 1e-6 * offset.abs() && reach.hypot(offset) <= Site::MITRE_LIMIT * offset.abs())
        .then(|| end + leaving * reach)
}
