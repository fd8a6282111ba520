//! The light and the propagation as one quadratic phase, about the middle of the shape.
//!
//! With `x` and `ξ` measured from that middle, the integrand's phase in turns is
//!
//! `(M|x|² − 2x·(ξ − shift) + |ξ|² + piston) / 2λz`, where `M = 1 + z/D − z/F`.
//!
//! The numerator is in m², so the code calls it an *area*.
//!
//! A point source at the distance `D` and a lens of focal length `F` change the magnification `M`,
//! and a tilt changes the shift. So one algorithm serves them all, at a focus (`M = 0`) too.
//! Working from the middle keeps the phases of a shape that lies far from the axis small.

use std::f64::consts::PI;

use arago_numerics::cis;
use arago_quadrature::{Bounds, Point};
use num_complex::Complex64;

use crate::compensated::Compensated;
use crate::error::{Error, check_length};
use crate::grid::{X, Y, coordinate};
use crate::light::Light;
use crate::model::Model;
use crate::propagator::Propagator;

/// The coefficients of the integrand's phase. None of them depends on the wavelength.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Phase {
    /// `M`: the size of the geometric shadow over that of the shape. It is negative past a focus.
    pub magnification: f64,
    /// `M − 1`, with all its digits however distant the source.
    pub curvature: f64,
    /// How far `M` may be from what the caller meant, since `z`, `D` and `F` are rounded.
    pub magnification_error: f64,
    /// How far sideways the ray through the middle of the shape moves on its way to the targets.
    pub shift: Point,
    /// The light's phase at the middle of the shape, in turns, times 2λz.
    pub piston: f64,
}

impl Phase {
    /// The phase about `origin`. `propagation` is the coefficient of the `|x|²` that comes from
    /// `|ξ − x|²`: 1, or 0 where the Fraunhofer model drops that term.
    fn new(light: &Light, distance: f64, origin: Point, propagation: f64) -> Self {
        let diverging = Compensated::quotient(distance, light.source_distance);
        let converging = Compensated::quotient(distance, light.focal_length);
        let of_light = diverging.minus(converging);
        let mut magnification = of_light.plus(propagation);
        let mut curvature = of_light.plus(propagation - 1.0);

        // Each of z, D and F may be off by half a unit in its last place.
        let terms = of_light.value.abs() + diverging.value + converging.value.abs();
        let mut magnification_error = f64::EPSILON / 2.0 * terms;

        // An image plane that rounding has missed is still the image plane.
        let rounding =
            2.0 * f64::EPSILON * (propagation + diverging.value + converging.value.abs());
        if magnification.abs() <= rounding {
            magnification = 0.0;
            curvature = -1.0;
            magnification_error = 0.0;
        }
        Self {
            magnification,
            curvature,
            magnification_error,
            shift: light.tilt * distance + origin * curvature,
            piston: origin.dot(origin * curvature + light.tilt * (2.0 * distance)),
        }
    }

    /// The target of a plane wave that stands for `target`.
    ///
    /// Away from a focus, light of even amplitude is a plane wave in disguise. Completing the
    /// square in the phase gives `u(ξ) = unobstructed(ξ) · u_plane((ξ − shift)/M)`, where the
    /// plane wave has λz/M in place of λz.
    #[inline]
    pub fn plane_wave_target(&self, target: Point) -> Point {
        (target - self.shift) * self.magnification.recip()
    }

    /// The same for a box of targets.
    pub fn plane_wave_bounds(&self, targets: Bounds) -> Bounds {
        let scale = self.magnification.recip();
        targets.mapped(scale, -self.shift * scale)
    }
}

/// The light and the distance, checked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Optics {
    /// The middle of the shape, measured from the axis.
    pub origin: Point,
    /// It is 1 m if only λz is known.
    pub distance: f64,
    /// λz at the shortest wavelength.
    pub shortest_lambda_z: f64,
    /// The phase that the model integrates.
    pub phase: Phase,
    /// The same with no Fraunhofer approximation. The unobstructed wave has this one.
    pub fresnel_phase: Phase,
    /// `1/W²` for a beam of waist `W`, and zero for light of even amplitude.
    pub beam_decay: f64,
}

