//! Nodes laid out for SIMD, and sums over them whose order does not depend on the threads.
//!
//! A *group* is as many nodes as the widest vector holds. A *block* is the groups that stay in the
//! first-level cache while several targets pass over them.

use std::ops::{AddAssign, Range};

use arago_numerics::{Cancellation, MAX_LANES, Simd, Vector, try_with_capacity};
use arago_quadrature::{BoundaryNode, BoundaryRule, Error, NodeBlock, PhaseRule, Point};
use rayon::prelude::*;

use crate::arrays::tabulate;

/// The groups in a block. Summing by blocks also keeps the rounding of a long sum small.
pub(crate) const BLOCK_GROUPS: usize = 64;
/// Targets that share a pass over the nodes.
const TARGETS_AT_ONCE: usize = 16;
/// Blocks that one thread takes at a time.
const BLOCKS_AT_ONCE: usize = 32;

/// One number for each node of a group.
pub(crate) type Lanes = [f64; MAX_LANES];

/// The positions and the weights of some nodes. `RAISED` is 1 if they may lie out of the plane, and
/// otherwise 0, so that flat nodes pay nothing for it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Group<const RAISED: usize> {
    x: Lanes,
    y: Lanes,
    pub dx: Lanes,
    pub dy: Lanes,
    /// `z/(z − h)`, for a node at the height `h` toward the targets.
    nearness: [Lanes; RAISED],
}

/// How a target sees one vector of nodes.
pub(crate) struct Bearing<S: Simd> {
    /// `|r|²`.
    pub square: S::F64,
    /// `dθ = r × ds/|r|²`.
    pub angle: S::F64,
}

impl<S: Simd> Bearing<S> {
    /// For the first vector of nodes with these positions and weights.
    #[inline(always)]
    pub fn new(simd: S, [x, y]: [&[f64]; 2], [dx, dy]: [&[f64]; 2], target: Point) -> Self {
        let rx = simd.load(x) - simd.splat(target.x);
        let ry = simd.load(y) - simd.splat(target.y);
        // The least positive number stands in for r² = 0, where r × ds vanishes anyway.
        let square = rx.mul_add(rx, ry.mul_add(ry, simd.splat(f64::MIN_POSITIVE)));
        let cross = rx * simd.load(dy) - ry * simd.load(dx);
        Self {
            square,
            angle: cross / square,
        }
    }
}

impl<const RAISED: usize> Group<RAISED> {
    const WEIGHTLESS: Self = Self {
        x: [0.0; MAX_LANES],
        y: [0.0; MAX_LANES],
        dx: [0.0; MAX_LANES],
        dy: [0.0; MAX_LANES],
        nearness: [[0.0; MAX_LANES]; RAISED],
    };

    #[inline]
    fn set(&mut self, lane: usize, node: &BoundaryNode) {
        self.x[lane] = node.position.x;
        self.y[lane] = node.position.y;
        self.dx[lane] = node.weight.x;
        self.dy[lane] = node.weight.y;
    }

    /// For the vector of nodes that starts at `lane`.
    #[inline(always)]
    pub fn bearing<S: Simd>(&self, simd: S, lane: usize, target: Point) -> Bearing<S> {
        let position = [&self.x[lane..], &self.y[lane..]];
        let weight = [&self.dx[lane..], &self.dy[lane..]];
        Bearing::new(simd, position, weight, target)
    }

    /// `|r|²·z/(z − h)`: the `|r|²` at which a flat node would have the phase of a raised one.
    #[inline(always)]
    pub fn flat_square<S: Simd>(&self, simd: S, lane: usize, square: S::F64) -> S::F64 {
        match self.nearness.first() {
            Some(nearness) => square * simd.load(&nearness[lane..]),
            None => square,
        }
    }
}

/// Nodes in groups. The last group is filled up with nodes of no weight.
#[derive(Clone, Debug)]
pub(crate) struct Nodes<const RAISED: usize> {
    groups: Vec<Group<RAISED>>,
}

pub(crate) type FlatNodes = Nodes<0>;
pub(crate) type RaisedNodes = Nodes<1>;

impl FlatNodes {
    pub fn of(rule: &BoundaryRule, cancellation: &Cancellation) -> Result<Self, Error> {
        let nodes = rule.nodes().map(|&node| (node, []));
        Self::gather(rule.node_count(), nodes, cancellation)
    }

