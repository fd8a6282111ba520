//! Which end of which strand meets which.

use arago_numerics::Cancellation;
use arago_quadrature::Point;

use super::link::Link;
use super::nearby::Nearby;
use crate::error::Fault;
use crate::strand::Strand;
use crate::words::{coordinates, rounded};

/// How much the radius of the search grows in each round. From rounding to the widest gap, that
/// makes about fifteen rounds.
const RADIUS_GROWTH: f64 = 4.0;
/// A loose strand is called a branch only if its ends are this many tolerances apart. A shorter one
/// may be part of a finely drawn curve, all of whose joints are near each other.
const SHORTEST_BRANCH: f64 = 100.0;

/// Strand `i` starts at end `2i` and stops at end `2i + 1`.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct End(usize);

impl End {
    fn start_of(strand: usize) -> Self {
        Self(2 * strand)
    }

    fn strand(self) -> usize {
        self.0 / 2
    }

    fn is_start(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// The other end of the same strand.
    fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The ends of the open strands. One that has no partner is *loose*.
pub struct Ends<'a> {
    strands: &'a [Strand<'a>],
    points: Vec<Point>,
    partners: Vec<Option<End>>,
    cancellation: &'a Cancellation,
}

impl<'a> Ends<'a> {
    pub fn of(strands: &'a [Strand<'a>], cancellation: &'a Cancellation) -> Self {
        Self {
            strands,
            points: strands.iter().flat_map(Strand::ends).collect(),
            partners: vec![None; 2 * strands.len()],
            cancellation,
        }
    }

    fn all(&self) -> impl Iterator<Item = End> {
        (0..self.points.len()).map(End)
    }

    fn strand(&self, end: End) -> &'a Strand<'a> {
        &self.strands[end.strand()]
    }

    fn point(&self, end: End) -> Point {
        self.points[end.0]
    }

    fn partner(&self, end: End) -> Option<End> {
        self.partners[end.0]
    }

    fn distance(&self, end: End, other: End) -> f64 {
        (self.point(end) - self.point(other)).norm()
    }

    /// Each two ends that are partners, once.
    fn joints(&self) -> impl Iterator<Item = [End; 2]> {
        self.all().filter_map(|end| {
            let partner = self.partner(end)?;
            (partner > end).then_some([end, partner])
        })
    }

    /// Pairs the ends within a radius that grows to the tolerance, and returns the loose strands
    /// that the radius outgrew.
    ///
    /// The closest go first, so detail finer than the tolerance survives wherever it is drawn
    /// precisely.
    pub fn pair_up(&mut self, mut radius: f64, tolerance: f64) -> Result<Vec<Strand<'a>>, Fault> {
        let mut loose: Vec<End> = self.all().collect();
        let mut specks = Vec::new();
        loop {
            // A strand that is loose at both ends and fits in the radius would pair with itself.
            let is_outgrown = |end: &mut End| {
                self.partner(end.opposite()).is_none() && self.strand(*end).size() <= radius
            };
            for end in loose.extract_if(.., is_outgrown) {
                if end.is_start() {
                    specks.push(*self.strand(end));
                }
            }

            self.pair_within(&loose, radius)?;
            loose.retain(|&end| self.partner(end).is_none());
            let Some((&first, others)) = loose.split_first() else {
                return Ok(specks);
            };
            if radius >= tolerance {
                return Err(self.fault_at(first, others, tolerance));
            }
            radius = tolerance.min(RADIUS_GROWTH * radius);
        }
    }

    fn pair_within(&mut self, loose: &[End], radius: f64) -> Result<(), Fault> {
        let mut nearby = Nearby::new(radius, loose.len());
        for &end in loose {
            self.cancellation.check()?;
            nearby.add(self.point(end), end);
        }
        for &end in loose {
            self.cancellation.check()?;
            let mut others = nearby.around(self.point(end)).filter(|&other| other != end);
            let Some(partner) = others.next() else {
                continue;
            };
            if let Some(third) = others.next() {
                return Err(self.branch([end, partner, third]));
            }
            self.partners[end.0] = Some(partner);
        }
        Ok(())
    }

    fn branch(&self, ends: [End; 3]) -> Fault {
        Fault::Branch {
            at: self.point(ends[0]),
            entities: ends.map(|end| self.strand(end).source.to_string()).to_vec(),
        }
    }

    /// Whether a loose end is that of a strand which should have met itself, and meets nothing.
    fn is_falsely_closed(&self, end: End) -> bool {
        self.strand(end).is_flagged_closed() && self.partner(end.opposite()).is_none()
    }

    /// The fault at an end that stayed loose: a branch if two others have already met there, or
    /// else a gap. A false flag anywhere comes first, since the user sees no gap in it.
    fn fault_at(&self, end: End, other_loose: &[End], tolerance: f64) -> Fault {
        let mut loose = std::iter::once(&end).chain(other_loose);
        if let Some(&flagged) = loose.find(|&&end| self.is_falsely_closed(end)) {
            let strand = self.strand(flagged);
            let [start, end] = strand.ends();
            let entity = strand.source.to_string();
            return Fault::NotClosed { entity, start, end };
        }

        let distance = |other: End| self.distance(other, end);
        let is_long = distance(end.opposite()) > SHORTEST_BRANCH * tolerance;
        let is_here =
            |joint: &[End; 2]| distance(joint[0]) <= tolerance && !joint.contains(&end.opposite());
        if is_long && let Some([second, third]) = self.joints().find(is_here) {
            return self.branch([end, second, third]);
        }

        let nearest = other_loose
            .iter()
            .min_by(|&&a, &&b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(&end);
        Fault::Gap {
            at: self.point(end),
            nearest: self.point(*nearest),
            tolerance,
            entity: self.strand(end).source.to_string(),
        }
    }

    /// The loops that the paired ends make.
    pub fn loops(&self) -> Result<Vec<Vec<Link<'a>>>, Fault> {
        let mut loops = Vec::new();
        let mut is_used = vec![false; self.strands.len()];
        for first in 0..self.strands.len() {
            let mut links = Vec::new();
            // Enter a strand at one end, and leave it for the partner of the other. A speck has
            // none, and gives no links.
            let mut entry = End::start_of(first);
            while !is_used[entry.strand()]
                && let Some(next_entry) = self.partner(entry.opposite())
            {
                self.cancellation.check()?;
                links.push(if entry.is_start() {
                    Link::Forward(self.strand(entry))
                } else {
                    Link::Backward(self.strand(entry))
                });
                is_used[entry.strand()] = true;
                entry = next_entry;
            }
            if !links.is_empty() {
                loops.push(links);
            }
        }
        Ok(loops)
    }

    /// The warning for the gaps between partners that are more than `negligible`, if there are any.
    pub fn bridging_warning(&self, negligible: f64) -> Option<String> {
        let width = |&[end, partner]: &[End; 2]| self.distance(end, partner);
        let is_gap = |joint: &[End; 2]| width(joint) > negligible;
        let gaps: Vec<_> = self.joints().filter(is_gap).collect();
        let widest = gaps.iter().max_by(|a, b| width(a).total_cmp(&width(b)))?;
        Some(format!(
            "gaps bridged by straight lines: {}, the widest {} at {} in drawing units",
            gaps.len(),
            rounded(width(widest), 2),
            coordinates(self.point(widest[0])),
        ))
    }
}
