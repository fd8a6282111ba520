//! Plans that hold a perturbed shape's terms across wavelengths.

use std::sync::{Arc, Mutex};

use arago_fresnel::{Complex64, Point, Propagator, Shape, Targets};
use arago_study::{Error, Perturbation, Realization, RealizationPlan};

use crate::outline::{Curve, Edge, PLANE};
use crate::{error, pinhole, realize};

const DISTANCE: f64 = 1e3;
const WAVELENGTHS: [f64; 2] = [0.04, 0.07];
const TARGETS: [Point; 2] = [Point::new(0.1, 0.0), Point::new(4.0, 6.5)];
const TOLERANCE: f64 = 1e-10;
const RADIUS: f64 = 5.0;
const TILT: f64 = 0.3;

fn disc_with(errors: &[Perturbation]) -> Realization {
    realize(&Shape::disc(RADIUS).unwrap(), errors)
}

fn tilt() -> Perturbation {
    error("tilt", &[("angle", TILT)])
}

fn propagator() -> Propagator {
    Propagator::occulter(&Shape::disc(RADIUS).unwrap())
        .distance(DISTANCE)
        .shortest_wavelength(WAVELENGTHS[0])
        .tolerance(TOLERANCE)
}

/// Checks fields against the tilted disc's outline, with its heights multiplied by `relief`.
#[track_caller]
fn assert_tilted_disc(fields: &[Complex64], relief: f64) {
    let rim = Curve::arc(RADIUS, 0.0, std::f64::consts::TAU)
        .lifted(move |Point { x, y }, _| (Point::new(x, y * TILT.cos()), relief * y * TILT.sin()));
    let edge = Edge::new(&[vec![rim]], 24);
    assert_eq!(fields.len(), WAVELENGTHS.len() * TARGETS.len());
    for (field, wavelength) in fields.chunks(TARGETS.len()).zip(WAVELENGTHS) {
        for (value, target) in field.iter().zip(TARGETS) {
            let miss = (value - edge.shadow(PLANE, wavelength, DISTANCE, target)).norm();
            assert!(miss < TOLERANCE, "{miss:e} at {target:?}");
        }
    }
}

#[test]
fn inspection_sees_the_flat_shape_and_the_result_has_the_relief() {
    let targets = Targets::Points(&TARGETS);
    let plan = disc_with(&[tilt()])
        .plan(&propagator(), targets, 1)
        .unwrap();
    let mut flat = Vec::new();
    let raised = plan.fields_inspected(&WAVELENGTHS, |fields| {
        flat = fields.to_vec();
        Ok::<(), Error>(())
    });
    assert_tilted_disc(&flat, 0.0);
    assert_tilted_disc(&raised.unwrap(), 1.0);
}

#[test]
fn owned_plan_outlives_its_targets_and_serves_another_thread() {
    let points = TARGETS.to_vec();
    let plan = disc_with(&[tilt()]).plan(&propagator(), Targets::Points(&points), 1);
    let owned: Arc<RealizationPlan<'static>> = Arc::new(plan.unwrap().into_owned().unwrap());
    drop(points);
    let worker = std::thread::spawn(move || owned.fields(&WAVELENGTHS).unwrap());
    assert_tilted_disc(&worker.join().unwrap(), 1.0);
}

#[test]
fn progress_adds_up_to_the_passes_at_each_wavelength() {
    let cases = [
        (vec![], 1),
        (vec![pinhole(20.0, 0.0, 1.0)], 1),
        (vec![pinhole(1.0, 0.0, 0.1)], 2),
        (vec![tilt()], 3),
    ];
    for (errors, passes) in cases {
        let total = Arc::new(Mutex::new(0.0));
        let counter = Arc::clone(&total);
        let propagator = propagator().on_progress(move |share| *counter.lock().unwrap() += share);
        let targets = Targets::Points(&TARGETS);
        let plan = disc_with(&errors).plan(&propagator, targets, 1).unwrap();
        assert_eq!(plan.passes(), passes, "{errors:?}");

        plan.fields(&WAVELENGTHS).unwrap();
        let total = *total.lock().unwrap();
        let expected = (passes * WAVELENGTHS.len()) as f64;
        assert!((total - expected).abs() < 1e-9, "{total} with {errors:?}");
    }
}
