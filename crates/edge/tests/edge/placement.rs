//! The boundary wave with tilts, heights and colours.

use std::f64::consts::{PI, TAU};

use arago_edge::{BoundaryWave, Placement};
use arago_quadrature::{Point, Shape};
use num_complex::Complex64;

use crate::{areal, around, frame, non_singular, spiral, worst, worst_where};

/// The wave for these targets, to 1e-11.
fn placed(shape: &Shape, targets: &[Point], lambda_z: f64, placement: &Placement) -> BoundaryWave {
    BoundaryWave::placed_for_targets(shape, around(targets), lambda_z, 1e-11, placement).unwrap()
}

#[test]
fn a_tilt_matches_the_areal_integral_of_tilted_light() {
    let wavelength = 2e-4f64;
    let tilt = Point::new(7e-4, -3e-4);
    let targets = spiral(40, 1.8);
    for z in [1e3, -1e3] {
        let lambda_z = wavelength * z;
        let placement = Placement::at_distance(z).tilt(tilt);
        let wave = placed(&frame(), &targets, lambda_z, &placement);
        let fields = wave.fields(lambda_z, &targets);
        let exact = areal(&frame(), lambda_z, tilt * wavelength.recip(), &targets);
        assert!(worst_where(&fields, &exact, |k| !wave.is_near_edge(targets[k])) < 1e-11);
        assert!(wave.is_near_edge(Point::new(1.0, 0.0) + tilt * z));
        assert!(!wave.is_near_edge(Point::new(1.0, 0.0)));
    }
}

#[test]
fn a_uniform_height_is_a_shorter_distance() {
    let kite = Shape::kite();
    let wavelength = 1e-4;
    let z = 1e3;
    let targets = spiral(60, 1.5);
    let lifted = Placement::at_distance(z).heights(|_| 900.0);
    let wave = placed(&kite, &targets, wavelength * z, &lifted);
    let fields = wave.fields(wavelength * z, &targets);
    let exact = non_singular(&kite, wavelength * 100.0, 1e-13, &targets);
    assert!(worst_where(&fields, &exact, |k| !wave.is_near_edge(targets[k])) < 1e-11);
}

/// The edge wave of Miyamoto and Wolf for the unit circle lifted by `lift·cos 2t`, without the
/// paraxial approximation: `1/4π ∮ exp(2πi(p·x + ρ − z)/λ)/ρ · (ρ̂ × p)·ds/(1 + ρ̂·p)`.
fn exact_edge_wave(lift: f64, wavelength: f64, z: f64, tilt: Point, target: Point) -> Complex64 {
    const NODES: u32 = 2000;
    let axial = (1.0 - tilt.dot(tilt)).sqrt();
    let term = |t: f64| {
        let x = Point::polar(1.0, t);
        let height = lift * (2.0 * t).cos();
        let climb = -2.0 * lift * (2.0 * t).sin();
        let r = x - target;
        let depth = z - height;
        let rho = r.norm().hypot(depth);
        let path = tilt.dot(x) - height * tilt.dot(tilt) / (1.0 + axial) + r.dot(r) / (rho + depth);
        // With q = ρ̂ + p, 1 + ρ̂·p = |q|²/2 and ρ̂ × p = q × p.
        let q = r * rho.recip() + tilt;
        let q_axial = axial - depth / rho;
        let triple = x.turned_left().cross(q * axial - tilt * q_axial) + q.cross(tilt) * climb;
        Complex64::cis(TAU * path / wavelength) * triple
            / (rho * (q.dot(q) + q_axial * q_axial) / 2.0)
    };
    let angles = (0..NODES).map(|k| TAU * f64::from(k) / f64::from(NODES));
    let integral = angles.map(term).sum::<Complex64>() * TAU / f64::from(NODES);
    integral / (4.0 * PI)
}

#[test]
fn a_bent_edge_in_tilted_light_tends_to_the_exact_boundary_wave() {
    let disc = Shape::disc(1.0).unwrap();
    for z in [1e3f64, 1e4, 1e5] {
        let lambda_z = 0.2;
        let lift = 0.2 * z;
        let tilt = Point::new(0.3, 0.2) * z.recip();
        // The first three are in the beam.
        let targets = [
            [0.3, 0.2],
            [0.9, 0.5],
            [-0.2, 0.0],
            [1.7, 0.4],
            [-1.0, -0.9],
        ]
        .map(Point::from);
        let saddle = Placement::at_distance(z)
            .tilt(tilt)
            .heights(|at| lift * (at.x * at.x - at.y * at.y));
        let wave = placed(&disc, &targets, lambda_z, &saddle);
        let exact = |(index, &target): (usize, &Point)| {
            let path =
                tilt.dot(target) - z * tilt.dot(tilt) / (1.0 + (1.0 - tilt.dot(tilt)).sqrt());
            let direct = if index < 3 {
                Complex64::cis(TAU * path * z / lambda_z)
            } else {
                Complex64::ZERO
            };
            direct + exact_edge_wave(lift, lambda_z / z, z, tilt, target)
        };
        // The first term that the paraxial form drops is a phase of πr⁴/4λz³.
        let error = worst(
            &wave.fields(lambda_z, &targets),
            &Vec::from_iter(targets.iter().enumerate().map(exact)),
        );
        assert!(error < 20.0 / (z * z), "{error} at {z}");
    }
}

#[test]
fn a_spectrum_matches_the_areal_integral_in_each_colour() {
    let kite = Shape::kite();
    let targets = spiral(20, 1.5);
    let lambda_zs = [0.2, 0.35, 3.0];
    let shift = Point::new(0.1, 0.2);
    let placement = Placement::at_distance(1e3).tilt(shift * 1e-3);
    let wave = placed(&kite, &targets, 0.2, &placement);
    for (fields, lambda_z) in wave.spectrum(&lambda_zs, &targets).iter().zip(lambda_zs) {
        let exact = areal(&kite, lambda_z, shift * lambda_z.recip(), &targets);
        assert!(worst_where(fields, &exact, |k| !wave.is_near_edge(targets[k])) < 1e-11);
    }
    assert!(wave.spectrum(&[], &targets).is_empty() && wave.fields(1.0, &[]).is_empty());
}

#[test]
fn impossible_placements_are_errors() {
    for (placement, cause) in [
        (Placement::at_distance(0.0), "distance"),
        (
            Placement::at_distance(1.0).tilt(Point::new(f64::NAN, 0.0)),
            "tilt",
        ),
        (
            Placement::at_distance(1.0).heights(|at| at.x.sqrt() / 2.0),
            "not finite",
        ),
        (
            Placement::at_distance(1.0).heights(|at| 2.0 * at.x),
            "plane of the targets",
        ),
    ] {
        let error =
            BoundaryWave::placed_for_targets(&frame(), frame().bounds(), 1.0, 1e-6, &placement)
                .unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
