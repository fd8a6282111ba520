//! Whole trials of a study, whichever way it takes to them.

use std::f64::consts::PI;

use arago_fresnel::{Method, Point, Propagator, Shape, Starshade, Targets};
use arago_study::{Draw, Kind, Perturbation, Petals, Scene, Spread, Study, Telescope};

use crate::instruments::polar_mean;
use crate::outline::{Edge, with_petal_in_neighbour};
use crate::reference::gauss;
use crate::{error, hypergaussian, pinhole, scene};

const WAVELENGTH: f64 = 5e-7;
const TOLERANCE: f64 = 1e-9;

fn propagator(scene: &Scene) -> Propagator {
    Propagator::occulter(scene.nominal())
        .distance(8e7)
        .shortest_wavelength(WAVELENGTH)
        .tolerance(TOLERANCE)
}

fn study(scene: &Scene, propagator: &Propagator) -> Study {
    let telescope = Telescope::new(2.4).unwrap();
    Study::new(scene, propagator, &telescope, &[WAVELENGTH], 5).unwrap()
}

fn on_each_petal(kind: &str, name: &str, sigma: f64) -> Perturbation {
    let perturbation = Perturbation::new(Kind::named(kind).unwrap()).on(Petals::Each);
    perturbation.set(name, Spread::normal(sigma)).unwrap()
}

/// A sampled shade with gaps of a millimetre, which its errors close. The last error is fixed.
fn sampled_scene() -> Scene {
    let radii = Vec::from_iter((0..=600).map(|k| 12.0 + 0.03 * f64::from(k)));
    let profile = |radius: &f64| 0.9999 * (-((radius - 12.0) / 12.5).powi(6)).exp();
    let values = Vec::from_iter(radii.iter().map(profile));
    let shape = Starshade::sampled(radii, values).petals(6).build().unwrap();
    let ripple = on_each_petal("edge-ripple", "amplitude", 5e-4);
    let errors = [
        on_each_petal("petal-shift", "tangential", 2e-3),
        ripple.set("cycles", 3.0).unwrap(),
        pinhole(7.0, 3.0, 0.01),
    ];
    scene(&shape, &errors)
}

#[track_caller]
fn assert_close(intensities: &[f64], expected: f64) {
    let miss = (intensities[0].sqrt() - expected.sqrt()).abs();
    assert!(miss < TOLERANCE, "{intensities:?} against {expected:e}");
}

#[test]
fn trial_with_an_overlap_matches_the_edge_integral_of_its_formula() {
    for shift in [1e-3, 0.05] {
        let slide = error("petal-shift", &[("tangential", shift)]).on(Petals::One(3));
        let scene = scene(&hypergaussian(), &[slide]);
        let edge = Edge::new(&with_petal_in_neighbour(shift), 8);
        let intensities = study(&scene, &propagator(&scene)).trial(0).unwrap();
        assert_close(&intensities, polar_mean(&edge, 0.0));
    }
}

#[test]
fn trials_and_their_budget_are_the_same_when_each_outline_is_made() {
    let scene = sampled_scene();
    let quick = study(&scene, &propagator(&scene));
    // A method of the caller's own is used on the whole outline of each trial.
    let long = study(&scene, &propagator(&scene).method(Method::Grid));
    for trial in 0..2 {
        assert_close(&quick.trial(trial).unwrap(), long.trial(trial).unwrap()[0]);
        for index in 0..3 {
            let [quick, long] = [&quick, &long].map(|it| it.trial_of_one(trial, index).unwrap());
            assert_close(&quick, long[0]);
        }
    }
    // Only what is not random is kept from one trial to the next.
    assert_ne!(quick.trial(0), quick.trial(1));
    assert_ne!(quick.trial_of_one(0, 1), quick.trial_of_one(1, 1));
}

#[test]
fn trials_have_the_same_bits_on_any_threads_and_in_any_order() {
    let scene = sampled_scene();
    let on_threads = |threads: usize, trials: [u64; 3]| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap().install(|| {
            let study = study(&scene, &propagator(&scene));
            trials.map(|trial| study.trial(trial).unwrap())
        })
    };
    let mut backward = on_threads(3, [9, 4, 0]);
    backward.reverse();
    assert_eq!(on_threads(1, [0, 4, 9]), backward);
}

#[test]
fn trials_keep_the_tolerance_in_too_little_memory_to_share_their_work() {
    let scene = sampled_scene();
    let expected = study(&scene, &propagator(&scene)).trial(0).unwrap()[0];
    for limit in [10_000_000, 24_000_000] {
        let confined = study(&scene, &propagator(&scene).memory_limit(limit));
        let (confined, shares) = confined.shared(0.0).unwrap();
        let admit = |bytes: f64| assert!(bytes <= shares.working_bytes);
        assert_close(&confined.admitted_trial(0, None, admit).unwrap(), expected);
    }
}

#[test]
fn pupil_resolves_the_fringes_of_a_shape_that_wanders_far() {
    let disc = Shape::disc(2.0).unwrap();
    let wander = Perturbation::new(Kind::named("shift").unwrap());
    let scene = scene(&disc, &[wander.set("x", Spread::normal(300.0)).unwrap()]);
    let study = study(&scene, &propagator(&scene));

    // Far from the shape, the fringes that cross the pupil are straight lines along y.
    let draw = |trial| scene.realize(Draw::Trial { seed: 5, trial }).unwrap();
    let trial = (0..).find(|&it| draw(it).shape().radius() > 500.0).unwrap();
    let mut points = Vec::new();
    let mut weights = Vec::new();
    for step in 1..300 {
        let (sine, cosine) = (PI * f64::from(step) / 300.0).sin_cos();
        for (t, weight) in gauss(8) {
            points.push(Point::new(cosine, sine * (2.0 * t - 1.0)) * 1.2);
            weights.push(weight * sine * sine / 150.0);
        }
    }
    let field = draw(trial).fields(&propagator(&scene), Targets::Points(&points), &[WAVELENGTH]);
    let field = field.unwrap();
    let terms = field.iter().zip(weights).map(|(u, it)| u.norm_sqr() * it);
    assert_close(&study.trial(trial).unwrap(), terms.sum());
}
