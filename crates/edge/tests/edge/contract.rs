//! What every edge integral promises.

use arago_edge::{Angular, BoundaryWave, Line, NonSingular};
use arago_quadrature::{BoundaryRule, Point, Shape};
use num_complex::Complex64;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{areal, around, frame, non_singular, shapes, spiral, worst, worst_where};

/// Points on the edge, and at `offset` times the shape's size to each side of it.
fn along_edge(shape: &Shape, count: usize, offset: f64) -> Vec<Point> {
    let rule = BoundaryRule::with_count(shape, 50).unwrap();
    let size = shape.bounds().size();
    let nodes = rule
        .nodes()
        .filter(|node| node.weight != Point::ZERO)
        .step_by(rule.node_count() / count);
    let beside = |position: Point, tangent: Point| {
        let step = tangent.turned_left() * (offset * size.x.max(size.y) / tangent.norm());
        [position, position + step, position - step]
    };
    nodes
        .flat_map(|node| beside(node.position, node.weight))
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn targets_not_near_the_edge_are_within_the_tolerance(
        shape in 0..5usize,
        turn in 0.0..6.3,
        log_fresnel in -3.0..2.0f64,
        sign in prop::sample::select(vec![1.0, -1.0]),
        digits in 2.0..12.0f64,
        reach in 0.5..2.0,
    ) {
        let shape = shapes()[shape].rotated(turn);
        let lambda_z = sign / 10f64.powf(log_fresnel);
        let tolerance = 0.1f64.powf(digits);
        let targets = [spiral(12, reach), along_edge(&shape, 7, 0.0103)].concat();
        let bounds = around(&targets);
        let exact = non_singular(&shape, lambda_z, 1e-14, &targets);

        let line = Line::for_targets(&shape, bounds, lambda_z, tolerance)?;
        let wave = BoundaryWave::for_targets(&shape, bounds, lambda_z, tolerance)?;
        let angular = Angular::for_targets(&shape, bounds, lambda_z, tolerance)?;
        let smooth = NonSingular::for_targets(&shape, bounds, lambda_z, tolerance)?;
        let occulter = smooth.occulter_fields(lambda_z, &targets);
        let line_is_trusted = |index: usize| !line.is_near_edge(targets[index]);
        let wave_is_trusted = |index: usize| !wave.is_near_edge(targets[index]);
        let errors = [
            worst_where(&line.fields(lambda_z, &targets), &exact, line_is_trusted),
            worst_where(&wave.fields(lambda_z, &targets), &exact, wave_is_trusted),
            worst(&angular.fields(lambda_z, &targets), &exact),
            worst(&Vec::from_iter(occulter.iter().map(|field| 1.0 - field)), &exact),
        ];
        let are_within = errors.iter().all(|&error| error <= tolerance);
        prop_assert!(are_within, "{errors:?} against {tolerance}");
    }
}

#[test]
fn all_methods_agree_with_the_areal_integral_away_from_the_edge() {
    for shape in shapes() {
        let lambda_z = 0.3;
        let mut targets = spiral(20, 1.5);
        let bounds = around(&targets);
        let line = Line::for_targets(&shape, bounds, lambda_z, 1e-12).unwrap();
        targets.retain(|&target| !line.is_near_edge(target));
        let exact = areal(&shape, lambda_z, Point::ZERO, &targets);
        let smooth = NonSingular::for_targets(&shape, bounds, lambda_z, 1e-12).unwrap();
        let wave = BoundaryWave::for_targets(&shape, bounds, lambda_z, 1e-12).unwrap();
        let angular = Angular::for_targets(&shape, bounds, lambda_z, 1e-12).unwrap();
        for fields in [
            smooth.fields(lambda_z, &targets),
            line.fields(lambda_z, &targets),
            wave.fields(lambda_z, &targets),
            angular.fields(lambda_z, &targets),
        ] {
            assert!(worst(&fields, &exact) < 1e-12, "{}", worst(&fields, &exact));
        }
    }
}

#[test]
fn on_one_rule_only_the_non_singular_integral_keeps_its_digits_on_approach() {
    let kite = Shape::kite();
    let lambda_z = 0.1;
    let rule = BoundaryRule::with_count(&kite, 400).unwrap();
    let line = Line::new(&kite, &rule).unwrap();
    let wave = BoundaryWave::new(&kite, &rule).unwrap();
    for gap in [0.3, 1e-3, -1e-3, 1e-6, -1e-9, 1e-12, 0.0] {
        let targets = [Point::new(1.0 + gap, 0.0)];
        let exact = areal(&kite, lambda_z, Point::ZERO, &targets);
        let angular = Angular::for_targets(&kite, around(&targets), lambda_z, 1e-12).unwrap();
        assert!(worst(&NonSingular::new(&rule).fields(lambda_z, &targets), &exact) < 1e-12);
        assert!(worst(&angular.fields(lambda_z, &targets), &exact) < 1e-12);
        for (fields, is_near) in [
            (
                line.fields(lambda_z, &targets),
                line.is_near_edge(targets[0]),
            ),
            (
                wave.fields(lambda_z, &targets),
                wave.is_near_edge(targets[0]),
            ),
        ] {
            let error = worst(&fields, &exact);
            if gap == 0.3 {
                assert!(!is_near && error < 1e-12, "{error} at {gap}");
            } else {
                assert!(is_near && error > 0.1, "{error} at {gap}");
            }
        }
    }
}

