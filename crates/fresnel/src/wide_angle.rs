//! Propagation that is not paraxial: the Rayleigh–Sommerfeld kernel, and the period on which it is transformed.
//!
//! The kernel matters only for the differences between a target and a point of the shape. Tapered to zero
//! beyond those and repeated, it is a finite sum of plane waves: a band-limited angular spectrum, with no
//! aliasing and no wrap-around.

use std::f64::consts::{PI, TAU};

use arago_numerics::cis;
use arago_quadrature::{Band, Bounds, Point};
use num_complex::Complex64;

use crate::problem::Problem;

/// `(z/ρ²)·(1/2πρ − i/λ)·exp(2πi(ρ − z)/λ)`, with `ρ² = z² + square`.
pub(crate) fn kernel(square: f64, distance: f64, wavelength: f64) -> Complex64 {
    let rho = (square + distance * distance).sqrt();
    cis(square / ((rho + distance) * wavelength))
        * Complex64::new(1.0 / (TAU * rho), -1.0 / wavelength)
        * (distance / (rho * rho))
}

/// One axis of the repeated kernel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Period {
    /// The middle of the differences that matter.
    pub center: f64,
    pub length: f64,
    /// The samples in a period, which is also the number of plane waves.
    pub count: usize,
    /// How far from the middle the taper is one half, and the scale of its error function.
    taper: [f64; 2],
}

impl Period {
    /// The periods with the fewest plane waves.
    pub fn of(problem: &Problem) -> [Self; 2] {
        let (screen, targets) = (problem.screen_bounds, problem.target_bounds);
        let differences = Bounds {
            min: targets.min - screen.max,
            max: targets.max - screen.min,
        };
        let [center, size]: [[f64; 2]; 2] =
            [differences.center().into(), differences.size().into()];
        let (distance, digits) = (problem.optics.distance, -problem.areal_tolerance().ln());
        let wavelength = problem.optics.shortest_lambda_z / distance;
        let with_margin = |axis: usize, margin: f64| {
            let reach = center[axis].abs() + size[axis] / 2.0 + margin;
            // The steepest ray and the near field; or every wave that has not died out on the way.
            let by_rays = reach / (wavelength * reach.hypot(distance)) + digits / (4.0 * distance);
            let highest = by_rays.min(wavelength.recip().hypot(digits / (TAU * distance)))
                + 2.0 * digits / (PI * margin);
            let length = size[axis] + 2.0 * margin;
            let taper = [(size[axis] + margin) / 2.0, margin / (2.0 * digits.sqrt())];
            Self {
                center: center[axis],
                length,
                count: (2.0 * highest * length + 1.0) as usize | 1,
                taper,
            }
        };
        [0, 1].map(|axis| {
            let margins = (0..80).map(|step| size[axis] * 1.25f64.powi(step - 20));
            margins.map(|margin| with_margin(axis, margin)).fold(
                with_margin(axis, size[axis]),
                |best, next| {
                    if next.count < best.count { next } else { best }
                },
            )
        })
    }

    /// The plane waves times the incident light, with a further `spread` of frequencies.
    pub fn band(problem: &Problem, spread: f64) -> Band {
        let [x, y] =
            Self::of(problem).map(|period| period.steps(period.count - 1) / period.length + spread);
        let (phase, rate) = (
            problem.optics.true_phase,
            problem.optics.shortest_lambda_z.recip(),
        );
        let light = Point::new(phase.shift.x.abs(), phase.shift.y.abs()) * rate;
        // The light's frequencies fall with the wavelength and the waves' need not, so both signs are kept.
        Band::new(Bounds::around([
            Point::new(x, y) + light,
            -Point::new(x, y) - light,
        ]))
        .chirp((phase.magnification - 1.0) * rate)
    }

    /// How many steps sample or wave `index` lies from the middle one.
    pub fn steps(&self, index: usize) -> f64 {
        index as f64 - (self.count / 2) as f64
    }

    /// Each sample's difference between target and source, and its taper over the number of samples.
    pub fn samples(&self) -> impl Iterator<Item = (f64, f64)> {
        (0..self.count)
            .map(|index| self.steps(index) * self.length / self.count as f64)
            .map(|offset| {
                (
                    self.center + offset,
                    libm::erfc((offset.abs() - self.taper[0]) / self.taper[1])
                        / (2.0 * self.count as f64),
                )
            })
    }
}
