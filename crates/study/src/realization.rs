//! One perturbed shape, and its field.

use arago_fresnel::{Complex64, Field, Piece, Point, Propagator, Shape, Targets};

use crate::error::Error;
use crate::plan::{Corrections, RealizationPlan, with_fixed_limit};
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
    ///
    /// # Errors
    /// If the piece belongs to a petal that the shape does not have.
    pub fn try_height(&self, piece: &Piece, point: Point) -> Result<f64, Error> {
        let count = self.relief.petals.len();
        match piece.petal_part() {
            Some(part) if part.index >= count => Err(Error::NoSuchIndex {
                noun: "petal",
                index: part.index,
                count,
            }),
            _ => Ok(self.height(piece, point)),
        }
    }

    /// [`try_height`](Self::try_height) with no check. It takes such a petal to be unbent.
    pub fn height(&self, piece: &Piece, point: Point) -> f64 {
        self.relief.height(piece, point)
    }

    /// Whether the whole edge lies in the plane.
    pub fn is_flat(&self) -> bool {
        self.relief.is_flat()
    }

    /// Plans the nominal field and the change of outline, in the light of `propagator`, with room
    /// for `field_count` fields at once.
    ///
    /// # Errors
    /// Those of [`Propagator::plan`].
    #[doc(hidden)]
    pub fn plan<'a>(
        &self,
        propagator: &Propagator,
        targets: Targets<'a>,
        field_count: usize,
    ) -> Result<RealizationPlan<'a>, Error> {
        let of_nominal = with_fixed_limit(propagator).screen(&self.nominal);
        RealizationPlan::new(&of_nominal, targets, field_count, |beside_nominal| {
            self.corrections(beside_nominal, targets)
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
        self.plan(propagator, targets, wavelengths.len())?
            .fields(wavelengths)
    }

    /// Turns the nominal shape's `fields` into those of the flat [`shape`](Self::shape).
    ///
    /// # Errors
    /// If `fields` has not one value for each target and wavelength, and those of planning and
    /// propagating.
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
    /// If `fields` has not one value for each target and wavelength. Unless the shape is flat,
    /// also those of [`Propagator::add_relief`].
    pub fn add_relief(
        &self,
        propagator: &Propagator,
        targets: Targets,
        wavelengths: &[f64],
        fields: &mut [Complex64],
    ) -> Result<(), Error> {
        Corrections::none(propagator)
            .with_relief(propagator, &self.shape, &self.relief, targets)?
            .add_to(fields, targets, wavelengths)
    }

    /// What turns the nominal fields into this shape's.
    fn corrections<'a>(
        &self,
        propagator: &Propagator,
        targets: Targets<'a>,
    ) -> Result<Corrections<'a>, Error> {
        Corrections::none(propagator)
            .with_change(propagator, &self.nominal, &self.shape, targets)?
            .with_relief(propagator, &self.shape, &self.relief, targets)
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

    /// A plan that propagates the whole flat shape, in place of its nominal and its change.
    pub(crate) fn plan_of_whole<'a>(
        &self,
        propagator: &Propagator,
        targets: Targets<'a>,
        field_count: usize,
    ) -> Result<RealizationPlan<'a>, Error> {
        let of_whole = propagator.clone().screen(&self.shape);
        RealizationPlan::new(&of_whole, targets, field_count, |beside_whole| {
            Corrections::none(propagator).with_relief(
                beside_whole,
                &self.shape,
                &self.relief,
                targets,
            )
        })
    }
}
