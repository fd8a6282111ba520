//! Loose strands become closed loops.

use arago_quadrature::{Piece, Point};

use crate::nearby::Nearby;
use crate::report::{coordinates, rounded};
use crate::strand::{self, Link, Strand};
use crate::{Fault, duplicates};

/// Points this close, as a fraction of the reach from the origin, are the same.
const ROUNDING: f64 = 1e-13;
/// Six digits move a coordinate by up to 5e-6 of itself, and an angle in degrees by 9e-6 radians.
/// The centres, radii and angles of two arcs add up to this fraction of the reach.
const SIX_DIGITS: f64 = 4e-5;
/// However far a drawing is from the origin, a gap of this fraction of its size is real.
const VISIBLE: f64 = 1e-3;
/// Gaps below this fraction of the reach are bridged without a warning.
const NEGLIGIBLE: f64 = 1e-10;

pub fn loops(
    mut strands: Vec<Strand>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Vec<Piece>>, Fault> {
    let bounds = strand::bounds(&strands);
    let reach = bounds.reach().norm().max(1e-30);
    let rounding = ROUNDING * reach;
    let mut specks: Vec<_> = strands
        .extract_if(.., |strand| strand.bounds().size().norm() <= rounding)
        .collect();
    let is_closed = |strand: &mut Strand| (strand.ends()[0] - strand.ends()[1]).norm() <= rounding;
    let closed: Vec<_> = strands.extract_if(.., is_closed).collect();
    let mut repeats = duplicates::drop_strands(&mut strands, rounding);

    // A shallow arc is only as precise as its distant centre.
    let centers = strands
        .iter()
        .filter_map(Strand::conic)
        .map(|conic| conic.point(Point::ZERO).norm());
    let tolerance = (SIX_DIGITS * centers.fold(reach, f64::max))
        .min(VISIBLE * bounds.size().norm())
        .max(rounding);
    let mut ends = Ends::of(&strands);
    specks.extend(ends.pair_up(rounding, tolerance)?);
    let mut loops: Vec<_> = closed
        .iter()
        .map(|strand| vec![Link::Forward(strand)])
        .chain(ends.loops())
        .collect();
    repeats.extend(duplicates::drop_loops(&mut loops, rounding));

    for (dropped, what) in [
        (repeats, "exact duplicates"),
        (specks, "pieces too short to join"),
    ] {
        if let Some(first) = dropped.first() {
            warnings.push(format!(
                "{what} left out: {}, starting with {}",
                dropped.len(),
                first.name()
            ));
        }
    }
    if loops.is_empty() {
        return Err(Fault::Empty {
            notes: std::mem::take(warnings),
        });
    }
    warnings.extend(ends.bridging_note(NEGLIGIBLE * reach));
    loops.iter().map(|links| bridged(links)).collect()
}

/// The pieces of a loop, with a straight line across each gap.
fn bridged(links: &[Link]) -> Result<Vec<Piece>, Fault> {
    let mut pieces: Vec<Piece> = links.iter().flat_map(|link| link.pieces()).collect();
    let reach = links
        .iter()
        .flat_map(|link| link.strand().marks())
        .map(Point::norm)
        .fold(0.0, f64::max);
    trim_overshoots(&mut pieces, NEGLIGIBLE * reach).map_err(Fault::Outline)?;
    let mut closed = Vec::with_capacity(pieces.len());
    for (piece, next) in pieces.iter().zip(pieces.iter().cycle().skip(1)) {
        let (end, start) = (piece.ends()[1], next.ends()[0]);
        closed.push(piece.clone());
        if (start - end).norm() > ROUNDING / 4.0 * reach {
            closed.push(Piece::polyline([end, start]).map_err(Fault::Outline)?);
        }
    }
    Ok(closed)
}

/// Ends that run past each other would tie a tiny knot, so both are cut back by twice their gap.
fn trim_overshoots(pieces: &mut [Piece], negligible: f64) -> Result<(), arago_quadrature::Error> {
    for (before, after) in (0..pieces.len()).zip((0..pieces.len()).cycle().skip(1)) {
        let gap = pieces[after].ends()[0] - pieces[before].ends()[1];
        let is_backward = |direction: Point| gap.dot(direction) < 0.0;
        if gap.norm() > negligible
            && (is_backward(pieces[before].directions()[1])
                || is_backward(pieces[after].directions()[0]))
        {
            pieces[before] =
                without_start(&pieces[before].reversed(), 2.0 * gap.norm())?.reversed();
            pieces[after] = without_start(&pieces[after], 2.0 * gap.norm())?;
        }
    }
    Ok(())
}

/// The piece less its first `length`, or as it is if it is shorter.
fn without_start(piece: &Piece, length: f64) -> Result<Piece, arago_quadrature::Error> {
    Ok(piece
        .split(|site| site.length, &[length])?
        .pop()
        .unwrap_or_else(|| piece.clone()))
}

/// Strand `i` starts at end `2i` and stops at end `2i + 1`.
struct Ends<'a> {
    strands: &'a [Strand<'a>],
    points: Vec<Point>,
    partners: Vec<Option<usize>>,
}

