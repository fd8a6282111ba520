//! One perturbed shape, and its field.

use arago_fresnel::{Complex64, Field, Piece, Point, Propagator, Shape, Targets};

use crate::error::Error;
use crate::plan::{Corrections, RealizationPlan};
use crate::relief::Relief;

/// A scene with values for all its perturbations, made by
/// [`Scene::realize`](crate::Scene::realize).
///
/// Its field is the nominal one, plus that of the pieces that changed, plus the effect of any that
/// left the plane.
///
/// ```
/// use arago_fresnel::{Point, Propagator, Shape, Targets};
/// use arago_study::{Draw, Kind, Perturbation, Scene};
///
/// // A disc that has slid 1 mm along x takes its bright spot with it.
/// let disc = Shape::disc(5e-3)?;
/// let shift = Perturbation::new(Kind::named("shift").unwrap()).set("x", 1e-3)?;
/// let shifted = Scene::new(&disc).with(shift)?.realize(Draw::Mean)?;
///
/// let propagator = Propagator::occulter(&disc).distance(10.0).shortest_wavelength(500e-9);
/// let spot = [Point::new(1e-3, 0.0)];
/// let field = shifted.fields(&propagator, Targets::Points(&spot), &[500e-9])?;
/// assert!((field[0].norm() - 1.0).abs() < 1e-8);
/// # Ok::<(), arago_study::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Realization {
    pub(crate) nominal: Shape,
    pub(crate) shape: Shape,
    pub(crate) relief: Relief,
}

impl Realization {
    /// The outline as the light sees it, with overlaps counted once.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// How far a point of a piece of [`shape`](Self::shape) lies out of the plane, in metres
    /// toward the targets.
    pub fn height(&self, piece: &Piece, point: Point) -> f64 {
        self.relief.height(piece, point)
    }

    /// Whether the whole edge lies in the plane.
    pub fn is_flat(&self) -> bool {
        self.relief.is_flat()
    }

    /// Plans the nominal field and the change of outline, in the light of `propagator`.
    ///
    /// # Errors
    /// Those of [`Propagator::plan`].
    #[doc(hidden)]
    pub fn plan<'a>(
        &self,
        propagator: &Propagator,
        targets: Targets<'a>,
    ) -> Result<RealizationPlan<'a>, Error> {
        Ok(RealizationPlan {
            nominal: propagator.clone().screen(&self.nominal).plan(targets)?,
            corrections: self.corrections(propagator, targets)?,
        })
    }

    /// The fields at `wavelengths`, one after another, in the light of `propagator`.
    ///
    /// # Errors
    /// Those of planning and propagating.
    pub fn fields(
        &self,
        propagator: &Propagator,
        targets: Targets,
        wavelengths: &[f64],
    ) -> Result<Field, Error> {
        self.plan(propagator, targets)?.fields(wavelengths)
    }

    /// Turns the nominal shape's `fields` into those of the flat [`shape`](Self::shape).
    ///
    /// # Errors
    /// Those of planning and propagating.
    pub fn add_change(
        &self,
        propagator: &Propagator,
        targets: Targets,
        wavelengths: &[f64],
        fields: &mut [Complex64],
    ) -> Result<(), Error> {
        Corrections::none(propagator)
            .with_change(propagator, &self.nominal, &self.shape, targets)?
            .add_to(fields, targets, wavelengths)
    }

    /// Turns the flat shape's `fields` into those of the shape with its heights.
    ///
    /// # Errors
    /// Those of [`Propagator::add_relief`], unless the shape is flat.
    pub fn add_relief(
        &self,
        propagator: &Propagator,
        targets: Targets,
        wavelengths: &[f64],
        fields: &mut [Complex64],
    ) -> Result<(), Error> {
        Corrections::none(propagator)
            .with_relief(propagator, &self.shape, &self.relief)
            .add_to(fields, targets, wavelengths)
    }

    /// What turns the nominal fields into this shape's.
    pub(crate) fn corrections<'a>(
        &self,
        propagator: &Propagator,
        targets: Targets<'a>,
    ) -> Result<Corrections<'a>, Error> {
        Corrections::none(propagator)
            .with_relief(propagator, &self.shape, &self.relief)
            .with_change(propagator, &self.nominal, &self.shape, targets)
    }

    /// The same, turned counter-clockwise about the optical axis.
    pub(crate) fn rotated(&self, angle: f64) -> Self {
        let mut relief = self.relief.clone();
        relief.pose.spin(angle);
        Self {
            nominal: self.nominal.rotated(angle),
            shape: self.shape.rotated(angle),
            relief,
        }
    }

    /// The fields, found by propagating the whole flat shape in place of its nominal and change.
    pub(crate) fn fields_of_whole(
        &self,
        propagator: &Propagator,
        targets: Targets,
        wavelengths: &[f64],
    ) -> Result<Field, Error> {
        let plan = RealizationPlan {
            nominal: propagator.clone().screen(&self.shape).plan(targets)?,
            corrections: Corrections::none(propagator).with_relief(
                propagator,
                &self.shape,
                &self.relief,
            ),
        };
        plan.fields(wavelengths)
    }
}
