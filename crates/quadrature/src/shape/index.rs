//! The spans of some loops, indexed by place: for winding numbers, and to find where loops cross.

use std::ops::Range;

use rayon::prelude::*;

use super::chain::SWEEP;
use super::contact::contacts;
use super::span::Span;
use super::tree::Tree;
use crate::{Bounds, Piece, Point};

/// Consecutive spans lie together, so this many share a box.
const LEAF_SPANS: usize = 32;
/// A crossing counts if the two sides part by more than this, relative to the shape's reach.
const HAIRLINE: f64 = 1e-9;

struct Leaf<'a> {
    owner: usize,
    piece: &'a Piece,
    spans: Range<usize>,
    /// The number of its first span within the loop.
    serial: usize,
    bounds: Bounds,
    /// Which of +x, −x, +y and −y all its spans advance along.
    headings: u8,
    /// Consecutive leaves with a heading in common share this number, and cannot cross each other.
    stretch: usize,
}

pub(super) struct Index<'a> {
    leaves: Vec<Leaf<'a>>,
    tree: Tree<usize>,
    span_counts: Vec<usize>,
}

fn headings(span: &Span) -> u8 {
    let wobble = span
        .terms()
        .iter()
        .enumerate()
        .skip(2)
        .fold(Point::ZERO, |sum, (m, term)| {
            sum + term.abs() * (m * m) as f64
        });
    let Point { x, y } = span.terms()[1];
    u8::from(x > wobble.x)
        | u8::from(-x > wobble.x) << 1
        | u8::from(y > wobble.y) << 2
        | u8::from(-y > wobble.y) << 3
}

impl<'a> Index<'a> {
    pub fn new(loops: &'a [Vec<Piece>]) -> Self {
        let (mut leaves, mut span_counts) = (Vec::new(), vec![0; loops.len()]);
        for (owner, piece) in loops
            .iter()
            .enumerate()
            .flat_map(|(owner, pieces)| pieces.iter().map(move |piece| (owner, piece)))
        {
            for start in (0..piece.span_count()).step_by(LEAF_SPANS) {
                let (spans, serial) = (
                    start..piece.span_count().min(start + LEAF_SPANS),
                    span_counts[owner] + start,
                );
                leaves.push(Leaf {
                    owner,
                    piece,
                    spans,
                    serial,
                    bounds: Bounds::EMPTY,
                    headings: 0,
                    stretch: 0,
                });
            }
            span_counts[owner] += piece.span_count();
        }
        leaves.par_iter_mut().with_min_len(64).for_each(|leaf| {
            let join = |(bounds, common): (Bounds, u8), span: &Span| {
                (bounds.union(span.bounds()), common & headings(span))
            };
            (leaf.bounds, leaf.headings) =
                leaf.piece
                    .fold_spans(leaf.spans.clone(), (Bounds::EMPTY, u8::MAX), join);
        });
        let (mut common, mut stretch) = (0, 0);
        for leaf in &mut leaves {
            common &= if leaf.serial == 0 { 0 } else { leaf.headings };
            if common == 0 {
                (common, stretch) = (leaf.headings, stretch + 1);
            }
            leaf.stretch = stretch;
        }
        Self {
            tree: Tree::new(leaves.iter().map(|leaf| leaf.bounds).zip(0..).collect()),
            leaves,
            span_counts,
        }
    }

    /// Reports each loop's signed crossings of a ray from `point`, in parts that add up to its winding number.
    pub fn cast_ray(&self, point: Point, mut report: impl FnMut(usize, i32)) {
        self.tree.visit(
            |bounds| meets_ray(bounds, point),
            |&leaf| {
                let Leaf {
                    owner,
                    piece,
                    ref spans,
                    ..
                } = self.leaves[leaf];
                report(
                    owner,
                    piece.fold_spans(spans.clone(), 0, |sum, span| {
                        sum + crossings(span, point, 0)
                    }),
                );
            },
        );
    }

    /// A place where the loops cross, if each is taken in the direction that its sign gives. They may touch.
    pub fn crossing(&self, signs: &[i32], reach: f64) -> Option<Point> {
        let winding = self
            .leaves
            .iter()
            .filter(|leaf| leaf.headings == 0)
            .map(|leaf| (leaf, leaf));
        let near = self
            .tree
            .pairs()
            .map(|(&a, &b)| (&self.leaves[a], &self.leaves[b]))
            .filter(|(a, b)| a.stretch != b.stretch);
        let mut contacts = winding
            .chain(near)
            .flat_map(|(a, b)| self.contacts_between(a, b, reach));
        contacts
            .find(|(at, spans)| self.is_crossed_near(*at, spans, signs, reach))
            .map(|(at, _)| at)
    }

