//! Images and pupil means.

use std::f64::consts::{PI, TAU};

use arago_fresnel::{Light, Method, Point, Propagator, Shape};
use arago_study::{Camera, Perturbation, Petals, Study, Telescope};

use crate::outline::{Curve, Edge, HYPERGAUSSIAN, PLANE};
use crate::reference::gauss;
use crate::{error, hypergaussian, pinhole, realize, scene};

const WAVELENGTH: f64 = 5e-7;
const DISTANCE: f64 = 8e7;
/// A little under half of λ/D.
const SCALE: f64 = 1e-7;

fn propagator(shape: &Shape) -> Propagator {
    Propagator::occulter(shape)
        .distance(DISTANCE)
        .shortest_wavelength(WAVELENGTH)
        .tolerance(1e-9)
}

fn telescope(obscuration: f64) -> Telescope {
    Telescope::new(2.4)
        .unwrap()
        .obscuration(obscuration)
        .unwrap()
}

/// `2·J₁(x)/x`, from Poisson's integral.
fn jinc(x: f64) -> f64 {
    (0..128)
        .map(|step| TAU * f64::from(step) / 128.0)
        .map(|t| (x * t.cos()).cos() * t.sin().powi(2) / 64.0)
        .sum()
}

#[test]
fn unobstructed_star_is_the_airy_pattern_with_peak_one() {
    // A speck that takes 1e-13 of the field.
    let speck = Shape::disc(1e-6).unwrap();
    let wavelengths = [WAVELENGTH, 8e-7];
    for (obscuration, light) in [
        (0.0, Light::plane()),
        (0.7, Light::plane()),
        (0.7, Light::plane().source_distance(3e7)),
    ] {
        let camera = Camera::new(telescope(obscuration), 16, SCALE).unwrap();
        let image = camera
            .contrast(
                &realize(&speck, &[]),
                &propagator(&speck).light(light),
                &wavelengths,
                |_| (),
            )
            .unwrap();
        for (index, contrast) in image.iter().enumerate() {
            let column = (index % 16) as f64;
            let row = (index / 16 % 16) as f64;
            let angle = SCALE * (column - 8.0).hypot(row - 8.0);
            let disc = |diameter: f64| {
                diameter.powi(2) * jinc(PI * diameter * angle / wavelengths[index / 256])
            };
            let airy = (disc(2.4) - disc(obscuration)) / (2.4f64.powi(2) - obscuration.powi(2));
            assert!(
                (contrast.sqrt() - airy.abs()).abs() < 1e-9,
                "pixel {index}: {contrast} against {airy}²"
            );
        }
    }
}

#[test]
fn planet_far_outside_the_shade_peaks_near_one_at_its_own_pixel() {
    let shade = hypergaussian();
    let camera = Camera::new(telescope(0.0), 32, SCALE).unwrap();
    let planet = propagator(&shade)
        .tolerance(1e-5)
        .light(Light::plane().tilt([11.0 * SCALE, -5.0 * SCALE]));
    let image = camera
        .contrast(&realize(&shade, &[]), &planet, &[WAVELENGTH], |_| ())
        .unwrap();
    let (pixel, peak) = image
        .iter()
        .enumerate()
        .max_by(|a, b| a.1.total_cmp(b.1))
        .unwrap();
    assert_eq!([pixel % 32, pixel / 32], [16 + 11, 16 - 5]);
    assert!((peak - 1.0).abs() < 0.05, "{peak}");
}

#[test]
fn spinning_has_the_same_image_whether_the_shade_turns_or_the_targets_do() {
    let shape = arago_fresnel::Starshade::hypergaussian(4.0, 3.0, 4.0).petals(3);
    let shape = shape.build().unwrap();
    let camera = Camera::new(telescope(0.0), 4, SCALE).unwrap().spinning();
    let near = Light::plane().source_distance(2e8);
    for (flaw, light) in [
        (
            pinhole(2.0, 1.0, 0.3),
            near.beam_waist(9.0).tilt([2e-8, -3e-8]),
        ),
        (error("tilt", &[("angle", 0.4)]), near),
    ] {
        let shade = realize(&shape, &[flaw]);
        let free = propagator(&shape).tolerance(1e-7).light(light);
        let image = |propagator: Propagator| {
            let image = camera.contrast(&shade, &propagator, &[WAVELENGTH], |_| ());
            image.unwrap()
        };
        // With a method of the caller's own, each angle is planned for itself.
        let turned = image(free.clone().method(Method::Grid));
        // So little memory takes the angles in several groups.
        for images in [image(free.clone()), image(free.memory_limit(8_000_000))] {
            for (contrast, expected) in images.iter().zip(&turned) {
                let miss = (contrast.sqrt() - expected.sqrt()).abs();
                assert!(miss < 1e-7, "{contrast} against {expected}");
            }
        }
    }
}

