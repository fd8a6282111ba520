//! The two routes from the slopes to the targets, and the price of each.

use arago_quadrature::{PhaseForecast, PhaseRule, Shape};

use super::modes::{self, ResolvedAxis};
use super::sampling::{LONE_SAMPLE_COST, Row, SAMPLE_COST, Sampling};
use super::slopes::LEAST_BATCH;
use crate::engine::algorithm::Estimate;
use crate::engine::cost::{
    ARC_COST, COMPLEX_BYTES, LINE_SCRATCH_BYTES, SPREAD_CELLS, TRANSFORM_COST,
};
use crate::error::Error;
use crate::grid::{X, Y};
use crate::problem::Problem;
use crate::rounding::window_floor;
use crate::targets::Targets;

/// Making a node, its wave and its share of the moments of its arc.
const NODE_COST: f64 = 9.0;
/// Sorting a point of the edge, and spreading it in two dimensions or in one.
const POINT_COST: f64 = 110.0;
const LINE_POINT_COST: f64 = 40.0;
/// A point with its two strengths (48), and its records in a NUFFT.
const POINT_BYTES: f64 = 112.0;
/// A sample, and the panel of its NUFFT at the most oversampling that is likely.
const SAMPLE_BYTES: f64 = 4.0 * COMPLEX_BYTES;
/// For each sample of one line: the tables of its integration, and the arrays of a lone line's NUFFT.
const LONE_SAMPLE_BYTES: f64 = 16.0 * COMPLEX_BYTES;
/// And each thread's scratch for it, which holds a group of oversampled lines if there are several.
const SAMPLE_SCRATCH_BYTES: [f64; 2] = [3.0 * COMPLEX_BYTES, 48.0 * COMPLEX_BYTES];
/// Pieces of this many samples use the cache well, and the same memory again.
const PIECE_SAMPLES: f64 = 5e5;
/// They are taken as long as the work that they repeat is within this share of the rest.
const REPEATED_SHARE: f64 = 0.2;
/// The modes cannot be split, so the direct route is taken once they need this share of the memory.
const MODES_SHARE: f64 = 0.5;

/// How the slopes lead to the targets.
#[derive(Clone, Copy, Debug)]
pub(super) enum Route {
    /// The lines run through the targets themselves, which form a grid.
    Direct,
    /// They run through a grid that resolves every fringe, whose modes are summed at the targets.
    Modes([ResolvedAxis; 2]),
}

/// All the sizes of the method at one wavelength.
#[derive(Clone, Copy, Debug)]
pub(super) struct Design {
    pub route: Route,
    pub sampling: Sampling,
}

impl Design {
    /// The cheaper route at the shortest wavelength, unless its rounding or its memory rules it out.
    pub fn best(problem: &Problem) -> Self {
        let lambda_z = problem.optics.shortest_lambda_z;
        let by_modes = Self::by_modes(problem, lambda_z);
        let Some(direct) = Self::direct(problem, lambda_z) else {
            return by_modes;
        };
        let reachable = (problem.budget.tolerance / 2.0).max(by_modes.floor(problem));
        let is_cheaper = direct.rough_cost(problem) <= by_modes.rough_cost(problem);
        let room = problem.memory_limit - problem.reserved_bytes(problem.settings.fields_at_once);
        let is_needed = by_modes.route_price(problem).fixed_bytes > MODES_SHARE * room;
        if is_needed || (is_cheaper && direct.floor(problem) <= reachable) {
            direct
        } else {
            by_modes
        }
    }

    /// The same route at another wavelength.
    pub fn at(&self, problem: &Problem, lambda_z: f64) -> Self {
        let direct = match self.route {
            Route::Direct => Self::direct(problem, lambda_z),
            Route::Modes(_) => None,
        };
        direct.unwrap_or_else(|| Self::by_modes(problem, lambda_z))
    }

    fn direct(problem: &Problem, lambda_z: f64) -> Option<Self> {
        let magnification = problem.optics.phase.magnification;
        let Targets::Grid(grid) = problem.targets() else {
            return None;
        };
        let rows = grid.counts.map(|count| Row {
            count: count as f64,
            pitch: grid.pitch,
        });
        (magnification != 0.0).then(|| Self {
            route: Route::Direct,
            sampling: Sampling::new(problem, lambda_z, magnification, rows),
        })
    }

