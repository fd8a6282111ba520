//! What a small change of the screen does to a field.
//!
//! The field is linear in the open area. So the change of the field is itself the field of an
//! aperture: what was opened, less what was closed. That is far cheaper than a second whole field,
//! and keeps the digits that the difference of two whole fields would lose.

use arago_numerics::Cancellation;
use arago_quadrature::Shape;

use crate::budget::CORRECTION_SHARE;
use crate::error::Error;
use crate::method::Method;
use crate::propagator::Propagator;
use crate::screen::{Role, Screen};

/// The error of a small change, relative to a bound on its own field.
const RELATIVE_ERROR: f64 = 1e-6;
/// A change asks for no less than this on its own account. By measurement, micron defects across a
/// 26 m shade have six digits at this tolerance, and under four at 5e-8.
const FINEST_TOLERANCE: f64 = 1e-12;

impl Propagator {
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
        // An aperture opens where its shape grows, and an occulter where its shape shrinks.
        let opened = match self.role {
            Role::Aperture => later.change_from_cancellable(earlier, cancellation)?,
            Role::Occulter => earlier.change_from_cancellable(later, cancellation)?,
        };
        let Some(opened) = opened else {
            return Ok(None);
        };
        // The first measuring of a shape is slow. It is done here, where it can be cancelled.
        opened.bounds_cancellable(cancellation)?;

        // A field is at most the area over λz, and an area is less than the square of its
        // perimeter. A missing wavelength is left for the plan to refuse.
        let lambda_z = self.shortest_wavelength.unwrap_or(1.0) * self.distance.unwrap_or(1.0);
        let for_own_digits = RELATIVE_ERROR * opened.perimeter().powi(2) / lambda_z;
        let for_the_sum = CORRECTION_SHARE * self.tolerance;

        Ok(Some(Self {
            screen: Screen::from(&opened),
            role: Role::Aperture,
            tolerance: for_own_digits.max(FINEST_TOLERANCE).min(for_the_sum),
            // A method or counts that were chosen for the whole shape need not suit a sliver of it.
            method: Method::Auto,
            node_counts: None,
            ..self.clone()
        }))
    }
}
