//! One perturbation: a kind, where it acts, and its quantities.
//!
//! The numbers of a kind's parameters lie in order in *slots*. A point takes two slots, and any
//! other parameter takes one.

use crate::deformation::Deformation;
use crate::error::Error;
use crate::kinds::{Kind, Parameter, Scope};
use crate::random::{Address, Draw, Spread};
use crate::selection::{Edges, Petals, Selection};

/// One error of a shape, fixed or random.
///
/// ```
/// use arago_study::{Edges, Kind, Perturbation, Petals, Spread};
///
/// // Five waves of 0.1 mm along one edge of every petal, each petal with a phase of its own.
/// let ripple = Perturbation::new(Kind::named("edge-ripple").unwrap())
///     .on(Petals::Each)
///     .along(Edges::Clockwise)
///     .set("amplitude", 1e-4)?
///     .set("cycles", 5.0)?
///     .set("phase", Spread::Uniform([0.0, std::f64::consts::TAU]))?;
/// assert!(ripple.is_random());
/// # Ok::<(), arago_study::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Perturbation {
    kind: &'static Kind,
    petals: Option<Petals>,
    edges: Edges,
    /// The slots of a required parameter are empty until it is set.
    slots: Vec<Option<Spread>>,
}

/// The parameter that each slot belongs to.
fn slot_parameters(kind: &Kind) -> impl Iterator<Item = &'static Parameter> {
    let parameters = kind.parameters().iter();
    parameters.flat_map(|parameter| std::iter::repeat_n(parameter, parameter.slot_count()))
}

impl Perturbation {
    /// A perturbation whose parameters have their defaults.
    pub fn new(kind: &'static Kind) -> Self {
        let defaults = slot_parameters(kind).map(|parameter| parameter.default.map(Spread::Fixed));
        Self {
            kind,
            petals: None,
            edges: Edges::Both,
            slots: defaults.collect(),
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

    /// Sets a parameter that is one number, in the units of its [`Dimension`](crate::Dimension).
    ///
    /// # Errors
    /// If the kind has no such parameter, or the spread is not finite or runs backward.
    pub fn set(self, name: &str, spread: impl Into<Spread>) -> Result<Self, Error> {
        self.set_slots(name, &[spread.into()])
    }

    /// Sets a parameter that is a point, in metres.
    ///
    /// # Errors
    /// As for [`set`](Self::set).
    pub fn set_point(
        self,
        name: &str,
        x: impl Into<Spread>,
        y: impl Into<Spread>,
    ) -> Result<Self, Error> {
        self.set_slots(name, &[x.into(), y.into()])
    }

    fn set_slots(mut self, name: &str, spreads: &[Spread]) -> Result<Self, Error> {
        let count = spreads.len();
        let fits =
            |parameter: &Parameter| parameter.name == name && parameter.slot_count() == count;
        let Some(first) = slot_parameters(self.kind).position(fits) else {
            return Err(self.error(format!(
                "has no parameter {name} that takes {count} number(s)"
            )));
        };
        if !spreads.iter().all(|spread| spread.is_valid()) {
            return Err(self.error(format!(
                "needs a finite {name}, with a sigma of 0 or more \
                 and the lower end of a range first"
            )));
        }
        for (slot, &spread) in self.slots[first..].iter_mut().zip(spreads) {
            *slot = Some(spread);
        }
        Ok(self)
    }

    /// The kind.
    pub fn kind(&self) -> &'static Kind {
        self.kind
    }

    /// Whether it differs from trial to trial.
    pub fn is_random(&self) -> bool {
        let is_fixed = |slot: &Option<Spread>| matches!(slot, Some(Spread::Fixed(_)));
        !self.slots.iter().all(is_fixed)
    }

    /// The petals and the edges that it acts on.
    #[doc(hidden)]
    pub fn selection(&self) -> (Option<Petals>, Edges) {
        (self.petals, self.edges)
    }

    /// Each number that does not have its default: its parameter's name, and its spread. A point
    /// has two.
    #[doc(hidden)]
    pub fn given_spreads(&self) -> Vec<(&'static str, Spread)> {
        let mut given = Vec::new();
        let mut slots = &self.slots[..];
        for parameter in self.kind.parameters() {
            let (own, rest) = slots.split_at(parameter.slot_count());
            let default = parameter.default.map(Spread::Fixed);
            if own.iter().any(|&slot| slot != default) {
                given.extend(own.iter().flatten().map(|&it| (parameter.name, it)));
            }
            slots = rest;
        }
        given
    }

    /// Whether it measures positions along the loops of the outline, from their starts.
    pub(crate) fn follows_loops(&self) -> bool {
        self.kind.scope == Scope::Edge && self.petals.is_none()
    }

    /// The error whose message is the kind's name and then `problem`.
    pub(crate) fn error(&self, problem: impl Into<String>) -> Error {
        Error::Perturbation {
            kind: self.kind.name(),
            problem: problem.into(),
        }
    }

    /// Checks that it is complete, and suits a shape with this many petals.
    pub(crate) fn check(&self, petal_count: usize) -> Result<(), Error> {
        for (parameter, slot) in slot_parameters(self.kind).zip(&self.slots) {
            if slot.is_none() {
                return Err(self.error(format!("needs its {}", parameter.name)));
            }
        }
        self.check_selection(petal_count)
    }

    fn check_selection(&self, petal_count: usize) -> Result<(), Error> {
        let scope = self.kind.scope;
        let names_petals = self.petals.is_some();
        if scope == Scope::Whole && names_petals {
            return Err(self.error("acts on the whole shape, and takes no petal"));
        }
        if (scope == Scope::Petal || names_petals) && petal_count == 0 {
            return Err(self.error(
                "needs a shape with petals: a starshade, or a profile with its number of petals",
            ));
        }
        if scope == Scope::Petal && !names_petals {
            return Err(self.error("needs its petal: a number, \"each\" or \"all\""));
        }
        if let Some(Petals::One(index)) = self.petals
            && index >= petal_count
        {
            let last = petal_count - 1;
            return Err(self.error(format!(
                "names petal {index}, but the petals are 0 to {last}"
            )));
        }
        let is_on_petal_edges = scope == Scope::Edge && names_petals;
        if self.edges != Edges::Both && !is_on_petal_edges {
            return Err(self.error("takes an edge only if it acts on a petal's edges"));
        }
        Ok(())
    }

    /// Draws its values and records them in `deformation`. The draws depend on `index`, which is
    /// its place in the scene.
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
            // Unless each petal has a draw of its own, the one draw is that of petal 0.
            let drawn_for = match (self.petals, petal) {
                (Some(Petals::Each), Some(petal)) => petal,
                _ => 0,
            };
            let values = self.values(draw, index, drawn_for);
            let selection = Selection {
                petal,
                edges: self.edges,
            };
            (self.kind.apply)(deformation, selection, &values)
                .map_err(|problem| self.error(problem))?;
        }
        Ok(())
    }

    /// The value of each slot. A scene has checked that none is empty.
    fn values(&self, draw: Draw, perturbation: usize, petal: usize) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.slots.len());
        for (slot, spread) in self.slots.iter().flatten().enumerate() {
            let address = Address {
                perturbation,
                petal,
                slot,
            };
            values.push(spread.value(draw, address));
        }
        values
    }
}
