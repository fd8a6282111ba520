//! A hierarchy of boxes over the spans of a boundary, to find those near a line or near each other.

use std::ops::Range;

use super::span::Span;
use crate::{Bounds, Piece, Point};

/// Consecutive spans lie together, so they share a leaf.
const LEAF_SPANS: usize = 8;
/// The direction of rays: no symmetry or lattice puts a vertex exactly on one.
const RAY: Point = Point::new(0.934_572_813_406_119_5, 0.355_771_916_317_423_9);

/// Some spans of one piece.
#[derive(Clone, Debug)]
pub(super) struct Leaf {
    pub piece: usize,
    pub spans: Range<usize>,
    bounds: Bounds,
}

pub(super) struct Tree<'a> {
    pub pieces: Vec<&'a Piece>,
    leaves: Vec<Leaf>,
    /// The box of each range of two or more leaves that halving gives, at the index where it is halved.
    boxes: Vec<Bounds>,
}

fn halves(range: &Range<usize>) -> [Range<usize>; 2] {
    let middle = range.start.midpoint(range.end);
    [range.start..middle, middle..range.end]
}

impl<'a> Tree<'a> {
    pub fn new(pieces: Vec<&'a Piece>) -> Self {
        let mut leaves = Vec::new();
        for (index, piece) in pieces.iter().enumerate() {
            let count = piece.span_count();
            let size = if count > 4 * LEAF_SPANS { LEAF_SPANS } else { 1 };
            leaves.extend((0..count).step_by(size).map(|start| start..count.min(start + size)).map(|spans| {
                let bounds = spans.clone().map(|span| piece.span(span).bounds()).fold(Bounds::EMPTY, Bounds::union);
                Leaf { piece: index, spans, bounds }
            }));
        }
        let mut tree = Self { pieces, boxes: vec![Bounds::EMPTY; leaves.len()], leaves };
        tree.build(0..tree.leaves.len());
        tree
    }

    fn build(&mut self, range: Range<usize>) {
        if range.len() < 2 {
            return;
        }
        let ([left, right], leaves) = (halves(&range), &mut self.leaves[range]);
        let bounds = leaves.iter().map(|leaf| leaf.bounds).fold(Bounds::EMPTY, Bounds::union);
        let is_wide = bounds.size().x > bounds.size().y;
        let key = |leaf: &Leaf| if is_wide { leaf.bounds.center().x } else { leaf.bounds.center().y };
        leaves.select_nth_unstable_by(left.len(), |a, b| key(a).total_cmp(&key(b)));
        self.boxes[right.start] = bounds;
        self.build(left);
        self.build(right);
    }

    fn bounds(&self, range: &Range<usize>) -> Bounds {
        if range.len() == 1 { self.leaves[range.start].bounds } else { self.boxes[halves(range)[1].start] }
    }

    /// Visits each leaf that `accepts` takes, along with every box around it.
    pub fn visit(&self, accepts: &impl Fn(Bounds) -> bool, visit: &mut impl FnMut(&Leaf)) {
        let mut pending = Vec::with_capacity(32);
        pending.push(0..self.leaves.len());
        while let Some(range) = pending.pop() {
            match range.len() {
                len if len == 0 || !accepts(self.bounds(&range)) => {}
                1 => visit(&self.leaves[range.start]),
                _ => pending.extend(halves(&range)),
            }
        }
    }

    /// Reports each piece's signed crossings of a ray from `point`. Over a loop they add up to its winding number.
    pub fn cast_ray(&self, point: Point, mut report: impl FnMut(usize, i32)) {
        self.visit(&|bounds| meets_ray(bounds, point), &mut |leaf| {
            report(
                leaf.piece,
                leaf.spans.clone().map(|span| crossings(&self.pieces[leaf.piece].span(span), point, 0)).sum(),
            );
        });
    }
}

fn meets_ray(Bounds { min, max }: Bounds, from: Point) -> bool {
    let side = |x: f64, y: f64| RAY.cross(Point::new(x, y) - from);
    max.x >= from.x && max.y >= from.y && side(min.x, max.y) >= 0.0 && side(max.x, min.y) <= 0.0
}

/// A span crosses the ray as often as its chord does, unless the ray starts between the two.
fn crossings(span: &Span, from: Point, depth: u32) -> i32 {
    let [start, end] = span.ends().map(|end| end - from);
    let is_near = || {
        start.cross(end).abs() <= span.bulge() * (end - start).norm() && span.bounds().overlaps(Bounds::around([from]))
    };
    if span.terms().len() > 2 && depth < 40 && is_near() {
        return crossings(&span.restricted(-1.0, 0.0), from, depth + 1)
            + crossings(&span.restricted(0.0, 1.0), from, depth + 1);
    }
    match (RAY.cross(start) > 0.0, RAY.cross(end) > 0.0, start.cross(end) > 0.0) {
        (false, true, true) => 1,
        (true, false, false) => -1,
        _ => 0,
    }
}
