//! The light and the propagation as one quadratic phase, about the middle of the shape.
//!
//! With `x` and `ξ` measured from that middle, the integrand's phase in turns is
//!
//! `(M|x|² − 2x·(ξ − shift) + |ξ|² + piston) / 2λz`, where `M = 1 + z/D − z/F`.
//!
//! A point source and a lens change only the magnification `M`, and a tilt only the shift, so one
//! algorithm serves them all, at a focus (`M = 0`) too. Working from the middle keeps the phases of a
//! shape that lies far from the axis small.

use std::f64::consts::PI;

use arago_numerics::cis;
use arago_quadrature::{Band, Bounds, Point};
use num_complex::Complex64;

use crate::error::{Error, check_positive};
use crate::{Light, Model, Propagator};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Phase {
    pub magnification: f64,
    pub shift: Point,
    pub piston: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Optics {
    /// The middle of the shape, from the axis.
    pub origin: Point,
    /// 1 m if only λz is known.
    pub distance: f64,
    pub shortest_lambda_z: f64,
    /// The phase that the model integrates.
    pub phase: Phase,
    /// The same with no Fraunhofer approximation.
    pub true_phase: Phase,
    /// `1/W²`.
    pub gaussian: f64,
}

impl Optics {
    pub fn new(settings: &Propagator) -> Result<Self, Error> {
        let Light {
            tilt,
            source_distance,
            focal_length,
            beam_waist,
        } = settings.light;
        settings.light.check()?;
        let wavelength = settings.shortest_wavelength.ok_or(Error::Missing(
            "give the shortest wavelength and the distance, or λz",
        ))?;
        if settings.distance.is_none() && settings.light != Light::plane().beam_waist(beam_waist) {
            return Err(Error::Missing(
                "a tilt, a point source or a lens needs the wavelength and the distance, not only λz",
            ));
        }
        let distance = settings.distance.unwrap_or(1.0);
        check_positive("distance", distance).and(check_positive("wavelength", wavelength))?;

        let origin = settings.screen.bounds().center();
        let (diverging, converging) = (distance / source_distance, distance / focal_length);
        let phase = |propagation: f64| {
            let magnification = propagation + diverging - converging;
            // An image plane that rounding has missed is still the image plane.
            let is_focus = magnification.abs()
                <= 2.0 * f64::EPSILON * (propagation + diverging + converging.abs());
            let curvature = if is_focus {
                -1.0
            } else {
                (propagation - 1.0) + diverging - converging
            };
            Phase {
                magnification: if is_focus { 0.0 } else { magnification },
                shift: tilt * distance + origin * curvature,
                piston: origin.dot(origin * curvature + tilt * (2.0 * distance)),
            }
        };
        Ok(Self {
            origin,
            distance,
            shortest_lambda_z: wavelength * distance,
            phase: phase(if settings.model == Model::Fraunhofer {
                0.0
            } else {
                1.0
            }),
            true_phase: phase(1.0),
            gaussian: beam_waist.powi(-2),
        })
    }

    /// The integrands for targets in a box, with a further `spread` of frequencies from the illumination.
    pub fn band(&self, targets: Bounds, spread: f64) -> Band {
        let rate = self.shortest_lambda_z.recip();
        Band::new(
            targets
                .mapped(-rate, self.phase.shift * rate)
                .widened(spread),
        )
        .chirp(self.phase.magnification * rate)
    }

    /// The frequency beyond which the beam's spectrum, `exp(−(πWk)²)`, is below `tolerance`.
    pub fn beam_bandwidth(&self, tolerance: f64) -> f64 {
        (-tolerance.ln() * self.gaussian).sqrt() / PI
    }

    /// The beam's amplitude at `x`.
    #[inline]
    pub fn beam(&self, x: Point) -> f64 {
        (-self.gaussian * (x + self.origin).dot(x + self.origin)).exp()
    }

    /// The field at `target` with no screen: `exp(iπ(|ξ|² − |ξ − shift|²/Q + piston)/λz)/Q`, where the beam
    /// gives `Q = M + iλz/πW²` and the shift their imaginary parts. At a focus with no beam that is a
    /// spike of no width, and zero is returned.
    pub fn free_wave(&self, phase: &Phase, lambda_z: f64, target: Point) -> Complex64 {
        let softness = lambda_z * self.gaussian / PI;
        let q = Complex64::new(phase.magnification, softness);
        if q == Complex64::ZERO {
            return q;
        }
        let along = |target: f64, shift: f64, origin: f64| {
            let shift = Complex64::new(shift, softness * origin);
            ((q - 1.0) * (target * target) + shift * (2.0 * target - shift)) / q
                + Complex64::new(0.0, softness * origin * origin)
        };
        let total = along(target.x, phase.shift.x, self.origin.x)
            + along(target.y, phase.shift.y, self.origin.y)
            + phase.piston;
        cis(total.re / (2.0 * lambda_z)) * (-PI * total.im / lambda_z).exp() / q
    }

    /// The centre and the half-size of a picture that holds the geometric shadow and the first fringes.
    pub fn frame(&self, shape: Bounds, wavelength: f64) -> (Point, Point) {
        let (lambda_z, magnification, size) = (
            wavelength * self.distance,
            self.phase.magnification,
            shape.size(),
        );
        // A shape about the axis is shown about the axis.
        let is_on_axis = self.origin.norm() <= size.norm() / 4.0;
        let (middle, half) = if is_on_axis {
            (Point::ZERO, shape.reach())
        } else {
            (self.origin, size * 0.5)
        };
        let center = self.origin + self.phase.shift + (middle - self.origin) * magnification;
        let half_size = |half: f64, size: f64| {
            let far_fringes = 2.0 * lambda_z * size.recip().max(self.gaussian.sqrt() / 2.0);
            1.1 * magnification.abs() * half
                + far_fringes.max((lambda_z * magnification.abs()).sqrt())
        };
        (
            center,
            Point::new(half_size(half.x, size.x), half_size(half.y, size.y)),
        )
    }
}
