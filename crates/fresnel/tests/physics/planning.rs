//! The planner's choices, the memory budget, warnings and refusals.

use std::sync::{Arc, Mutex};

use arago_fresnel::*;

fn scattered(count: u32) -> Vec<Point> {
    (0..count)
        .map(f64::from)
        .map(|j| Point::new(1.5 * j.sin(), 1.5 * (j * j).cos()))
        .collect()
}

fn largest_difference(a: &[Complex64], b: &[Complex64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).norm())
        .max_by(f64::total_cmp)
        .unwrap()
}

#[test]
fn the_planner_suits_the_method_to_the_work() {
    let dense =
        Shape::polygon((0..100_000).map(|j| Point::polar(1.0, f64::from(j) * 6.28e-5))).unwrap();
    let method = |shape: &Shape, lambda_z: f64, targets: Targets| {
        Propagator::aperture(shape)
            .lambda_z(lambda_z)
            .choice(targets)
            .unwrap()
            .method
    };
    let grid = Grid::square(1000).half_width(1.5);
    assert_eq!(method(&dense, 0.1, (&grid).into()), Method::Grid);
    assert_eq!(method(&Shape::kite(), 0.001, (&grid).into()), Method::Grid);
    assert_eq!(
        method(&Shape::kite(), 0.001, (&scattered(10)).into()),
        Method::NonSingular
    );
    assert_eq!(method(&Shape::kite(), 1.0, (&grid).into()), Method::Grid);
    let (disc, small) = (Shape::disc(1.0).unwrap(), Grid::square(64).half_width(1.5));
    let few_zones = Propagator::aperture(&disc).lambda_z(1.0).tolerance(1e-10);
    assert_eq!(few_zones.choice(small).unwrap().method, Method::Nufft);
}

#[test]
fn a_tight_budget_gives_the_same_field_in_pieces() {
    let (grid, points) = (Grid::new(300, 700).half_width(0.6), scattered(20_000));
    for (method, targets, limit) in [
        (Method::Grid, Targets::from(&grid), 21_000_000),
        (Method::Grid, Targets::from(&points), 22_000_000),
        (Method::Nufft, Targets::from(&grid), 50_000_000),
    ] {
        let propagator = Propagator::occulter(&Shape::kite())
            .lambda_z(0.01)
            .tolerance(1e-9)
            .method(method);
        let (whole, tight) = (
            propagator.plan(targets).unwrap(),
            propagator.memory_limit(limit).plan(targets).unwrap(),
        );
        assert!(
            whole.choice().pieces == 1
                && tight.choice().pieces > 1
                && tight.choice().bytes <= limit as f64,
            "{:?}",
            tight.choice()
        );
        assert!(
            largest_difference(&whole.field(0.01).unwrap(), &tight.field(0.01).unwrap()) < 1e-9
        );
    }
}

#[test]
fn work_beyond_the_limits_is_refused() {
    let (disc, grid) = (
        Propagator::aperture(&Shape::disc(1.0).unwrap()),
        Grid::square(1000).half_width(1.5),
    );
    assert!(matches!(
        disc.clone().lambda_z(1e-9).memory_limit(1 << 34).plan(grid),
        Err(Error::OverMemory { .. })
    ));
    assert!(matches!(
        disc.clone().lambda_z(1e-6).memory_limit(1 << 34).plan(grid),
        Err(Error::OverTime { .. })
    ));
    assert!(matches!(
        disc.clone().lambda_z(1.0).plan(Grid::square(usize::MAX)),
        Err(Error::OverMemory { .. })
    ));
    let plan = disc
        .lambda_z(1.0)
        .memory_limit(100 << 20)
        .plan(grid)
        .unwrap();
    assert!(matches!(
        plan.fields(&[1.0; 10]),
        Err(Error::OverMemory { .. })
    ));
}

