//! Unions and differences that keep curves exact.
//!
//! A line sweeps the plane. Between the levels at which chains start, end or touch, their order along it is
//! fixed, so the winding number tells which of them bound the covered region. Two chains can be put in the
//! wrong order only where they coincide to rounding, and then the area at stake is rounding too. Loose ends
//! are joined along the line, so the result is always closed.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use super::chain::{Chain, SWEEP};
use super::measure::signed_area;
use super::reverse;
use super::span::Span;
use crate::{Cancellation, Error, Outline, Piece, Point, Shape, Transform};

/// Curves this close, relative to the shape's reach, coincide.
const NOISE: f64 = 16.0 * f64::EPSILON;
/// The lines that close gaps of rounding are at most this many times the noise in length.
const SPECK: f64 = 64.0;

/// The part of a chain, between two of the sweep's events, that bounds the result.
struct Kept {
    chain: usize,
    events: [usize; 2],
}

impl Shape {
    /// The region that `loops` go around at least once, counter-clockwise. They may cross themselves and
    /// each other, and pieces that do not meet are joined by straight lines.
    ///
    /// # Errors
    /// If nothing is covered, or a piece is a fractal above level 7.
    pub fn covered_by(loops: &[Vec<Piece>]) -> Result<Self, Error> {
        Self::covered_by_cancellable(loops, &Cancellation::new())
    }

    /// [`covered_by`](Self::covered_by), or [`Error::Cancelled`] once the flag is raised.
    #[doc(hidden)]
    pub fn covered_by_cancellable(
        loops: &[Vec<Piece>],
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        cancellation.check()?;
        let close = |pieces: &Vec<Piece>| {
            let pairs = pieces.iter().zip(pieces.iter().cycle().skip(1));
            pairs
                .flat_map(|(piece, next)| {
                    [piece.spelled_out()]
                        .into_iter()
                        .chain(piece.join(next).map(Ok))
                })
                .collect()
        };
        let whole = Self::from_oriented(loops.iter().map(close).collect::<Result<_, Error>>()?);
        if whole.pieces().next().is_none() {
            return Err(Error::Empty);
        }
        crate::error::check_length("size of the shape", whole.bounds().reach().norm())?;
        let noise = NOISE * whole.bounds().reach().norm();

        let chains: Vec<Chain> = whole
            .loops
            .iter()
            .flat_map(|pieces| Chain::of_loop(pieces))
            .collect();
        let mut events = Chain::contact_levels(&chains, noise);
        events.extend(chains.iter().flat_map(|chain| chain.levels));
        events.sort_by(f64::total_cmp);
        events.dedup();

        let mut loops = stitch(&chains, &events, &sweep(&chains, &events, noise), noise);
        loops.retain(|pieces| !(has_few_spans(pieces) && is_sliver(pieces, noise)));
        if loops.is_empty() {
            Err(Error::Empty)
        } else {
            Ok(Self::from_oriented(loops))
        }
    }

    /// What lies in either shape.
    ///
    /// # Errors
    /// If one is a fractal above level 7.
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        Self::covered_by(&[&self.loops[..], &other.loops].concat())
    }

    /// What lies in this shape and not in the other.
    ///
    /// # Errors
    /// If that is nothing, or one is a fractal above level 7.
    pub fn subtract(&self, other: &Self) -> Result<Self, Error> {
        let mut loops = [&self.loops[..], &other.loops].concat();
        loops[self.loops.len()..]
            .iter_mut()
            .for_each(|pieces| reverse(pieces));
        Self::covered_by(&loops)
    }

    /// The shape less a disc. A hole that is clear of the boundary leaves every piece as it is.
    ///
    /// # Errors
    /// As for [`subtract`](Self::subtract), and if the radius is not positive.
    pub fn with_hole(&self, center: Point, radius: f64) -> Result<Self, Error> {
        let (rim, outline) = (Piece::arc(center, radius, 0.0, TAU)?, Outline::new(self)?);
        if outline.is_within(radius, center) {
            return self.subtract(&Self::from_oriented(vec![vec![rim]]));
        }
        let hole = (outline.winding_number(center) > 0).then(|| vec![rim.reversed()]);
        Ok(Self::from_oriented(
            self.loops.iter().cloned().chain(hole).collect(),
        ))
    }

    /// The signed region that is this shape less `earlier`, or `None` if they have the same pieces, but for rounding.
    ///
    /// Pieces that the two share cancel exactly, so integrals over the change cost only what changed, and
    /// keep their digits however small it is. It serves rules; it is not a shape to draw or to combine.
    pub fn change_from(&self, earlier: &Self) -> Option<Self> {
        // For each path in each position: a piece of it, and the places where its multiplicity steps,
        // in the change and in this shape alone.
        let (mut groups, mut index_of) = (
            Vec::<(&Piece, Vec<(f64, i32, i32)>)>::new(),
            BTreeMap::new(),
        );
        for (piece, sign) in self
            .pieces()
            .map(|piece| (piece, 1))
            .chain(earlier.pieces().map(|piece| (piece, -1)))
        {
            let index = *index_of
                .entry((Arc::as_ptr(&piece.path), piece.transform.to_bits()))
                .or_insert(groups.len());
            groups.resize(groups.len().max(index + 1), (piece, Vec::new()));
            groups[index].1.extend([
                (piece.range[0], sign, sign.max(0)),
                (piece.range[1], -sign, -sign.max(0)),
            ]);
        }
        let (mut pieces, noise) = (
            Vec::new(),
            NOISE * earlier.bounds().union(self.bounds()).reach().norm(),
        );
        for (piece, mut steps) in groups {
            steps.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (mut multiplicity, mut own) = (0, 0);
            for pair in steps.windows(2) {
                (multiplicity, own) = (multiplicity + pair[0].1, own + pair[0].2);
                let range = if multiplicity > 0 {
                    [pair[0].0, pair[1].0]
                } else {
                    [pair[1].0, pair[0].0]
                };
                let copies = if range[0] == range[1] {
                    0
                } else {
                    multiplicity.unsigned_abs() as usize
                };
                let is_new = own != 0;
                pieces.extend(std::iter::repeat_n(
                    (
                        Piece {
                            range,
                            ..piece.clone()
                        },
                        is_new,
                    ),
                    copies,
                ));
            }
        }
        let pieces = Vec::from_iter(
            patches(pieces, noise)
                .into_iter()
                .flat_map(|patch| tidied(patch, noise)),
        );
        (!pieces.is_empty()).then(|| Self::from_oriented(vec![pieces]))
    }
}

