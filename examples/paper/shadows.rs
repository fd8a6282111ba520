//! Figure 4 and table 2: the starshades' shadows by three methods.
//!
//! Each method gives the field of the shade as an aperture, so the shadow is 1 less that. They are
//! compared on a *slice*: the half of the grid's middle row that runs from the axis along ξ.

use std::ops::Range;

use arago_edge::NonSingular;
use arago_fresnel::{Complex64, Grid, Point, Propagator};
use arago_plot::{Axis, Curve, Panel};
use arago_quadrature::BoundaryRule;

use crate::Result;
use crate::cases::{Design, WAVELENGTH, by_hand, grid_points};
use crate::measure::{Run, differences, largest, reference, sample, timed};
use crate::midpoint::Midpoints;
use crate::output::{BLACK, BLUE, GREEN, Output, VERMILION, blank, grouped, letter, seconds};

const SIDE: usize = 1000;
const MIDDLE_ROW: usize = SIDE / 2 * SIDE;
const SLICE: Range<usize> = MIDDLE_ROW + SIDE / 2..MIDDLE_ROW + SIDE;
const TOLERANCE: f64 = 1e-8;
/// The boundary wave is timed on about this many pairs of a node and a target, and its time is
/// scaled up.
const TIMED_PAIRS: usize = 200_000_000;
/// The shadow is deep out to where the amplitude first exceeds this.
const DEEP: f64 = 1e-4;
/// An edge of fewer vertices than this gets the paper's high-order rule, and a low-order one of
/// ten times as many.
const FEW_VERTICES: usize = 100;

const HEADER: [&str; 8] = [
    "Design",
    "Fresnel number",
    "Method",
    "Nodes",
    "Largest error in the deep shadow",
    "On the whole slice",
    "Paper's time",
    "Ours",
];

pub fn run(output: &Output, designs: &[Design]) -> Result {
    let mut panels = Vec::new();
    let mut rows = Vec::new();
    for (index, design) in designs.iter().enumerate() {
        let shadow = Shadow::new(design)?;
        let title = format!("{} {} at 500 nm", letter(index), design.name);
        panels.push(shadow.panel()?.title(title));
        for outcome in [&shadow.wave, &shadow.nufft, &shadow.automatic] {
            rows.push(shadow.row(outcome));
        }
    }
    output.figure("shadows", panels)?;
    output.table("shadows", HEADER, &rows)
}

/// One method's field on the slice, and what the whole grid took.
struct Outcome {
    method: String,
    node_count: usize,
    field: Vec<Complex64>,
    paper_time: String,
    time: String,
}

impl Outcome {
    fn of_run(run: Run, method: String, paper_time: String) -> Self {
        Self {
            method,
            node_count: run.node_count,
            field: run.field[SLICE].to_vec(),
            paper_time,
            time: seconds(run.seconds),
        }
    }
}

/// One design's slice, by each method.
struct Shadow<'a> {
    design: &'a Design,
    lambda_z: f64,
    slice: Vec<Point>,
    midpoints: Midpoints,
    exact: Vec<Complex64>,
    wave: Outcome,
    nufft: Outcome,
    automatic: Outcome,
}

impl<'a> Shadow<'a> {
    fn new(design: &'a Design) -> Result<Self> {
        let lambda_z = WAVELENGTH * design.distance;
        let grid = Grid::square(SIDE).half_width(design.reach);
        let targets = grid_points(&grid);
        let slice = targets[SLICE].to_vec();

        let propagator = Propagator::aperture(&design.shape).tolerance(TOLERANCE);
        let papers_rule = by_hand(propagator.clone(), design.counts);
        let run = Run::new(&papers_rule, lambda_z, (&grid).into())?;
        let nufft = Outcome::of_run(run, "NUFFT t1".into(), design.paper_nufft_time.into());

        let run = Run::new(&propagator, lambda_z, (&grid).into())?;
        let method = format!("automatic: `{}`", run.method);
        let automatic = Outcome::of_run(run, method, blank());

        let midpoints = Midpoints::starshade(design, design.edge_count)?;
        let node_count = midpoints.rule.node_count();
        let timed_targets = sample(&targets, TIMED_PAIRS / node_count);
        let (_, sample_time) = timed(|| Ok(midpoints.wave.fields(lambda_z, &timed_targets)))?;
        let scaled_time = sample_time * targets.len() as f64 / timed_targets.len() as f64;
        let wave = Outcome {
            method: "BDW".into(),
            node_count,
            field: midpoints.wave.fields(lambda_z, &slice),
            paper_time: design.paper_wave_time.into(),
            time: format!("{}, scaled", seconds(scaled_time)),
        };

        Ok(Self {
            design,
            lambda_z,
            exact: reference(&design.shape, lambda_z, &slice)?,
            slice,
            midpoints,
            wave,
            nufft,
            automatic,
        })
    }

    fn row(&self, outcome: &Outcome) -> [String; 8] {
        let is_deep = |u: &&Complex64| (1.0 - *u).norm() <= DEEP;
        let deep_count = self.exact.iter().take_while(is_deep).count();
        let errors = differences(&outcome.field, &self.exact);
        [
            self.design.name.to_owned(),
            format!("{:.1}", self.design.tip_radius.powi(2) / self.lambda_z),
            outcome.method.clone(),
            grouped(outcome.node_count),
            format!("{:.1e}", largest(&errors[..deep_count])),
            format!("{:.1e}", largest(&errors)),
            outcome.paper_time.clone(),
            outcome.time.clone(),
        ]
    }

    fn panel(&self) -> Result<Panel> {
        let amplitudes = self.nufft.field.iter().map(|u| (1.0 - u).norm());
        let shadow = self.curve(amplitudes.collect());
        let wave = self.against_nufft(&self.wave.field);
        let mut panel = Panel::new(
            Axis::length("ξ"),
            Axis::new("|u|, or difference in u").log().range(1e-15, 1e2),
        )
        .curve(shadow.color(BLACK).label("|u|, by t1"))
        .curve(wave.color(VERMILION).label("t1 − BDW"));

        let Design {
            shape, edge_count, ..
        } = self.design;
        if *edge_count < FEW_VERTICES {
            let high_order = BoundaryRule::with_count(shape, *edge_count)?;
            let low_order = Midpoints::starshade(self.design, 10 * edge_count)?.rule;
            panel = panel
                .curve(self.non_singular(&high_order).label("t1 − NSLI"))
                .curve(self.non_singular(&low_order).dashed().label("t1 − NSLIlo"));
        } else {
            let low_order = &self.midpoints.rule;
            panel = panel.curve(self.non_singular(low_order).dashed().label("t1 − NSLI"));
        }

        let errors = self.curve(differences(&self.automatic.field, &self.exact));
        Ok(panel.curve(errors.color(BLUE).label("automatic − exact")))
    }

    /// A value at each target of the slice.
    fn curve(&self, values: Vec<f64>) -> Curve {
        let points = self.slice.iter().zip(values);
        Curve::new(points.map(|(target, value)| [target.x, value]).collect())
    }

    fn against_nufft(&self, field: &[Complex64]) -> Curve {
        self.curve(differences(field, &self.nufft.field))
    }

    /// The non-singular integral on this rule, against the NUFFT.
    fn non_singular(&self, rule: &BoundaryRule) -> Curve {
        let field = NonSingular::new(rule).fields(self.lambda_z, &self.slice);
        self.against_nufft(&field).color(GREEN)
    }
}
