//! Table 1: errors and times on the kite.

use arago_edge::NonSingular;
use arago_fresnel::{Complex64, Method, Point, Propagator, Shape, Targets};
use arago_quadrature::BoundaryRule;

use crate::Result;
use crate::cases::{KITES, KiteCase, by_hand, grid_points, scattered_points, square_grid};
use crate::measure::{Run, differences, largest, median, reference, sample, timed};
use crate::midpoint::Midpoints;
use crate::output::{Output, blank, grouped, seconds};

/// The paper's median error, largest error and time.
type Figures = [&'static str; 3];

/// The paper's rows for one Fresnel number.
struct Block {
    /// The square of this is the number of targets.
    side: usize,
    /// How many targets are checked.
    checked: usize,
    /// The non-singular integral and the boundary wave.
    edge: Option<[Figures; 2]>,
    /// For each tolerance, scattered points and the grid.
    nufft: &'static [(f64, [Figures; 2])],
}

const PAPER: [Block; 3] = [
    Block {
        side: 1000,
        checked: 1_000_000,
        edge: Some([["—", "—", "25.8 s"], ["2.1e-3", "1.9e1", "35.2 s"]]),
        nufft: &[
            (
                1e-6,
                [
                    ["6.2e-8", "1.0e-6", "0.23 s"],
                    ["9.6e-9", "8.0e-7", "0.06 s"],
                ],
            ),
            (
                1e-12,
                [
                    ["3.3e-13", "2.8e-12", "0.32 s"],
                    ["1.4e-13", "2.6e-12", "0.12 s"],
                ],
            ),
        ],
    },
    Block {
        side: 1000,
        checked: 1_000_000,
        edge: Some([["—", "—", "79 s"], ["1.1e-5", "1.1e1", "115 s"]]),
        nufft: &[
            (
                1e-6,
                [
                    ["9.3e-8", "4.7e-6", "0.29 s"],
                    ["2.1e-8", "4.6e-6", "0.17 s"],
                ],
            ),
            (
                1e-12,
                [
                    ["3.4e-13", "9.5e-12", "0.51 s"],
                    ["1.8e-13", "9.6e-12", "0.21 s"],
                ],
            ),
        ],
    },
    Block {
        side: 3162,
        checked: 10_000,
        edge: None,
        nufft: &[(
            1e-6,
            [
                ["5.2e-8", "5.3e-6", "16.2 s"],
                ["1.9e-8", "3.7e-6", "10.4 s"],
            ],
        )],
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

pub fn run(output: &Output) -> Result {
    let (kite, mut rows, mut automatic_rows) = (Shape::kite(), Vec::new(), Vec::new());
    for (case, block) in KITES.iter().zip(&PAPER) {
        let (lambda_z, grid, points) = (
            case.lambda_z,
            square_grid(block.side),
            scattered_points(block.side.pow(2)),
        );
        let kinds = [
            (
                "scattered",
                "NUFFT t3",
                Targets::from(&points),
                sample(&points, block.checked),
            ),
            (
                "grid",
                "NUFFT t1",
                Targets::from(&grid),
                sample(&grid_points(&grid), block.checked),
            ),
        ];
        if let Some(paper) = block.edge {
            rows.extend(edge_rows(&kite, case, &points, paper)?);
        }
        for (index, (kind, method, targets, checked)) in kinds.into_iter().enumerate() {
            let exact = reference(&kite, lambda_z, &checked)?;
            let errors = |run: &Run| differences(&sample(&run.field, block.checked), &exact);
            for (tolerance, paper) in block.nufft {
                let propagator = Propagator::aperture(&kite).tolerance(*tolerance);
                let run = Run::new(
                    &by_hand(propagator.clone(), [case.along, case.radial]),
                    lambda_z,
                    targets,
                )?;
                let labels = [kind, method, &format!("{tolerance:e}")];
                rows.push(row(
                    case,
                    labels,
                    paper[index],
                    &errors(&run),
                    seconds(run.seconds),
                ));

                let areal = propagator
                    .clone()
                    .method(Method::Nufft)
                    .lambda_z(lambda_z)
                    .plan(targets)?;
                let chosen = Run::new(&propagator, lambda_z, targets)?;
                automatic_rows.push([
                    lambda_z.to_string(),
                    kind.to_owned(),
                    format!("{tolerance:e}"),
                    grouped(run.node_count),
                    grouped(areal.node_count()),
                    format!("`{}`", chosen.method),
                    grouped(chosen.node_count),
                    format!("{:.1e}", largest(&errors(&chosen))),
                    seconds(chosen.seconds),
                ]);
            }
        }
    }
    output.table("kite", HEADER, &rows)?;
    output.table("kite-automatic", AUTOMATIC_HEADER, &automatic_rows)
}

fn edge_rows(
    kite: &Shape,
    case: &KiteCase,
    points: &[Point],
    paper: [Figures; 2],
) -> Result<[[String; 10]; 2]> {
    let (lambda_z, targets) = (case.lambda_z, &points[..EDGE_TARGETS]);
    let (rule, midpoints) = (
        BoundaryRule::with_count(kite, case.along)?,
        Midpoints::kite(case.along)?,
    );
    let exact = reference(kite, lambda_z, targets)?;
    let edge_row = |method, paper, (field, time): (Vec<Complex64>, f64)| {
        let time = format!(
            "{}, scaled",
            seconds(time * points.len() as f64 / targets.len() as f64)
        );
        row(
            case,
            ["scattered", method, &blank()],
            paper,
            &differences(&field, &exact),
            time,
        )
    };
    Ok([
        edge_row(
            "NSLI",
            paper[0],
            timed(|| Ok(NonSingular::new(&rule).fields(lambda_z, targets)))?,
        ),
        edge_row(
            "BDW",
            paper[1],
            timed(|| Ok(midpoints.wave.fields(lambda_z, targets)))?,
        ),
    ])
}

fn row(
    case: &KiteCase,
    [kind, method, tolerance]: [&str; 3],
    paper: Figures,
    errors: &[f64],
    time: String,
) -> [String; 10] {
    let [median, largest] = [median(errors), largest(errors)].map(|error| format!("{error:.1e}"));
    let lambda_z = case.lambda_z.to_string();
    [
        &lambda_z, kind, method, tolerance, paper[0], &median, paper[1], &largest, paper[2], &time,
    ]
    .map(str::to_owned)
}
