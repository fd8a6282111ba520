//! One perturbation: a kind, where it acts, and its quantities.

use crate::deformation::Deformation;
use crate::error::Error;
use crate::kinds::{Kind, Scope};
use crate::random::{Draw, Spread};
use crate::selection::{Edges, Petals, Selection};

/// One error of a shape, fixed or random.
#[derive(Clone, Debug)]
pub struct Perturbation {
    kind: &'static Kind,
    petals: Option<Petals>,
    edges: Edges,
    /// The numbers of the kind's parameters, in order. A point takes two.
    spreads: Vec<Option<Spread>>,
}

impl Perturbation {
    /// A perturbation whose parameters have their defaults.
    pub fn new(kind: &'static Kind) -> Self {
        let defaults = kind
            .parameters()
            .iter()
            .flat_map(|it| std::iter::repeat_n(it.default.map(Spread::Fixed), it.slot_count()));
        Self {
            kind,
            petals: None,
            edges: Edges::Both,
            spreads: defaults.collect(),
        }
    }

    /// Sets the petals. Without them, an edge perturbation acts along the whole outline.
    #[must_use]
    pub fn on(self, petals: Petals) -> Self {
        Self {
            petals: Some(petals),
            ..self
        }
    }

    /// Limits an edge perturbation to one edge of its petals.
    #[must_use]
    pub fn along(self, edges: Edges) -> Self {
        Self { edges, ..self }
    }

    /// Sets a parameter that is one number.
    ///
    /// # Errors
    /// If the kind has no such parameter, or the spread is not finite or runs backward.
    pub fn set(self, name: &str, spread: impl Into<Spread>) -> Result<Self, Error> {
        self.set_numbers(name, &[spread.into()])
    }

    /// Sets a parameter that is a point.
    ///
    /// # Errors
    /// As for [`set`](Self::set).
    pub fn set_point(
        self,
        name: &str,
        x: impl Into<Spread>,
        y: impl Into<Spread>,
    ) -> Result<Self, Error> {
        self.set_numbers(name, &[x.into(), y.into()])
    }

    fn set_numbers(mut self, name: &str, spreads: &[Spread]) -> Result<Self, Error> {
        let parameters = self.kind.parameters();
        let Some(index) = parameters
            .iter()
            .position(|it| it.name == name && it.slot_count() == spreads.len())
        else {
            return Err(self.error(format!(
                "has no parameter {name} that takes {} number(s)",
                spreads.len()
            )));
        };
        if !spreads.iter().all(|spread| spread.is_valid()) {
            return Err(self.error(format!(
                "needs a finite {name}, with a sigma of 0 or more and the lower end of a range first"
            )));
        }
        let start: usize = parameters[..index].iter().map(|it| it.slot_count()).sum();
        self.spreads[start..]
            .iter_mut()
            .zip(spreads)
            .for_each(|(slot, &spread)| *slot = Some(spread));
        Ok(self)
    }

    /// The kind.
    pub fn kind(&self) -> &'static Kind {
        self.kind
    }

    /// Whether it differs from trial to trial.
    pub fn is_random(&self) -> bool {
        self.spreads
            .iter()
            .any(|spread| !matches!(spread, Some(Spread::Fixed(_))))
    }

    pub(crate) fn error(&self, problem: impl Into<String>) -> Error {
        Error::Perturbation {
            kind: self.kind.name(),
            problem: problem.into(),
        }
    }

    /// Checks it against a shape with this many petals.
    pub(crate) fn check(&self, petal_count: usize) -> Result<(), Error> {
        let names = self
            .kind
            .parameters()
            .iter()
            .flat_map(|it| std::iter::repeat_n(it.name, it.slot_count()));
        if let Some((name, _)) = names
            .zip(&self.spreads)
            .find(|(_, spread)| spread.is_none())
        {
            return Err(self.error(format!("needs its {name}")));
        }
        let problem: String = match (self.kind.scope, self.petals) {
            (Scope::Whole, Some(_)) => "acts on the whole shape, and takes no petal".into(),
            (Scope::Petal, _) | (_, Some(_)) if petal_count == 0 => {
                "needs a shape with petals: a starshade, or a profile with its number of petals"
                    .into()
            }
            (Scope::Petal, None) => "needs its petal: a number, \"each\" or \"all\"".into(),
            (_, Some(Petals::One(index))) if index >= petal_count => {
                format!(
                    "names petal {index}, but the petals are 0 to {}",
                    petal_count - 1
                )
            }
            (scope, petals)
                if self.edges != Edges::Both && (scope != Scope::Edge || petals.is_none()) =>
            {
                "takes an edge only if it acts on a petal's edges".into()
            }
            _ => return Ok(()),
        };
        Err(self.error(problem))
    }

    /// Marks it on the deformation. `index` is its place in the scene, which its draws depend on.
    pub(crate) fn apply(
        &self,
        deformation: &mut Deformation,
        draw: Draw,
        index: usize,
    ) -> Result<(), Error> {
        let petals = match self.petals {
            None => vec![None],
            Some(Petals::One(petal)) => vec![Some(petal)],
            Some(Petals::Each | Petals::All) => (0..deformation.petals.len()).map(Some).collect(),
        };
        for petal in petals {
            let drawn_for = petal
                .filter(|_| self.petals == Some(Petals::Each))
                .unwrap_or(0);
            let value =
                |(slot, spread): (usize, &Spread)| spread.value(draw, [index, drawn_for, slot]);
            let values: Vec<f64> = self
                .spreads
                .iter()
                .flatten()
                .enumerate()
                .map(value)
                .collect();
            (self.kind.apply)(
                deformation,
                Selection {
                    petal,
                    edges: self.edges,
                },
                &values,
            )
            .map_err(|problem| self.error(problem))?;
        }
        Ok(())
    }
}
