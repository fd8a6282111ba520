//! Work that is asked to stop.

use std::cell::RefCell;
use std::fmt::Debug;

use arago_fresnel::{Cancellation, Point, Propagator, Shape, Targets};
use arago_study::{Camera, Draw, Error, Operation, Petals, Scene, Study, Telescope};

use crate::{error, hypergaussian, scene};

const WAVELENGTHS: [f64; 2] = [5e-7, 7e-7];

fn flawed_scene() -> Scene {
    let shift = error("petal-shift", &[("radial", 1e-3)]).on(Petals::One(2));
    scene(&hypergaussian(), &[shift])
}

fn propagator(scene: &Scene, cancellation: &Cancellation) -> Propagator {
    Propagator::occulter(scene.nominal())
        .distance(8e7)
        .shortest_wavelength(WAVELENGTHS[0])
        .cancellation(cancellation.clone())
}

fn telescope() -> Telescope {
    Telescope::new(2.4).unwrap()
}

#[track_caller]
fn assert_cancelled<T: Debug>(outcome: Result<T, Error>) {
    let cancelled = Error::Field(arago_fresnel::Error::Cancelled);
    assert_eq!(outcome.unwrap_err(), cancelled);
}

#[test]
fn every_step_gives_the_same_error_for_a_raised_flag() {
    let scene = flawed_scene();
    let shade = scene.realize(Draw::Mean).unwrap();
    let camera = Camera::new(telescope(), 4, 1e-7).unwrap();
    let part = (Operation::Subtract, Shape::disc(1.0).unwrap());

    let raised = Cancellation::new();
    raised.cancel();
    let propagator = propagator(&scene, &raised);

    assert_cancelled(scene.clone().with_parts_cancellable([part], &raised));
    assert_cancelled(scene.realize_cancellable(Draw::Mean, &raised));
    assert_cancelled(shade.fields(&propagator, Targets::Points(&[Point::ZERO]), &WAVELENGTHS));
    assert_cancelled(Study::new(
        &scene,
        &propagator,
        &telescope(),
        &WAVELENGTHS,
        0,
    ));
    assert_cancelled(camera.pupil_points(&shade, &propagator, &WAVELENGTHS));
    assert_cancelled(camera.contrast(&shade, &propagator, &WAVELENGTHS, |_| ()));
}

#[test]
fn cancellation_in_a_lower_crate_gives_that_error_too() {
    assert_cancelled::<()>(Err(arago_fresnel::ShapeError::Cancelled.into()));
    assert_cancelled::<()>(Err(arago_nufft::Error::Cancelled.into()));
}

#[test]
fn study_runs_no_trial_once_its_flag_is_raised() {
    let scene = flawed_scene();
    let cancellation = Cancellation::new();
    let propagator = propagator(&scene, &cancellation);
    let study = Study::new(&scene, &propagator, &telescope(), &WAVELENGTHS, 0).unwrap();
    assert!(study.trial(0).is_ok());

    cancellation.cancel();
    assert_cancelled(study.trial(0));
    assert_cancelled(study.trial_of_one(0, 0));
}

#[test]
fn spinning_image_completes_no_step_after_the_one_that_cancels_it() {
    let scene = flawed_scene();
    let shade = scene.realize(Draw::Mean).unwrap();
    let camera = Camera::new(telescope(), 4, 1e-7).unwrap().spinning();
    let cancellation = Cancellation::new();
    let propagator = propagator(&scene, &cancellation);

    let shares = RefCell::new(Vec::new());
    assert_cancelled(camera.contrast(&shade, &propagator, &WAVELENGTHS, |share| {
        shares.borrow_mut().push(share);
        cancellation.cancel();
    }));
    let shares = shares.into_inner();
    assert!(matches!(shares[..], [share] if share <= 0.5), "{shares:?}");
}
