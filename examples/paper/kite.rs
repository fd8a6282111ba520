//! Table 1: errors and times on the kite.

use arago_edge::NonSingular;
use arago_fresnel::{Complex64, Method, Point, Propagator, Shape, Targets};
use arago_quadrature::BoundaryRule;

use crate::Result;
use crate::cases::{KITES, KiteCase, by_hand, grid_points, scattered_points, square_grid};
use crate::measure::{Run, differences, largest, median, reference, sample, timed};
use crate::midpoint::Midpoints;
use crate::output::{Output, blank, grouped, seconds};

/// What the paper reports for one method.
#[derive(Clone, Copy)]
struct Figures {
    median_error: &'static str,
    largest_error: &'static str,
    time: &'static str,
}

const fn figures(median: &'static str, largest: &'static str, time: &'static str) -> Figures {
    Figures {
        median_error: median,
        largest_error: largest,
        time,
    }
}

#[derive(Clone, Copy)]
struct EdgeFigures {
    non_singular: Figures,
    boundary_wave: Figures,
}

struct NufftFigures {
    tolerance: f64,
    scattered: Figures,
    grid: Figures,
}

/// The paper's rows for one Fresnel number.
struct Block {
    case: KiteCase,
    /// The square of this is the number of targets.
    side: usize,
    /// How many targets are checked.
    checked: usize,
    edge: Option<EdgeFigures>,
    nufft: &'static [NufftFigures],
}

const PAPER: [Block; 3] = [
    Block {
        case: KITES[0],
        side: 1000,
        checked: 1_000_000,
        edge: Some(EdgeFigures {
            non_singular: figures("—", "—", "25.8 s"),
            boundary_wave: figures("2.1e-3", "1.9e1", "35.2 s"),
        }),
        nufft: &[
            NufftFigures {
                tolerance: 1e-6,
                scattered: figures("6.2e-8", "1.0e-6", "0.23 s"),
                grid: figures("9.6e-9", "8.0e-7", "0.06 s"),
            },
            NufftFigures {
                tolerance: 1e-12,
                scattered: figures("3.3e-13", "2.8e-12", "0.32 s"),
                grid: figures("1.4e-13", "2.6e-12", "0.12 s"),
            },
        ],
    },
    Block {
        case: KITES[1],
        side: 1000,
        checked: 1_000_000,
        edge: Some(EdgeFigures {
            non_singular: figures("—", "—", "79 s"),
            boundary_wave: figures("1.1e-5", "1.1e1", "115 s"),
        }),
        nufft: &[
            NufftFigures {
                tolerance: 1e-6,
                scattered: figures("9.3e-8", "4.7e-6", "0.29 s"),
                grid: figures("2.1e-8", "4.6e-6", "0.17 s"),
            },
            NufftFigures {
                tolerance: 1e-12,
                scattered: figures("3.4e-13", "9.5e-12", "0.51 s"),
                grid: figures("1.8e-13", "9.6e-12", "0.21 s"),
            },
        ],
    },
    Block {
        case: KITES[2],
        side: 3162,
        checked: 10_000,
        edge: None,
        nufft: &[NufftFigures {
            tolerance: 1e-6,
            scattered: figures("5.2e-8", "5.3e-6", "16.2 s"),
            grid: figures("1.9e-8", "3.7e-6", "10.4 s"),
        }],
    },
];

/// The edge integrals run on this many of the targets, and their times are scaled up.
const EDGE_TARGETS: usize = 100_000;

const HEADER: [&str; 10] = [
    "λz",
    "Targets",
    "Method",
    "Tolerance",
    "Paper's median error",
    "Ours",
    "Paper's largest error",
    "Ours",
    "Paper's time",
    "Ours",
];
const AUTOMATIC_HEADER: [&str; 9] = [
    "λz",
    "Targets",
    "Tolerance",
    "Paper's nodes",
    "Our areal rule",
    "Method chosen",
    "Its nodes",
    "Largest error",
    "Time",
];

/// One of our results, beside the paper's.
struct Comparison<'a> {
    lambda_z: f64,
    layout: &'a str,
    method: &'a str,
    tolerance: String,
    paper: Figures,
    errors: Vec<f64>,
    time: String,
}

impl Comparison<'_> {
    fn row(self) -> [String; 10] {
        [
            self.lambda_z.to_string(),
            self.layout.to_owned(),
            self.method.to_owned(),
            self.tolerance,
            self.paper.median_error.to_owned(),
            format!("{:.1e}", median(&self.errors)),
            self.paper.largest_error.to_owned(),
            format!("{:.1e}", largest(&self.errors)),
            self.paper.time.to_owned(),
            self.time,
        ]
    }
}

