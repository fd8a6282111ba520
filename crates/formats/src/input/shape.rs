//! A shape as its file gives it.

/// The numbers that define a shape, in metres.
#[derive(Clone, Debug, PartialEq)]
pub enum Geometry {
    /// Loops of three or more vertices, with no vertex repeated in a row and no closing vertex.
    /// Their orientation, nesting and crossings are as in the file.
    Outline(Vec<Vec<[f64; 2]>>),
    /// The samples of a starshade's profile A(r).
    Profile {
        /// Two or more radii, strictly ascending, from `inner` to `outer` or just inside them.
        radii: Vec<f64>,
        /// A(r), the fraction of each circle that the petals cover, from 0 to 1.
        values: Vec<f64>,
        /// The radius at which the petals start.
        inner: f64,
        /// The radius of the tips.
        outer: f64,
    },
}

/// A shape, and how its file was understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShapeFile {
    /// The outline or profile.
    pub geometry: Geometry,
    /// The distance to the telescope in metres, if the file gives it.
    pub distance: Option<f64>,
    /// Whether this is a profile or a SISTER design, and so an occulter by default.
    pub is_starshade: bool,
    /// One line with the kind of shape, the number of points, the size and the unit.
    pub description: String,
    /// What had to be assumed.
    pub warnings: Vec<String>,
}