impl<'a> Ends<'a> {
    fn of(strands: &'a [Strand<'a>]) -> Self {
        Self {
            strands,
            points: strands.iter().flat_map(Strand::ends).collect(),
            partners: vec![None; 2 * strands.len()],
        }
    }

    /// Pairs the ends within a radius that grows to the tolerance. The closest go first, so detail finer than the
    /// tolerance survives wherever it is drawn precisely. Returns the loose strands that the radius outgrew.
    fn pair_up(&mut self, mut radius: f64, tolerance: f64) -> Result<Vec<Strand<'a>>, Fault> {
        let (mut loose, mut specks) = (Vec::from_iter(0..self.points.len()), Vec::new());
        let sizes: Vec<f64> = self
            .strands
            .iter()
            .map(|strand| strand.bounds().size().norm())
            .collect();
        loop {
            let outgrown = loose.extract_if(.., |end| {
                sizes[*end / 2] <= radius && self.partners[*end ^ 1].is_none()
            });
            specks.extend(
                outgrown
                    .filter(|end| end % 2 == 0)
                    .map(|end| self.strands[end / 2]),
            );
            self.pair_within(&loose, radius)?;
            loose.retain(|&end| self.partners[end].is_none());
            match loose.first() {
                None => return Ok(specks),
                Some(_) if radius >= tolerance => return Err(self.gap(&loose, tolerance)),
                Some(_) => radius = tolerance.min(4.0 * radius),
            }
        }
    }

    fn pair_within(&mut self, loose: &[usize], radius: f64) -> Result<(), Fault> {
        let mut nearby = Nearby::new(radius);
        loose
            .iter()
            .for_each(|&end| nearby.add(self.points[end], end));
        for &end in loose {
            let mut others = nearby
                .around(self.points[end])
                .filter(|&other| other != end);
            match (others.next(), others.next()) {
                (Some(second), Some(third)) => return Err(self.branch([end, second, third])),
                (partner, _) => self.partners[end] = partner,
            }
        }
        Ok(())
    }

    fn branch(&self, ends: [usize; 3]) -> Fault {
        Fault::Branch {
            at: self.points[ends[0]],
            entities: ends.map(|end| self.strands[end / 2].name()).to_vec(),
        }
    }

    /// The fault at the first loose end. It is a branch if two others have already met there.
    fn gap(&self, loose: &[usize], tolerance: f64) -> Fault {
        let (end, at) = (loose[0], self.points[loose[0]]);
        let distance = |other: &usize| (self.points[*other] - at).norm();
        let nearest = loose[1..]
            .iter()
            .copied()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(end);
        let is_met = |&(one, other): &(usize, usize)| {
            distance(&one) <= tolerance && ![one, other].contains(&(end ^ 1))
        };
        let is_long = distance(&(end ^ 1)) > 100.0 * tolerance;
        match self.pairs().find(is_met).filter(|_| is_long) {
            Some((second, third)) => self.branch([end, second, third]),
            None => Fault::Gap {
                at,
                nearest: self.points[nearest],
                tolerance,
                entity: self.strands[end / 2].name(),
            },
        }
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.partners
            .iter()
            .enumerate()
            .filter_map(|(end, partner)| Some((end, partner.filter(|&other| other > end)?)))
    }

    fn loops(&self) -> Vec<Vec<Link<'a>>> {
        let mut is_used = vec![false; self.strands.len()];
        let follow = |first: usize| {
            let (mut links, mut entry) = (Vec::new(), 2 * first);
            while let (false, Some(next)) = (is_used[entry / 2], self.partners[entry ^ 1]) {
                let strand = &self.strands[entry / 2];
                links.push(if entry % 2 == 0 {
                    Link::Forward(strand)
                } else {
                    Link::Backward(strand)
                });
                is_used[entry / 2] = true;
                entry = next;
            }
            links
        };
        (0..self.strands.len())
            .map(follow)
            .filter(|links| !links.is_empty())
            .collect()
    }

    fn bridging_note(&self, negligible: f64) -> Option<String> {
        let gaps = self.pairs().map(|(end, other)| {
            (
                (self.points[end] - self.points[other]).norm(),
                self.points[end],
            )
        });
        let gaps: Vec<_> = gaps.filter(|gap| gap.0 > negligible).collect();
        let &(width, place) = gaps.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let (count, width, place) = (gaps.len(), rounded(width, 2), coordinates(place));
        Some(format!(
            "gaps bridged by straight lines: {count}, the widest {width} at {place} in drawing units"
        ))
    }
}
