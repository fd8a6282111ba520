//! The kinds of perturbation. Each is a constant that marks its numbers on a draft of the shape.

mod edge;
mod petal;
mod whole;

use std::fmt;

use crate::Edges;
use crate::draft::Draft;

static KINDS: [Kind; 13] = [
    petal::SHIFT,
    petal::CLOCKING,
    petal::SCALE,
    petal::BEND,
    petal::TIP_CUT,
    edge::OFFSET,
    edge::RIPPLE,
    edge::NOTCH,
    whole::PINHOLE,
    whole::SHIFT,
    whole::TILT,
    whole::SPIN,
    whole::SCALE,
];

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

const fn required(name: &'static str, dimension: Dimension) -> Parameter {
    Parameter {
        name,
        dimension,
        default: None,
    }
}

const fn optional(name: &'static str, dimension: Dimension) -> Parameter {
    Parameter {
        name,
        dimension,
        default: Some(0.0),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    Petal,
    /// The edges of petals, or the outline of any shape.
    Edge,
    Whole,
}

/// Where one application of a perturbation acts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub petal: Option<usize>,
    pub edges: Edges,
}

/// A kind of perturbation, such as `petal-shift`.
pub struct Kind {
    name: &'static str,
    pub(crate) scope: Scope,
    parameters: &'static [Parameter],
    /// Takes the parameters' numbers in order, and says what is wrong with them, if anything.
    pub(crate) apply: fn(&mut Draft, Target, &[f64]) -> Result<(), String>,
}

impl Kind {
    /// Every kind.
    pub fn all() -> &'static [Self] {
        &KINDS
    }

    /// The kind with this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        KINDS.iter().find(|kind| kind.name == name)
    }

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

/// The factor `1 + strain`, if it is one that a structure could have.
fn stretch(strain: f64) -> Result<f64, String> {
    if strain > -1.0 && strain <= 1e3 {
        Ok(1.0 + strain)
    } else {
        Err(format!(
            "has a strain of {strain}; it must be above −1 and at most 1000"
        ))
    }
}