/// Scattered targets or a grid of them.
struct Layout<'a> {
    name: &'static str,
    /// The paper's name for the transform that serves them.
    method: &'static str,
    targets: Targets<'a>,
    /// The targets at which errors are measured.
    checked: Vec<Point>,
    paper: fn(&NufftFigures) -> Figures,
}

#[derive(Default)]
struct Tables {
    /// With the paper's node counts.
    by_hand: Vec<[String; 10]>,
    /// With the counts and the method that the planner picks.
    automatic: Vec<[String; 9]>,
}

pub fn run(output: &Output) -> Result {
    let kite = Shape::kite();
    let mut tables = Tables::default();
    for block in &PAPER {
        let points = scattered_points(block.side.pow(2));
        if let Some(paper) = block.edge {
            tables.add_edge_rows(&kite, &block.case, &points, paper)?;
        }

        let scattered = Layout {
            name: "scattered",
            method: "NUFFT t3",
            targets: Targets::Points(&points),
            checked: sample(&points, block.checked),
            paper: |figures| figures.scattered,
        };
        tables.add_nufft_rows(&kite, block, &scattered)?;

        let grid = square_grid(block.side);
        let gridded = Layout {
            name: "grid",
            method: "NUFFT t1",
            targets: Targets::Grid(grid),
            checked: sample(&grid_points(&grid), block.checked),
            paper: |figures| figures.grid,
        };
        tables.add_nufft_rows(&kite, block, &gridded)?;
    }
    output.table("kite", HEADER, &tables.by_hand)?;
    output.table("kite-automatic", AUTOMATIC_HEADER, &tables.automatic)
}

impl Tables {
    fn add_edge_rows(
        &mut self,
        kite: &Shape,
        case: &KiteCase,
        points: &[Point],
        paper: EdgeFigures,
    ) -> Result {
        let lambda_z = case.lambda_z;
        let targets = &points[..EDGE_TARGETS];
        let exact = reference(kite, lambda_z, targets)?;
        let mut add_row = |method, paper, field: &[Complex64], time: f64| {
            let scaled_time = time * points.len() as f64 / targets.len() as f64;
            let comparison = Comparison {
                lambda_z,
                layout: "scattered",
                method,
                tolerance: blank(),
                paper,
                errors: differences(field, &exact),
                time: format!("{}, scaled", seconds(scaled_time)),
            };
            self.by_hand.push(comparison.row());
        };

        let rule = BoundaryRule::with_count(kite, case.counts.along)?;
        let (field, time) = timed(|| Ok(NonSingular::new(&rule).fields(lambda_z, targets)))?;
        add_row("NSLI", paper.non_singular, &field, time);

        let midpoints = Midpoints::kite(case.counts.along)?;
        let (field, time) = timed(|| Ok(midpoints.wave.fields(lambda_z, targets)))?;
        add_row("BDW", paper.boundary_wave, &field, time);
        Ok(())
    }

    fn add_nufft_rows(&mut self, kite: &Shape, block: &Block, layout: &Layout) -> Result {
        let lambda_z = block.case.lambda_z;
        let exact = reference(kite, lambda_z, &layout.checked)?;
        let errors = |run: &Run| differences(&sample(&run.field, block.checked), &exact);

        for figures in block.nufft {
            let automatic = Propagator::aperture(kite).tolerance(figures.tolerance);
            let tolerance = format!("{:e}", figures.tolerance);

            let papers_rule = by_hand(automatic.clone(), block.case.counts);
            let by_papers_rule = Run::new(&papers_rule, lambda_z, layout.targets)?;
            let comparison = Comparison {
                lambda_z,
                layout: layout.name,
                method: layout.method,
                tolerance: tolerance.clone(),
                paper: (layout.paper)(figures),
                errors: errors(&by_papers_rule),
                time: seconds(by_papers_rule.seconds),
            };
            self.by_hand.push(comparison.row());

            let areal = automatic.clone().method(Method::Nufft).lambda_z(lambda_z);
            let areal_nodes = areal.plan(layout.targets)?.node_count();
            let chosen = Run::new(&automatic, lambda_z, layout.targets)?;
            self.automatic.push([
                lambda_z.to_string(),
                layout.name.to_owned(),
                tolerance,
                grouped(by_papers_rule.node_count),
                grouped(areal_nodes),
                format!("`{}`", chosen.method),
                grouped(chosen.node_count),
                format!("{:.1e}", largest(&errors(&chosen))),
                seconds(chosen.seconds),
            ]);
        }
        Ok(())
    }
}