    /// The nodes of some `runs` of `rule`, made in parallel. Each run fills up its own last group.
    pub fn of_runs(
        rule: &PhaseRule,
        runs: Range<usize>,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let groups_in = |run: usize| rule.nodes_in(run).div_ceil(MAX_LANES);
        let count = runs.clone().map(groups_in).sum();
        let mut groups = tabulate(count, cancellation, |_| Group::WEIGHTLESS)?;

        let mut unclaimed = &mut groups[..];
        let claim = |run| (run, unclaimed.split_off_mut(..groups_in(run)));
        let tasks: Vec<_> = runs.map(claim).collect();
        let fill = |block: &mut NodeBlock, (run, groups): (usize, Option<&mut [Group<0>]>)| {
            let groups = groups.unwrap_or_default();
            let mut index = 0;
            cancellation.check()?;
            rule.visit_run(run, block, |block, _| {
                for node in block.nodes() {
                    groups[index / MAX_LANES].set(index % MAX_LANES, &node);
                    index += 1;
                }
            });
            Ok::<(), Error>(())
        };
        tasks
            .into_par_iter()
            .try_for_each_init(NodeBlock::default, fill)?;
        Ok(Self { groups })
    }
}

impl<const RAISED: usize> Nodes<RAISED> {
    /// Lays out `count` nodes, each with its nearness if they are raised.
    pub fn gather(
        count: usize,
        nodes: impl Iterator<Item = (BoundaryNode, [f64; RAISED])>,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let mut groups = try_with_capacity(count.div_ceil(MAX_LANES))?;
        for (index, (node, nearness)) in nodes.enumerate() {
            let lane = index % MAX_LANES;
            if lane == 0 {
                cancellation.check()?;
                groups.push(Group::WEIGHTLESS);
            }
            let group = &mut groups[index / MAX_LANES];
            group.set(lane, &node);
            for (lanes, nearness) in group.nearness.iter_mut().zip(nearness) {
                lanes[lane] = nearness;
            }
        }
        Ok(Self { groups })
    }

    /// The number of nodes, rounded up to whole groups.
    pub fn count(&self) -> usize {
        self.groups.len() * MAX_LANES
    }

    /// `sums_per_target` sums for each target in turn. `add(block, targets, sums)` adds the terms
    /// of one block.
    ///
    /// Threads share both the targets and the nodes, since there may be few of either.
    pub fn sum<T: Copy + Default + AddAssign + Send>(
        &self,
        targets: &[Point],
        sums_per_target: usize,
        cancellation: &Cancellation,
        add: impl Fn(&[Group<RAISED>], &[Point], &mut [T]) + Sync,
    ) -> Result<Vec<T>, Error> {
        let partial_sums = |groups: &[Group<RAISED>], targets: &[Point]| {
            let mut sums = vec![T::default(); targets.len() * sums_per_target];
            for block in groups.chunks(BLOCK_GROUPS) {
                if cancellation.is_cancelled() {
                    break;
                }
                add(block, targets, &mut sums);
            }
            sums
        };
        let total_up = |(totals, targets): (&mut [T], &[Point])| {
            let shares = self.groups.par_chunks(BLOCKS_AT_ONCE * BLOCK_GROUPS);
            let parts: Vec<_> = shares.map(|groups| partial_sums(groups, targets)).collect();
            // The parts are added in the order of their nodes, whichever thread made them.
            for part in parts {
                for (total, sum) in totals.iter_mut().zip(part) {
                    *total += sum;
                }
            }
            cancellation.check()
        };

        let count = targets.len() * sums_per_target;
        let mut totals = tabulate(count, cancellation, |_| T::default())?;
        totals
            .par_chunks_mut(TARGETS_AT_ONCE * sums_per_target.max(1))
            .zip(targets.par_chunks(TARGETS_AT_ONCE))
            .try_for_each(total_up)?;
        Ok(totals)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use arago_quadrature::Shape;

    use super::*;

    #[test]
    fn a_sum_at_one_target_stops_within_a_block_on_each_thread() {
        let cancellation = Cancellation::new();
        let rule = BoundaryRule::with_count(&Shape::kite(), 200_000).unwrap();
        let nodes = FlatNodes::of(&rule, &cancellation).unwrap();
        let blocks = AtomicUsize::new(0);
        let add = |_: &[Group<0>], _: &[Point], _: &mut [f64]| {
            cancellation.cancel();
            blocks.fetch_add(1, Ordering::Relaxed);
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(2)
            .build()
            .unwrap();
        let outcome = pool.install(|| nodes.sum(&[Point::ZERO], 1, &cancellation, add));
        assert_eq!(outcome, Err(Error::Cancelled));
        assert!(blocks.into_inner() <= 2);
    }
}