    fn by_modes(problem: &Problem, lambda_z: f64) -> Self {
        let magnification = modes::stand_in_magnification(problem, lambda_z);
        let designs = modes::GUARDS.map(|guard| {
            let axis = |axis| ResolvedAxis::new(problem, lambda_z, magnification, axis, guard);
            let axes = [X, Y].map(axis);
            let rows = axes.map(|axis| axis.row);
            let design = Self {
                route: Route::Modes(axes),
                sampling: Sampling::new(problem, lambda_z, magnification, rows),
            };
            (design.rough_cost(problem), design)
        });
        let [first, others @ ..] = designs;
        let cheaper =
            |best: (f64, Self), next: (f64, Self)| if next.0 < best.0 { next } else { best };
        others.into_iter().fold(first, cheaper).1
    }

    /// Enough of the cost to compare two designs for one problem.
    fn rough_cost(&self, problem: &Problem) -> f64 {
        self.sampling.rough_cost(problem) + self.route_price(problem).cost
    }

    /// What the route adds to the work on the slopes.
    fn route_price(&self, problem: &Problem) -> Estimate {
        match &self.route {
            Route::Direct => Estimate::default(),
            Route::Modes(axes) => modes::price(problem, axes),
        }
    }

    pub fn floor(&self, problem: &Problem) -> f64 {
        let sampling = &self.sampling;
        let is_direct = matches!(self.route, Route::Direct);
        window_floor(problem, sampling.magnification, sampling.reach(), is_direct)
    }

    pub fn rule(&self, problem: &Problem) -> Result<PhaseRule, Error> {
        let band = self.sampling.band();
        let tolerance = self.sampling.rule_error(problem);
        Ok(PhaseRule::new(
            problem.shape()?,
            &band,
            tolerance,
            problem.cancellation(),
        )?)
    }

    /// A piece is some of the lines, from all the edge.
    pub fn estimate(&self, problem: &Problem, shape: &Shape) -> Estimate {
        let sampling = &self.sampling;
        let rule = PhaseForecast::new(shape, &sampling.band());
        let route = self.route_price(problem);
        let samples = sampling.sample_count();
        let line_count = sampling.lines[sampling.across()].targets.count;
        let line_len = sampling.lines[sampling.along].count();
        let lone_samples = sampling.lines[X].count() + sampling.lines[Y].count();

        let has_many_lines = line_count > 1.0 && line_len > 1.0;
        let point_cost = LINE_POINT_COST + if has_many_lines { POINT_COST } else { 0.0 };
        let edge_cost =
            NODE_COST * rule.nodes + ARC_COST * rule.arcs + point_cost * rule.fewest_points;
        // Each batch of points repeats the transforms.
        let batch = rule.fewest_points.min(sampling.batch_size());
        let batches = (rule.fewest_points / batch.max(LEAST_BATCH))
            .ceil()
            .max(1.0);
        let transform_cost = batches * (2.0 * TRANSFORM_COST + sampling.transform_cost());

        // A piece also makes its own tables, and its NUFFT has lines beyond the piece's own.
        let further_lines = if has_many_lines {
            SPREAD_CELLS / 2.0
        } else {
            0.0
        };
        let repeated_cost =
            edge_cost + LONE_SAMPLE_COST * lone_samples + SAMPLE_COST * further_lines * line_len;

        let scratch_bytes = SAMPLE_SCRATCH_BYTES[usize::from(has_many_lines)] * line_len;
        let thread_bytes = scratch_bytes + LINE_SCRATCH_BYTES * 2.0 * line_count;
        let batch_bytes = POINT_BYTES * rule.fewest_points.min(LEAST_BATCH);
        Estimate {
            cost: ARC_COST * rule.arcs + transform_cost + route.cost,
            cost_per_piece: repeated_cost,
            // A longer wavelength makes a rule of its own beside this one.
            rule_bytes: rule.bytes,
            thread_bytes: thread_bytes.max(route.thread_bytes),
            fixed_bytes: rule.bytes
                + batch_bytes
                + LONE_SAMPLE_BYTES * lone_samples
                + route.fixed_bytes,
            divisible_bytes: SAMPLE_BYTES * samples + POINT_BYTES * batch,
            least_pieces: (samples / PIECE_SAMPLES)
                .min(REPEATED_SHARE * transform_cost / repeated_cost)
                .floor(),
            ..Estimate::default()
        }
    }
}
