//! The kinds of perturbation. Each is a constant in `petal`, `edge` or `whole`, and is listed here.

mod edge;
mod kind;
mod petal;
mod whole;

pub(crate) use kind::Scope;
pub use kind::{Dimension, Kind, Parameter};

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

impl Kind {
    /// Every kind.
    pub fn all() -> &'static [Self] {
        &KINDS
    }

    /// Whether it bends whole edges, so that an outline with it has them fitted anew.
    pub(crate) fn refits_edges(&self) -> bool {
        [edge::OFFSET.name, edge::RIPPLE.name, petal::BEND.name].contains(&self.name)
    }

    /// The kind with this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        KINDS.iter().find(|kind| kind.name == name)
    }
}
