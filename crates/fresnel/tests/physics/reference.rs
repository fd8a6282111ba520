//! Plain integrals along an edge, with generous node counts. They share no code with the library.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use arago_fresnel::{Complex64, Point};

/// The rule for a panel of three cycles at most.
static PANEL: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss(24));
/// The rule for a straight side of a tenth of a cycle at most.
static SHORT_SIDE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss(7));
const CYCLES_PER_PANEL: f64 = 3.0;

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
        let panels = (frequency * top_speed / CYCLES_PER_PANEL) as usize + least_panels;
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
            if frequency * (b - a).norm() > 0.1 {
                self.add(|t| (a + (b - a) * t, b - a), frequency, 1);
                continue;
            }
            self.0.extend(SHORT_SIDE.iter().map(|&(t, weight)| Node {
                point: a + (b - a) * t,
                step: (b - a) * weight,
            }));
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
            damped_wave(half_phase) * r.cross(node.step)
        };
        self.sum(term) / Complex64::new(0.0, 2.0 * lambda_z)
    }

    /// The same with no paraxial approximation.
    ///
    /// This is `∮ (1 − (z/ρ)·exp(ik(ρ − z))) dθ/2π`, where `ρ² = z² + r²`. The factor
    /// `ρ − z = r²/(ρ + z)` is taken out of the bracket, and cancels the singularity of `dθ`.
    pub fn wide_angle_field(&self, wavelength: f64, distance: f64, target: Point) -> Complex64 {
        let term = |node: &Node| {
            let r = node.point - target;
            let rho = r.norm().hypot(distance);
            let half_phase = PI * r.dot(r) / ((rho + distance) * wavelength);
            let wave = damped_wave(half_phase) * Complex64::new(0.0, TAU * distance / wavelength);
            (1.0 - wave) * r.cross(node.step) / (rho * (rho + distance))
        };
        self.sum(term) / TAU
    }

    /// `∬ integrand`, along the spokes from the origin to each node. The integrand has `frequency`
    /// cycles per unit length at most.
    pub fn integrate_over_area(
        &self,
        frequency: f64,
        integrand: impl Fn(Point) -> Complex64,
    ) -> Complex64 {
        self.sum(|node| {
            let panels = (frequency * node.point.norm() / CYCLES_PER_PANEL)
                .ceil()
                .max(1.0);
            let mut along_spoke = Complex64::ZERO;
            for panel in 0..panels as usize {
                for (t, weight) in PANEL.iter() {
                    let scale = (panel as f64 + t) / panels;
                    along_spoke += integrand(node.point * scale) * (scale * weight / panels);
                }
            }
            along_spoke * node.point.cross(node.step)
        })
    }

    /// `∬ exp(chirp·|x|² + i·slope·x)` over the shape, once that is moved by `offset`.
    ///
    /// The integrand is `f(x)·g(y)`, so by Green's theorem this is `∮ F(x)·g(y) dy` with `F′ = f`.
    pub fn integrate_gaussian(&self, offset: Point, chirp: Complex64, slope: Point) -> Complex64 {
        let reach = self
            .0
            .iter()
            .map(|node| node.point.x.abs())
            .fold(0.0, f64::max);
        let across = Antiderivative::new(Gaussian::new(chirp, slope.x), offset.x, reach);
        let up = Gaussian::new(chirp, slope.y);
        self.sum(|node| across.at(node.point.x) * up.at(node.point.y + offset.y) * node.step.y)
    }

    fn sum(&self, term: impl Fn(&Node) -> Complex64) -> Complex64 {
        let mut total = Total::default();
        for node in &self.0 {
            total.add(term(node));
        }
        total.sum
    }
}

/// `exp(iφ)·sin φ/φ`.
pub fn damped_wave(phase: f64) -> Complex64 {
    let wave = Complex64::cis(phase);
    if phase == 0.0 {
        wave
    } else {
        wave * (wave.im / phase)
    }
}

/// The Rayleigh–Sommerfeld kernel, without the phase of the distance itself.
pub fn rayleigh_sommerfeld(offset: Point, wavelength: f64, distance: f64) -> Complex64 {
    let rho = offset.norm().hypot(distance);
    let wavenumber = TAU / wavelength;
    let wave = Complex64::cis(wavenumber * offset.dot(offset) / (rho + distance));
    wave * Complex64::new(1.0 / rho, -wavenumber) * distance / (TAU * rho * rho)
}

