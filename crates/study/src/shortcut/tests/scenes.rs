//! The shapes and the errors that the tests draw from.

use std::f64::consts::TAU;

use arago_fresnel::{Shape, Starshade};

use crate::{Edges, Kind, Perturbation, Petals, Spread};

/// A profile like that of an optimised design. It steps from 1 to a gap of 0.6 mm, keeps that for a
/// metre, and then falls with a curvature that flips twenty times, to a tip 2 mm wide.
pub fn designed_profile(petals: usize) -> Starshade<'static> {
    const SAMPLES: usize = 400;
    let radii = Vec::from_iter((0..=SAMPLES).map(|k| 5.0 + 8.0 * k as f64 / SAMPLES as f64));
    let per_width = petals as f64 / TAU;
    let value = |&radius: &f64| {
        let t = ((radius - 6.0) / 6.5).clamp(0.0, 1.0);
        let cycle = (10.0 * t).fract() - 0.5;
        let wiggle = 0.02 * cycle * (1.0 - 2.0 * cycle.abs()) * (4.0 * t * (1.0 - t)).powi(2);
        let fall = t * t * (3.0 - 2.0 * t) + wiggle;
        let (top, bottom) = (1.0 - 6e-4 * per_width / 5.0, 2e-3 * per_width / 13.0);
        top + (bottom - top) * fall
    };
    let mut values = Vec::from_iter(radii.iter().map(value));
    values[0] = 1.0;
    Starshade::sampled(radii, values).petals(petals)
}

pub fn designed() -> Shape {
    designed_profile(6).build().unwrap()
}

/// Its petals meet in cusps, and end in tips 0.1 mm wide.
pub fn hypergaussian() -> Shape {
    let shade = Starshade::hypergaussian(5.0, 5.4, 6.0).petals(8);
    shade.build().unwrap()
}

/// A designed shade as some thousands of vertices, with no petals to name.
pub fn polygonal() -> Shape {
    let loops = designed().polygons_within(2e-5);
    Shape::polygon(loops[0].clone()).unwrap()
}

pub fn normal(sigma: f64) -> Spread {
    Spread::normal(sigma)
}

pub fn about(mean: f64, sigma: f64) -> Spread {
    Spread::Normal { mean, sigma }
}

pub fn error(kind: &str, spreads: &[(&str, Spread)]) -> Perturbation {
    let mut perturbation = Perturbation::new(Kind::named(kind).unwrap());
    for &(name, spread) in spreads {
        perturbation = perturbation.set(name, spread).unwrap();
    }
    perturbation
}

pub fn petal_shift(sigma: f64) -> Perturbation {
    let spreads = [("radial", normal(sigma)), ("tangential", normal(sigma))];
    error("petal-shift", &spreads).on(Petals::Each)
}

pub fn ripple(sigma: f64, cycles: f64) -> Perturbation {
    let spreads = [("amplitude", normal(sigma)), ("cycles", cycles.into())];
    error("edge-ripple", &spreads)
}

pub fn any_angle() -> Spread {
    Spread::Uniform([0.0, TAU])
}

pub fn notch(position: Spread, width: f64, depth: Spread) -> Perturbation {
    let spreads = [
        ("position", position),
        ("width", width.into()),
        ("depth", depth),
    ];
    error("notch", &spreads)
}

pub fn pinhole(x: Spread, y: Spread, radius: f64) -> Perturbation {
    let hole = error("pinhole", &[("radius", radius.into())]);
    hole.set_point("center", x, y).unwrap()
}

/// One of each kind that acts on petals. At a `scale` of 1 they close some of the gaps.
pub fn petal_errors(scale: f64) -> Vec<Perturbation> {
    let each = |kind, name, sigma: f64| error(kind, &[(name, normal(sigma))]).on(Petals::Each);
    let phased = ripple(3e-4 * scale, 4.5).set("phase", any_angle()).unwrap();
    vec![
        petal_shift(5e-4 * scale),
        each("petal-clocking", "angle", 3e-4 * scale),
        each("petal-scale", "width_strain", 2e-4 * scale),
        each("petal-bend", "height", 0.01 * scale),
        each("tip-cut", "length", 0.05 * scale),
        each("edge-offset", "distance", 4e-4 * scale),
        ripple(3e-4 * scale, 3.0).on(Petals::Each),
        phased.on(Petals::Each).along(Edges::Clockwise),
        notch(about(6.5, 0.4), 0.3, normal(1e-3 * scale)).on(Petals::Each),
    ]
}

/// One of each kind that acts on any shape.
pub fn shape_errors() -> Vec<Perturbation> {
    vec![
        error("edge-offset", &[("distance", normal(5e-4))]),
        ripple(5e-4, 17.0).set("phase", any_angle()).unwrap(),
        notch(about(20.0, 5.0), 1.5, normal(2e-3)),
        pinhole(normal(5.0), normal(5.0), 0.9),
        error("shift", &[("x", normal(0.3)), ("y", normal(0.3))]),
        error("tilt", &[("angle", normal(0.05)), ("axis", any_angle())]),
        error("spin", &[("angle", any_angle())]),
        error("scale", &[("strain", normal(1e-3))]),
    ]
}
