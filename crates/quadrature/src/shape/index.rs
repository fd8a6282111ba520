//! The spans of some loops, indexed by place.
//!
//! A leaf is a few consecutive spans of one piece, which lie together and so share a box. A
//! [`Tree`] of those boxes finds the leaves near a point, along a ray, or near each other.

use std::ops::Range;
use std::sync::Arc;

use arago_numerics::{Cancellation, Cancelled};
use rayon::prelude::*;

use super::piece::Piece;
use super::ray::Ray;
use super::span::Span;
use super::tree::{Bounded, Tree};
use crate::geometry::{Bounds, Point};

/// A distance, relative to the shape's reach, that is far above rounding and far below any detail.
pub(super) const HAIRLINE: f64 = 1e-9;
/// The leaves that one thread measures at a time.
const BATCH_LEAVES: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct SpanIndex {
    loops: Arc<[Vec<Piece>]>,
    /// In the order of the loops, and along each.
    leaves: Vec<Leaf>,
    /// Its items are numbers of leaves.
    tree: Tree<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Leaf {
    pub loop_number: usize,
    /// Its piece, counted within the loop.
    piece_number: usize,
    /// Its spans, counted within the piece.
    pub spans: Range<usize>,
    pub bounds: Bounds,
    /// Its first point and its last.
    pub chord: [Point; 2],
    pub headings: Headings,
}

/// Which of +x, −x, +y and −y a curve advances along all the way, as one bit for each. A curve
/// that has a heading cannot cross itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Headings(u8);

impl Headings {
    pub const NONE: Self = Self(0);
    const ALL: Self = Self(0b1111);

    #[inline]
    fn of(span: &Span) -> Self {
        let Point { x, y } = span.terms()[1];
        let wobble_x = span.wobble(|term| term.x.abs());
        let wobble_y = span.wobble(|term| term.y.abs());
        let right = u8::from(x > wobble_x);
        let left = u8::from(-x > wobble_x);
        let up = u8::from(y > wobble_y);
        let down = u8::from(-y > wobble_y);
        Self(right | left << 1 | up << 2 | down << 3)
    }

    pub fn shared_with(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl SpanIndex {
    /// The index of `loops`, with up to `leaf_spans` spans in a leaf. Smaller leaves take longer
    /// to sort, and answer questions sooner.
    pub fn new(
        loops: Arc<[Vec<Piece>]>,
        leaf_spans: usize,
        cancellation: &Cancellation,
    ) -> Result<Self, Cancelled> {
        let mut leaves = Vec::new();
        for (loop_number, pieces) in loops.iter().enumerate() {
            for (piece_number, piece) in pieces.iter().enumerate() {
                for spans in piece.runs_of(leaf_spans) {
                    cancellation.check()?;
                    leaves.push(Leaf::unmeasured(loop_number, piece_number, spans));
                }
            }
        }
        leaves.par_chunks_mut(BATCH_LEAVES).try_for_each(|batch| {
            for leaf in batch {
                leaf.measure(&loops[leaf.loop_number][leaf.piece_number]);
            }
            cancellation.check()
        })?;

        let boxes = leaves.iter().enumerate().map(|(number, leaf)| Bounded {
            bounds: leaf.bounds,
            item: number,
        });
        Ok(Self {
            tree: Tree::new(boxes.collect(), cancellation)?,
            loops,
            leaves,
        })
    }

    pub fn loops(&self) -> &[Vec<Piece>] {
        &self.loops
    }

    /// The leaves, in the order of the loops, and along each.
    pub fn leaves(&self) -> &[Leaf] {
        &self.leaves
    }

    /// The boxes of the leaves, with their numbers.
    pub fn tree(&self) -> &Tree<usize> {
        &self.tree
    }

    pub fn piece_of(&self, leaf: &Leaf) -> &Piece {
        &self.loops[leaf.loop_number][leaf.piece_number]
    }

    pub fn for_each_span(&self, leaf: &Leaf, visit: impl FnMut(&Span)) {
        self.piece_of(leaf).for_each_span(leaf.spans.clone(), visit);
    }

    /// Visits chords that stand in for the loops within `margin` of `ray`, each with the number of
    /// its loop. A loop's chords have [`crossings`](Ray::crossings) that add up to its winding
    /// number about the ray's start.
    pub fn cast(&self, ray: Ray, margin: f64, mut visit: impl FnMut(usize, [Point; 2])) {
        let is_near = |bounds: Bounds| ray.meets(bounds.widened(margin));
        self.tree.for_each(is_near, |&number| {
            let leaf = &self.leaves[number];
            let mut visit = |chord| visit(leaf.loop_number, chord);
            if ray.starts_in(leaf.bounds) {
                self.for_each_span(leaf, |span| ray.for_each_chord(span, &mut visit));
            } else {
                // A curve and its chord enclose nothing outside their box, so they cross alike.
                visit(leaf.chord);
            }
        });
    }
}

impl Leaf {
    fn unmeasured(loop_number: usize, piece_number: usize, spans: Range<usize>) -> Self {
        Self {
            loop_number,
            piece_number,
            spans,
            bounds: Bounds::EMPTY,
            chord: [Point::ZERO; 2],
            headings: Headings::ALL,
        }
    }

    fn measure(&mut self, piece: &Piece) {
        let mut bounds = Bounds::EMPTY;
        let mut headings = Headings::ALL;
        piece.for_each_span(
            self.spans.clone(),
            #[inline(always)]
            |span| {
                bounds = bounds.union(span.bounds());
                headings = headings.shared_with(Headings::of(span));
            },
        );
        self.bounds = bounds;
        self.headings = headings;

        let [start, _] = piece.span(self.spans.start).ends();
        let [_, end] = piece.span(self.spans.end - 1).ends();
        self.chord = [start, end];
    }
}
