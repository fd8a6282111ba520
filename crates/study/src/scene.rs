//! A shape and its perturbations.

use arago_fresnel::Shape;

use crate::draft::{Draft, any_petal};
use crate::{Draw, Error, Perturbation, Realization};

/// A nominal shape, and the errors that it may have.
#[derive(Clone, Debug)]
pub struct Scene {
    nominal: Shape,
    perturbations: Vec<Perturbation>,
}

impl Scene {
    /// A scene with no perturbations yet.
    pub fn new(nominal: &Shape) -> Self {
        // Measured before it is copied, the shape keeps its measures in every trial.
        nominal.bounds();
        Self { nominal: nominal.clone(), perturbations: Vec::new() }
    }

    /// Adds a perturbation. Its draws depend on its place in the list, so add new ones at the end.
    ///
    /// # Errors
    /// If it lacks a parameter, names petals that the shape does not have, or its mean is out of range.
    pub fn with(mut self, perturbation: Perturbation) -> Result<Self, Error> {
        perturbation.check(any_petal(&self.nominal).map_or(0, |part| part.count))?;
        perturbation.apply(&mut Draft::new(&self.nominal), Draw::Mean, 0)?;
        self.perturbations.push(perturbation);
        Ok(self)
    }

    /// The shape with no perturbation.
    pub fn nominal(&self) -> &Shape {
        &self.nominal
    }

    /// The perturbations, in order.
    pub fn perturbations(&self) -> &[Perturbation] {
        &self.perturbations
    }

    /// The shape with every perturbation.
    ///
    /// # Errors
    /// If a drawn value is out of range, or nothing is left of the shape.
    pub fn realize(&self, draw: Draw) -> Result<Realization, Error> {
        self.realize_some(draw, |_| true)
    }

    /// The nominal shape, as a realization.
    pub fn unperturbed(&self) -> Realization {
        Draft::new(&self.nominal).with_shape(&self.nominal, self.nominal.clone())
    }

    /// The shape with the perturbations whose index `is_on` accepts. Each takes the values that it has in the whole.
    pub(crate) fn realize_some(&self, draw: Draw, is_on: impl Fn(usize) -> bool) -> Result<Realization, Error> {
        let mut draft = Draft::new(&self.nominal);
        for (index, perturbation) in self.perturbations.iter().enumerate().filter(|&(index, _)| is_on(index)) {
            perturbation.apply(&mut draft, draw, index)?;
        }
        draft.build(&self.nominal)
    }
}
