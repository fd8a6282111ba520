//! The field of a polygon at any Fresnel number, in a time that does not grow with it.
//!
//! Each side adds `1/2π ∫ (1 − exp(iπ(h² + t²)/λz))·h/(h² + t²) dt`, where `h` is its distance from
//! the target and `t` runs along it from the nearest point. Beyond a few Fresnel lengths, the wave
//! is integrated along its path of steepest descent, where it only decays.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use arago_fresnel::{Complex64, Point};

use crate::reference::{damped_wave, gauss};

static PANEL: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss(24));
/// The descent starts this many Fresnel lengths from the nearest point, or further out.
const NEAR_LENGTHS: f64 = 4.0;
/// It ends where the wave has fallen by this many factors of e.
const E_FOLDS: f64 = 42.0;
const PANELS: usize = 6;

/// The field behind the polygon with these `vertices` in a unit plane wave.
pub fn polygon_field(vertices: &[Point], lambda_z: f64, target: Point) -> Complex64 {
    if lambda_z < 0.0 {
        return polygon_field(vertices, -lambda_z, target).conj();
    }
    let mut field = Complex64::ZERO;
    for (index, &start) in vertices.iter().enumerate() {
        let end = vertices[(index + 1) % vertices.len()];
        let direction = (end - start) * (end - start).norm().recip();
        let height = (start - target).cross(direction);
        let from_nearest = |point: Point| {
            let t = (point - target).dot(direction);
            integral_to(t.abs(), height, lambda_z) * t.signum()
        };
        field += (from_nearest(end) - from_nearest(start)) / TAU;
    }
    field
}

/// The integral from the nearest point to `end`.
fn integral_to(end: f64, height: f64, lambda_z: f64) -> Complex64 {
    let near = end.min(NEAR_LENGTHS * lambda_z.sqrt());
    let smooth = integrate(near, |t| {
        let half_phase = PI * (height * height + t * t) / (2.0 * lambda_z);
        damped_wave(half_phase) * Complex64::new(0.0, -PI * height / lambda_z)
    });
    if end == near {
        return smooth;
    }

    // The wave from `start` to infinity, along t² = start² + i·p·λz/π.
    let tail = |start: f64| {
        let step = Complex64::new(0.0, lambda_z / PI);
        let descent = integrate(E_FOLDS, |p| {
            let t_squared = start * start + step * p;
            (-p).exp() * height * step / (2.0 * t_squared.sqrt() * (height * height + t_squared))
        });
        descent * Complex64::cis(PI * (height * height + start * start) / lambda_z)
    };
    let angle = (height * (end - near)).atan2(height * height + near * end);
    smooth + angle - (tail(near) - tail(end))
}

/// The integral from 0 to `end`.
fn integrate(end: f64, integrand: impl Fn(f64) -> Complex64) -> Complex64 {
    let width = end / PANELS as f64;
    let mut sum = Complex64::ZERO;
    for panel in 0..PANELS {
        for (t, weight) in PANEL.iter() {
            sum += integrand((panel as f64 + t) * width) * (weight * width);
        }
    }
    sum
}

#[test]
fn steepest_descent_agrees_with_the_plain_edge_integral() {
    let vertices = [[1.0, 0.1], [-0.3, 0.9], [-0.7, -0.6]].map(Point::from);
    let mut boundary = crate::reference::Boundary::default();
    boundary.add_polygon(&vertices, 3000.0);
    for target in [
        Point::ZERO,
        vertices[1],
        Point::new(0.35, 0.5),
        Point::new(1.2, -0.4),
    ] {
        for lambda_z in [1e-3, -1e-3, 0.7] {
            let difference =
                polygon_field(&vertices, lambda_z, target) - boundary.field(lambda_z, target);
            assert!(difference.norm() < 1e-13, "{difference}");
        }
    }
}
