//! A plain edge integral with generous node counts, which shares no code with the library.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use arago_fresnel::{Complex64, Point};

static PANEL: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss(24));

/// The Legendre polynomial of this order at `x`, and its slope.
fn legendre(order: usize, x: f64) -> (f64, f64) {
    let mut value = 1.0;
    let mut before = 0.0;
    for k in (0..order).map(|k| k as f64) {
        let next = ((2.0 * k + 1.0) * x * value - k * before) / (k + 1.0);
        before = value;
        value = next;
    }
    let slope = order as f64 * (x * value - before) / (x * x - 1.0);
    (value, slope)
}

/// Gauss–Legendre nodes and weights on `[0, 1]`, by Newton's method.
pub fn gauss(order: usize) -> Vec<(f64, f64)> {
    let mut rule = Vec::new();
    for index in 0..order {
        let mut x = (PI * (index as f64 + 0.75) / (order as f64 + 0.5)).cos();
        for _ in 0..8 {
            let (value, slope) = legendre(order, x);
            x -= value / slope;
        }
        let (_, slope) = legendre(order, x);
        let weight = 1.0 / ((1.0 - x * x) * slope.powi(2));
        rule.push(((1.0 - x) / 2.0, weight));
    }
    rule
}

/// A point of a curve in polar coordinates, with their derivatives by the curve's parameter.
pub struct Polar {
    pub radius: f64,
    pub radius_rate: f64,
    pub angle: f64,
    pub angle_rate: f64,
}

impl Polar {
    pub fn point(&self) -> Point {
        Point::polar(self.radius, self.angle)
    }

    fn derivative(&self) -> Point {
        let outward = Point::polar(self.radius_rate, self.angle);
        let around = Point::polar(self.radius * self.angle_rate, self.angle).turned_left();
        outward + around
    }
}

struct Node {
    point: Point,
    /// The line element: the tangent times the quadrature weight.
    step: Point,
}

/// Nodes on a boundary with the inside on its left.
#[derive(Default)]
pub struct Boundary(Vec<Node>);

impl Boundary {
    /// Adds `curve(t) = (point, derivative)` for `t` in `[0, 1]`, with enough nodes for `frequency`
    /// cycles per unit length.
    pub fn add(
        &mut self,
        curve: impl Fn(f64) -> (Point, Point),
        frequency: f64,
        least_panels: usize,
    ) {
        let mut top_speed = 0.0f64;
        for step in 0..64 {
            let (_, derivative) = curve(f64::from(step) / 63.0);
            top_speed = top_speed.max(derivative.norm());
        }
        // A panel of 24 nodes spans three cycles at most.
        let panels = (frequency * top_speed / 3.0) as usize + least_panels;
        for panel in 0..panels {
            for (t, weight) in PANEL.iter() {
                let (point, derivative) = curve((panel as f64 + t) / panels as f64);
                let step = derivative * (weight / panels as f64);
                self.0.push(Node { point, step });
            }
        }
    }

    pub fn add_polygon(&mut self, vertices: &[Point], frequency: f64) {
        for (index, &a) in vertices.iter().enumerate() {
            let b = vertices[(index + 1) % vertices.len()];
            self.add(|t| (a + (b - a) * t, b - a), frequency, 1);
        }
    }

    pub fn add_polar(&mut self, polar: impl Fn(f64) -> Polar, frequency: f64, least_panels: usize) {
        let curve = |t: f64| {
            let place = polar(t);
            (place.point(), place.derivative())
        };
        self.add(curve, frequency, least_panels);
    }

    /// `direction` is 1 for counter-clockwise, and −1 for a hole.
    pub fn add_circle(&mut self, radius: f64, direction: f64, frequency: f64) {
        let circle = |t: f64| Polar {
            radius,
            radius_rate: 0.0,
            angle: direction * TAU * t,
            angle_rate: direction * TAU,
        };
        self.add_polar(circle, frequency, 4);
    }

    /// The aperture's field in a unit plane wave.
    ///
    /// This is `∮ (1 − exp(2iφ)) dθ/2π` with `φ = πr²/2λz`, where `r` and `θ` are polar coordinates
    /// about the target. Written with `sin φ/φ`, it has no singularity on the edge.
    pub fn field(&self, lambda_z: f64, target: Point) -> Complex64 {
        let term = |node: &Node| {
            let r = node.point - target;
            let half_phase = PI * r.dot(r) / (2.0 * lambda_z);
            let wave = Complex64::cis(half_phase);
            let sinc = if half_phase == 0.0 {
                1.0
            } else {
                wave.im / half_phase
            };
            wave * r.cross(node.step) * sinc
        };
        // Summing in blocks keeps the rounding error of a long boundary small.
        let mut sum = Complex64::ZERO;
        for block in self.0.chunks(96) {
            sum += block.iter().map(term).sum::<Complex64>();
        }
        sum / Complex64::new(0.0, 2.0 * lambda_z)
    }
}
