//! The appendix: what becomes of each edge integral as a target nears the edge.

use std::f64::consts::TAU;

use arago_edge::{Angular, BoundaryWave, Line, NonSingular};
use arago_fresnel::{Bounds, Complex64, Method, Point, Propagator, Shape};
use arago_plot::{Axis, Curve, Marker, Panel};
use arago_quadrature::BoundaryRule;

use crate::Result;
use crate::cases::{KITES, KiteCase, by_hand};
use crate::measure::{differences, field, largest};
use crate::output::{BLACK, Output, letter};

const CASE: KiteCase = KITES[0];
/// The distances fall from 1, over this many decades.
const DECADES: usize = 14;
const STEPS_PER_DECADE: usize = 4;
/// The decades that the table shows.
const TABULATED: [usize; 7] = [0, 1, 2, 3, 6, 9, 12];

const LINE: &str = "Line (Cash)";
const WAVE: &str = "Boundary wave";
const ANGULAR: &str = "Angular (Dauger)";
const NON_SINGULAR: &str = "Non-singular";

/// Each method's error at each distance.
struct Errors {
    line: Vec<f64>,
    wave: Vec<f64>,
    angular: Vec<f64>,
    non_singular: Vec<f64>,
}

pub fn run(output: &Output) -> Result {
    let distances: Vec<f64> = (0..=DECADES * STEPS_PER_DECADE)
        .map(|step| 0.1f64.powf(step as f64 / STEPS_PER_DECADE as f64))
        .collect();
    let at_node = approach(40.0, &distances)?;
    let between = approach(40.3, &distances)?;

    let panels = [
        panel(&distances, &at_node).title(format!("{} Toward a node", letter(0))),
        panel(&distances, &between)
            .title(format!("{} Toward the edge between two nodes", letter(1))),
    ];
    output.figure("edge", panels)?;

    let rows = TABULATED.map(|decade| {
        let step = decade * STEPS_PER_DECADE;
        let worse =
            |one: &[f64], other: &[f64]| format!("{:.1e}", largest(&[one[step], other[step]]));
        [
            format!("{:.0e}", distances[step]),
            worse(&at_node.line, &between.line),
            worse(&at_node.wave, &between.wave),
            worse(&at_node.angular, &between.angular),
            worse(&at_node.non_singular, &between.non_singular),
        ]
    });
    output.table(
        "edge",
        ["Distance", LINE, WAVE, ANGULAR, NON_SINGULAR],
        &rows,
    )
}

fn panel(distances: &[f64], errors: &Errors) -> Panel {
    let curve = |name: &str, errors: &[f64]| {
        let points = distances.iter().zip(errors);
        let points = points.map(|(&distance, &error)| [distance, error]);
        Curve::new(points.collect()).label(name)
    };
    let markers = |name, errors, marker| curve(name, errors).markers(marker).without_line();
    Panel::new(
        Axis::new("distance from the edge").log(),
        Axis::new("error in u").log().range(1e-17, 1e13),
    )
    .curve(curve(LINE, &errors.line))
    .curve(markers(WAVE, &errors.wave, Marker::Circle))
    .curve(markers(ANGULAR, &errors.angular, Marker::Triangle))
    .curve(curve(NON_SINGULAR, &errors.non_singular).color(BLACK))
}

/// The errors against a direct areal sum, along the kite's outward normal at boundary node number
/// `node`. A fraction lies between two nodes.
fn approach(node: f64, distances: &[f64]) -> Result<Errors> {
    let kite = Shape::kite();
    let lambda_z = CASE.lambda_z;

    // The kite's own formula, and its tangent turned to the right.
    let t = TAU * node / CASE.counts.along as f64;
    let foot = Point::new((t.cos() + (2.0 * t).cos()) / 2.0, t.sin());
    let normal = Point::new(t.cos(), t.sin() / 2.0 + (2.0 * t).sin());
    let targets: Vec<Point> = distances
        .iter()
        .map(|distance| foot + normal * (distance / normal.norm()))
        .collect();

    let areal = by_hand(Propagator::aperture(&kite), CASE.counts).method(Method::Direct);
    let exact = field(areal, lambda_z, &targets)?;
    let errors = |field: Vec<Complex64>| differences(&field, &exact);

    let rule = BoundaryRule::with_count(&kite, CASE.counts.along)?;
    let bounds = Bounds::around(targets.iter().copied());
    let angular = Angular::for_targets(&kite, bounds, lambda_z, 1e-12)?;
    Ok(Errors {
        line: errors(Line::new(&kite, &rule)?.fields(lambda_z, &targets)),
        wave: errors(BoundaryWave::new(&kite, &rule)?.fields(lambda_z, &targets)),
        angular: errors(angular.fields(lambda_z, &targets)),
        non_singular: errors(NonSingular::new(&rule).fields(lambda_z, &targets)),
    })
}
