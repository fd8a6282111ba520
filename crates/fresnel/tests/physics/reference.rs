//! A plain edge integral with generous node counts, which shares no code with the library.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use arago_fresnel::{Complex64, Point};

static PANEL: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss(24));

/// Nodes on a boundary with the inside on its left, and their line elements.
#[derive(Default)]
pub struct Boundary(Vec<(Point, Point)>);

/// Gauss–Legendre nodes and weights on `[0, 1]`, by Newton's method.
pub fn gauss(order: usize) -> Vec<(f64, f64)> {
    let legendre = |x: f64| {
        let step = |(p, q): (f64, f64), k: f64| (((2.0 * k + 1.0) * x * p - k * q) / (k + 1.0), p);
        let (value, before) = (0..order).map(|k| k as f64).fold((1.0, 0.0), step);
        (value, order as f64 * (x * value - before) / (x * x - 1.0))
    };
    let node = |index: usize| {
        let guess = (PI * (index as f64 + 0.75) / (order as f64 + 0.5)).cos();
        let x = (0..8).fold(guess, |x, _| x - legendre(x).0 / legendre(x).1);
        (
            (1.0 - x) / 2.0,
            1.0 / ((1.0 - x * x) * legendre(x).1.powi(2)),
        )
    };
    (0..order).map(node).collect()
}

impl Boundary {
    /// Adds `curve(t) = (point, derivative)` for `t` in `[0, 1]`, resolving `frequency` cycles per unit length.
    pub fn add(
        &mut self,
        curve: impl Fn(f64) -> (Point, Point),
        frequency: f64,
        least_panels: usize,
    ) {
        let speed = (0..64)
            .map(|step| curve(f64::from(step) / 63.0).1.norm())
            .fold(0.0, f64::max);
        let panels = (frequency * speed / 3.0) as usize + least_panels;
        for (panel, (t, weight)) in
            (0..panels).flat_map(|panel| PANEL.iter().map(move |node| (panel, node)))
        {
            let (point, derivative) = curve((panel as f64 + t) / panels as f64);
            self.0.push((point, derivative * (weight / panels as f64)));
        }
    }

    pub fn add_polygon(&mut self, vertices: &[Point], frequency: f64) {
        for (&a, &b) in vertices.iter().zip(vertices.iter().cycle().skip(1)) {
            self.add(|t| (a + (b - a) * t, b - a), frequency, 1);
        }
    }

    /// Adds `polar(t) = [r, dr/dt, θ, dθ/dt]`.
    pub fn add_polar(
        &mut self,
        polar: impl Fn(f64) -> [f64; 4],
        frequency: f64,
        least_panels: usize,
    ) {
        let curve = |t: f64| {
            let [r, dr, angle, turn] = polar(t);
            (
                Point::polar(r, angle),
                Point::polar(dr, angle) + Point::polar(r * turn, angle).turned_left(),
            )
        };
        self.add(curve, frequency, least_panels);
    }

    pub fn add_circle(&mut self, radius: f64, direction: f64, frequency: f64) {
        self.add_polar(
            |t| [radius, 0.0, direction * TAU * t, direction * TAU],
            frequency,
            4,
        );
    }

    /// The aperture's field in a unit plane wave.
    pub fn field(&self, lambda_z: f64, target: Point) -> Complex64 {
        let term = |&(x, ds): &(Point, Point)| {
            let half_phase = PI * (x - target).dot(x - target) / (2.0 * lambda_z);
            let wave = Complex64::cis(half_phase);
            wave * (x - target).cross(ds)
                * if half_phase == 0.0 {
                    1.0
                } else {
                    wave.im / half_phase
                }
        };
        self.0
            .chunks(96)
            .map(|panel| panel.iter().map(term).sum::<Complex64>())
            .sum::<Complex64>()
            / Complex64::new(0.0, 2.0 * lambda_z)
    }
}
