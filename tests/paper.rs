//! The figures of Barnett (2021), which `examples/paper` recomputes in full.

use std::f64::consts::{PI, TAU};

use arago_fresnel::{Complex64, Grid, Method, Point, Propagator, Shape, Targets};

const SIDE: usize = 1000;
const HALF_WIDTH: f64 = 1.5;

/// A row of the paper's table 1: a tolerance, and the largest errors that it gave.
struct Row {
    tolerance: f64,
    scattered: f64,
    grid: f64,
}

const AT_FRESNEL_13: [Row; 2] = [
    Row {
        tolerance: 1e-6,
        scattered: 1.0e-6,
        grid: 8.0e-7,
    },
    Row {
        tolerance: 1e-12,
        scattered: 2.8e-12,
        grid: 2.6e-12,
    },
];
const AT_FRESNEL_128: [Row; 2] = [
    Row {
        tolerance: 1e-6,
        scattered: 4.7e-6,
        grid: 4.6e-6,
    },
    Row {
        tolerance: 1e-12,
        scattered: 9.5e-12,
        grid: 9.5e-12,
    },
];

fn grid() -> Grid {
    Grid::square(SIDE).half_width(HALF_WIDTH)
}

/// The occulter's field by the non-singular line integral, with the trapezoid rule on the kite's
/// own formula.
fn kite_field(lambda_z: f64, target: Point) -> Complex64 {
    // At least half as many nodes again as the paper needs.
    let count = (48.0 / lambda_z) as u32;
    let term = |index| {
        let (sin, cos) = (TAU * f64::from(index) / f64::from(count)).sin_cos();
        let r = Point::new(cos * cos + (cos - 1.0) / 2.0, sin) - target;
        let tangent = Point::new(-sin * (0.5 + 2.0 * cos), cos);
        let square = r.dot(r).max(f64::MIN_POSITIVE);
        (1.0 - Complex64::cis(PI * square / lambda_z)) * r.cross(tangent) / square
    };
    1.0 - (0..count).map(term).sum::<Complex64>() / f64::from(count)
}

/// The four corners, and points that fill the square evenly.
fn scattered() -> Vec<Point> {
    let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
    let steps = [2f64.sqrt(), 3f64.sqrt()];
    let spread =
        (1..800).map(|index| steps.map(|step| 2.0 * (f64::from(index) * step).fract() - 1.0));
    corners
        .into_iter()
        .chain(spread)
        .map(|point| Point::from(point) * HALF_WIDTH)
        .collect()
}

/// A target at which the field is checked.
struct Probe {
    index: usize,
    point: Point,
    exact: Complex64,
}

impl Probe {
    fn new(lambda_z: f64, index: usize, point: Point) -> Self {
        let exact = kite_field(lambda_z, point);
        Self {
            index,
            point,
            exact,
        }
    }
}

/// A lattice of 28 × 28 of the grid's targets, corners included.
fn grid_probes(lambda_z: f64) -> Vec<Probe> {
    let x = grid().x();
    let y = grid().y();
    let mut probes = Vec::new();
    for row in (0..SIDE).step_by(37) {
        for column in (0..SIDE).step_by(37) {
            let point = Point::new(x[column], y[row]);
            probes.push(Probe::new(lambda_z, row * SIDE + column, point));
        }
    }
    probes
}

/// Checks each row's errors on both kinds of targets, and gives the most nodes that any took.
fn assert_errors(propagator: &Propagator, lambda_z: f64, rows: [Row; 2]) -> usize {
    let points = scattered();
    let probe = |index: usize| Probe::new(lambda_z, index, points[index]);
    let at_points = Vec::from_iter((0..points.len()).map(probe));
    let on_grid = grid_probes(lambda_z);

    let mut most_nodes = 0;
    let mut check = |tolerance: f64, targets: Targets, probes: &[Probe], bound: f64| {
        let propagator = propagator.clone().lambda_z(lambda_z).tolerance(tolerance);
        let plan = propagator.plan(targets).unwrap();
        let field = plan.field(lambda_z).unwrap();
        for &Probe {
            index,
            point,
            exact,
        } in probes
        {
            let error = (field[index] - exact).norm();
            assert!(
                error <= bound,
                "{error:e} at {point:?} of {}, for {tolerance:e}",
                targets.count()
            );
        }
        most_nodes = most_nodes.max(plan.node_count());
    };
    for row in rows {
        check(
            row.tolerance,
            Targets::Points(&points),
            &at_points,
            row.scattered,
        );
        check(row.tolerance, Targets::Grid(grid()), &on_grid, row.grid);
    }
    most_nodes
}

fn kite_by_nufft() -> Propagator {
    Propagator::occulter(&Shape::kite()).method(Method::Nufft)
}

#[test]
fn the_papers_counts_give_no_more_than_its_errors_at_fresnel_number_13() {
    let nodes = assert_errors(&kite_by_nufft().node_counts(320, 80), 0.1, AT_FRESNEL_13);
    assert_eq!(nodes, 320 * 80);
}

#[test]
fn the_papers_counts_give_no_more_than_its_errors_at_fresnel_number_128() {
    let propagator = kite_by_nufft().node_counts(2400, 560);
    assert_eq!(assert_errors(&propagator, 0.01, AT_FRESNEL_128), 2400 * 560);
}

#[test]
fn automatic_counts_reach_the_papers_errors_with_under_half_its_nodes() {
    let nodes = assert_errors(&kite_by_nufft(), 0.01, AT_FRESNEL_128);
    assert!(nodes < 2400 * 560 / 2, "{nodes} nodes");
}

#[test]
fn koch_level_13_changes_the_field_by_no_more_than_the_paper_found() {
    let [before, after] = [12, 13].map(|level| {
        let propagator = Propagator::aperture(&Shape::koch(level, 1.0).unwrap())
            .lambda_z(0.01)
            .tolerance(1e-8);
        let plan = propagator.plan(Targets::Grid(grid())).unwrap();
        plan.field(0.01).unwrap()
    });
    let change = before
        .iter()
        .zip(after.iter())
        .map(|(u, v)| (u - v).norm())
        .max_by(f64::total_cmp)
        .unwrap();
    // This grid is coarser than the paper's, so it may miss a peak's top, but not by a tenth.
    assert!((0.9 * 1.6e-4..=1.6e-4).contains(&change), "{change:e}");
}