/// Kahan's sum, whose rounding does not grow with the number of terms.
#[derive(Default)]
struct Total {
    sum: Complex64,
    excess: Complex64,
}

impl Total {
    fn add(&mut self, term: Complex64) {
        let corrected = term - self.excess;
        let sum = self.sum + corrected;
        self.excess = (sum - self.sum) - corrected;
        self.sum = sum;
    }
}

/// `exp(chirp·x² + slope·x)`.
#[derive(Clone, Copy)]
struct Gaussian {
    chirp: Complex64,
    slope: Complex64,
}

impl Gaussian {
    fn new(chirp: Complex64, radians_per_length: f64) -> Self {
        let slope = Complex64::new(0.0, radians_per_length);
        Self { chirp, slope }
    }

    fn at(&self, x: f64) -> Complex64 {
        ((self.chirp * x + self.slope) * x).exp()
    }

    /// Its derivative over itself.
    fn rate(&self, x: f64) -> Complex64 {
        self.chirp * (2.0 * x) + self.slope
    }
}

const TAYLOR_TERMS: usize = 20;

/// An integral of a Gaussian, as a Taylor series on each of many cells.
struct Antiderivative {
    half_width: f64,
    /// The cells on either side of the middle one.
    wing: usize,
    /// In powers of the distance from the cell's middle, over the half-width.
    series: Vec<[Complex64; TAYLOR_TERMS]>,
}

impl Antiderivative {
    /// For points within `reach` of `middle`.
    fn new(gaussian: Gaussian, middle: f64, reach: f64) -> Self {
        let steepest = gaussian.rate(middle).norm() + 2.0 * gaussian.chirp.norm() * reach;
        let fastest = steepest
            .max(4.0 * gaussian.chirp.norm().sqrt())
            .max(reach.recip());
        // A power of two, so that the cells' middles and the offsets from them are exact.
        let half_width = fastest.recip().log2().floor().exp2();
        let wing = (reach / (2.0 * half_width)).ceil() as usize;

        let mut series = Vec::new();
        let mut at_left = Total::default();
        for cell in 0..=2 * wing {
            let x = middle + 2.0 * half_width * (cell as f64 - wing as f64);
            let mut terms = Self::series_about(gaussian, x, half_width);
            terms[0] = at_left.sum - horner(&terms, -1.0);
            at_left.add(terms.iter().skip(1).step_by(2).rev().sum::<Complex64>() * 2.0);
            series.push(terms);
        }
        // Any constant will do, and this one keeps the values small.
        let at_middle = series[wing][0];
        for terms in &mut series {
            terms[0] -= at_middle;
        }
        Self {
            half_width,
            wing,
            series,
        }
    }

    /// The series of the integral from `x`. Since `f′ = rate·f`, each term of `f` follows from the
    /// two before it.
    fn series_about(gaussian: Gaussian, x: f64, half_width: f64) -> [Complex64; TAYLOR_TERMS] {
        let linear = gaussian.rate(x) * half_width;
        let quadratic = gaussian.chirp * (2.0 * half_width * half_width);
        let mut terms = [Complex64::ZERO; TAYLOR_TERMS];
        let mut before = Complex64::ZERO;
        let mut term = gaussian.at(x);
        for (power, integrated) in terms.iter_mut().enumerate().skip(1) {
            *integrated = term * (half_width / power as f64);
            let next = (linear * term + quadratic * before) / power as f64;
            before = term;
            term = next;
        }
        terms
    }

    /// At `offset` from the middle.
    fn at(&self, offset: f64) -> Complex64 {
        let half_steps = offset / self.half_width;
        let cell = (half_steps / 2.0).round();
        let series = &self.series[(cell + self.wing as f64) as usize];
        horner(series, half_steps - 2.0 * cell)
    }
}

fn horner(terms: &[Complex64], s: f64) -> Complex64 {
    let mut value = Complex64::ZERO;
    for term in terms.iter().rev() {
        value = value * s + term;
    }
    value
}