impl Optics {
    pub fn new(settings: &Propagator) -> Result<Self, Error> {
        let light = &settings.light;
        light.check()?;
        let wavelength = settings.shortest_wavelength.ok_or(Error::Missing(
            "give the shortest wavelength and the distance, or λz",
        ))?;
        if settings.distance.is_none() && light.has_phase() {
            return Err(Error::Missing(
                "a tilt, a point source or a lens needs the wavelength and the distance, \
                 not only λz",
            ));
        }
        let distance = settings.distance.unwrap_or(1.0);
        check_length("distance", distance)?;
        check_length("wavelength", wavelength)?;

        let origin = settings.screen.bounds(&settings.cancellation)?.center();
        let fresnel_phase = Phase::new(light, distance, origin, 1.0);
        let phase = if settings.model == Model::Fraunhofer {
            Phase::new(light, distance, origin, 0.0)
        } else {
            fresnel_phase
        };
        Ok(Self {
            origin,
            distance,
            shortest_lambda_z: wavelength * distance,
            phase,
            fresnel_phase,
            beam_decay: light.beam_waist.powi(-2),
        })
    }

    /// The wavelength that makes `lambda_z`.
    pub fn wavelength(&self, lambda_z: f64) -> f64 {
        lambda_z / self.distance
    }

    /// Whether the light is a Gaussian beam.
    pub fn has_beam(&self) -> bool {
        self.beam_decay > 0.0
    }

    /// The beam's waist, which is infinite for light of even amplitude.
    pub fn waist(&self) -> f64 {
        self.beam_decay.sqrt().recip()
    }

    /// The beam's amplitude at `x`.
    #[inline]
    pub fn beam(&self, x: Point) -> f64 {
        let from_axis = x + self.origin;
        (-self.beam_decay * from_axis.dot(from_axis)).exp()
    }

    /// The factor of that amplitude that belongs to one axis, at the coordinate `x`.
    #[inline]
    pub fn beam_along(&self, axis: usize, x: f64) -> f64 {
        let from_axis = x + coordinate(self.origin, axis);
        (-self.beam_decay * from_axis.powi(2)).exp()
    }

    /// The factor of the incident wave that belongs to one axis, at the coordinate `x`. Each axis
    /// takes half of the piston.
    pub fn light_along(&self, axis: usize, lambda_z: f64, x: f64) -> Complex64 {
        let phase = &self.fresnel_phase;
        let shift = coordinate(phase.shift, axis);
        let area = x * (x * phase.curvature + 2.0 * shift) + phase.piston / 2.0;
        cis(area / (2.0 * lambda_z)) * self.beam_along(axis, x)
    }

    /// The frequency beyond which the beam's spectrum, `exp(−(πWk)²)`, is below `tolerance`.
    pub fn beam_bandwidth(&self, tolerance: f64) -> f64 {
        (-tolerance.ln() * self.beam_decay).sqrt() / PI
    }

    /// `Q = M + iλz/πW²`. A beam's `exp(−|x|²/W²)` is a chirp of imaginary rate, so it enters every
    /// formula as an imaginary part of the magnification. The beam widens by the factor `|Q|`.
    pub fn complex_magnification(&self, phase: &Phase, lambda_z: f64) -> Complex64 {
        Complex64::new(phase.magnification, lambda_z * self.beam_decay / PI)
    }

    /// The paraxial field at `target` with no screen:
    ///
    /// `exp(iπ(|ξ|² − |ξ − shift|²/Q + piston)/λz) / Q`.
    ///
    /// At a focus with no beam that is a spike of no width, and zero is returned.
    pub fn unobstructed_wave(&self, phase: &Phase, lambda_z: f64, target: Point) -> Complex64 {
        let q = self.complex_magnification(phase, lambda_z);
        if q == Complex64::ZERO {
            return q;
        }
        let q_less_1 = Complex64::new(phase.curvature, q.im);
        let exponent_along = |axis: usize| {
            let target = coordinate(target, axis);
            // The beam is centred on the axis, not on the origin. That gives the shift and the
            // piston imaginary parts too.
            let origin = coordinate(self.origin, axis);
            let shift = Complex64::new(coordinate(phase.shift, axis), q.im * origin);
            let beam_piston = Complex64::new(0.0, q.im * origin * origin);
            // ξ² − (ξ − shift)²/Q, in a form where nothing large cancels when Q is near 1.
            (q_less_1 * (target * target) + shift * (2.0 * target - shift)) / q + beam_piston
        };
        let exponent = exponent_along(X) + exponent_along(Y) + phase.piston;
        cis(exponent.re / (2.0 * lambda_z)) * (-PI * exponent.im / lambda_z).exp() / q
    }
}

/// `R²/λz` at the shortest wavelength, where `R` is the screen's radius. That is slow to find.
pub(crate) fn fresnel_number(settings: &Propagator) -> Result<f64, Error> {
    let lambda_z = Optics::new(settings)?.shortest_lambda_z;
    let radius = settings.screen.radius(&settings.cancellation)?;
    Ok(radius.powi(2) / lambda_z)
}
