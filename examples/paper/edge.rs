//! The appendix: what becomes of each edge integral as a target nears the edge.

use arago_edge::{Angular, BoundaryWave, Line, NonSingular};
use arago_fresnel::{Bounds, Complex64, Method, Point, Propagator, Shape};
use arago_plot::{Axis, Curve, Marker, Panel};
use arago_quadrature::BoundaryRule;

use crate::Result;
use crate::cases::{KITES, by_hand};
use crate::measure::{differences, largest};
use crate::output::{Output, letter};

/// The distances fall from 1, over this many decades.
const DECADES: usize = 14;
const STEPS_PER_DECADE: usize = 4;
/// The decades that the table shows.
const TABULATED: [usize; 7] = [0, 1, 2, 3, 6, 9, 12];
const NAMES: [&str; 4] = [
    "Line (Cash)",
    "Boundary wave",
    "Angular (Dauger)",
    "Non-singular",
];

pub fn run(output: &Output) -> Result {
    let distances: Vec<f64> = (0..=DECADES * STEPS_PER_DECADE)
        .map(|step| 0.1f64.powf(step as f64 / STEPS_PER_DECADE as f64))
        .collect();
    let (mut panels, mut approaches) = (Vec::new(), Vec::new());
    for (title, node) in [
        ("Toward a node", 40.0),
        ("Toward the edge between two nodes", 40.3),
    ] {
        let errors = approach(
            std::f64::consts::TAU * node / KITES[0].along as f64,
            &distances,
        )?;
        let curve = |index: usize| {
            let points = distances
                .iter()
                .zip(&errors[index])
                .map(|(&distance, &error)| [distance, error]);
            Curve::new(points.collect()).label(NAMES[index])
        };
        let panel = Panel::new(
            Axis::new("distance from the edge").log(),
            Axis::new("error in u").log().range(1e-17, 1e13),
        )
        .title(format!("{} {title}", letter(panels.len())))
        .curve(curve(0))
        .curve(curve(1).markers(Marker::Circle).without_line())
        .curve(curve(2).markers(Marker::Triangle).without_line())
        .curve(curve(3).color(6));
        panels.push(panel);
        approaches.push(errors);
    }
    let row = |decade: usize| {
        let step = decade * STEPS_PER_DECADE;
        let error = |method: usize| {
            largest(
                &approaches
                    .iter()
                    .map(|errors| errors[method][step])
                    .collect::<Vec<_>>(),
            )
        };
        let [line, wave, angular, non_singular] =
            [0, 1, 2, 3].map(|method| format!("{:.1e}", error(method)));
        [
            format!("{:.0e}", distances[step]),
            line,
            wave,
            angular,
            non_singular,
        ]
    };
    output.figure("edge", panels)?;
    output.table(
        "edge",
        ["Distance", NAMES[0], NAMES[1], NAMES[2], NAMES[3]],
        &TABULATED.map(row),
    )
}

/// Each method's errors along the outward normal at the kite's parameter `t`, against a direct areal sum.
fn approach(t: f64, distances: &[f64]) -> Result<[Vec<f64>; 4]> {
    let (kite, case) = (Shape::kite(), KITES[0]);
    let foot = Point::new((t.cos() + (2.0 * t).cos()) / 2.0, t.sin());
    let normal = Point::new(t.cos(), t.sin() / 2.0 + (2.0 * t).sin());
    let targets: Vec<Point> = distances
        .iter()
        .map(|distance| foot + normal * (distance / normal.norm()))
        .collect();

    let areal =
        by_hand(Propagator::aperture(&kite), [case.along, case.radial]).method(Method::Direct);
    let exact = areal
        .lambda_z(case.lambda_z)
        .plan(&targets)?
        .field(case.lambda_z)?;
    let (rule, bounds) = (
        BoundaryRule::with_count(&kite, case.along)?,
        Bounds::around(targets.iter().copied()),
    );
    let fields: [Vec<Complex64>; 4] = [
        Line::new(&kite, &rule)?.fields(case.lambda_z, &targets),
        BoundaryWave::new(&kite, &rule)?.fields(case.lambda_z, &targets),
        Angular::for_targets(&kite, bounds, case.lambda_z, 1e-12)?.fields(case.lambda_z, &targets),
        NonSingular::new(&rule).fields(case.lambda_z, &targets),
    ];
    Ok(fields.map(|field| differences(&field, &exact)))
}