#[test]
fn spinning_is_the_mean_over_a_turn() {
    const ANGLES: i32 = 47;
    let shape = arago_fresnel::Starshade::hypergaussian(4.0, 3.0, 4.0)
        .petals(3)
        .build()
        .unwrap();
    let camera = Camera::new(telescope(0.0), 4, SCALE).unwrap();
    let propagator = propagator(&shape)
        .tolerance(1e-7)
        .light(Light::plane().tilt([2e-8, 0.0]));
    let flaws = [
        pinhole(2.0, 1.0, 0.3),
        error("petal-bend", &[("height", 0.5)]).on(Petals::One(1)),
    ];
    for errors in [&[][..], &[error("shift", &[("x", 0.5)])], &flaws] {
        let image = |camera: Camera, spin: &[Perturbation]| {
            let shade = realize(&shape, &[errors, spin].concat());
            let image = camera.contrast(&shade, &propagator, &[WAVELENGTH], |_| ());
            image.unwrap()
        };
        let still = |step| {
            let angle = TAU * f64::from(step) / f64::from(ANGLES);
            image(camera, &[error("spin", &[("angle", angle)])])
        };
        let stills = Vec::from_iter((0..ANGLES).map(still));
        for (pixel, contrast) in image(camera.spinning(), &[]).into_iter().enumerate() {
            let mean = stills.iter().map(|image| image[pixel]).sum::<f64>() / f64::from(ANGLES);
            assert!(
                (contrast.sqrt() - mean.sqrt()).abs() < 1e-7,
                "{contrast} against {mean}"
            );
        }
    }
}

/// The mean intensity over the pupil, by Gauss's rule in the radius and the trapezoid rule in the
/// angle.
pub fn polar_mean(edge: &Edge, obscuration: f64) -> f64 {
    let inner = obscuration / 2.0;
    let width = 1.2 - inner;
    let mut mean = 0.0;
    for (t, weight) in gauss(16) {
        let radius = inner + width * t;
        let intensity = |step: i32| {
            let target = Point::polar(radius, TAU * f64::from(step) / 37.0);
            edge.shadow(PLANE, WAVELENGTH, DISTANCE, target).norm_sqr()
        };
        let on_ring = (0..37).map(intensity).sum::<f64>() / 37.0;
        mean += on_ring * 2.0 * radius * weight / (1.2 + inner);
    }
    mean
}

#[test]
fn pupil_mean_matches_a_polar_rule_in_the_deep_shadow_and_out_of_it() {
    let shape = hypergaussian();
    let ideal = HYPERGAUSSIAN.shade(|_| HYPERGAUSSIAN.petal());
    let pierced = [
        ideal[0].clone(),
        vec![Curve::arc(0.01, TAU, 0.0).moved(|p| p + Point::new(7.0, 3.0))],
    ];
    let shifted = [ideal[0]
        .iter()
        .map(|curve| curve.moved(|p| p + Point::new(15.0, 0.0)))
        .collect()];
    let scene = scene(
        &shape,
        &[pinhole(7.0, 3.0, 0.01), error("shift", &[("x", 15.0)])],
    );
    for obscuration in [0.0, 0.7] {
        let telescope = telescope(obscuration);
        let study = Study::new(&scene, &propagator(&shape), &telescope, &[WAVELENGTH], 0).unwrap();
        let [hole, shift] = [0, 1].map(|index| study.trial_of_one(0, index).unwrap());
        assert!(study.nominal()[0] < 1e-10);
        for (mean, outline) in [
            (study.nominal(), &ideal[..]),
            (hole, &pierced),
            (shift, &shifted),
        ] {
            let expected = polar_mean(&Edge::new(outline, 8), obscuration);
            assert!(
                (mean[0].sqrt() - expected.sqrt()).abs() < 1e-9,
                "{mean:?} against {expected:e}"
            );
        }
    }
}
