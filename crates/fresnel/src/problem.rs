//! The settings and the targets, checked and moved to the middle of the shape.
//!
//! From here on, a position is measured from that middle, which is `optics.origin`, unless its name
//! or its comment says "from the axis". The caller's own points are measured from the axis.

use arago_nufft::{Nufft, Points};
use arago_numerics::Cancellation;
use arago_quadrature::{Bounds, Point, Shape};
use num_complex::Complex64;

use crate::budget::Budget;
use crate::error::{Error, GREATEST_LENGTH, require};
use crate::optics::Optics;
use crate::propagator::{Progress, Propagator};
use crate::screen::{Role, Screen};
use crate::targets::{CheckedTargets, Targets};

/// The limit on an illumination's bandwidth, per metre: one cycle in the least length allowed.
const GREATEST_BANDWIDTH: f64 = 1e40;
/// A wavelength may fall short of the shortest by this fraction, as rounding may make it.
const WAVELENGTH_SLACK: f64 = 1e-12;

/// All that a method needs to know.
#[derive(Clone, Debug)]
pub(crate) struct Problem<'a> {
    /// The settings as the caller gave them. A method takes its tolerance from `budget` and its
    /// screen from `screen`, never from here.
    pub settings: Propagator,
    pub optics: Optics,
    pub budget: Budget,
    /// The screen, about its own middle.
    pub screen: Screen,
    pub screen_bounds: Bounds,
    targets: CheckedTargets<'a>,
    pub target_bounds: Bounds,
    /// The limit in force, in bytes.
    pub memory_limit: f64,
}

impl<'a> Problem<'a> {
    pub fn new(settings: &Propagator, targets: Targets<'a>) -> Result<Self, Error> {
        let cancellation = &settings.cancellation;
        cancellation.check()?;
        let optics = Optics::new(settings)?;
        check_tolerance(settings.tolerance)?;
        check_illumination(settings)?;
        check_model(settings)?;

        let targets = CheckedTargets::new(targets, cancellation)?;
        let screen = settings.screen.translated(-optics.origin);
        Ok(Self {
            settings: settings.clone(),
            optics,
            budget: Budget::new(settings, &optics)?,
            screen_bounds: screen.bounds(cancellation)?,
            screen,
            target_bounds: targets.bounds(optics.origin, cancellation)?,
            targets,
            memory_limit: settings.limit_in_force(),
        })
    }