    /// Where spans of two leaves meet, other than neighbours along a loop.
    fn contacts_between(&self, a: &Leaf, b: &Leaf, reach: f64) -> Vec<(Point, [Span; 2])> {
        let noise = 64.0 * f64::EPSILON * reach;
        let near = |leaf: &Leaf, other: &Leaf| {
            let boxes = leaf.piece.fold_spans(
                leaf.spans.clone(),
                Vec::with_capacity(LEAF_SPANS),
                |mut boxes, span| {
                    boxes.push((boxes.len(), span.bounds().widened(noise)));
                    boxes
                },
            );
            Vec::from_iter(
                boxes
                    .into_iter()
                    .filter(|(_, bounds)| bounds.overlaps(other.bounds)),
            )
        };
        let (near_a, near_b, mut found) = (near(a, b), near(b, a), Vec::new());
        for &(i, bounds) in &near_a {
            for &(j, _) in near_b.iter().filter(|(_, other)| other.overlaps(bounds)) {
                let apart = (a.serial + i).abs_diff(b.serial + j);
                let is_repeat = std::ptr::eq(a, b) && i > j;
                if !is_repeat
                    && (a.owner != b.owner || (apart > 1 && apart + 1 < self.span_counts[a.owner]))
                {
                    let spans = [
                        a.piece.span(a.spans.start + i),
                        b.piece.span(b.spans.start + j),
                    ];
                    contacts(&spans[0], &spans[1], noise, &mut |point| {
                        found.push((point, spans))
                    });
                }
            }
        }
        found
    }

    /// Whether some point beside the spans that meet `at` is wound around twice, or backward.
    fn is_crossed_near(&self, at: Point, spans: &[Span; 2], signs: &[i32], reach: f64) -> bool {
        let is_odd = |point: Point| {
            let mut winding = 0;
            self.cast_ray(point, |owner, crossings| {
                winding += signs[owner] * crossings
            });
            !(0..=1).contains(&winding)
        };
        spans.iter().any(|span| {
            // Newton's method for the nearest point, from the best of a few samples.
            let distance = |s: &f64| (span.at(*s).0 - at).norm();
            let start = (0..=16)
                .map(|step| f64::from(step) / 8.0 - 1.0)
                .min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let nearest = (0..4).fold(start.unwrap_or(0.0), |s, _| {
                let (point, velocity) = span.at(s);
                (s - (point - at).dot(velocity) / velocity.dot(velocity).max(f64::MIN_POSITIVE))
                    .clamp(-1.0, 1.0)
            });
            [-0.3, -0.01, 0.01, 0.3]
                .map(|step| nearest + step)
                .into_iter()
                .filter(|s| s.abs() < 1.0)
                .any(|s| {
                    let (point, velocity) = span.at(s);
                    let aside = velocity.turned_left()
                        * (HAIRLINE * reach / velocity.norm().max(f64::MIN_POSITIVE));
                    is_odd(point + aside) || is_odd(point - aside)
                })
        })
    }
}

fn meets_ray(Bounds { min, max }: Bounds, from: Point) -> bool {
    let side = |x: f64, y: f64| SWEEP.cross(Point::new(x, y) - from);
    max.x >= from.x && max.y >= from.y && side(min.x, max.y) >= 0.0 && side(max.x, min.y) <= 0.0
}

/// A span crosses the ray as often as its chord does, unless the ray starts between the two.
fn crossings(span: &Span, from: Point, depth: u32) -> i32 {
    let [start, end] = span.ends().map(|end| end - from);
    let is_near = || {
        start.cross(end).abs() <= span.bulge() * (end - start).norm()
            && span.bounds().overlaps(Bounds::around([from]))
    };
    if span.terms().len() > 2 && depth < 40 && is_near() {
        return span
            .halves()
            .iter()
            .map(|half| crossings(half, from, depth + 1))
            .sum();
    }
    match (
        SWEEP.cross(start) > 0.0,
        SWEEP.cross(end) > 0.0,
        start.cross(end) > 0.0,
    ) {
        (false, true, true) => 1,
        (true, false, false) => -1,
        _ => 0,
    }
}