#[test]
fn every_thread_count_gives_the_same_bits() {
    let (grid, points) = (Grid::new(200, 130).half_width(1.5), scattered(9000));
    let shade = Starshade::hypergaussian(0.4, 0.4, 6.0)
        .radius(1.0)
        .build()
        .unwrap();
    for method in [Method::Grid, Method::Nufft, Method::NonSingular] {
        for targets in [Targets::from(&grid), Targets::from(&points)] {
            let lambda_z = if method == Method::NonSingular {
                0.5
            } else {
                0.015
            };
            let propagator = Propagator::occulter(&shade)
                .lambda_z(lambda_z)
                .method(method);
            let run = |threads| {
                let pool = rayon::ThreadPoolBuilder::new()
                    .num_threads(threads)
                    .build()
                    .unwrap();
                pool.install(|| {
                    propagator
                        .plan(targets)
                        .unwrap()
                        .fields(&[lambda_z, 2.0 * lambda_z])
                        .unwrap()
                        .to_vec()
                })
            };
            assert!(run(1) == run(3), "{method}");
        }
    }
}

#[test]
fn verification_passes_a_right_field_and_finds_a_wrong_one() {
    let grid = Grid::square(50).half_width(1.5);
    for (light, reference) in [
        (Light::plane(), Method::NonSingular),
        (Light::plane().beam_waist(0.5), Method::Direct),
    ] {
        let plan = Propagator::occulter(&Shape::kite())
            .lambda_z(0.1)
            .light(light)
            .method(Method::Grid)
            .plan(grid)
            .unwrap();
        let mut field = plan.field(0.2).unwrap();
        let check = plan.verify(0.2, &field).unwrap();
        assert!(
            check.reference == reference && check.samples == 256 && check.largest_difference < 1e-8,
            "{check:?}"
        );
        field[25 * 50 + 25] += 1e-3;
        assert!((plan.verify(0.2, &field).unwrap().largest_difference - 1e-3).abs() < 1e-8);
    }
}

#[test]
fn progress_adds_up_to_one_for_each_field() {
    let (grid, points) = (Grid::square(40).half_width(1.0), scattered(300));
    for method in [
        Method::Grid,
        Method::Nufft,
        Method::Direct,
        Method::NonSingular,
    ] {
        for targets in [Targets::from(&grid), Targets::from(&points)] {
            let total = Arc::new(Mutex::new(0.0));
            let counter = total.clone();
            let propagator = Propagator::aperture(&Shape::kite())
                .lambda_z(0.5)
                .on_progress(move |share| *counter.lock().unwrap() += share);
            propagator
                .method(method)
                .plan(targets)
                .unwrap()
                .fields(&[0.5, 0.6])
                .unwrap();
            assert!((*total.lock().unwrap() - 2.0f64).abs() < 1e-9, "{method}");
        }
    }
}

#[test]
fn bad_settings_are_refused_with_the_cause() {
    let (kite, grid) = (
        Propagator::aperture(&Shape::kite()).lambda_z(1.0),
        Grid::square(4),
    );
    let message = |propagator: Propagator| {
        propagator
            .plan(grid)
            .and_then(|plan| plan.field(1.0))
            .unwrap_err()
            .to_string()
    };
    assert!(message(kite.clone().tolerance(f64::NAN)).contains("tolerance"));
    assert!(message(kite.clone().distance(0.0)).contains("distance"));
    assert!(message(kite.clone().lambda_z(2.0)).contains("no shorter"));
    assert!(message(kite.clone().light(Light::plane().tilt([0.1, 0.0]))).contains("not only λz"));
    assert!(
        message(
            kite.clone()
                .light(Light::plane().beam_waist(1.0))
                .method(Method::NonSingular)
        )
        .contains("amplitude")
    );
    assert!(
        message(
            kite.clone()
                .illumination(Illumination::new(|x, _| x.x.ln().into(), 1.0))
        )
        .contains("not finite")
    );
    assert!(message(Propagator::aperture(&Shape::kite())).contains("wavelength"));
    assert_eq!(
        kite.plan(&[Point::ZERO, Point::new(0.0, f64::NAN)])
            .unwrap_err(),
        Error::Target(1)
    );
    assert!(kite.plan(Grid::new(0, 3)).is_err());
    assert!(kite.plan(&[]).unwrap().field(1.0).unwrap().is_empty());
}
