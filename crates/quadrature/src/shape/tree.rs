//! A hierarchy of boxes, to find what lies near a point, a ray or something else.
//!
//! The items are ordered so that halving the list, again and again, splits them across the longer
//! side of their box. A node is then just a range of the list, and the tree needs no pointers.

use std::ops::Range;

use arago_numerics::{Cancellation, Cancelled};

use crate::error::Error;
use crate::geometry::Bounds;

/// An item, and a box that holds it.
#[derive(Clone, Debug)]
pub(super) struct Bounded<T> {
    pub bounds: Bounds,
    pub item: T,
}

#[derive(Clone, Debug)]
pub(super) struct Tree<T> {
    leaves: Vec<Bounded<T>>,
    /// The box of each node of two or more leaves, at the index where that node is halved. No two
    /// nodes are halved at the same index.
    boxes: Vec<Bounds>,
}

type Node = Range<usize>;

fn halves(node: &Node) -> [Node; 2] {
    let middle = node.start.midpoint(node.end);
    [node.start..middle, middle..node.end]
}

impl<T> Tree<T> {
    pub fn new(leaves: Vec<Bounded<T>>, cancellation: &Cancellation) -> Result<Self, Cancelled> {
        let mut tree = Self {
            boxes: vec![Bounds::EMPTY; leaves.len()],
            leaves,
        };
        tree.build(tree.root(), cancellation)?;
        Ok(tree)
    }

    fn build(&mut self, node: Node, cancellation: &Cancellation) -> Result<(), Cancelled> {
        if node.len() < 2 {
            return Ok(());
        }
        cancellation.check()?;
        let [left, right] = halves(&node);
        let leaves = &mut self.leaves[node];
        let boxes = leaves.iter().map(|leaf| leaf.bounds);
        let bounds = boxes.fold(Bounds::EMPTY, Bounds::union);

        let is_wide = bounds.size().x > bounds.size().y;
        let key = |leaf: &Bounded<T>| {
            let center = leaf.bounds.center();
            if is_wide { center.x } else { center.y }
        };
        leaves.select_nth_unstable_by(left.len(), |a, b| key(a).total_cmp(&key(b)));

        self.boxes[right.start] = bounds;
        self.build(left, cancellation)?;
        self.build(right, cancellation)
    }

    fn root(&self) -> Node {
        0..self.leaves.len()
    }

    /// The box of all the items.
    pub fn bounds(&self) -> Bounds {
        self.bounds_of(&self.root())
    }

    fn bounds_of(&self, node: &Node) -> Bounds {
        match node.len() {
            0 => Bounds::EMPTY,
            1 => self.leaves[node.start].bounds,
            _ => self.boxes[node.start.midpoint(node.end)],
        }
    }

    /// Whether `test` holds for any item whose box `accepts` takes. That must also take every box
    /// around one that it takes.
    pub fn any(&self, accepts: impl Fn(Bounds) -> bool, mut test: impl FnMut(&T) -> bool) -> bool {
        !self.leaves.is_empty() && self.any_in(self.root(), &accepts, &mut test)
    }

    /// Visits each item whose box `accepts` takes, as in [`any`](Self::any).
    pub fn for_each(&self, accepts: impl Fn(Bounds) -> bool, mut visit: impl FnMut(&T)) {
        self.any(accepts, |item| {
            visit(item);
            false
        });
    }

    fn any_in(
        &self,
        node: Node,
        accepts: &impl Fn(Bounds) -> bool,
        test: &mut impl FnMut(&T) -> bool,
    ) -> bool {
        if !accepts(self.bounds_of(&node)) {
            return false;
        }
        if node.len() == 1 {
            return test(&self.leaves[node.start].item);
        }
        let [left, right] = halves(&node);
        self.any_in(left, accepts, test) || self.any_in(right, accepts, test)
    }

    /// Visits each pair of different items whose boxes overlap, once, until `visit` fails.
    pub fn try_for_each_pair(
        &self,
        cancellation: &Cancellation,
        mut visit: impl FnMut(&T, &T) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.pairs_within(self.root(), cancellation, &mut visit)
    }

    fn pairs_within(
        &self,
        node: Node,
        cancellation: &Cancellation,
        visit: &mut impl FnMut(&T, &T) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if node.len() < 2 {
            return Ok(());
        }
        let [left, right] = halves(&node);
        self.pairs_between(&left, &right, cancellation, visit)?;
        self.pairs_within(right, cancellation, visit)?;
        self.pairs_within(left, cancellation, visit)
    }

    fn pairs_between(
        &self,
        a: &Node,
        b: &Node,
        cancellation: &Cancellation,
        visit: &mut impl FnMut(&T, &T) -> Result<(), Error>,
    ) -> Result<(), Error> {
        cancellation.check()?;
        if !self.bounds_of(a).overlaps(self.bounds_of(b)) {
            return Ok(());
        }
        if a.len() == 1 && b.len() == 1 {
            return visit(&self.leaves[a.start].item, &self.leaves[b.start].item);
        }
        // Halving the larger node keeps the two boxes of a size.
        if a.len() >= b.len() {
            let [left, right] = halves(a);
            self.pairs_between(&right, b, cancellation, visit)?;
            self.pairs_between(&left, b, cancellation, visit)
        } else {
            let [left, right] = halves(b);
            self.pairs_between(a, &right, cancellation, visit)?;
            self.pairs_between(a, &left, cancellation, visit)
        }
    }
}
