//! What falls on the screen.

use arago_quadrature::Point;

use crate::error::{Error, LEAST_LENGTH, check_length, require};

/// The incident wave `g(x)`: a unit plane wave, times any of four factors.
///
/// ```
/// use arago_fresnel::{Light, Point, Propagator, Shape};
///
/// // A lens of radius R gathers the amplitude πR²/λF at its focus.
/// let plan = Propagator::aperture(&Shape::disc(1e-3)?)
///     .light(Light::plane().focal_length(2.0))
///     .distance(2.0)
///     .shortest_wavelength(500e-9)
///     .plan(&[Point::ZERO])?;
/// let peak = plan.field(500e-9)?[0].norm();
///
/// assert!((peak - std::f64::consts::PI).abs() < 1e-8);
/// # Ok::<(), arago_fresnel::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    pub(crate) tilt: Point,
    pub(crate) source_distance: f64,
    pub(crate) focal_length: f64,
    pub(crate) beam_waist: f64,
}

impl Default for Light {
    fn default() -> Self {
        Self::plane()
    }
}

impl Light {
    /// `g = 1`.
    pub fn plane() -> Self {
        Self {
            tilt: Point::ZERO,
            source_distance: f64::INFINITY,
            focal_length: f64::INFINITY,
            beam_waist: f64::INFINITY,
        }
    }

    /// Multiplies by `exp(2πi α·x/λ)`, which moves the shadow by `+αz`.
    #[must_use]
    pub fn tilt(self, alpha: impl Into<Point>) -> Self {
        Self {
            tilt: alpha.into(),
            ..self
        }
    }

    /// Multiplies by `exp(iπ|x|²/λD)`: a point source on the axis, at the distance `D` before
    /// the screen.
    #[must_use]
    pub fn source_distance(self, distance: f64) -> Self {
        Self {
            source_distance: distance,
            ..self
        }
    }

    /// Multiplies by `exp(−iπ|x|²/λF)`: a thin lens, which diverges if `F` is negative.
    #[must_use]
    pub fn focal_length(self, length: f64) -> Self {
        Self {
            focal_length: length,
            ..self
        }
    }

    /// Multiplies by `exp(−|x|²/W²)`: a Gaussian beam with its waist at the screen.
    #[must_use]
    pub fn beam_waist(self, waist: f64) -> Self {
        Self {
            beam_waist: waist,
            ..self
        }
    }

    /// Whether it is a plane wave, which may be tilted.
    pub(crate) fn is_plane(&self) -> bool {
        *self == Self::plane().tilt(self.tilt)
    }

    /// Whether it has a tilt, a source or a lens. Their phases depend on λ itself, not on λz.
    pub(crate) fn has_phase(&self) -> bool {
        *self != Self::plane().beam_waist(self.beam_waist)
    }

    /// Refuses a factor that is out of range. An infinite length stands for no factor.
    pub(crate) fn check(&self) -> Result<(), Error> {
        check_tilt(self.tilt)?;
        require(
            self.focal_length.abs() >= LEAST_LENGTH,
            "focal length",
            self.focal_length,
            "a number other than zero",
        )?;
        if self.source_distance != f64::INFINITY {
            check_length("source distance", self.source_distance)?;
        }
        if self.beam_waist != f64::INFINITY {
            check_length("beam waist", self.beam_waist)?;
        }
        Ok(())
    }
}

/// A tilt is really the sine of an angle, so a wave whose tilt is 1 or more does not travel.
pub(crate) fn check_tilt(tilt: Point) -> Result<(), Error> {
    let angle = tilt.norm();
    require(angle < 1.0, "tilt", angle, "less than one radian")
}
