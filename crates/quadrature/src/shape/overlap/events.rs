//! The events of a sweep: the levels at which the order of the chains along the line can change.

use std::ops::Range;

use arago_numerics::{Cancellation, Cancelled};

use crate::error::Error;
use crate::geometry::Bounds;
use crate::shape::cancel::sort_by;
use crate::shape::chain::{Chain, level_of};
use crate::shape::contact::contacts;
use crate::shape::span::Span;
use crate::shape::tree::{Bounded, Tree};

/// The consecutive links of a long chain that share a box.
const LEAF_LINKS: usize = 8;
/// In a chain of up to this many links, each has a box of its own. Such a chain may turn a corner
/// at every link, and a box around a corner is mostly empty.
const SHORT_CHAIN_LINKS: usize = 4 * LEAF_LINKS;

/// Consecutive links of one chain.
struct Leaf {
    chain: usize,
    links: Range<usize>,
}

/// The levels at which chains start, end or make contact, ascending and each once.
pub(super) fn find(
    chains: &[Chain],
    noise: f64,
    cancellation: &Cancellation,
) -> Result<Vec<f64>, Error> {
    let mut levels = contact_levels(chains, noise, cancellation)?;
    for chain in chains {
        levels.extend([chain.start_level(), chain.end_level()]);
    }
    sort_by(&mut levels, f64::total_cmp, cancellation)?;
    levels.dedup();
    Ok(levels)
}

/// The levels at which chains cross, or start or stop running within `noise` of each other.
fn contact_levels(
    chains: &[Chain],
    noise: f64,
    cancellation: &Cancellation,
) -> Result<Vec<f64>, Error> {
    let spans = |leaf: &Leaf| chains[leaf.chain].spans(leaf.links.clone());
    let mut levels = Vec::new();
    let tree = tree_of(chains, noise, cancellation)?;
    tree.try_for_each_pair(cancellation, |first, second| {
        // A chain never comes back to a level, so it cannot meet itself.
        if first.chain == second.chain {
            return Ok(());
        }
        let bounded = |span: Span| Bounded {
            bounds: span.bounds().widened(2.0 * noise),
            item: span,
        };
        let others: Vec<Bounded<Span>> = spans(second).map(bounded).collect();
        let mut report = |point| levels.push(level_of(point));
        for span in spans(first) {
            let bounds = span.bounds();
            for other in others.iter().filter(|other| other.bounds.overlaps(bounds)) {
                contacts(&span, &other.item, noise, &mut report);
            }
        }
        Ok(())
    })?;
    Ok(levels)
}

/// The links of all the chains, in boxes that overlap wherever the links come within `noise`.
fn tree_of(
    chains: &[Chain],
    noise: f64,
    cancellation: &Cancellation,
) -> Result<Tree<Leaf>, Cancelled> {
    let mut leaves = Vec::new();
    for (number, chain) in chains.iter().enumerate() {
        let count = chain.link_count();
        let is_short = count <= SHORT_CHAIN_LINKS;
        let leaf_links = if is_short { 1 } else { LEAF_LINKS };
        for start in (0..count).step_by(leaf_links) {
            cancellation.check()?;
            let links = start..count.min(start + leaf_links);
            let boxes = chain.spans(links.clone()).map(|span| span.bounds());
            leaves.push(Bounded {
                bounds: boxes.fold(Bounds::EMPTY, Bounds::union).widened(noise),
                item: Leaf {
                    chain: number,
                    links,
                },
            });
        }
    }
    Tree::new(leaves, cancellation)
}
