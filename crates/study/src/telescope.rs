//! A round pupil, and the rule that integrates over it.

use arago_fresnel::{ArealRule, Bounds, Point, Shape};
use arago_quadrature::Band;

use crate::Error;

/// A pupil rule with more nodes than this means that the telescope and the shade are at very different scales.
const MOST_NODES: f64 = 5e7;

/// A round telescope on the axis, with or without a central obscuration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Telescope {
    diameter: f64,
    obscuration: f64,
}

/// Nodes on a pupil, with weights that add up to 1.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pupil {
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
}

impl Telescope {
    /// A clear pupil of this diameter.
    ///
    /// # Errors
    /// If the diameter is not positive.
    pub fn new(diameter: f64) -> Result<Self, Error> {
        Shape::disc(diameter / 2.0).map_err(|_| {
            Error::Instrument(format!(
                "the telescope's diameter is {diameter}; it must be positive"
            ))
        })?;
        Ok(Self {
            diameter,
            obscuration: 0.0,
        })
    }

    /// Sets the diameter of the obscuration.
    ///
    /// # Errors
    /// Unless it is at least 0, and less than 99% of the telescope's.
    pub fn obscuration(self, diameter: f64) -> Result<Self, Error> {
        if !(0.0..0.99 * self.diameter).contains(&diameter) {
            return Err(Error::Instrument(format!(
                "the obscuration is {diameter} m across; it must be smaller than the telescope"
            )));
        }
        Ok(Self {
            obscuration: diameter,
            ..self
        })
    }

    pub(crate) fn radius(&self) -> f64 {
        self.diameter / 2.0
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::around([Point::ZERO]).widened(self.radius())
    }

    /// A rule for frequencies up to `bandwidth` along each axis. It follows the pupil's edges exactly.
    pub(crate) fn pupil(&self, bandwidth: f64, tolerance: f64) -> Result<Pupil, Error> {
        let (mut pupil, band) = (Pupil::default(), Band::up_to(bandwidth));
        let area = std::f64::consts::FRAC_PI_4 * (self.diameter.powi(2) - self.obscuration.powi(2));
        for (diameter, sign) in [(self.diameter, 1.0), (self.obscuration, -1.0)]
            .into_iter()
            .filter(|&(diameter, _)| diameter > 0.0)
        {
            let disc = Shape::disc(diameter / 2.0)?;
            if ArealRule::estimate(&disc, &band) > MOST_NODES {
                let fringes = bandwidth * diameter;
                return Err(Error::Instrument(format!(
                    "about {fringes:.0e} fringes cross the pupil, which is too many; check the units of the telescope, the tilt and the pixel scale"
                )));
            }
            ArealRule::new(&disc, &band, tolerance)?.for_each(|point, weight| {
                pupil.points.push(point);
                pupil.weights.push(sign * weight / area);
            });
        }
        Ok(pupil)
    }
}
