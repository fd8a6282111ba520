//! The method `grid` at scattered targets: a type 2 NUFFT whose modes are the rule's nodes.
//!
//! A *piece* is some of the rule's columns, summed at all the targets.

use std::f64::consts::TAU;

use arago_nufft::{ModeOrder, Nufft, Type2Price};
use arago_quadrature::{GridAxis, GridDesign, GridRule, Point};
use num_complex::Complex64;

use crate::engine::algorithm::Estimate;
use crate::engine::chirps::{Chirps, turn};
use crate::engine::cost::COMPLEX_BYTES;
use crate::engine::grid_rule::{READING_SHARE, RulePrice, Strengths, TARGET_COST};
use crate::engine::lines::feed;
use crate::engine::pieces::sum_pieces;
use crate::error::Error;
use crate::grid::{X, Y, coordinate};
use crate::problem::Problem;

/// A target's place in the transform's order, with an allowance for the tables of that order.
const TARGET_BYTES: f64 = 4.0;
/// A piece's panel may be this much over its share of the price, so that no rounding rules out the
/// grid that was priced. The estimate also allows for padding it to whole vectors.
const PANEL_LIMIT_SLACK: f64 = 1.02;
const PANEL_SLACK: f64 = 1.1;
/// However much memory there is, a panel is split once it is over both of these. A further piece
/// costs one more pass over the targets, which is little beside the FFTs of so large a panel.
const LARGE_PANEL_BYTES: f64 = 256e6;
const LARGE_PANEL_BYTES_PER_TARGET: f64 = 44.0;
/// More pieces than this are made only to keep the memory limit.
const MOST_FREE_PIECES: f64 = 64.0;
/// The nodes beyond the shape, on each side, whose weights count as much as those within it.
const EDGE_NODES: f64 = 2.0;

pub(super) fn estimate(problem: &Problem, design: &GridDesign) -> Result<Estimate, Error> {
    let rule = RulePrice::of(problem, design);
    let transform = price(problem, design.axes)?;
    let targets = problem.target_count() as f64;
    let large_panel = LARGE_PANEL_BYTES.max(LARGE_PANEL_BYTES_PER_TARGET * targets);
    Ok(Estimate {
        cost: rule.cost + transform.grid_cost,
        cost_per_piece: transform.points_cost + TARGET_COST * targets,
        rule_bytes: rule.bytes,
        thread_bytes: rule.thread_bytes,
        fixed_bytes: TARGET_BYTES * targets,
        divisible_bytes: PANEL_SLACK * transform.panel_bytes,
        // Later pieces are summed beside the field, and then added to it.
        piecewise_bytes: COMPLEX_BYTES * targets,
        least_pieces: (transform.panel_bytes / large_panel)
            .ceil()
            .min(MOST_FREE_PIECES),
    })
}

pub(super) fn propagate(
    rule: &GridRule,
    chirps: &Chirps,
    targets: &[Point],
    pieces: usize,
    field: &mut [Complex64],
) -> Result<(), Error> {
    let Chirps { problem, lambda_z } = *chirps;
    let cancellation = problem.cancellation();
    let [x, y] = rule.axes();
    let before = chirps.before_on(rule)?;
    let pivot = problem.pivot_from_axis();

    // The pieces are equally wide, so that they share one plan.
    let columns = x.count.div_ceil(pieces);
    let is_one_piece = columns == x.count;
    let share = columns as f64 / x.count as f64;
    let mut significant = significant_shares(problem, [x, y]);
    if !is_one_piece {
        significant[X] = 1.0;
    }
    let panel_bytes = share * price(problem, [x, y])?.panel_bytes;
    let nufft = nufft(problem, significant).panel_limit(PANEL_LIMIT_SLACK * panel_bytes);
    let transform = nufft.cancellable(cancellation).type2_scaled(
        problem.nufft_points()?,
        pivot.into(),
        [x, y].map(|axis| TAU * axis.spacing / lambda_z),
        [columns, y.count],
    )?;

    let center = Point::new(x.center, y.center);
    let first_columns = (0..x.count).step_by(columns);
    sum_pieces(first_columns, field, cancellation, |first_column, sums| {
        let off_center = x.steps(first_column + columns / 2) * x.spacing;
        let turns_per_metre = -off_center / lambda_z;
        let finish = |first: usize, run: &mut [Complex64]| {
            if is_one_piece {
                // The last chirp is applied while the sums are in cache.
                chirps.finish_points_from(targets, center, first, run);
            } else {
                // The transform counts columns from the middle of the piece. A linear phase on the
                // targets moves that to the middle of the rule, so that the pieces add up.
                let targets = &targets[first..];
                turn(run, Complex64::ONE, |index| {
                    (targets[index].x - pivot.x) * turns_per_metre
                });
            }
        };
        let strengths = Strengths::new(rule, problem, lambda_z)
            .starting_at(first_column)
            .times(&before);
        feed(strengths.source(), |lines| {
            transform.execute_from(lines, sums, finish)
        })?;
        let own_columns = columns.min(x.count - first_column);
        problem.advance((1.0 - READING_SHARE) * own_columns as f64 / x.count as f64);
        Ok(())
    })?;

    if !is_one_piece {
        chirps.finish_points(targets, center, field)?;
    }
    Ok(())
}

fn nufft(problem: &Problem, significant: [f64; 2]) -> Nufft {
    let nufft = problem.nufft().mode_order(ModeOrder::LastAxisFastest);
    nufft.significant_modes(significant)
}

/// What the transform takes in one piece, at the shortest wavelength.
fn price(problem: &Problem, axes: [GridAxis; 2]) -> Result<Type2Price, Error> {
    // The sums repeat after λz/spacing.
    let coverage = [X, Y].map(|axis| {
        let extent = coordinate(problem.target_bounds.size(), axis);
        (extent * axes[axis].spacing / problem.optics.shortest_lambda_z).min(1.0)
    });
    let modes = axes.map(|axis| axis.count as f64);
    let nufft = nufft(problem, significant_shares(problem, axes));
    Ok(nufft.type2_price(modes, coverage, problem.target_count())?)
}

/// The middle share of the nodes that spans the shape, along each axis.
///
/// Only there must the transform keep its tolerance. Its error is a smooth factor on the integrand,
/// and the rule integrates that over the shape alone: beyond it, the weights are small ripples that
/// cancel, and they die away about as fast as that factor may grow.
fn significant_shares(problem: &Problem, axes: [GridAxis; 2]) -> [f64; 2] {
    [X, Y].map(|axis| {
        let nodes = axes[axis];
        let below = nodes.center - coordinate(problem.screen_bounds.min, axis);
        let above = coordinate(problem.screen_bounds.max, axis) - nodes.center;
        2.0 * (below.max(above) / nodes.spacing + EDGE_NODES) / nodes.count as f64
    })
}
