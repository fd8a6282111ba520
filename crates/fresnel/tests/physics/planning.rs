//! The planner's choices, the memory budget, warnings and refusals.

use std::sync::{Arc, Mutex};

use arago_fresnel::*;

use crate::closed_forms::largest_difference;

fn scattered(count: u32) -> Vec<Point> {
    (0..count)
        .map(f64::from)
        .map(|j| Point::new(1.5 * j.sin(), 1.5 * (j * j).cos()))
        .collect()
}

#[test]
fn the_planner_suits_the_method_to_the_work() {
    let method = |shape: &Shape, lambda_z: f64, targets: Targets| {
        let propagator = Propagator::aperture(shape).lambda_z(lambda_z);
        propagator.choice(targets).unwrap().method
    };
    let vertices = (0..100_000).map(|j| Point::polar(1.0, f64::from(j) * 6.28e-5));
    let dense = Shape::polygon(vertices).unwrap();
    let kite = Shape::kite();
    let large = Targets::Grid(Grid::square(1000).half_width(1.5));
    let few = scattered(10);
    assert_eq!(method(&dense, 0.1, large), Method::Grid);
    assert_eq!(method(&kite, 0.01, large), Method::Grid);
    let detail = Grid::square(200).half_width(0.01).center([1.0, 0.0]);
    assert_eq!(method(&kite, 1e-4, detail.into()), Method::Window);
    assert_eq!(method(&kite, 0.001, (&few).into()), Method::NonSingular);
    assert_eq!(method(&kite, 1.0, large), Method::Grid);

    let disc = Shape::disc(1.0).unwrap();
    let small = Grid::square(64).half_width(1.5);
    let few_zones = Propagator::aperture(&disc).lambda_z(1.0).tolerance(1e-10);
    assert_eq!(few_zones.choice(small).unwrap().method, Method::Nufft);
}

#[test]
fn a_tight_budget_gives_the_same_field_in_pieces() {
    let grid = Grid::new(300, 700).half_width(0.6);
    let points = scattered(20_000);
    for (method, targets, limit) in [
        (Method::Grid, Targets::from(&grid), 21_000_000),
        (Method::Grid, Targets::from(&points), 22_000_000),
        (Method::Nufft, Targets::from(&grid), 50_000_000),
        (Method::Window, Targets::from(&grid), 20_000_000),
    ] {
        let propagator = Propagator::occulter(&Shape::kite())
            .lambda_z(0.01)
            .tolerance(1e-9)
            .method(method);
        let whole = propagator.plan(targets).unwrap();
        assert_eq!(whole.choice().pieces, 1, "{method}");

        let tight = propagator.memory_limit(limit).plan(targets).unwrap();
        let choice = tight.choice();
        assert!(choice.pieces > 1, "{choice:?}");
        assert!(choice.bytes <= limit as f64, "{choice:?}");

        let at_once = whole.field(0.01).unwrap();
        let in_pieces = tight.field(0.01).unwrap();
        assert!(largest_difference(&at_once, &in_pieces) < 1e-9);
    }
}

#[test]
fn work_beyond_the_limits_is_refused() {
    let disc = |lambda_z: f64| Propagator::aperture(&Shape::disc(1.0).unwrap()).lambda_z(lambda_z);
    let grid = Grid::square(1000).half_width(1.5);

    let too_large = disc(1e-9)
        .method(Method::Grid)
        .memory_limit(1 << 34)
        .plan(grid);
    assert!(matches!(too_large, Err(Error::OverMemory { .. })));
    let too_slow = disc(1e-9).memory_limit(1 << 34).plan(grid);
    assert!(matches!(too_slow, Err(Error::OverTime { .. })));
    let uncountable = disc(1.0).plan(Grid::square(usize::MAX));
    assert!(matches!(uncountable, Err(Error::OverMemory { .. })));

    // One field of 16 MB fits, and ten do not.
    let plan = disc(1.0).memory_limit(100 << 20).plan(grid).unwrap();
    let ten_fields = plan.fields(&[1.0; 10]);
    assert!(matches!(ten_fields, Err(Error::OverMemory { .. })));
}

