//! The settings of a propagation.
//!
//! This module only collects them. What a [`Propagator`] computes is in `plan`, `preview`, `change`
//! and `relief`.

use std::fmt;
use std::sync::Arc;

use arago_numerics::Cancellation;
use arago_quadrature::Point;

use crate::illumination::Illumination;
use crate::light::Light;
use crate::memory::available_memory;
use crate::method::Method;
use crate::model::Model;
use crate::screen::{Role, Screen};

/// It gives three digits of a shadow whose intensity is 1e-10.
const DEFAULT_TOLERANCE: f64 = 1e-8;
/// Four hours, in seconds. Longer work more likely comes from a wrong unit than from a wish.
const DEFAULT_TIME_LIMIT: f64 = 4.0 * 3600.0;

/// Node counts that the caller set by hand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeCounts {
    /// Along the boundary, or across each petal of an ideal starshade.
    pub along: usize,
    /// From the middle outward.
    pub radial: usize,
}

/// The caller's function that is told of each share of the work as it is done.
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

/// Collects the settings of a propagation, and makes a [`Plan`](crate::Plan) of them.
///
/// It needs the distance and the shortest wavelength, or their product. The rest have defaults.
///
/// ```
/// use arago_fresnel::{Point, Propagator, Shape};
///
/// // The spot of Arago: the middle of a disc's shadow is as bright as the light itself.
/// let disc = Propagator::occulter(&Shape::disc(2e-3)?)
///     .distance(1.0)
///     .shortest_wavelength(500e-9)
///     .tolerance(1e-10);
/// let field = disc.plan(&[Point::ZERO])?.field(500e-9)?;
///
/// assert!((field[0].norm() - 1.0).abs() < 1e-10);
/// assert!((disc.fresnel_number()? - 8.0).abs() < 1e-6);
/// # Ok::<(), arago_fresnel::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Propagator {
    pub(crate) screen: Screen,
    pub(crate) role: Role,
    /// `None` if only λz is known, which then stands in `shortest_wavelength`.
    pub(crate) distance: Option<f64>,
    pub(crate) shortest_wavelength: Option<f64>,
    pub(crate) tolerance: f64,
    pub(crate) light: Light,
    pub(crate) illumination: Option<Illumination>,
    pub(crate) model: Model,
    pub(crate) method: Method,
    pub(crate) node_counts: Option<NodeCounts>,
    pub(crate) memory_limit: Option<u64>,
    /// What the caller holds meanwhile, which counts against that limit.
    pub(crate) held_bytes: f64,
    /// How many fields a plan must leave room for.
    pub(crate) fields_at_once: usize,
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
            tolerance: DEFAULT_TOLERANCE,
            light: Light::plane(),
            illumination: None,
            model: Model::Fresnel,
            method: Method::Auto,
            node_counts: None,
            memory_limit: None,
            held_bytes: 0.0,
            fields_at_once: 1,
            time_limit: DEFAULT_TIME_LIMIT,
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

    /// Sets the least product λz, in m², in place of a distance and a wavelength. Wherever the
    /// plan takes a wavelength, it then takes that product. The light can have no tilt, source or
    /// lens.
    #[must_use]
    pub fn lambda_z(self, lambda_z: f64) -> Self {
        Self {
            distance: None,
            shortest_wavelength: Some(lambda_z),
            ..self
        }
    }

    /// Sets the largest absolute error of the field at any target, at most 0.1. The default is
    /// 1e-8.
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

    /// Sets the node counts by hand, as [`ArealRule::with_counts`](crate::ArealRule::with_counts)
    /// takes them. The tolerance then covers only the sum over these nodes. Whether they are enough
    /// is up to the caller.
    #[must_use]
    pub fn node_counts(self, along: usize, radial: usize) -> Self {
        Self {
            node_counts: Some(NodeCounts { along, radial }),
            ..self
        }
    }

    /// Sets the most memory that a plan and the fields of one call may take. The default is
    /// [`available_memory`](crate::available_memory). Near the limit, the work is done in pieces
    /// and on fewer threads.
    #[must_use]
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self {
            memory_limit: Some(bytes),
            ..self
        }
    }

    /// Counts so many more `bytes`, which the caller holds meanwhile, against the memory limit.
    #[doc(hidden)]
    #[must_use]
    pub fn beside(self, bytes: f64) -> Self {
        Self {
            held_bytes: self.held_bytes + bytes,
            ..self
        }
    }

    /// Has plans leave room for `count` fields at once, in place of one.
    #[doc(hidden)]
    #[must_use]
    pub fn fields_at_once(self, count: usize) -> Self {
        Self {
            fields_at_once: count,
            ..self
        }
    }

    /// Refuses plans whose fields would each take more than about this much processor time. The
    /// default is four hours.
    #[must_use]
    pub fn time_limit(self, seconds: f64) -> Self {
        Self {
            time_limit: seconds,
            ..self
        }
    }

    /// Has `advance(share)` called, from any thread, as work is done. The shares of one field add
    /// up to 1.
    #[must_use]
    pub fn on_progress(self, advance: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self {
            progress: Some(Progress(Arc::new(advance))),
            ..self
        }
    }

    /// Stops the work with [`Error::Cancelled`](crate::Error::Cancelled) soon after `cancellation`
    /// is raised, whether it is planning, a field or a check.
    ///
    /// Plans keep the flag, and a flag is never lowered, so a cancelled plan stays cancelled.
    ///
    /// ```
    /// use arago_fresnel::{Cancellation, Error, Grid, Propagator, Shape};
    ///
    /// let stop_button = Cancellation::new();
    /// let propagator = Propagator::aperture(&Shape::kite()).lambda_z(0.1);
    /// let plan = propagator.cancellation(stop_button.clone()).plan(Grid::square(8))?;
    ///
    /// stop_button.cancel();
    /// assert_eq!(plan.field(0.1).unwrap_err(), Error::Cancelled);
    /// # Ok::<(), Error>(())
    /// ```
    #[must_use]
    pub fn cancellation(self, cancellation: Cancellation) -> Self {
        Self {
            cancellation,
            ..self
        }
    }

    /// The memory limit, or its default.
    pub(crate) fn limit_in_force(&self) -> f64 {
        self.memory_limit.unwrap_or_else(available_memory) as f64
    }

    /// The flag that stops the work, for loops that build on this propagator.
    #[doc(hidden)]
    pub fn cancellation_flag(&self) -> &Cancellation {
        &self.cancellation
    }

    /// The settings so far.
    pub fn settings(&self) -> Settings {
        Settings {
            distance: self.distance,
            tolerance: self.tolerance,
            light: self.light,
            tilt: self.light.tilt,
            memory_limit: self.memory_limit,
        }
    }
}
