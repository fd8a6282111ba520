//! The settings of a propagation.

use std::fmt;
use std::sync::Arc;

use arago_numerics::Cancellation;
use arago_quadrature::{ArealRule, Bounds, Point, Shape};
use num_complex::Complex64;

use crate::engine::Chirps;
use crate::optics::Optics;
use crate::problem::Problem;
use crate::{Choice, Error, Grid, Illumination, Light, Method, Plan, Targets, planner};

/// The approximation that is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The paraxial integral.
    #[default]
    Fresnel,
    /// The same without the factor `exp(iπ|x|²/λz)` across the shape.
    Fraunhofer,
    /// The Rayleigh–Sommerfeld integral of the first kind, which is not paraxial and includes evanescent waves.
    /// It needs the wavelength and the distance. An occulter needs a plane wave, which may be tilted.
    AngularSpectrum,
}

/// What diffracts the light. It is made from a `&Shape` or an `&ArealRule`.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(
    clippy::large_enum_variant,
    reason = "a propagator holds one, and it is nearly always the shape"
)]
pub enum Screen {
    /// A shape, for which the plan makes its own rule.
    Shape(Shape),
    /// The caller's own nodes and weights. The tolerance then binds the transform alone.
    Rule(ArealRule),
}

impl Screen {
    /// The greatest distance from the axis, or from the screen's middle if the axis misses its box.
    pub(crate) fn radius(&self) -> f64 {
        let center = self.bounds().center();
        let half = self.bounds().size() * 0.5;
        let is_on_axis = center.x.abs() <= half.x && center.y.abs() <= half.y;
        let shift = if is_on_axis { Point::ZERO } else { -center };
        match self {
            Self::Shape(shape) => shape.translated(shift).radius(),
            Self::Rule(rule) => {
                let mut radius = 0.0;
                rule.for_each(|node, _| radius = (node + shift).norm().max(radius));
                radius
            }
        }
    }

    pub(crate) fn bounds(&self) -> Bounds {
        match self {
            Self::Shape(shape) => shape.bounds(),
            Self::Rule(rule) if rule.node_count() == 0 => Bounds::around([Point::ZERO]),
            Self::Rule(rule) => {
                let mut bounds = Bounds::EMPTY;
                rule.for_each(|point, _| bounds = bounds.union(Bounds::around([point])));
                bounds
            }
        }
    }
}

impl From<&Shape> for Screen {
    fn from(shape: &Shape) -> Self {
        // Measured before it is copied, the shape keeps its measures for the next plan.
        shape.bounds();
        Self::Shape(shape.clone())
    }
}

impl From<&ArealRule> for Screen {
    fn from(rule: &ArealRule) -> Self {
        Self::Rule(rule.clone())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Aperture,
    Occulter,
}

#[derive(Clone)]
pub(crate) struct Progress(pub Arc<dyn Fn(f64) + Send + Sync>);

impl fmt::Debug for Progress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Progress")
    }
}

/// Some settings of a [`Propagator`], for code that builds on one that it is given.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The distance, unless only λz is known.
    pub distance: Option<f64>,
    /// The tolerance.
    pub tolerance: f64,
    /// The incident wave.
    pub light: Light,
    /// Its tilt.
    pub tilt: Point,
    /// The memory limit, if one was set.
    pub memory_limit: Option<u64>,
}

/// Collects the settings of a propagation, and makes a [`Plan`] of them.
#[derive(Clone, Debug)]
pub struct Propagator {
    pub(crate) screen: Screen,
    pub(crate) role: Role,
    pub(crate) distance: Option<f64>,
    pub(crate) shortest_wavelength: Option<f64>,
    pub(crate) tolerance: f64,
    pub(crate) light: Light,
    pub(crate) illumination: Option<Illumination>,
    pub(crate) model: Model,
    pub(crate) method: Method,
    pub(crate) node_counts: Option<[usize; 2]>,
    pub(crate) memory_limit: Option<u64>,
    pub(crate) time_limit: f64,
    pub(crate) progress: Option<Progress>,
    pub(crate) cancellation: Cancellation,
}

impl Propagator {
    /// Light passes through the shape.
    pub fn aperture(screen: impl Into<Screen>) -> Self {
        Self {
            screen: screen.into(),
            role: Role::Aperture,
            distance: None,
            shortest_wavelength: None,
            tolerance: 1e-8,
            light: Light::plane(),
            illumination: None,
            model: Model::Fresnel,
            method: Method::Auto,
            node_counts: None,
            memory_limit: None,
            time_limit: 4.0 * 3600.0,
            progress: None,
            cancellation: Cancellation::new(),
        }
    }

    /// The shape blocks the light.
    pub fn occulter(screen: impl Into<Screen>) -> Self {
        Self {
            role: Role::Occulter,
            ..Self::aperture(screen)
        }
    }

    /// Puts another screen in the same light.
    #[must_use]
    pub fn screen(self, screen: impl Into<Screen>) -> Self {
        Self {
            screen: screen.into(),
            ..self
        }
    }

    /// Sets the distance `z` from the screen to the targets.
    #[must_use]
    pub fn distance(self, distance: f64) -> Self {
        Self {
            distance: Some(distance),
            ..self
        }
    }

    /// Sets the shortest wavelength. The plan serves that one, and every longer one.
    #[must_use]
    pub fn shortest_wavelength(self, wavelength: f64) -> Self {
        Self {
            shortest_wavelength: Some(wavelength),
            ..self
        }
    }