#[test]
fn the_near_zone_is_a_hundredth_of_the_size() {
    let disc = Shape::disc(1.0).unwrap();
    let line = Line::for_targets(&disc, around(&[Point::ZERO]), 1.0, 1e-6).unwrap();
    for angle in (0..50).map(f64::from) {
        let near = [0.979, 0.9801, 1.0, 1.0199, 1.021]
            .map(|radius| line.is_near_edge(Point::polar(radius, angle)));
        assert_eq!(near, [false, true, true, true, false]);
    }
}

#[test]
fn targets_on_nodes_and_corners_or_far_away_have_finite_fields() {
    for shape in shapes() {
        let rule = BoundaryRule::with_count(&shape, 30).unwrap();
        let corners = shape.polygons_within(0.1).concat();
        let mut targets: Vec<Point> = rule
            .nodes()
            .map(|node| node.position)
            .take(70)
            .chain(corners)
            .collect();
        let line = Line::new(&shape, &rule).unwrap();
        let wave = BoundaryWave::new(&shape, &rule).unwrap();
        assert!(line.is_near_edge(targets[0]) && wave.is_near_edge(targets[0]));
        let angular = Angular::for_targets(&shape, shape.bounds(), 0.5, 1e-12).unwrap();
        let exact = NonSingular::for_targets(&shape, shape.bounds(), 0.5, 1e-14)
            .unwrap()
            .fields(0.5, &targets);
        assert!(worst(&angular.fields(0.5, &targets), &exact) < 1e-12);

        targets.extend([Point::ZERO, Point::new(1e9, 0.0), Point::new(-1e100, 1e100)]);
        let occulter = NonSingular::new(&rule).occulter_fields(0.5, &targets);
        for fields in [
            line.fields(0.5, &targets),
            wave.fields(0.5, &targets),
            angular.fields(0.5, &targets),
            occulter,
        ] {
            assert!(fields.iter().all(|field| field.is_finite()));
        }
    }
}

#[test]
fn snowflakes_work_up_to_level_seven_and_are_refused_beyond() {
    let flake = Shape::koch(7, 1.0).unwrap();
    let lambda_z = 0.5;
    let targets = [
        Point::ZERO,
        Point::new(0.0, 1.021),
        Point::new(0.0, 0.95),
        Point::new(0.6, 0.0),
    ];
    let bounds = around(&targets);
    let exact = non_singular(&flake, lambda_z, 1e-13, &targets);
    let line = Line::for_targets(&flake, bounds, lambda_z, 1e-8).unwrap();
    let is_trusted = |index: usize| !line.is_near_edge(targets[index]);
    assert!(is_trusted(1));
    assert!(worst_where(&line.fields(lambda_z, &targets), &exact, is_trusted) < 1e-8);
    let angular = Angular::for_targets(&flake, bounds, lambda_z, 1e-8).unwrap();
    assert!(worst(&angular.fields(lambda_z, &targets), &exact) < 1e-8);

    let flake = Shape::koch(8, 1.0).unwrap();
    for error in [
        Line::for_targets(&flake, bounds, lambda_z, 1e-8).unwrap_err(),
        BoundaryWave::for_targets(&flake, bounds, lambda_z, 1e-8).unwrap_err(),
        Angular::for_targets(&flake, bounds, lambda_z, 1e-8).unwrap_err(),
    ] {
        assert!(
            error.to_string().contains("level of the fractal is 8"),
            "{error}"
        );
    }
}

#[test]
fn bad_numbers_are_errors() {
    let shape = frame();
    let bounds = shape.bounds();
    for (lambda_z, tolerance) in [
        (0.0, 1e-6),
        (f64::NAN, 1e-6),
        (1e-12, 1e-6),
        (1.0, 0.0),
        (1.0, 1.5),
        (1.0, f64::NAN),
    ] {
        assert!(Line::for_targets(&shape, bounds, lambda_z, tolerance).is_err());
        assert!(BoundaryWave::for_targets(&shape, bounds, lambda_z, tolerance).is_err());
        assert!(Angular::for_targets(&shape, bounds, lambda_z, tolerance).is_err());
    }
}

#[test]
fn the_bits_do_not_depend_on_the_threads() {
    let kite = Shape::kite();
    let targets = spiral(40, 1.5);
    let rule = BoundaryRule::with_count(&kite, 40_000).unwrap();
    let all = || -> [Vec<Complex64>; 4] {
        [
            NonSingular::new(&rule).occulter_fields(0.1, &targets),
            Line::new(&kite, &rule).unwrap().fields(0.1, &targets),
            BoundaryWave::new(&kite, &rule)
                .unwrap()
                .fields(0.1, &targets),
            Angular::for_targets(&kite, around(&targets), 0.1, 1e-9)
                .unwrap()
                .fields(0.1, &targets),
        ]
    };
    let with = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(all)
    };
    assert_eq!(with(1), with(3));
}
