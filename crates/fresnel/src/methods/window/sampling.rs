//! Where the slopes are sampled, for a grid of targets.
//!
//! A *line* of samples runs through a row or a column of targets, closely enough for the finest
//! fringe, and goes on for a margin at each end:
//!
//! ```text
//!   · · · · · ● · · ● · · ● · · ● · · ● · · · · ·        ● a target
//!   | margin  |     a refinement of 3 | margin  |
//! ```
//!
//! Closer samples take more work, but leave a wider guard and so a shorter margin. That narrows the
//! band of the boundary rule.

use arago_nufft::Nufft;
use arago_quadrature::{Band, Bounds, Point, Shape};

use super::taper::Taper;
use crate::budget::LEAST_RELATIVE_ERROR;
use crate::grid::{X, Y, coordinate};
use crate::problem::Problem;

/// The share of the tolerance for each of the rule, the transforms of the slopes, and the tapers.
const SHARE: f64 = 0.08;

/// One sample of a slope: its share of the NUFFT's FFTs, and its integration.
pub(super) const SAMPLE_COST: f64 = 38.0;
/// A sample of a single line costs more, since its tables and plans serve no other.
pub(super) const LONE_SAMPLE_COST: f64 = 130.0;
/// A band that is wider by one cycle along the edge takes about this much more for its nodes.
const EDGE_CYCLE_COST: f64 = 250.0;

/// The work on the samples that each point of a batch may bear. It is a tenth of the point's own.
const COST_PER_BATCH_POINT: f64 = 13.0;

/// The refinements that are tried rise from the least in steps of this ratio.
const REFINEMENT_RATIO: f64 = 1.2;
const REFINEMENT_STEPS: i32 = 20;

/// Evenly spaced targets along one axis. The count is floating point, so that no request overflows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub count: f64,
    pub pitch: f64,
}

impl Row {
    /// The steps from the middle target to the first.
    fn half_count(self) -> f64 {
        (self.count / 2.0).floor()
    }

    pub fn half_width(self) -> f64 {
        self.half_count() * self.pitch
    }
}

/// The samples along one axis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub targets: Row,
    /// The steps from one target to the next.
    pub refinement: f64,
    /// The samples beyond the outermost target.
    pub margin: f64,
}

impl Line {
    pub fn step(&self) -> f64 {
        self.targets.pitch / self.refinement
    }

    /// The number of samples. It is odd, so that they lie evenly about the middle target.
    pub fn count(&self) -> f64 {
        2.0 * (self.targets.half_count() * self.refinement + self.margin) + 1.0
    }

    /// From the middle target to the last sample.
    pub fn reach(&self) -> f64 {
        self.targets.half_width() + self.margin * self.step()
    }
}

/// A grid of targets in light of even amplitude, and the lines of samples through it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sampling {
    pub lambda_z: f64,
    /// `M`, which is never zero here.
    pub magnification: f64,
    /// `ξ − shift` at the middle target.
    pub center: Point,
    pub lines: [Line; 2],
    /// The axis along which many lines are integrated. Along the other there is only one.
    pub along: usize,
    /// The relative error that a transform of a slope may have, and a taper.
    pub transform_error: f64,
}

impl Sampling {
    /// The cheapest lines for these `rows` of targets about the problem's pivot.
    pub fn new(problem: &Problem, lambda_z: f64, magnification: f64, rows: [Row; 2]) -> Self {
        let half_width = rows[X].half_width().max(rows[Y].half_width());
        let finder = LineFinder {
            problem,
            lambda_z,
            magnification,
            error: transform_error(problem, lambda_z, magnification, half_width),
        };
        let integrating_along = |along: usize| {
            let cost_of_samples = |axis: usize| {
                let lines = if axis == along {
                    rows[1 - axis].count
                } else {
                    0.0
                };
                LONE_SAMPLE_COST + SAMPLE_COST * lines
            };
            Self {
                lambda_z,
                magnification,
                center: problem.pivot() - problem.optics.phase.shift,
                lines: [X, Y].map(|axis| finder.cheapest(axis, rows[axis], cost_of_samples(axis))),
                along,
                transform_error: finder.error,
            }
        };
        let [by_rows, by_columns] = [X, Y].map(integrating_along);
        if by_columns.rough_cost(problem) < by_rows.rough_cost(problem) {
            by_columns
        } else {
            by_rows
        }
    }

    /// The axis along which there is only one line.
    pub fn across(&self) -> usize {
        1 - self.along
    }

    /// The samples of all the lines along the first axis.
    pub fn sample_count(&self) -> f64 {
        self.lines[self.along].count() * self.lines[self.across()].targets.count
    }

    /// The samples of one line along each axis.
    pub fn lone_sample_count(&self) -> f64 {
        self.lines[X].count() + self.lines[Y].count()
    }

    /// The work on the samples.
    pub fn transform_cost(&self) -> f64 {
        SAMPLE_COST * self.sample_count() + LONE_SAMPLE_COST * self.lone_sample_count()
    }

