//! The window method, where the other methods could not go.

use std::f64::consts::{PI, TAU};

use arago_fresnel::*;

use crate::closed_forms::largest_difference;
use crate::sides::polygon_field;

fn triangle() -> [Point; 3] {
    [[1.0, 0.1], [-0.3, 0.9], [-0.7, -0.6]].map(Point::from)
}

fn points_of(grid: &Grid) -> Vec<Point> {
    let row = |y: f64| grid.x().into_iter().map(move |x| Point::new(x, y));
    grid.y().into_iter().flat_map(row).collect()
}

#[test]
fn the_spot_of_arago_is_a_bessel_function_at_a_fresnel_number_of_a_million() {
    let lambda_z = 1e-6;
    let grid = Grid::square(40).half_width(3e-6);
    let disc = Propagator::occulter(&Shape::disc(1.0).unwrap()).lambda_z(lambda_z);
    let plan = disc.plan(grid).unwrap();
    // The phase along a circle barely changes, so its nodes do not grow with the Fresnel number.
    assert!(plan.node_count() < 1000, "{}", plan.node_count());

    // The first two terms of Lommel's series, whose third is 1e-11 here.
    let lommel = |target: &Point| {
        let radius = target.norm();
        let argument = TAU * radius / lambda_z;
        let sum = Complex64::new(libm::j0(argument), -radius * libm::j1(argument));
        sum * Complex64::cis(PI * radius * radius / lambda_z)
    };
    let expected = Vec::from_iter(points_of(&grid).iter().map(lommel));
    assert!(largest_difference(&plan.field(lambda_z).unwrap(), &expected) < 1e-8);
}

#[test]
fn a_corner_is_right_on_grids_cuts_and_scattered_targets() {
    let lambda_z = 2e-5;
    let corners = triangle();
    let shape = Shape::polygon(corners).unwrap();
    let propagator = Propagator::aperture(&shape).lambda_z(lambda_z);
    let propagator = propagator.method(Method::Window).tolerance(1e-9);
    for (columns, rows) in [(9, 8), (30, 1), (1, 30), (2, 21), (1, 1)] {
        let grid = Grid::new(columns, rows).pitch(1e-4).center(corners[0]);
        let points = points_of(&grid);
        for targets in [Targets::from(&grid), Targets::from(&points)] {
            let plan = propagator.plan(targets).unwrap();
            assert!(plan.choice().rounding_floor < 1e-9);
            // A longer wavelength has wider margins than the plan's own.
            let lambda_z = if rows == 8 {
                300.0 * lambda_z
            } else {
                lambda_z
            };
            let exact = |&target: &Point| polygon_field(&corners, lambda_z, target);
            let expected = Vec::from_iter(points.iter().map(exact));
            let error = largest_difference(&plan.field(lambda_z).unwrap(), &expected);
            assert!(error < 1e-9, "{columns} × {rows}: {error:e}");
        }
    }
}

#[test]
fn a_cut_across_the_whole_shadow_costs_the_fresnel_number_and_not_its_square() {
    let seconds = |lambda_z: f64, targets: Targets| {
        let disc = Propagator::aperture(&Shape::disc(1.0).unwrap()).lambda_z(lambda_z);
        disc.method(Method::Window)
            .memory_limit(1 << 36)
            .choice(targets)
            .unwrap()
            .seconds
    };
    let row = Grid::new(2000, 1).pitch(1.2e-3);
    let column = Grid::new(1, 2000).pitch(1.2e-3);
    let points = points_of(&row);
    for targets in [row.into(), column.into(), Targets::from(&points)] {
        assert!(seconds(1e-6, targets) < 13.0 * seconds(1e-5, targets));
    }
}

#[test]
fn the_far_field_takes_no_more_at_a_far_longer_wavelength() {
    let corners = triangle();
    let shape = Shape::polygon(corners).unwrap();
    let points = points_of(&Grid::square(5).half_width(0.01));
    let propagator = Propagator::aperture(&shape)
        .method(Method::Window)
        .memory_limit(20_000_000);
    let plan = propagator.clone().lambda_z(1e-3).plan(&points).unwrap();
    for lambda_z in [1e2, 1e8, 1e30] {
        assert!(
            propagator
                .clone()
                .lambda_z(lambda_z)
                .choice(&points)
                .is_ok()
        );
        let exact = |&target: &Point| polygon_field(&corners, lambda_z, target);
        let expected = Vec::from_iter(points.iter().map(exact));
        let error = largest_difference(&plan.field(lambda_z).unwrap(), &expected);
        assert!(error < 1e-8 / lambda_z.sqrt(), "{lambda_z:e}: {error:e}");
    }
}

#[test]
fn the_far_wings_of_a_focus_are_those_of_the_airy_pattern() {
    let wavelength = 1e-6;
    // Ten thousand rings from the axis, where a grid rule would have 10⁹ nodes.
    let grid = Grid::square(24).pitch(2e-5).center([0.3, -0.4]);
    let lens =
        Propagator::aperture(&Shape::disc(0.01).unwrap()).light(Light::plane().focal_length(1.0));
    let plan = lens
        .distance(1.0)
        .shortest_wavelength(wavelength)
        .method(Method::Window);
    let field = plan.plan(grid).unwrap().field(wavelength).unwrap();

    let airy = |target: &Point| {
        let amplitude = 0.01 * libm::j1(TAU * 0.01 * target.norm() / wavelength) / target.norm();
        Complex64::cis(PI * target.dot(*target) / wavelength) * Complex64::new(0.0, -amplitude)
    };
    let expected = Vec::from_iter(points_of(&grid).iter().map(airy));
    assert!(expected.iter().any(|u| u.norm() > 5e-5));
    assert!(largest_difference(&field, &expected) < 1e-8);
}

#[test]
fn a_fractal_has_the_field_that_the_grid_rule_gives() {
    let grid = Grid::square(20).half_width(0.1).center([0.0, 0.9]);
    for level in [1, 4, 6, u32::MAX] {
        let snowflake = Propagator::aperture(&Shape::koch(level, 1.0).unwrap()).lambda_z(0.03);
        let field = |method| {
            snowflake
                .clone()
                .method(method)
                .plan(grid)
                .unwrap()
                .field(0.03)
                .unwrap()
        };
        assert!(largest_difference(&field(Method::Window), &field(Method::Grid)) < 1e-8);
    }
}

#[test]
fn an_edge_of_many_batches_gives_the_same_bits_on_any_threads() {
    let zones = Propagator::aperture(&Shape::zone_plate(1500, 1.0).unwrap()).lambda_z(1.0 / 1500.0);
    let grid = Grid::new(5, 3).pitch(5e-3);
    let [by_window, by_integral] = [Method::Window, Method::NonSingular].map(|method| {
        let on_threads = |count: usize| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
            pool.unwrap().install(|| {
                let plan = zones.clone().method(method).plan(grid).unwrap();
                assert!(plan.node_count() > 300_000, "{}", plan.node_count());
                plan.field(1.0 / 1500.0).unwrap().to_vec()
            })
        };
        let field = on_threads(1);
        assert!(field == on_threads(3), "{method}");
        field
    });
    // Each of the 750 open zones adds 2 at the focus.
    assert!((by_window[7].norm() - 1500.0).abs() < 1e-8);
    assert!(largest_difference(&by_window, &by_integral) < 1e-8);
}