fn has_few_spans(pieces: &[Piece]) -> bool {
    pieces.iter().map(Piece::span_count).sum::<usize>() < 32
}

/// Whether a boundary that does not cross itself is no wider than the noise.
fn is_sliver(pieces: &[Piece], noise: f64) -> bool {
    let length = |piece: &Piece| piece.coarse().spans().map(|span| span.speed()).sum::<f64>();
    signed_area(pieces).abs() <= noise * pieces.iter().map(length).sum::<f64>()
}

/// Sorts pieces into the sets that hang together by their ends.
fn patches<T>(pieces: Vec<(Piece, T)>, noise: f64) -> Vec<Vec<(Piece, T)>> {
    let mut ends = Vec::from_iter(
        pieces
            .iter()
            .enumerate()
            .flat_map(|(index, it)| it.0.ends().map(|end| (end, index))),
    );
    ends.sort_by(|a, b| a.0.dot(SWEEP).total_cmp(&b.0.dot(SWEEP)));
    let mut parents = Vec::from_iter(0..pieces.len());
    let root = |parents: &mut [usize], mut index: usize| {
        while parents[index] != index {
            parents[index] = parents[parents[index]];
            index = parents[index];
        }
        index
    };
    for (place, &(end, index)) in ends.iter().enumerate() {
        let level = ends[place + 1..]
            .iter()
            .take_while(|other| (other.0 - end).dot(SWEEP) <= 2.0 * noise);
        for &(_, other) in level.filter(|other| (other.0 - end).norm() <= 2.0 * noise) {
            let [first, second] = [index, other].map(|index| root(&mut parents, index));
            parents[first.max(second)] = first.min(second);
        }
    }
    let mut patches: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for (index, piece) in pieces.into_iter().enumerate() {
        patches
            .entry(root(&mut parents, index))
            .or_default()
            .push(piece);
    }
    patches.into_values().collect()
}

/// One patch of a change, whose pieces are marked with the shape that they come from, without the effects of rounding.
///
/// A gap of 1e-15 m that is 10 m from a rule's centre weighs as much as 1% of a square micron.
fn tidied(patch: Vec<(Piece, bool)>, noise: f64) -> Vec<Piece> {
    let is_speck =
        |piece: &Piece| piece.span_count() == 1 && 2.0 * piece.span(0).speed() <= SPECK * noise;
    let has_part_of = |shape: bool| {
        patch
            .iter()
            .any(|(piece, owner)| *owner == shape && !is_speck(piece))
    };
    let is_one_sided = !(has_part_of(true) && has_part_of(false));
    let mut pieces = Vec::from_iter(patch.into_iter().map(|(piece, _)| piece));
    // Only one shape has this crack, as where petals meet in a cusp that the sweep has closed.
    if is_one_sided && is_sliver(&pieces, noise) {
        return Vec::new();
    }
    if has_few_spans(&pieces) {
        let gap = pieces
            .iter()
            .flat_map(Piece::spans)
            .fold(Point::ZERO, |gap, span| gap - chord(span));
        pieces.extend(exact_line(pieces[0].ends()[0], gap));
    }
    pieces
}

