//! Defects ten million times smaller than the shade.

use std::f64::consts::PI;

use arago_fresnel::{Complex64, Point, Propagator, Shape, Starshade, Targets};
use arago_study::{Edges, Perturbation, Petals};

use crate::outline::{Flower, turn};
use crate::{error, pinhole, realize};

const TARGETS: [Point; 3] = [Point::ZERO, Point::new(1.2, 0.0), Point::new(-0.4, 0.9)];
const LAMBDA_Z: f64 = 5e-7 * 3.7e7;
const FLOWER: Flower = Flower {
    count: 24,
    inner: 5.0,
    outer: 13.0,
    profile: |r| {
        let s = (r - 5.0) / 5.4;
        [1.0, -6.0 * s.powi(5) / 5.4].map(|factor| factor * (-s.powi(6)).exp())
    },
};

fn shade() -> Shape {
    Starshade::hypergaussian(5.0, 5.4, 6.0)
        .radius(13.0)
        .petals(24)
        .build()
        .unwrap()
}

fn propagator(shape: &Shape) -> Propagator {
    Propagator::occulter(shape)
        .distance(3.7e7)
        .shortest_wavelength(5e-7)
        .tolerance(1e-6)
}

/// A perturbation, with the centre and the area of what it opens.
struct Defect {
    perturbation: Perturbation,
    center: Point,
    area: f64,
}

impl Defect {
    /// The wave from a point source of the same area.
    fn wave(&self, target: Point) -> Complex64 {
        let r = target - self.center;
        Complex64::cis(PI * r.dot(r) / LAMBDA_Z) * self.area / Complex64::new(0.0, LAMBDA_Z)
    }
}

fn hole(x: f64, y: f64) -> Defect {
    Defect {
        perturbation: pinhole(x, y, 0.5e-6),
        center: Point::new(x, y),
        area: PI * 0.25e-12,
    }
}

fn notch(petal: usize, radius: f64) -> Defect {
    let sizes = [("position", radius), ("width", 1e-6), ("depth", 1e-6)];
    let notch = error("notch", &sizes).on(Petals::One(petal));
    // The width is measured along the radius, and the edge is slanted.
    let angle = FLOWER.half_angle(radius);
    let length = 1e-6 / turn(FLOWER.normal(radius), -angle).y;
    Defect {
        perturbation: notch.along(Edges::CounterClockwise),
        center: Point::polar(radius, angle + petal as f64 * PI / 12.0),
        area: length * 1e-6,
    }
}

/// Compares the change of the field with the waves from points, relative to one such wave.
#[track_caller]
fn check(defects: &[Defect], bound: f64) {
    let shape = shade();
    let errors = Vec::from_iter(defects.iter().map(|defect| defect.perturbation.clone()));
    let targets = Targets::Points(&TARGETS);
    let mut changes = [Complex64::ZERO; 3];
    realize(&shape, &errors)
        .add_change(&propagator(&shape), targets, &[5e-7], &mut changes)
        .unwrap();
    for (change, target) in changes.iter().zip(TARGETS) {
        let expected: Complex64 = defects.iter().map(|defect| defect.wave(target)).sum();
        let miss = (change - expected).norm() * LAMBDA_Z / defects[0].area;
        assert!(miss < bound, "{miss:e}");
    }
}

#[test]
fn micron_pinhole_is_a_point_source() {
    check(&[hole(3.0, -2.0)], 1e-6);
}

#[test]
fn micron_notch_is_a_point_source() {
    check(&[notch(5, 9.0)], 1e-5);
}

#[test]
fn micron_notches_far_apart_keep_their_digits() {
    check(&[notch(5, 9.0), notch(17, 11.0), notch(0, 7.0)], 1e-4);
}

#[test]
fn micron_pinholes_far_apart_keep_their_digits() {
    check(&[hole(3.0, -2.0), hole(-4.0, 1.0), notch(5, 9.0)], 1e-4);
}

#[test]
fn pinhole_needs_far_fewer_nodes_than_the_shade() {
    let shape = shade();
    let propagator = propagator(&shape);
    let pierced = realize(&shape, &[pinhole(3.0, -2.0, 0.5e-6)]);
    let change = propagator.change(&shape, pierced.shape()).unwrap();
    let hole = change.plan(&TARGETS[..]).unwrap().node_count();
    let whole = propagator.plan(&TARGETS[..]).unwrap().node_count();
    assert!(20 * hole < whole, "{hole} of {whole}");
}
