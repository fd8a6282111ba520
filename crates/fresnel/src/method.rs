//! The names of the ways to compute a field.

use std::fmt;

/// A way to compute the field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The quickest of `Grid`, `Nufft`, `Window`, `NonSingular` and `Direct` that fits the memory.
    #[default]
    Auto,
    /// Weights on a uniform grid, summed by chirp-z transforms or a type 2 NUFFT. That grid is of
    /// nodes over the shape; the targets may be anywhere.
    Grid,
    /// An areal rule and a NUFFT of type 1 or 3, as in Barnett (2021).
    Nufft,
    /// An areal rule, summed at each target.
    Direct,
    /// The non-singular line integral along the edge.
    NonSingular,
    /// Cash's line integral, which is singular on the edge.
    Line,
    /// Dauger's integral over the angle about each target.
    Angular,
    /// The boundary diffraction wave of Miyamoto and Wolf, which is singular on the edge.
    BoundaryWave,
    /// The slope of the field, which is a NUFFT of boundary nodes, integrated across the targets.
    /// It costs the edge plus the fringes among the targets, and not the area of the shape.
    Window,
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Auto => "auto",
            Self::Grid => "grid",
            Self::Nufft => "nufft",
            Self::Direct => "direct",
            Self::NonSingular => "nsli",
            Self::Line => "line",
            Self::Angular => "angular",
            Self::BoundaryWave => "bdw",
            Self::Window => "window",
        })
    }
}
