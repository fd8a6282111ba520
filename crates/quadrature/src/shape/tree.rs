//! A hierarchy of boxes, to find what lies near a ray or near something else.

use std::ops::Range;

use crate::Bounds;

pub(super) struct Tree<T> {
    leaves: Vec<(Bounds, T)>,
    /// The box of each range of two or more leaves that halving gives, at the index where it is halved.
    boxes: Vec<Bounds>,
}

fn halves(range: &Range<usize>) -> [Range<usize>; 2] {
    let middle = range.start.midpoint(range.end);
    [range.start..middle, middle..range.end]
}

impl<T> Tree<T> {
    pub fn new(leaves: Vec<(Bounds, T)>) -> Self {
        let mut tree = Self {
            boxes: vec![Bounds::EMPTY; leaves.len()],
            leaves,
        };
        tree.build(0..tree.leaves.len());
        tree
    }

    fn build(&mut self, range: Range<usize>) {
        if range.len() < 2 {
            return;
        }
        let ([left, right], leaves) = (halves(&range), &mut self.leaves[range]);
        let bounds = leaves
            .iter()
            .map(|leaf| leaf.0)
            .fold(Bounds::EMPTY, Bounds::union);
        let is_wide = bounds.size().x > bounds.size().y;
        let key = |leaf: &(Bounds, T)| {
            if is_wide {
                leaf.0.center().x
            } else {
                leaf.0.center().y
            }
        };
        leaves.select_nth_unstable_by(left.len(), |a, b| key(a).total_cmp(&key(b)));
        self.boxes[right.start] = bounds;
        self.build(left);
        self.build(right);
    }

    fn bounds(&self, range: &Range<usize>) -> Bounds {
        if range.len() == 1 {
            self.leaves[range.start].0
        } else {
            self.boxes[halves(range)[1].start]
        }
    }

    /// Visits each leaf that `accepts` takes, along with every box around it.
    pub fn visit(&self, accepts: impl Fn(Bounds) -> bool, mut visit: impl FnMut(&T)) {
        let mut pending = Vec::with_capacity(32);
        pending.push(0..self.leaves.len());
        while let Some(range) = pending.pop() {
            match range.len() {
                len if len == 0 || !accepts(self.bounds(&range)) => {}
                1 => visit(&self.leaves[range.start].1),
                _ => pending.extend(halves(&range)),
            }
        }
    }

    /// Each pair of different leaves whose boxes overlap, once.
    pub fn pairs(&self) -> impl Iterator<Item = (&T, &T)> {
        let mut pending = vec![(0..self.leaves.len(), 0..self.leaves.len())];
        std::iter::from_fn(move || self.next_pair(&mut pending))
    }

    fn next_pair(&self, pending: &mut Vec<(Range<usize>, Range<usize>)>) -> Option<(&T, &T)> {
        while let Some((a, b)) = pending.pop() {
            if a == b {
                let [left, right] = halves(&a);
                pending.extend(
                    [
                        (left.clone(), left.clone()),
                        (right.clone(), right.clone()),
                        (left, right),
                    ]
                    .into_iter()
                    .filter(|_| a.len() > 1),
                );
            } else if self.bounds(&a).overlaps(self.bounds(&b)) {
                match (a.len(), b.len()) {
                    (1, 1) => return Some((&self.leaves[a.start].1, &self.leaves[b.start].1)),
                    (first, second) if first >= second => {
                        pending.extend(halves(&a).map(|half| (half, b.clone())))
                    }
                    _ => pending.extend(halves(&b).map(|half| (a.clone(), half))),
                }
            }
        }
        None
    }
}