    /// The same problem with its own copy of scattered targets.
    pub fn into_owned(self) -> Result<Problem<'static>, Error> {
        let targets = self.targets.clone().into_owned(self.cancellation())?;
        Ok(self.with_targets(targets))
    }

    /// The same problem at other targets. It keeps `target_bounds`, so they must lie in that box.
    pub fn with_targets(self, targets: CheckedTargets<'_>) -> Problem<'_> {
        Problem {
            targets,
            settings: self.settings,
            optics: self.optics,
            budget: self.budget,
            screen: self.screen,
            screen_bounds: self.screen_bounds,
            target_bounds: self.target_bounds,
            memory_limit: self.memory_limit,
        }
    }

    /// The targets as the caller gave them, measured from the axis.
    pub fn targets(&self) -> Targets<'_> {
        self.targets.get()
    }

    pub fn target_count(&self) -> usize {
        self.targets().count()
    }

    /// The memory that is not a plan's to use while it computes `field_count` fields: what the
    /// caller holds, and every field but one.
    pub fn reserved_bytes(&self, field_count: usize) -> f64 {
        let other_values = self.target_count() as f64 * field_count.saturating_sub(1) as f64;
        self.settings.held_bytes + size_of::<Complex64>() as f64 * other_values
    }

    /// What the memory limit leaves to a plan and one of its fields.
    pub fn room(&self) -> f64 {
        self.memory_limit - self.reserved_bytes(self.settings.fields_at_once)
    }

    /// Scattered targets as a transform takes them, measured from the axis.
    pub fn nufft_points(&self) -> Result<Points<'_, 2>, Error> {
        self.targets.nufft_points(self.cancellation())
    }

    /// The middle of the targets, about which Fourier sums are taken.
    pub fn pivot(&self) -> Point {
        match self.targets() {
            Targets::Grid(grid) => grid.center - self.optics.origin,
            // A transform takes scattered targets, and so their pivot, from the axis. The factors
            // around it must use the very same point, with the rounding of that round trip.
            Targets::Points(_) => self.pivot_from_axis() - self.optics.origin,
        }
    }

    /// The pivot of scattered targets, measured from the axis as they are.
    pub fn pivot_from_axis(&self) -> Point {
        self.target_bounds.center() + self.optics.origin
    }

    /// The box of every `ξ − x`: the sideways steps from a point of the screen to a target.
    pub fn separations(&self) -> Bounds {
        self.separations_from(self.screen_bounds)
    }

    /// The same from a `part` of the screen.
    pub fn separations_from(&self, part: Bounds) -> Bounds {
        Bounds {
            min: self.target_bounds.min - part.max,
            max: self.target_bounds.max - part.min,
        }
    }

    /// The shape about its own middle, for a method that has objected to a screen without one.
    pub fn shape(&self) -> Result<&Shape, Error> {
        let missing = Error::Missing("this method needs a shape");
        self.screen.shape().ok_or(missing)
    }

    pub fn is_paraxial(&self) -> bool {
        self.settings.model.is_paraxial()
    }

    pub fn is_occulter(&self) -> bool {
        self.settings.role == Role::Occulter
    }

    /// The caller's illumination at one wavelength, as a function of position, if there is one.
    pub fn illumination(&self, lambda_z: f64) -> Option<impl Fn(Point) -> Complex64 + Sync> {
        let illumination = self.settings.illumination.as_ref()?;
        let origin = self.optics.origin;
        let wavelength = self.optics.wavelength(lambda_z);
        Some(move |x: Point| (illumination.factor)(x + origin, wavelength))
    }

    /// The bandwidth of the caller's illumination, or zero.
    pub fn illumination_bandwidth(&self) -> f64 {
        let illumination = self.settings.illumination.as_ref();
        illumination.map_or(0.0, |illumination| illumination.bandwidth)
    }

    /// λz at `wavelength`, which a rule for this problem must serve.
    pub fn lambda_z(&self, wavelength: f64) -> Result<f64, Error> {
        let lambda_z = wavelength * self.optics.distance;
        let least_lambda_z = self.optics.shortest_lambda_z * (1.0 - WAVELENGTH_SLACK);
        require(
            lambda_z >= least_lambda_z && wavelength <= GREATEST_LENGTH,
            "wavelength",
            wavelength,
            "finite, and no shorter than the plan's shortest",
        )?;
        Ok(lambda_z)
    }

    /// The settings of this problem's NUFFTs. The planner has counted their memory already.
    pub fn nufft(&self) -> Nufft {
        Nufft::new(self.budget.transform_error()).memory_limit(u64::MAX)
    }

    pub fn cancellation(&self) -> &Cancellation {
        &self.settings.cancellation
    }

    /// Reports that `share` of one field is done.
    pub fn advance(&self, share: f64) {
        if let Some(Progress(advance)) = &self.settings.progress {
            advance(share);
        }
    }
}

fn check_tolerance(tolerance: f64) -> Result<(), Error> {
    let is_in_range = tolerance > 0.0 && tolerance <= 0.1;
    require(
        is_in_range,
        "tolerance",
        tolerance,
        "above 0 and at most 0.1",
    )
}

fn check_illumination(settings: &Propagator) -> Result<(), Error> {
    let Some(illumination) = &settings.illumination else {
        return Ok(());
    };
    require(
        (0.0..GREATEST_BANDWIDTH).contains(&illumination.bandwidth),
        "bandwidth",
        illumination.bandwidth,
        "finite, and 0 or more",
    )?;
    if settings.role == Role::Occulter && illumination.unobstructed.is_none() {
        return Err(Error::Missing(
            "an occulter in a custom illumination needs its unobstructed wave",
        ));
    }
    Ok(())
}

/// Refuses what only a paraxial model can serve.
fn check_model(settings: &Propagator) -> Result<(), Error> {
    if settings.model.is_paraxial() {
        return Ok(());
    }
    if settings.distance.is_none() {
        return Err(Error::Missing(
            "the angular spectrum needs the wavelength and the distance, not only λz",
        ));
    }
    // An occulter's field needs the unobstructed wave, which is exact for few kinds of light.
    let is_wave_known = settings.light.is_plane() || settings.illumination.is_some();
    if settings.role == Role::Occulter && !is_wave_known {
        return Err(Error::Missing(
            "in the angular spectrum an occulter needs a plane wave; for other light, \
             use a wide aperture with the occulter as its hole",
        ));
    }
    Ok(())
}