    /// The points of the edge that outweigh that work, and so are worth taking at a time.
    pub fn batch_size(&self) -> f64 {
        self.transform_cost() / COST_PER_BATCH_POINT
    }

    /// The work on the samples, and what the window's width adds to that on the edge.
    pub fn rough_cost(&self, problem: &Problem) -> f64 {
        let reach = self.reach();
        self.transform_cost() + edge_cost(problem, self.lambda_z, reach.x + reach.y)
    }

    /// From the middle target to the last sample, along each axis.
    pub fn reach(&self) -> Point {
        Point::new(self.lines[X].reach(), self.lines[Y].reach())
    }

    /// The waves that the samples see along the edge, of local frequency
    /// `(Mx − ξ + shift)/λz`.
    pub fn band(&self) -> Band {
        let rate = self.lambda_z.recip();
        let samples = Bounds::around([self.center - self.reach(), self.center + self.reach()]);
        Band::new(samples.mapped(-rate, Point::ZERO)).chirp(self.magnification * rate)
    }

    /// The relative error that the boundary rule may have.
    pub fn rule_error(&self, problem: &Problem) -> f64 {
        // The edge integral at the middle target has an amplitude of half its frequency, and a
        // slope is integrated over the reach of its line.
        let of_middle = self.band().highest(problem.screen_bounds).norm() / 2.0;
        let of_slopes = (self.reach().x + self.reach().y) / self.lambda_z;
        let gain = perimeter(problem) * (of_middle + of_slopes) / self.magnification.abs();
        (SHARE * problem.budget.tolerance / gain.max(1.0)).max(LEAST_RELATIVE_ERROR)
    }
}

/// The relative error of a slope that leaves the field within its share of the tolerance.
///
/// Each node adds a chirp of amplitude `|ds|/λz` to the slope, and a transform errs by a smooth
/// factor on that. The integral of a chirp is at most about two of its Fresnel lengths.
pub(super) fn transform_error(
    problem: &Problem,
    lambda_z: f64,
    magnification: f64,
    half_width: f64,
) -> f64 {
    let fresnel_length = (lambda_z * magnification.abs()).sqrt();
    let length = half_width.min(2.0 * fresnel_length);
    let gain = perimeter(problem) * length / (lambda_z * magnification.abs());
    (SHARE * problem.budget.tolerance / gain.max(1.0)).max(Nufft::MIN_TOLERANCE)
}

fn perimeter(problem: &Problem) -> f64 {
    problem.screen.shape().map_or(0.0, Shape::perimeter)
}

/// What the work on the edge grows by, if the window is wider by `width` along one axis.
fn edge_cost(problem: &Problem, lambda_z: f64, width: f64) -> f64 {
    EDGE_CYCLE_COST * perimeter(problem) * width / lambda_z
}

/// What decides the lines of one sampling.
struct LineFinder<'a> {
    problem: &'a Problem<'a>,
    lambda_z: f64,
    magnification: f64,
    error: f64,
}

impl LineFinder<'_> {
    /// The cheapest line through `targets`, if each of its samples costs `cost_of_sample`.
    fn cheapest(&self, axis: usize, targets: Row, cost_of_sample: f64) -> Line {
        if targets.count <= 1.0 {
            return Line {
                targets,
                refinement: 1.0,
                margin: 0.0,
            };
        }
        // The slope's frequency is ((ξ − shift)/M − x)/λz. It strays from its middle value by this
        // much among the targets, and goes on rising at that rate in the margins.
        let rate = (self.lambda_z * self.magnification.abs()).recip();
        let radius = coordinate(self.problem.screen_bounds.reach(), axis);
        let half_band = radius / self.lambda_z + rate * targets.half_width();

        // What half a cycle per sample leaves must hold the guard and that rise. Their product is
        // fixed, so their sum is least when they are equal.
        let margin_times_guard = Taper::new(self.error).margin_times_guard();
        let product = rate * margin_times_guard;
        let least_refinement = 2.0 * (half_band + 2.0 * product.sqrt()) * targets.pitch;

        let line = |step: i32| {
            let refinement = (least_refinement.max(1.0) * REFINEMENT_RATIO.powi(step)).ceil();
            let left = refinement / (2.0 * targets.pitch) - half_band;
            let guard = left / 2.0 + (left * left / 4.0 - product).max(0.0).sqrt();
            let margin = (margin_times_guard / guard * refinement / targets.pitch).ceil();
            Line {
                targets,
                refinement,
                margin,
            }
        };
        let cost = |line: &Line| {
            cost_of_sample * line.count() + edge_cost(self.problem, self.lambda_z, line.reach())
        };
        let mut best = line(0);
        for step in 1..REFINEMENT_STEPS {
            let next = line(step);
            if cost(&next) > cost(&best) {
                break;
            }
            best = next;
        }
        best
    }
}
