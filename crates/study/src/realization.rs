//! One perturbed shape, and its field.

use arago_fresnel::{Complex64, Field, Piece, Point, Propagator, Shape, Targets};

use crate::Error;
use crate::draft::{Petal, Pose};

/// A scene with values for all its perturbations, made by [`Scene::realize`](crate::Scene::realize).
///
/// Its field is the nominal one, plus that of the pieces that changed, plus the effect of any that left the plane.
#[derive(Clone, Debug)]
pub struct Realization {
    pub(crate) nominal: Shape,
    pub(crate) shape: Shape,
    pub(crate) petals: Vec<Petal>,
    pub(crate) pose: Pose,
}

impl Realization {
    /// The outline as the light sees it, with overlaps counted once.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// How far a point of a piece of [`shape`](Self::shape) lies out of the plane, toward the targets.
    pub fn height(&self, piece: &Piece, point: Point) -> f64 {
        let (lean, [x, y, lift, offset]) = (self.pose.lean(), self.pose.0[2]);
        let bend = piece.petal_part().map_or(0.0, |part| {
            let to_local = part.frame.inverse();
            self.petals[part.index].height(to_local.point(point), to_local.vector(lean))
        });
        let flat = self.pose.projection().inverse().point(point - lean * bend);
        x * flat.x + y * flat.y + lift * bend + offset
    }

    /// Whether the whole edge lies in the plane.
    pub fn is_flat(&self) -> bool {
        self.pose.0[2][..2] == [0.0; 2] && self.petals.iter().all(|petal| petal.bend == 0.0)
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
        let mut fields = propagator
            .clone()
            .screen(&self.nominal)
            .plan(targets)?
            .fields(wavelengths)?;
        self.add_change(propagator, targets, wavelengths, &mut fields)?;
        self.add_relief(propagator, targets, wavelengths, &mut fields)?;
        Ok(fields)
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
        let Some(change) = propagator.change(&self.nominal, &self.shape) else {
            return Ok(());
        };
        let plan = change.plan(targets)?;
        for (field, &wavelength) in fields.chunks_mut(targets.count().max(1)).zip(wavelengths) {
            field
                .iter_mut()
                .zip(&*plan.field(wavelength)?)
                .for_each(|(value, change)| *value += change);
        }
        Ok(())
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
        if !self.is_flat() {
            propagator.clone().screen(&self.shape).add_relief(
                |piece, point| self.height(piece, point),
                targets,
                wavelengths,
                fields,
            )?;
        }
        Ok(())
    }

    /// The same, turned counter-clockwise about the axis.
    pub(crate) fn rotated(&self, angle: f64) -> Self {
        let (nominal, shape) = (self.nominal.rotated(angle), self.shape.rotated(angle));
        Self {
            nominal,
            shape,
            petals: self.petals.clone(),
            pose: self.pose.turned(Pose::XY, angle),
        }
    }
}
