//! The sweep itself: which parts of the chains have the covered region on exactly one side.
//!
//! Below every chain the winding number is 0. A loop has its inside on its left, so on the way up
//! the line, the number gains 1 at a chain that runs with the sweep, and loses 1 at one against it:
//!
//! ```text
//!        0
//!   ◄─────────   border
//!        1
//!   ◄─────────
//!        2
//!   ─────────►
//!        1
//!   ─────────►   border
//!        0
//! ```

use arago_numerics::{Cancellation, Cancelled};

use crate::shape::cancel::sort_by;
use crate::shape::chain::{Chain, height_of, level_of};

/// A floor under [`ActiveChain::squareness`]. Without it, a chain that lies almost along the line
/// would seem to coincide with others at any height.
const LEAST_SQUARENESS: f64 = 0.05;

/// A part of a chain that is on the boundary of the result.
pub(super) struct Border {
    /// The number of the chain.
    pub chain: usize,
    /// The number of the event at which the line first meets it.
    pub entry_event: usize,
    /// The number of the event at which the line leaves it.
    pub exit_event: usize,
}

/// A chain that the line meets, in the middle of a slab.
#[derive(Clone, Copy, Default)]
struct ActiveChain {
    /// The number of the chain.
    chain: usize,
    height: f64,
    /// The sine of the angle between the chain and the line. A difference in height, times this,
    /// is a distance from the chain.
    squareness: f64,
}

/// The borders of the covered region, each as long as it can be.
pub(super) fn borders(
    chains: &[Chain],
    events: &[f64],
    noise: f64,
    cancellation: &Cancellation,
) -> Result<Vec<Border>, Cancelled> {
    let mut line = Line::new(chains, cancellation)?;
    let mut borders: Vec<Border> = Vec::new();
    // For each chain, the number of its latest border.
    let mut latest: Vec<Option<usize>> = vec![None; chains.len()];
    // The chains that bound the covered region in one slab. The buffer is reused.
    let mut bounding = Vec::new();

    // Slab number `k` lies between events `k` and `k + 1`.
    for (slab, levels) in events.windows(2).enumerate() {
        cancellation.check()?;
        line.move_to_slab(levels[0], levels[1], cancellation)?;
        line.find_bounding(noise, &mut bounding);
        for ActiveChain { chain, .. } in bounding.drain(..) {
            // A chain that was a border in the slab before goes on as the same border.
            if let Some(number) = latest[chain]
                && borders[number].exit_event == slab
            {
                borders[number].exit_event = slab + 1;
            } else {
                latest[chain] = Some(borders.len());
                borders.push(Border {
                    chain,
                    entry_event: slab,
                    exit_event: slab + 1,
                });
            }
        }
    }
    Ok(borders)
}

/// The sweeping line.
struct Line<'a> {
    chains: &'a [Chain<'a>],
    /// The numbers of the chains that it has yet to reach, with the nearest last.
    ahead: Vec<usize>,
    /// The chains that it meets, from the lowest up.
    active: Vec<ActiveChain>,
}

impl<'a> Line<'a> {
    /// The line before it has reached any chain.
    fn new(chains: &'a [Chain<'a>], cancellation: &Cancellation) -> Result<Self, Cancelled> {
        let mut ahead: Vec<usize> = (0..chains.len()).collect();
        let level = |chain: &usize| chains[*chain].entry_level();
        sort_by(
            &mut ahead,
            |a, b| level(b).total_cmp(&level(a)),
            cancellation,
        )?;
        Ok(Self {
            chains,
            ahead,
            active: Vec::new(),
        })
    }

    /// Moves on to the middle of the slab between two levels. There it is farthest from the
    /// events, at which chains touch and their order is in doubt.
    fn move_to_slab(
        &mut self,
        start: f64,
        end: f64,
        cancellation: &Cancellation,
    ) -> Result<(), Cancelled> {
        let chains = self.chains;
        let is_reached = |chain: &mut usize| chains[*chain].entry_level() <= start;
        while let Some(chain) = self.ahead.pop_if(is_reached) {
            self.active.push(ActiveChain {
                chain,
                ..ActiveChain::default()
            });
        }
        let goes_on = |active: &ActiveChain| chains[active.chain].exit_level() > start;
        self.active.retain(goes_on);

        let middle = start.midpoint(end);
        for active in &mut self.active {
            let meeting = chains[active.chain].meeting(middle);
            active.height = height_of(meeting.point);
            active.squareness = level_of(meeting.velocity).abs() / meeting.velocity.norm();
        }
        // The sort is stable, so chains that coincide keep the order that they had.
        let by_height = |a: &ActiveChain, b: &ActiveChain| a.height.total_cmp(&b.height);
        sort_by(&mut self.active, by_height, cancellation)
    }

    /// Fills the empty list `bounding` with the chains at which the line enters or leaves the
    /// covered region, from the lowest up.
    fn find_bounding(&self, noise: f64, bounding: &mut Vec<ActiveChain>) {
        let mut winding = 0;
        for &active in &self.active {
            let is_covered_below = winding >= 1;
            winding += if self.chains[active.chain].runs_forward() {
                1
            } else {
                -1
            };
            let is_covered_above = winding >= 1;
            if is_covered_below == is_covered_above {
                continue;
            }
            // Two borders that coincide have nothing between them, so both go. That is how an edge
            // that two shapes share vanishes from their union.
            if let Some(below) = bounding.last()
                && active.coincides_with(below, noise)
            {
                bounding.pop();
            } else {
                bounding.push(active);
            }
        }
    }
}

impl ActiveChain {
    fn coincides_with(&self, below: &Self, noise: f64) -> bool {
        let distance = (self.height - below.height) * self.squareness.max(LEAST_SQUARENESS);
        // Chains that pass this test are well within the noise, so events mark where they part.
        distance <= noise / 2.0
    }
}
