//! Light of the caller's own making.

use std::fmt;
use std::sync::Arc;

use arago_quadrature::Point;
use num_complex::Complex64;

/// A complex amplitude, as a function of a point and the wavelength.
type Wave = Arc<dyn Fn(Point, f64) -> Complex64 + Send + Sync>;

/// Any smooth complex factor of the incident wave, such as an apodizer or an aberration.
///
/// ```
/// use arago_fresnel::{Complex64, Illumination, Point, Propagator, Shape};
///
/// // Fringes of 500 cycles per metre, odd about the axis, leave the axis dark.
/// let fringes = |at: Point, _wavelength: f64| {
///     Complex64::from((std::f64::consts::TAU * 500.0 * at.x).sin())
/// };
/// let plan = Propagator::aperture(&Shape::disc(1e-3)?)
///     .illumination(Illumination::new(fringes, 500.0))
///     .distance(1.0)
///     .shortest_wavelength(500e-9)
///     .plan(&[Point::ZERO])?;
///
/// assert!(plan.field(500e-9)?[0].norm() < 1e-8);
/// # Ok::<(), arago_fresnel::Error>(())
/// ```
#[derive(Clone)]
pub struct Illumination {
    pub(crate) factor: Wave,
    pub(crate) bandwidth: f64,
    pub(crate) unobstructed: Option<Wave>,
}

impl Illumination {
    /// The factor `factor(point, wavelength)`, of magnitude about 1 or less.
    ///
    /// Its spectrum must be negligible beyond `bandwidth` cycles per metre along each axis, at
    /// every wavelength, within the shape's bounding box. [`Method::Grid`](crate::Method::Grid)
    /// also samples it well outside that box, so the planner leaves that method to be asked for by
    /// name.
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

    /// Gives the whole field `wave(target, wavelength)` that arrives with no screen. An occulter
    /// needs it.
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