#[test]
fn every_thread_count_gives_the_same_bits() {
    let grid = Grid::new(200, 130).half_width(1.5);
    let points = scattered(9000);
    let design = Starshade::hypergaussian(0.4, 0.4, 6.0).radius(1.0);
    let shade = design.build().unwrap();
    // The edge integral is slow on so many targets, so it gets a low Fresnel number.
    for (method, lambda_z) in [
        (Method::Grid, 0.015),
        (Method::Nufft, 0.015),
        (Method::Window, 0.015),
        (Method::NonSingular, 0.5),
    ] {
        let propagator = Propagator::occulter(&shade)
            .lambda_z(lambda_z)
            .method(method);
        for targets in [Targets::from(&grid), Targets::from(&points)] {
            let fields = || {
                let plan = propagator.plan(targets).unwrap();
                plan.fields(&[lambda_z, 2.0 * lambda_z]).unwrap().to_vec()
            };
            let on_threads = |count: usize| {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
                pool.unwrap().install(fields)
            };
            assert!(on_threads(1) == on_threads(3), "{method}");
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
        assert_eq!(check.reference, reference);
        assert_eq!(check.samples, 256);
        assert!(check.largest_difference < 1e-8, "{check:?}");

        // The middle of the grid must be among the samples.
        field[25 * 50 + 25] += 1e-3;
        let check = plan.verify(0.2, &field).unwrap();
        assert!((check.largest_difference - 1e-3).abs() < 1e-8, "{check:?}");
    }
}

#[test]
fn progress_adds_up_to_one_for_each_field() {
    let grid = Grid::square(40).half_width(1.0);
    let points = scattered(300);
    for method in [
        Method::Grid,
        Method::Nufft,
        Method::Window,
        Method::Direct,
        Method::NonSingular,
    ] {
        for targets in [Targets::from(&grid), Targets::from(&points)] {
            let total = Arc::new(Mutex::new(0.0));
            let counter = total.clone();
            let propagator = Propagator::aperture(&Shape::kite())
                .lambda_z(0.5)
                .on_progress(move |share| *counter.lock().unwrap() += share)
                .method(method);
            let plan = propagator.plan(targets).unwrap();
            plan.fields(&[0.5, 0.6]).unwrap();
            assert!((*total.lock().unwrap() - 2.0f64).abs() < 1e-9, "{method}");
        }
    }
}

/// Checks that either the plan or its first field fails, with `phrase` in the message.
#[track_caller]
fn assert_refused(propagator: Propagator, phrase: &str) {
    let plan = propagator.plan(Grid::square(4));
    let field = plan.and_then(|plan| plan.field(1.0));
    let message = field.unwrap_err().to_string();
    assert!(message.contains(phrase), "no {phrase:?} in: {message}");
}

#[test]
fn bad_settings_are_refused_with_the_cause() {
    let kite = || Propagator::aperture(&Shape::kite()).lambda_z(1.0);
    assert_refused(kite().tolerance(f64::NAN), "tolerance");
    assert_refused(kite().distance(0.0), "distance");
    assert_refused(kite().lambda_z(2.0), "no shorter");
    assert_refused(kite().light(Light::plane().tilt([0.1, 0.0])), "not only λz");
    let beam = Light::plane().beam_waist(1.0);
    assert_refused(kite().light(beam).method(Method::NonSingular), "amplitude");
    let logarithm = Illumination::new(|x, _| x.x.ln().into(), 1.0);
    assert_refused(kite().illumination(logarithm), "not finite");
    assert_refused(Propagator::aperture(&Shape::kite()), "wavelength");

    let second_is_nan = [Point::ZERO, Point::new(0.0, f64::NAN)];
    assert_eq!(kite().plan(&second_is_nan).unwrap_err(), Error::Target(1));
    assert!(kite().plan(Grid::new(0, 3)).is_err());
    // An empty list of points is no error.
    assert!(kite().plan(&[]).unwrap().field(1.0).unwrap().is_empty());
}

#[test]
fn pupils_refuse_a_field_of_the_wrong_length() {
    let pupils = Pupils::new(
        Grid::square(2).pitch(0.1),
        vec![Point::new(1e-6, 0.0); 3],
        1e3,
    )
    .unwrap();
    for len in [0, 11, 12, 13] {
        let mut field = vec![Complex64::ONE; len];
        let outcome = pupils.try_apply_tilts(500e-9, &mut field);
        assert_eq!(outcome.is_ok(), len == 12);
        assert_eq!(field.iter().any(|&u| u != Complex64::ONE), len == 12);
    }
}
