//! What falls on the screen.

use std::fmt;
use std::sync::Arc;

use arago_quadrature::Point;
use num_complex::Complex64;

use crate::error::{Error, check_positive, require};

/// The incident wave `g(x)`: a unit plane wave, times any of four factors.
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

    /// Multiplies by `exp(iπ|x|²/λD)`: a point source on the axis, at the distance `D` before the screen.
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

    pub(crate) fn check(&self) -> Result<(), Error> {
        require(
            self.tilt.norm() < 1.0,
            "tilt",
            self.tilt.norm(),
            "less than one radian",
        )?;
        require(
            self.focal_length.abs() >= 1e-40,
            "focal length",
            self.focal_length,
            "a number other than zero",
        )?;
        let positive = [
            ("source distance", self.source_distance),
            ("beam waist", self.beam_waist),
        ];
        positive
            .into_iter()
            .filter(|(_, value)| *value != f64::INFINITY)
            .try_for_each(|(name, value)| check_positive(name, value))
    }
}

type Wave = Arc<dyn Fn(Point, f64) -> Complex64 + Send + Sync>;

/// Any smooth complex factor of the incident wave, such as an apodizer or an aberration.
#[derive(Clone)]
pub struct Illumination {
    pub(crate) factor: Wave,
    pub(crate) bandwidth: f64,
    pub(crate) unobstructed: Option<Wave>,
}

impl Illumination {
    /// The factor `factor(point, wavelength)`, of magnitude about 1 or less.
    ///
    /// Its spectrum must be negligible beyond `bandwidth` cycles per metre along each axis, at every
    /// wavelength, within the shape's bounding box. [`Method::Grid`](crate::Method::Grid) also samples
    /// it well outside that box, so the planner leaves that method to be asked for by name.
    pub fn new(
        factor: impl Fn(Point, f64) -> Complex64 + Send + Sync + 'static,
        bandwidth: f64,
    ) -> Self {
        Self {
            factor: Arc::new(factor),
            bandwidth,
            unobstructed: None,
        }
    }

    /// Gives the whole field `wave(target, wavelength)` that arrives with no screen. An occulter needs it.
    #[must_use]
    pub fn unobstructed(
        self,
        wave: impl Fn(Point, f64) -> Complex64 + Send + Sync + 'static,
    ) -> Self {
        Self {
            unobstructed: Some(Arc::new(wave)),
            ..self
        }
    }
}

impl fmt::Debug for Illumination {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Illumination of bandwidth {}", self.bandwidth)
    }
}
