//! The edge integrals against closed forms, areal sums and each other.

mod cancellation;
mod contract;
mod placement;
mod shadow;

use arago_edge::NonSingular;
use arago_quadrature::{ArealRule, Band, Bounds, Point, Shape, Starshade};
use num_complex::Complex64;

fn frame() -> Shape {
    let outer = vec![
        [-1.0, -0.8],
        [1.0, -0.8],
        [1.0, 0.9],
        [0.1, 0.4],
        [-1.0, 0.9],
    ];
    Shape::polygons([outer, vec![[-0.5, -0.4], [0.4, -0.5], [0.0, 0.1]]]).unwrap()
}

/// Shapes of about unit radius.
fn shapes() -> [Shape; 5] {
    let starshade = Starshade::hypergaussian(0.4, 0.4, 6.0)
        .petals(6)
        .build()
        .unwrap();
    [
        Shape::disc(1.0).unwrap(),
        Shape::kite(),
        frame(),
        starshade,
        Shape::koch(2, 1.0).unwrap(),
    ]
}

/// A sunflower of points that fills a disc.
fn spiral(count: u32, radius: f64) -> Vec<Point> {
    let point = |k: f64| Point::polar(radius * (k / f64::from(count)).sqrt(), 2.399_963 * k);
    (0..count).map(f64::from).map(point).collect()
}

fn around(targets: &[Point]) -> Bounds {
    Bounds::around(targets.iter().copied())
}

/// The Fresnel integral as a sum over the area, for light `exp(2πi k·x)`.
fn areal(shape: &Shape, lambda_z: f64, k: Point, targets: &[Point]) -> Vec<Complex64> {
    let band = Band::new(around(targets).mapped(-lambda_z.recip(), k)).chirp(lambda_z.recip());
    let rule = ArealRule::new(shape, &band, 1e-14).unwrap();
    let field = |&target: &Point| {
        let phase = |x: Point| {
            std::f64::consts::TAU * (k.dot(x) + (x - target).dot(x - target) / (2.0 * lambda_z))
        };
        let cosines = rule.integrate(|x| phase(x).cos());
        let sines = rule.integrate(|x| phase(x).sin());
        Complex64::new(sines, -cosines) / lambda_z
    };
    targets.iter().map(field).collect()
}

/// The non-singular integral, on a rule for just these targets.
fn non_singular(shape: &Shape, lambda_z: f64, tolerance: f64, targets: &[Point]) -> Vec<Complex64> {
    let integral = NonSingular::for_targets(shape, around(targets), lambda_z, tolerance).unwrap();
    integral.fields(lambda_z, targets)
}

/// The largest difference at the places that `counts` takes, or NaN if there is one.
fn worst_where(a: &[Complex64], b: &[Complex64], counts: impl Fn(usize) -> bool) -> f64 {
    assert_eq!(a.len(), b.len());
    (0..a.len())
        .filter(|&index| counts(index))
        .map(|index| (a[index] - b[index]).norm())
        .max_by(f64::total_cmp)
        .unwrap()
}

fn worst(a: &[Complex64], b: &[Complex64]) -> f64 {
    worst_where(a, b, |_| true)
}
