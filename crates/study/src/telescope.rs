//! A round pupil, and the rule that integrates over it.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use arago_fresnel::{ArealRule, Bounds, Complex64, Point, Propagator, Shape};
use arago_numerics::{gauss_legendre, try_with_capacity};
use arago_quadrature::Band;

use crate::bessel::highest_bessel_order;
use crate::error::Error;
use crate::pointwise::BLOCK;

/// A rule with more nodes than this means that the telescope and the shade are at very different
/// scales.
const MOST_NODES: f64 = 5e7;
/// The widest obscuration, over the telescope's diameter. The pupil is the difference of two discs,
/// so a thinner ring would lose its digits.
const MOST_OBSCURATION: f64 = 0.99;
/// The square of a field's rounding. No rule for an intensity gains from a smaller error.
const LEAST_TOLERANCE: f64 = 1e-32;
/// A node of a pupil with its weight.
const NODE_BYTES: f64 = 24.0;

/// A round telescope on the axis, with or without a central obscuration.
///
/// ```
/// use arago_study::Telescope;
///
/// let telescope = Telescope::new(2.4)?.obscuration(0.7)?;
/// assert!(telescope.obscuration(2.4).is_err());
/// # Ok::<(), arago_study::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Telescope {
    diameter: f64,
    obscuration: f64,
}

/// Nodes on a pupil, with weights that add up to 1, so that a weighted sum is a mean.
#[derive(Clone, Debug)]
pub(crate) struct Pupil {
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
}

impl Pupil {
    pub fn bytes(&self) -> f64 {
        NODE_BYTES * self.points.len() as f64
    }

    /// The mean of `|u|²`, for a field at the nodes.
    pub fn mean_intensity(&self, field: &[Complex64]) -> f64 {
        let terms = field.iter().zip(&self.weights);
        let mean: f64 = terms.map(|(u, weight)| u.norm_sqr() * weight).sum();
        // An obscuration has negative weights, which can take a mean near zero below it.
        mean.max(0.0)
    }
}

/// A pupil whose nodes lie on circles, at the angles `2π·j/angle_count` on each in turn.
#[derive(Clone, Debug)]
pub(crate) struct Rings {
    pub radii: Vec<f64>,
    pub angle_count: usize,
    /// The radius of the pupil.
    pub outer: f64,
}

impl Rings {
    pub fn point_count(&self) -> usize {
        self.radii.len() * self.angle_count
    }
}

impl Telescope {
    /// A clear pupil of this diameter, in metres.
    ///
    /// # Errors
    /// If the diameter is not positive.
    pub fn new(diameter: f64) -> Result<Self, Error> {
        if Shape::disc(diameter / 2.0).is_err() {
            return Err(Error::Instrument(format!(
                "the telescope's diameter is {diameter}; it must be positive"
            )));
        }
        Ok(Self {
            diameter,
            obscuration: 0.0,
        })
    }

    /// Sets the diameter of the obscuration, in metres.
    ///
    /// # Errors
    /// Unless it is at least 0, and less than 99% of the telescope's.
    pub fn obscuration(self, diameter: f64) -> Result<Self, Error> {
        if !(0.0..MOST_OBSCURATION * self.diameter).contains(&diameter) {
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

    /// A rule for frequencies up to `bandwidth` cycles per metre along each axis, within the memory
    /// limit of `propagator` and under its cancellation.
    ///
    /// It is the rule of the whole disc less that of the obscuration, so it follows both edges
    /// exactly.
    pub(crate) fn pupil(
        &self,
        bandwidth: f64,
        tolerance: f64,
        propagator: &Propagator,
    ) -> Result<Pupil, Error> {
        let cancellation = propagator.cancellation_flag();
        let mut signed_rules = Vec::new();
        for (diameter, sign) in [(self.diameter, 1.0), (self.obscuration, -1.0)] {
            if diameter > 0.0 {
                cancellation.check()?;
                let rule = disc_rule(diameter, bandwidth, tolerance)?;
                signed_rules.push((rule, sign));
            }
        }

        let count = signed_rules.iter().map(|(rule, _)| rule.node_count()).sum();
        propagator
            .clone()
            .beside(NODE_BYTES * count as f64)
            .spare_bytes()?;
        let mut points = try_with_capacity(count)?;
        let mut weights = try_with_capacity(count)?;

        let area = FRAC_PI_4 * (self.diameter.powi(2) - self.obscuration.powi(2));
        for (rule, sign) in signed_rules {
            for nodes in rule.batches(BLOCK) {
                cancellation.check()?;
                points.extend_from_slice(nodes.points());
                weights.extend(nodes.weights().iter().map(|weight| sign * weight / area));
            }
        }
        Ok(Pupil { points, weights })
    }

    /// A rule like that of [`pupil`](Self::pupil), for frequencies up to `bandwidth` in any
    /// direction. Its nodes lie on rings, by Gauss's rule along the radius and the trapezoid rule
    /// around it.
    pub(crate) fn ringed_pupil(
        &self,
        bandwidth: f64,
        tolerance: f64,
        propagator: &Propagator,
    ) -> Result<(Pupil, Rings), Error> {
        let inner = self.obscuration / 2.0;
        let outer = self.radius();
        let tolerance = tolerance.max(LEAST_TOLERANCE);
        // A wave has the harmonics Jₘ around a ring, and the Chebyshev terms Jₘ across the rings.
        // Each Gauss node integrates two terms, and the area adds one.
        let around = highest_bessel_order(TAU * bandwidth * outer, tolerance);
        let across = highest_bessel_order(PI * bandwidth * (outer - inner), tolerance);
        let ring_count = ((across + 1.0) / 2.0).ceil();
        if around * ring_count > MOST_NODES {
            return Err(too_many_fringes(bandwidth, self.diameter));
        }
        // FFTs are quick at multiples of eight.
        let angle_count = (around.ceil() as usize).next_multiple_of(8);
        let count = angle_count * ring_count as usize;
        propagator
            .clone()
            .beside(NODE_BYTES * count as f64)
            .spare_bytes()?;

        let mut points = try_with_capacity(count)?;
        let mut weights = try_with_capacity(count)?;
        let mut radii = Vec::new();
        for &(node, weight) in gauss_legendre(ring_count as usize).iter() {
            propagator.cancellation_flag().check()?;
            let radius = inner + (outer - inner) * (node + 1.0) / 2.0;
            let point = |step: usize| Point::polar(radius, TAU * step as f64 / angle_count as f64);
            points.extend((0..angle_count).map(point));
            let share = weight * radius / (inner + outer);
            weights.resize(points.len(), share / angle_count as f64);
            radii.push(radius);
        }
        let rings = Rings {
            radii,
            angle_count,
            outer,
        };
        Ok((Pupil { points, weights }, rings))
    }
}

fn disc_rule(diameter: f64, bandwidth: f64, tolerance: f64) -> Result<ArealRule, Error> {
    let disc = Shape::disc(diameter / 2.0)?;
    let band = Band::up_to(bandwidth);
    if ArealRule::estimate(&disc, &band) > MOST_NODES {
        return Err(too_many_fringes(bandwidth, diameter));
    }
    Ok(ArealRule::new(&disc, &band, tolerance)?)
}

fn too_many_fringes(bandwidth: f64, diameter: f64) -> Error {
    let fringes = bandwidth * diameter;
    Error::Instrument(format!(
        "about {fringes:.0e} fringes cross the pupil, which is too many; \
         check the units of the telescope, the tilt and the pixel scale"
    ))
}
