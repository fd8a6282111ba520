//! What describes a kind of perturbation: its name, its parameters and its effect.

use std::fmt;

use crate::deformation::Deformation;
use crate::selection::Selection;

/// A structure does not stretch further than this. A larger strain is a slip of units.
const MOST_STRAIN: f64 = 1e3;

/// What a parameter measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dimension {
    /// Metres.
    Length,
    /// Radians.
    Angle,
    /// A plain number.
    Number,
    /// Two lengths.
    Point,
}

/// A quantity that a kind of perturbation takes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: &'static str,
    /// What it measures.
    pub dimension: Dimension,
    /// Its value if none is given. Without one it is required.
    pub default: Option<f64>,
}

impl Parameter {
    /// How many numbers give its value.
    pub(crate) fn slot_count(&self) -> usize {
        match self.dimension {
            Dimension::Point => 2,
            Dimension::Length | Dimension::Angle | Dimension::Number => 1,
        }
    }
}

pub(super) const fn required(name: &'static str, dimension: Dimension) -> Parameter {
    Parameter {
        name,
        dimension,
        default: None,
    }
}

/// A parameter that is 0 unless it is given.
pub(super) const fn optional(name: &'static str, dimension: Dimension) -> Parameter {
    Parameter {
        name,
        dimension,
        default: Some(0.0),
    }
}

/// What a kind can act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Petals, each as one body.
    Petal,
    /// The edges of petals, or the outline of any shape.
    Edge,
    /// Any shape, as one body.
    Whole,
}

/// Records a perturbation, given the numbers of its parameters in order. An error says what is
/// wrong with them, in words that follow the kind's name.
type Apply = fn(&mut Deformation, Selection, &[f64]) -> Result<(), String>;

/// A kind of perturbation, such as `petal-shift`.
pub struct Kind {
    pub(super) name: &'static str,
    pub(crate) scope: Scope,
    pub(super) parameters: &'static [Parameter],
    pub(crate) apply: Apply,
}

impl Kind {
    /// The name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The parameters.
    pub fn parameters(&self) -> &'static [Parameter] {
        self.parameters
    }
}

impl fmt::Debug for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name)
    }
}

/// The numbers that a kind is given, as an array that can be taken apart by name.
pub(super) fn numbers<const N: usize>(values: &[f64]) -> [f64; N] {
    debug_assert_eq!(values.len(), N, "a kind names each of its numbers");
    std::array::from_fn(|slot| values[slot])
}

/// The factor `1 + strain`, if it is one that a structure could have.
pub(super) fn stretch(strain: f64) -> Result<f64, String> {
    if strain > -1.0 && strain <= MOST_STRAIN {
        Ok(1.0 + strain)
    } else {
        Err(format!(
            "has a strain of {strain}; it must be above −1 and at most {MOST_STRAIN}"
        ))
    }
}
