//! A round hole, whose field is known without Arago.

use std::f64::consts::{PI, TAU};

use arago::geometry::Point;
use arago::{Complex64, Setup};

pub const RADIUS: f64 = 1e-3;
pub const DISTANCE: f64 = 0.7;
pub const WAVELENGTHS: [f64; 2] = [500e-9, 633e-9];
pub const TOLERANCE: f64 = 1e-10;
pub const TELESCOPE: f64 = 4e-4;

/// The hole with a random size.
pub const SCENE: &str = "
    shape = 'disc:radius=1mm'
    [[perturbation]]
    kind = 'scale'
    strain = { sigma = '2%' }
";

pub fn hole() -> Setup {
    lit(Setup::open("disc:radius=1mm"))
}

pub fn lit(setup: Setup) -> Setup {
    setup
        .wavelength(WAVELENGTHS)
        .distance(DISTANCE)
        .tol(TOLERANCE)
}

/// The field at a target inside the hole's geometric image.
///
/// In polar coordinates about the target the radial integral is exact. That leaves
/// `1 − mean of exp(iπρ²/λz)` over all directions, where ρ is the distance to the rim.
pub fn field(radius: f64, wavelength: f64, target: Point) -> Complex64 {
    // The integrand is smooth and periodic, so the trapezoid rule converges to rounding.
    const DIRECTIONS: u32 = 256;
    let offset = target.norm();
    let mut sum = Complex64::ZERO;
    for step in 0..DIRECTIONS {
        let (sin, cos) = (TAU * f64::from(step) / f64::from(DIRECTIONS)).sin_cos();
        let to_rim = (radius.powi(2) - (offset * sin).powi(2)).sqrt() - offset * cos;
        sum += Complex64::cis(PI * to_rim.powi(2) / (wavelength * DISTANCE));
    }
    1.0 - sum / f64::from(DIRECTIONS)
}

/// The mean over the telescope's pupil of a function that depends on the radius alone.
pub fn pupil_mean(function: impl Fn(Point) -> Complex64) -> Complex64 {
    // Simpson's rule, in steps of equal area.
    const STEPS: u32 = 1000;
    let mut sum = Complex64::ZERO;
    for step in 0..=STEPS {
        let weight = match step {
            0 | STEPS => 1.0,
            odd if odd % 2 == 1 => 4.0,
            _ => 2.0,
        };
        let radius = TELESCOPE / 2.0 * (f64::from(step) / f64::from(STEPS)).sqrt();
        sum += weight * function(Point::new(radius, 0.0));
    }
    sum / (3.0 * f64::from(STEPS))
}

/// Checks an intensity. With `|u| < 3`, its error is under 6 times that of the field.
#[track_caller]
pub fn assert_intensity(found: f64, exact: f64) {
    let error = (found - exact).abs();
    assert!(error < 6.0 * TOLERANCE, "{found} is not {exact}");
}
