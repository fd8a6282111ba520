//! What a small change of the screen does to a field.
//!
//! The field is linear in the open area. So the change of the field is itself the field of an
//! aperture: what was opened, less what was closed. That is far cheaper than a second whole field,
//! and keeps the digits that the difference of two whole fields would lose.

use arago_numerics::Cancellation;
use arago_quadrature::{Point, Shape};

use crate::budget::CORRECTION_SHARE;
use crate::error::Error;
use crate::method::Method;
use crate::model::Model;
use crate::optics::Optics;
use crate::propagator::Propagator;
use crate::screen::{Role, Screen};

/// The error of a small change, relative to a bound on its own field.
const RELATIVE_ERROR: f64 = 1e-6;
/// A change asks for no less than this on its own account. By measurement, micron defects across a
/// 26 m shade have six digits at this tolerance, and under four at 5e-8.
const FINEST_TOLERANCE: f64 = 1e-12;

/// What opening the area `dx` of the screen adds to the field, for code that sums a change itself:
///
/// `exp(iπ(M|x|² − 2x·(ξ − shift) + |ξ|²)/λz − |x|²/W²)·dx/iλz`,
///
/// with `x` and `ξ` measured from the axis.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct ChangeKernel {
    /// 1 if the screen opens where its shape grows, and −1 if it closes there.
    pub sign: f64,
    /// `z`, unless only λz is known.
    pub distance: Option<f64>,
    /// λz at the shortest wavelength.
    pub shortest_lambda_z: f64,
    /// `M = 1 + z/D − z/F`.
    pub magnification: f64,
    /// The light's tilt times `z`.
    pub shift: Point,
    /// `1/W²` for a beam of waist `W`, and zero for light of even amplitude.
    pub beam_decay: f64,
    /// The share of the tolerance that a change may take. A relief may take as much again.
    pub tolerance: f64,
}

impl Propagator {
    /// The kernel, unless the model or the illumination gives it another form, or the caller has
    /// chosen how to integrate it.
    ///
    /// # Errors
    /// If the distance, the wavelength or the light is missing or out of range.
    #[doc(hidden)]
    pub fn change_kernel(&self) -> Result<Option<ChangeKernel>, Error> {
        let has_that_form = self.model == Model::Fresnel && self.illumination.is_none();
        let is_free = self.method == Method::Auto && self.node_counts.is_none();
        if !(has_that_form && is_free) {
            return Ok(None);
        }
        let optics = Optics::new(self)?;
        Ok(Some(ChangeKernel {
            sign: match self.role {
                Role::Aperture => 1.0,
                Role::Occulter => -1.0,
            },
            distance: self.distance,
            shortest_lambda_z: optics.shortest_lambda_z,
            magnification: optics.phase.magnification,
            shift: self.light.tilt * optics.distance,
            beam_decay: optics.beam_decay,
            tolerance: CORRECTION_SHARE * self.tolerance,
        }))
    }

    /// The propagator for what is added to the field when the screen goes from `earlier` to
    /// `later`, or `None` if they are the same.
    ///
    /// It integrates only the pieces that the two shapes do not share. So it costs little, and a
    /// defect far below the tolerance still gets its own digits. The sum with the field of
    /// `earlier` keeps the tolerance.
    ///
    /// ```
    /// use arago_fresnel::{Point, Propagator, Shape};
    ///
    /// let disc = Shape::disc(1.0)?;
    /// let pierced = disc.with_hole(Point::ZERO, 1e-4)?;
    /// let change = Propagator::occulter(&disc).lambda_z(0.1).change(&disc, &pierced).unwrap();
    /// let added = change.plan(&[Point::ZERO])?.field(0.1)?;
    ///
    /// // A pinhole lets through its area over λz.
    /// let expected = std::f64::consts::PI * 1e-8 / 0.1;
    /// assert!((added[0].norm() / expected - 1.0).abs() < 1e-4);
    /// # Ok::<(), arago_fresnel::Error>(())
    /// ```
    pub fn change(&self, earlier: &Shape, later: &Shape) -> Option<Self> {
        // Nobody else holds this flag, so the comparison always runs to its end.
        let change = self.change_cancellable(earlier, later, &Cancellation::new());
        change.ok().flatten()
    }

    /// [`change`](Self::change), until `cancellation` is raised.
    #[doc(hidden)]
    pub fn change_cancellable(
        &self,
        earlier: &Shape,
        later: &Shape,
        cancellation: &Cancellation,
    ) -> Result<Option<Self>, Error> {
        let opened = self.opened_between(earlier, later, cancellation)?;
        Ok(opened.map(|opened| self.of_opening(&opened)))
    }

    /// The signed region that opens when the screen goes from `earlier` to `later`, if any does.
    ///
    /// # Errors
    /// If the work is cancelled.
    #[doc(hidden)]
    pub fn opened_between(
        &self,
        earlier: &Shape,
        later: &Shape,
        cancellation: &Cancellation,
    ) -> Result<Option<Shape>, Error> {
        // An aperture opens where its shape grows, and an occulter where its shape shrinks.
        let opened = match self.role {
            Role::Aperture => later.change_from_cancellable(earlier, cancellation)?,
            Role::Occulter => earlier.change_from_cancellable(later, cancellation)?,
        };
        if let Some(opened) = &opened {
            // The first measuring of a shape is slow. It is done here, where it can be cancelled.
            opened.bounds_cancellable(cancellation)?;
        }
        Ok(opened)
    }

    /// The propagator of [`change`](Self::change), for a region from
    /// [`opened_between`](Self::opened_between).
    #[doc(hidden)]
    #[must_use]
    pub fn of_opening(&self, opened: &Shape) -> Self {
        // A field is at most the area over λz, and an area is less than the square of its
        // perimeter. A missing wavelength is left for the plan to refuse.
        let lambda_z = self.shortest_wavelength.unwrap_or(1.0) * self.distance.unwrap_or(1.0);
        let for_own_digits = RELATIVE_ERROR * opened.perimeter().powi(2) / lambda_z;
        let for_the_sum = CORRECTION_SHARE * self.tolerance;

        Self {
            screen: Screen::from(opened),
            role: Role::Aperture,
            tolerance: for_own_digits.max(FINEST_TOLERANCE).min(for_the_sum),
            // A method or counts that were chosen for the whole shape need not suit a sliver of it.
            method: Method::Auto,
            node_counts: None,
            ..self.clone()
        }
    }
}