    /// Sets the least product λz, in m², in place of a distance and a wavelength. Wherever the plan
    /// takes a wavelength, it then takes that product. The light can have no tilt, source or lens.
    #[must_use]
    pub fn lambda_z(self, lambda_z: f64) -> Self {
        Self {
            distance: None,
            shortest_wavelength: Some(lambda_z),
            ..self
        }
    }

    /// Sets the largest absolute error of the field at any target, at most 0.1. The default is 1e-8.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the incident wave. The default is a plane wave along the axis.
    #[must_use]
    pub fn light(self, light: Light) -> Self {
        Self { light, ..self }
    }

    /// Multiplies the incident wave by a factor of the caller's own.
    #[must_use]
    pub fn illumination(self, illumination: Illumination) -> Self {
        Self {
            illumination: Some(illumination),
            ..self
        }
    }

    /// Sets the approximation.
    #[must_use]
    pub fn model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// Sets the method, which the planner otherwise picks.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the node counts by hand, as [`ArealRule::with_counts`] takes them. The tolerance then binds the transform alone.
    #[must_use]
    pub fn node_counts(self, along: usize, radial: usize) -> Self {
        Self {
            node_counts: Some([along, radial]),
            ..self
        }
    }

    /// Sets the most memory that one field may take, itself included. The default is [`available_memory`](crate::available_memory).
    #[must_use]
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self {
            memory_limit: Some(bytes),
            ..self
        }
    }

    /// Refuses plans whose fields would each take more than about this much processor time. The default is four hours.
    #[must_use]
    pub fn time_limit(self, seconds: f64) -> Self {
        Self {
            time_limit: seconds,
            ..self
        }
    }

    /// Has `advance(share)` called, from any thread, as work is done. The shares of one field add up to 1.
    #[must_use]
    pub fn on_progress(self, advance: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self {
            progress: Some(Progress(Arc::new(advance))),
            ..self
        }
    }

    /// Stops the work with [`Error::Cancelled`] once `cancellation` is raised.
    ///
    /// Plans keep the flag, and a flag is never lowered, so a cancelled plan stays cancelled.
    #[must_use]
    pub fn cancellation(self, cancellation: Cancellation) -> Self {
        Self {
            cancellation,
            ..self
        }
    }

    /// The flag that stops the work, for loops that build on this propagator.
    #[doc(hidden)]
    pub fn cancellation_flag(&self) -> &Cancellation {
        &self.cancellation
    }

    /// The Fresnel number `R²/λz`, at the shortest wavelength.
    ///
    /// `R` is the screen's greatest distance from the axis, or from its own middle if the axis
    /// misses its bounding box.
    ///
    /// # Errors
    /// If the distance, the wavelength or the light is missing or out of range.
    pub fn fresnel_number(&self) -> Result<f64, Error> {
        let lambda_z = Optics::new(self)?.shortest_lambda_z;
        Ok(self.screen.radius().powi(2) / lambda_z)
    }

    /// The settings so far.
    pub fn settings(&self) -> Settings {
        let Self {
            distance,
            tolerance,
            light,
            memory_limit,
            ..
        } = *self;
        Settings {
            distance,
            tolerance,
            light,
            tilt: light.tilt,
            memory_limit,
        }
    }

    /// A grid that frames the shadow and its first fringes, for wavelengths up to `longest_wavelength`.
    ///
    /// # Errors
    /// If the distance, the wavelength or the light is missing or out of range.
    pub fn framing(
        &self,
        columns: usize,
        rows: usize,
        longest_wavelength: f64,
    ) -> Result<Grid, Error> {
        let (center, half_size) =
            Optics::new(self)?.frame(self.screen.bounds(), longest_wavelength);
        let pitch = |half: f64, count: usize| {
            if count > 1 || columns == rows {
                2.0 * half / count as f64
            } else {
                0.0
            }
        };
        Ok(Grid::new(columns, rows)
            .pitch(pitch(half_size.x, columns).max(pitch(half_size.y, rows)))
            .center(center))
    }

    /// The field at `points` with no screen.
    ///
    /// # Errors
    /// If a setting is missing or out of range, or that field is not known for the light.
    pub fn unobstructed(&self, wavelength: f64, points: &[Point]) -> Result<Vec<Complex64>, Error> {
        let problem = Problem::new(
            &Self {
                role: Role::Occulter,
                ..self.clone()
            },
            points.into(),
        )?;
        let mut field = vec![Complex64::ZERO; points.len()];
        Chirps::new(&problem, wavelength * problem.optics.distance).complement(0, &mut field);
        Ok(field)
    }

    /// A bound on the field's spatial frequencies within `region` of the targets' plane, in cycles per metre along each axis.
    ///
    /// # Errors
    /// If a setting is missing or out of range.
    pub fn bandwidth(&self, region: Bounds) -> Result<f64, Error> {
        Ok(Problem::new(self, (&[region.min, region.max]).into())?.field_bandwidth())
    }

    /// What [`plan`](Self::plan) would do, found without building anything large.
    ///
    /// # Errors
    /// As for `plan`.
    pub fn choice<'a>(&self, targets: impl Into<Targets<'a>>) -> Result<Choice, Error> {
        planner::choose(&Problem::new(self, targets.into())?)
    }

    /// Builds the rule for these targets.
    ///
    /// # Errors
    /// If a setting is missing or out of range, the method cannot serve the light, or the work is over
    /// the memory or time limit.
    pub fn plan<'a>(&self, targets: impl Into<Targets<'a>>) -> Result<Plan<'a>, Error> {
        Plan::new(Problem::new(self, targets.into())?)
    }
}
