//! Which petals and edges a perturbation acts on.

/// The petals that a perturbation acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Petals {
    /// The petal with this index, counted counter-clockwise from 0.
    One(usize),
    /// Every petal, with a draw of its own.
    Each,
    /// Every petal, with one draw for all.
    All,
}

/// The edges of a petal that an edge perturbation acts on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edges {
    /// Both, as mirror images.
    #[default]
    Both,
    /// The edge at the smaller angle.
    Clockwise,
    /// The edge at the larger angle.
    CounterClockwise,
}

/// Where one set of a perturbation's values acts: on one petal, or on the whole outline.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Selection {
    pub petal: Option<usize>,
    pub edges: Edges,
}