/// The step from a span's start to its end. The odd terms give it to more digits than the ends do.
fn chord(span: Span) -> Point {
    span.terms()
        .iter()
        .skip(1)
        .step_by(2)
        .fold(Point::ZERO, |sum, &term| sum + term * 2.0)
}

/// A line that, unlike a polyline, keeps every digit of a `step` that is small beside `start`.
fn exact_line(start: Point, step: Point) -> Option<Piece> {
    let line = (step != Point::ZERO).then(|| Piece::curve(|t| step * t, &[0.0, 1.0]).ok())??;
    Some(line.transformed(Transform::translation(start)))
}

/// Finds the parts of the chains that have the covered region on exactly one side.
fn sweep(chains: &[Chain], events: &[f64], noise: f64) -> Vec<Kept> {
    let mut waiting: Vec<usize> = (0..chains.len()).collect();
    waiting.sort_by(|&a, &b| chains[b].extent()[0].total_cmp(&chains[a].extent()[0]));
    let (mut active, mut kept, mut latest) = (
        Vec::new(),
        Vec::<Kept>::new(),
        vec![usize::MAX; chains.len()],
    );
    let mut bounding: Vec<(usize, f64)> = Vec::new();
    for (event, slab) in events.windows(2).enumerate() {
        active.extend(
            std::iter::from_fn(|| waiting.pop_if(|chain| chains[*chain].extent()[0] <= slab[0]))
                .map(|chain| (chain, 0.0, 0.0)),
        );
        active.retain(|(chain, _, _)| chains[*chain].extent()[1] > slab[0]);
        for (chain, height, slant) in &mut active {
            let (point, velocity) = chains[*chain].at(slab[0].midpoint(slab[1])).1;
            (*height, *slant) = (
                SWEEP.cross(point),
                SWEEP.dot(velocity).abs() / velocity.norm(),
            );
        }
        active.sort_by(|a, b| a.1.total_cmp(&b.1));

        let mut winding = 0;
        for &(chain, height, slant) in &active {
            let step = if chains[chain].rises() { 1 } else { -1 };
            winding += step;
            // Two bounds that coincide enclose nothing, so both go.
            if (winding >= 1) != (winding - step >= 1)
                && bounding
                    .pop_if(|below| (height - below.1) * slant.max(0.05) <= noise / 2.0)
                    .is_none()
            {
                bounding.push((chain, height));
            }
        }
        for (chain, _) in bounding.drain(..) {
            match kept.get_mut(latest[chain]) {
                Some(part) if part.events[1] == event => part.events[1] += 1,
                _ => {
                    latest[chain] = kept.len();
                    kept.push(Kept {
                        chain,
                        events: [event, event + 1],
                    });
                }
            }
        }
    }
    kept
}

/// Links the kept parts into loops. At each event as many start as end, and they pair off in their order along the line.
fn stitch(chains: &[Chain], events: &[f64], kept: &[Kept], noise: f64) -> Vec<Vec<Piece>> {
    let ends = Vec::from_iter(kept.iter().map(
        |&Kept {
             chain,
             events: [low, high],
         }| {
            (if chains[chain].rises() {
                [low, high]
            } else {
                [high, low]
            })
            .map(|event| (event, chains[chain].at(events[event])))
        },
    ));
    let [starts, finishes] = [0, 1].map(|end| {
        let key = |part: usize| (ends[part][end].0, SWEEP.cross(ends[part][end].1.1.0));
        let mut order: Vec<usize> = (0..kept.len()).collect();
        order.sort_by(|&a, &b| key(a).0.cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)));
        order
    });
    let mut successors = vec![None; kept.len()];
    finishes
        .into_iter()
        .zip(starts)
        .for_each(|(finish, start)| successors[finish] = Some(start));

    let mut loops = Vec::new();
    for mut part in 0..kept.len() {
        let mut pieces: Vec<Piece> = Vec::new();
        while let Some(next) = successors[part].take() {
            let ([(_, (from, _)), (_, (to, (end, _)))], (start, _)) =
                (ends[part], ends[next][0].1.1);
            for piece in chains[kept[part].chain].between(from, to) {
                match pieces.last_mut() {
                    Some(last) if last.is_continued_by(&piece) => last.range[1] = piece.range[1],
                    _ => pieces.push(piece),
                }
            }
            // Chains that met before differ by rounding alone. Any other gap is closed, however small.
            let is_cut = events[ends[part][1].0] != chains[kept[part].chain].levels[1];
            pieces.extend(
                ((start - end).norm() > if is_cut { 0.0 } else { noise / 8.0 })
                    .then(|| Piece::line(end, start)),
            );
            part = next;
        }
        loops.extend((!pieces.is_empty()).then_some(pieces));
    }
    loops
}
