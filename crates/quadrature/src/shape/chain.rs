//! Loops cut into chains that a sweeping line meets only once.

use std::ops::Range;

use super::contact::{contacts, find_root};
use super::span::Span;
use super::tree::Tree;
use crate::{Bounds, Piece, Point};

/// The direction of sweeps and rays. No symmetry or lattice puts a side along it or across it.
pub(super) const SWEEP: Point = Point::new(0.934_572_813_406_119_5, 0.355_771_916_317_423_9);
/// Consecutive steps lie together, so this many share a box.
const LEAF_STEPS: usize = 8;

/// Part of a span, along which the sweep level only rises or only falls.
#[derive(Clone, Debug)]
struct Step<'a> {
    piece: &'a Piece,
    span: usize,
    range: [f64; 2],
    /// The sweep level at its start.
    level: f64,
}

impl Step<'_> {
    fn part(&self) -> Span {
        self.piece
            .span(self.span)
            .restricted(self.range[0], self.range[1])
    }
}

/// A place on a chain: a step, and the parameter of its span.
pub(super) type Place = (usize, f64);

#[derive(Debug)]
pub(super) struct Chain<'a> {
    steps: Vec<Step<'a>>,
    /// The sweep levels of its first point and its last. Chains that meet share them to the bit.
    pub levels: [f64; 2],
}

impl<'a> Chain<'a> {
    /// The chains of one closed loop, in order.
    pub fn of_loop(pieces: &'a [Piece]) -> Vec<Self> {
        let mut steps = Vec::new();
        for (piece, index, span) in pieces.iter().flat_map(|piece| {
            piece
                .spans()
                .enumerate()
                .map(move |(index, span)| (piece, index, span))
        }) {
            let mut from = -1.0;
            for to in turning_points(&span).into_iter().chain([1.0]) {
                steps.push(Step {
                    piece,
                    span: index,
                    range: [from, to],
                    level: span.at(from).0.dot(SWEEP),
                });
                from = to;
            }
        }
        let ends: Vec<f64> = steps
            .iter()
            .cycle()
            .skip(1)
            .take(steps.len())
            .map(|step| step.level)
            .collect();
        let mut chains: Vec<Self> = Vec::new();
        for (step, end) in steps.into_iter().zip(ends) {
            match chains.last_mut() {
                Some(chain) if (chain.levels[1] - chain.levels[0]) * (end - step.level) >= 0.0 => {
                    chain.steps.push(step);
                    chain.levels[1] = end;
                }
                _ => chains.push(Self {
                    levels: [step.level, end],
                    steps: vec![step],
                }),
            }
        }
        chains
    }

    pub fn rises(&self) -> bool {
        self.levels[1] > self.levels[0]
    }

    /// The lower level and the higher.
    pub fn extent(&self) -> [f64; 2] {
        if self.rises() {
            self.levels
        } else {
            [self.levels[1], self.levels[0]]
        }
    }

    /// Where the sweep meets the chain at `level`, with the point and the velocity there.
    pub fn at(&self, level: f64) -> (Place, (Point, Point)) {
        let passed = self.steps.partition_point(|step| {
            if self.rises() {
                step.level <= level
            } else {
                step.level >= level
            }
        });
        let index = if level == self.levels[0] {
            0
        } else {
            passed.max(1) - 1
        };
        let Step {
            piece, span, range, ..
        } = self.steps[index];
        let span = piece.span(span);
        let s = match self.levels.iter().position(|&end| end == level) {
            Some(end) => range[end],
            None => span.reaching(SWEEP, level, range),
        };
        ((index, s), span.at(s))
    }

    /// The pieces between two places, the first of which comes first.
    pub fn between(&self, from: Place, to: Place) -> impl Iterator<Item = Piece> {
        let (steps, mut done) = (&self.steps[from.0..=to.0], 0);
        steps
            .chunk_by(|a, b| std::ptr::eq(a.piece, b.piece))
            .filter_map(move |run| {
                let (first, last) = (&run[0], &run[run.len() - 1]);
                let start = if done == 0 { from.1 } else { first.range[0] };
                done += run.len();
                let end = if done == steps.len() {
                    to.1
                } else {
                    last.range[1]
                };
                first.piece.between([(first.span, start), (last.span, end)])
            })
    }

    /// The sweep levels at which chains cross, or start or stop running within `noise` of each other.
    pub fn contact_levels(chains: &[Self], noise: f64) -> Vec<f64> {
        let mut leaves = Vec::new();
        for (index, chain) in chains.iter().enumerate() {
            let size = if chain.steps.len() > 4 * LEAF_STEPS {
                LEAF_STEPS
            } else {
                1
            };
            for (start, steps) in (0..).step_by(size).zip(chain.steps.chunks(size)) {
                let bounds = steps
                    .iter()
                    .map(|step| step.part().bounds())
                    .fold(Bounds::EMPTY, Bounds::union);
                leaves.push((bounds.widened(noise), (index, start..start + steps.len())));
            }
        }
        let (mut levels, parts) = (Vec::new(), |(chain, steps): &(usize, Range<usize>)| {
            chains[*chain].steps[steps.clone()].iter().map(Step::part)
        });
        Tree::new(leaves).pairs().for_each(|(first, second)| {
            if first.0 != second.0 {
                let others: Vec<(Bounds, Span)> = parts(second)
                    .map(|part| (part.bounds().widened(2.0 * noise), part))
                    .collect();
                for a in parts(first) {
                    for (_, b) in others
                        .iter()
                        .filter(|(bounds, _)| bounds.overlaps(a.bounds()))
                    {
                        contacts(&a, b, noise, &mut |point| levels.push(point.dot(SWEEP)));
                    }
                }
            }
        });
        levels
    }
}

/// The parameters at which a span turns back along the sweep.
fn turning_points(span: &Span) -> Vec<f64> {
    let wobble: f64 = span
        .terms()
        .iter()
        .enumerate()
        .skip(2)
        .map(|(m, term)| (m * m) as f64 * term.dot(SWEEP).abs())
        .sum();
    if wobble <= span.terms()[1].dot(SWEEP).abs() {
        return Vec::new();
    }
    let (count, advance) = (4 * span.terms().len(), |s: f64| span.at(s).1.dot(SWEEP));
    let samples: Vec<(f64, bool)> = (0..=count)
        .map(|index| 2.0 * index as f64 / count as f64 - 1.0)
        .map(|s| (s, advance(s) > 0.0))
        .collect();
    samples
        .windows(2)
        .filter(|pair| pair[0].1 != pair[1].1)
        .map(|pair| find_root(advance, [pair[0].0, pair[1].0]))
        .collect()
}
