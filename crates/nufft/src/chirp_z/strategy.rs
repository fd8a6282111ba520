//! Along which axes of a chirp-z transform it pays to interpolate.

use arago_numerics::MAX_LANES;

use super::axis::ChirpZSizes;
use super::refine::Coarsening;
use crate::tuning::TRANSPOSE_COST;

/// Planning a refinement, in the nanoseconds of the cost model. It is tuned.
const REFINEMENT_COST: f64 = 5e4;

/// How each axis is transformed, and what the whole transform then costs.
pub(super) struct Strategy {
    /// For x and y. `None` if every output of that axis is transformed.
    pub coarsenings: [Option<Coarsening>; 2],
    /// In nanoseconds.
    pub cost: f64,
}

/// One way to transform an axis, with its costs in nanoseconds.
#[derive(Clone, Copy)]
struct Way {
    coarsening: Option<Coarsening>,
    /// The outputs that the FFTs give.
    transformed: f64,
    /// The FFTs of one line.
    line_cost: f64,
    /// Interpolating one output, if the axis is x, and if it is y.
    value_costs: [f64; 2],
    planning_cost: f64,
}

impl Way {
    fn exact(sizes: ChirpZSizes) -> Self {
        Self {
            coarsening: None,
            transformed: sizes.outputs,
            line_cost: sizes.line_cost(),
            value_costs: [0.0; 2],
            planning_cost: 0.0,
        }
    }

    /// Those that keep `tolerance`, if so many `axes` are interpolated.
    fn coarse(sizes: ChirpZSizes, axes: usize, tolerance: f64) -> Vec<Self> {
        let way = |coarsening: Coarsening| Self {
            coarsening: Some(coarsening),
            transformed: coarsening.sizes.outputs,
            line_cost: coarsening.line_cost(),
            value_costs: [coarsening.value_cost_along_row(), coarsening.value_cost()],
            planning_cost: REFINEMENT_COST,
        };
        Coarsening::all(sizes, axes, tolerance).map(way).collect()
    }
}

impl Strategy {
    pub fn cheapest(tolerance: f64, x: ChirpZSizes, y: ChirpZSizes) -> Self {
        let priced = |along_x: Way, along_y: Way| {
            let first_pass = x.inputs * along_y.line_cost;
            let row =
                along_x.line_cost + along_x.value_costs[0] * x.outputs + TRANSPOSE_COST * x.inputs;
            let second_pass =
                along_y.transformed * row + along_y.value_costs[1] * x.outputs * y.outputs;
            Self {
                coarsenings: [along_x.coarsening, along_y.coarsening],
                cost: first_pass + second_pass + along_x.planning_cost + along_y.planning_cost,
            }
        };
        let exact_x = Way::exact(x);
        let exact_y = Way::exact(y);
        let mut best = priced(exact_x, exact_y);
        let mut consider = |along_x: Way, along_y: Way| {
            let strategy = priced(along_x, along_y);
            if strategy.cost < best.cost {
                best = strategy;
            }
        };

        for along_x in Way::coarse(x, 1, tolerance) {
            consider(along_x, exact_y);
        }
        // Rows are interpolated in whole vectors.
        if x.outputs >= MAX_LANES as f64 {
            for along_y in Way::coarse(y, 1, tolerance) {
                consider(exact_x, along_y);
            }
            let ways_along_x = Way::coarse(x, 2, tolerance);
            for along_y in Way::coarse(y, 2, tolerance) {
                for &along_x in &ways_along_x {
                    consider(along_x, along_y);
                }
            }
        }
        best
    }
}
