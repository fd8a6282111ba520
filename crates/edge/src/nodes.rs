//! Nodes laid out for SIMD, and sums over them whose order does not depend on the threads.

use std::ops::AddAssign;

use arago_numerics::MAX_LANES;
use arago_quadrature::{BoundaryRule, Point};
use rayon::prelude::*;

/// Nodes are summed in blocks of this many groups, which stay in the first-level cache for several
/// targets and keep the rounding of a long sum small.
pub(crate) const BLOCK: usize = 64;
/// Targets that share a pass over the nodes.
const TARGETS_AT_ONCE: usize = 16;
/// Blocks that one thread takes at a time.
const BLOCKS_AT_ONCE: usize = 32;

/// `N` numbers for each of as many nodes as the widest vector holds. The first are `x`, `y`, `dx` and `dy`.
pub(crate) type Group<const N: usize = 4> = [[f64; MAX_LANES]; N];

/// Nodes in groups. The last group is filled up with nodes of no weight.
#[derive(Clone, Debug)]
pub(crate) struct Nodes<const N: usize = 4> {
    groups: Vec<Group<N>>,
}

impl Nodes {
    pub fn of(rule: &BoundaryRule) -> Self {
        rule.nodes()
            .map(|node| {
                [
                    node.position.x,
                    node.position.y,
                    node.weight.x,
                    node.weight.y,
                ]
            })
            .collect()
    }
}

impl<const N: usize> FromIterator<[f64; N]> for Nodes<N> {
    fn from_iter<I: IntoIterator<Item = [f64; N]>>(nodes: I) -> Self {
        let mut groups = Vec::new();
        for (index, numbers) in nodes.into_iter().enumerate() {
            groups.resize(index / MAX_LANES + 1, [[0.0; MAX_LANES]; N]);
            for (lanes, number) in groups[index / MAX_LANES].iter_mut().zip(numbers) {
                lanes[index % MAX_LANES] = number;
            }
        }
        groups.shrink_to_fit();
        Self { groups }
    }
}

impl<const N: usize> Nodes<N> {
    pub fn count(&self) -> usize {
        self.groups.len() * MAX_LANES
    }

    /// `width` sums for each target in turn. `add(block, targets, sums)` adds the terms of one block.
    pub fn sum<T: Copy + Default + AddAssign + Send>(
        &self,
        targets: &[Point],
        width: usize,
        add: impl Fn(&[Group<N>], &[Point], &mut [T]) + Sync,
    ) -> Vec<T> {
        let mut totals = vec![T::default(); targets.len() * width];
        let batches = totals
            .par_chunks_mut(TARGETS_AT_ONCE * width.max(1))
            .zip(targets.par_chunks(TARGETS_AT_ONCE));
        batches.for_each(|(totals, targets)| {
            let sum = |groups: &[Group<N>]| {
                let mut sums = vec![T::default(); targets.len() * width];
                groups
                    .chunks(BLOCK)
                    .for_each(|block| add(block, targets, &mut sums));
                sums
            };
            for sums in self
                .groups
                .par_chunks(BLOCKS_AT_ONCE * BLOCK)
                .map(sum)
                .collect::<Vec<_>>()
            {
                totals
                    .iter_mut()
                    .zip(sums)
                    .for_each(|(total, sum)| *total += sum);
            }
        });
        totals
    }
}
