//! A shape and its perturbations.

use arago_fresnel::Shape;

use crate::draft::{Draft, any_petal};
use crate::parts::composed;
use crate::{Draw, Error, Operation, Perturbation, Realization};

/// A nominal shape, and the errors that it may have.
#[derive(Clone, Debug)]
pub struct Scene {
    base: Shape,
    parts: Vec<(Operation, Shape)>,
    /// The base with its parts.
    nominal: Shape,
    perturbations: Vec<Perturbation>,
}

impl Scene {
    /// A scene with no perturbations yet.
    pub fn new(nominal: &Shape) -> Self {
        // Measured before it is copied, the shape keeps its measures in every trial.
        nominal.bounds();
        Self {
            base: nominal.clone(),
            parts: Vec::new(),
            nominal: nominal.clone(),
            perturbations: Vec::new(),
        }
    }

    /// Adds shapes to the scene's own or takes them away, in order. They stay where they are when a petal moves.
    ///
    /// # Errors
    /// If nothing is left, or a shape is a fractal above level 7.
    pub fn with_parts(
        mut self,
        parts: impl IntoIterator<Item = (Operation, Shape)>,
    ) -> Result<Self, Error> {
        self.parts.extend(
            parts
                .into_iter()
                .map(|(operation, part)| (operation, part.without_petals())),
        );
        self.nominal = composed(&self.base, &self.parts)?;
        self.nominal.bounds();
        Ok(self)
    }

    /// Adds a perturbation. Its draws depend on its place in the list, so add new ones at the end.
    ///
    /// # Errors
    /// If it lacks a parameter, names petals that the shape does not have, or its mean is out of range.
    pub fn with(mut self, perturbation: Perturbation) -> Result<Self, Error> {
        perturbation.check(any_petal(&self.base).map_or(0, |part| part.count))?;
        let mut draft = Draft::new(&self.base);
        perturbation.apply(&mut draft, Draw::Mean, 0)?;
        if let Some([start, end]) = draft.missed_edge(&self.nominal) {
            let problem =
                format!("lies off the edge, whose positions run from {start} m to {end} m");
            return Err(Error::Perturbation {
                kind: perturbation.kind().name(),
                problem,
            });
        }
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
        Draft::new(&self.base).with_shape(&self.nominal, self.nominal.clone())
    }

    /// The shape with the perturbations whose index `is_on` accepts. Each takes the values that it has in the whole.
    pub(crate) fn realize_some(
        &self,
        draw: Draw,
        is_on: impl Fn(usize) -> bool,
    ) -> Result<Realization, Error> {
        let mut draft = Draft::new(&self.base);
        for (index, perturbation) in self
            .perturbations
            .iter()
            .enumerate()
            .filter(|&(index, _)| is_on(index))
        {
            perturbation.apply(&mut draft, draw, index)?;
        }
        draft.build(&self.base, &self.parts, &self.nominal)
    }
}
