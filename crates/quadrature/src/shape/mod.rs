//! Shapes: oriented loops of pieces.

mod builtin;
mod chain;
mod contact;
mod edit;
mod index;
pub(crate) mod koch;
mod measure;
mod nesting;
mod outline;
mod overlap;
pub(crate) mod path;
mod petal;
mod piece;
mod profile;
pub(crate) mod span;
mod spline;
pub(crate) mod starshade;
mod tree;

use std::sync::OnceLock;

pub use edit::Site;
pub use outline::{Outline, Stretch};
pub use petal::{PetalPart, PetalSide};
pub use piece::Piece;
pub use profile::Profile;
pub use starshade::Starshade;

use crate::error::{check_length, require};
use crate::{Bounds, Cancellation, Error, Point, Transform};
use measure::Extent;
use starshade::Petals;

/// A region of the plane, given by closed loops that have the inside on their left.
///
/// Copies share their points, so they are cheap to make and to move.
#[derive(Clone, Debug)]
pub struct Shape {
    pub(crate) loops: Vec<Vec<Piece>>,
    /// Every move since the shape was built.
    pub(crate) frame: Transform,
    pub(crate) petals: Option<Petals>,
    extent: OnceLock<Extent>,
}

impl Shape {
    pub(crate) fn from_oriented(loops: Vec<Vec<Piece>>) -> Self {
        Self {
            loops,
            frame: Transform::IDENTITY,
            petals: None,
            extent: OnceLock::new(),
        }
    }

    /// The region that closed loops enclose, each in either direction. A loop inside another is a hole.
    ///
    /// # Errors
    /// If there is no loop, or one has a gap or encloses nothing, or they cross. They may touch.
    pub fn from_loops(loops: Vec<Vec<Piece>>) -> Result<Self, Error> {
        Self::from_loops_cancellable(loops, &Cancellation::new())
    }

    /// [`from_loops`](Self::from_loops), or [`Error::Cancelled`] once the flag is raised.
    #[doc(hidden)]
    pub fn from_loops_cancellable(
        loops: Vec<Vec<Piece>>,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        cancellation.check()?;
        nesting::oriented(loops)
    }

    /// The shape moved by `offset`.
    #[must_use]
    pub fn translated(&self, offset: Point) -> Self {
        let extent = self.extent.get().map(|extent| extent.translated(offset));
        Self {
            extent: extent.map_or_else(OnceLock::new, OnceLock::from),
            ..self.mapped(Transform::translation(offset))
        }
    }

    /// The shape turned counter-clockwise about the origin, in radians.
    #[must_use]
    pub fn rotated(&self, angle: f64) -> Self {
        self.mapped(Transform::rotation(angle))
    }

    /// The image under any affine map.
    ///
    /// # Errors
    /// If the map is not finite, or flattens the plane.
    pub fn transformed(&self, transform: Transform) -> Result<Self, Error> {
        check_length("scale", transform.determinant().abs().sqrt())?;
        let shift = transform.point(Point::ZERO).norm();
        require(shift.is_finite(), "shift", shift, "finite")?;
        let mut image = self.mapped(transform);
        if transform.determinant() < 0.0 {
            image.loops.iter_mut().for_each(|pieces| reverse(pieces));
        }
        Ok(image)
    }

    fn mapped(&self, transform: Transform) -> Self {
        let loops = self.loops.iter().map(|pieces| {
            pieces
                .iter()
                .map(|piece| piece.transformed(transform))
                .collect()
        });
        Self {
            frame: self.frame.then(transform),
            petals: self.petals.clone(),
            ..Self::from_oriented(loops.collect())
        }
    }

    /// The same region, no longer known as a starshade or as having petals.
    #[must_use]
    pub fn without_petals(mut self) -> Self {
        self.loops
            .iter_mut()
            .flatten()
            .for_each(|piece| piece.petal = None);
        Self {
            petals: None,
            ..self
        }
    }

    /// Whether it has a fractal that [`polygons_within`](Self::polygons_within) cuts off.
    pub fn is_coarsened(&self) -> bool {
        self.pieces()
            .any(|piece| piece.coarse().range != piece.range)
    }

    /// The loops, each with the inside on its left.
    pub fn loops(&self) -> &[Vec<Piece>] {
        &self.loops
    }

    /// The number of petals, if this is an ideal starshade.
    pub fn petal_count(&self) -> Option<usize> {
        self.petals.as_ref().map(|petals| petals.count)
    }

    /// A box that holds the shape, and is at most about 0.1% too large.
    pub fn bounds(&self) -> Bounds {
        self.extent().bounds
    }

    /// The length of the boundary, to about 0.1%. A fractal counts as of its seventh level.
    pub fn perimeter(&self) -> f64 {
        self.extent().perimeter
    }

    fn extent(&self) -> &Extent {
        if let Some(extent) = self.extent.get() {
            return extent;
        }
        // Measuring waits on rayon, which may meanwhile run another task that asks for this same
        // extent. So it is done outside the lock, and threads that race each get the same bits.
        let extent = Extent::of(self.pieces());
        self.extent.get_or_init(|| extent)
    }

    pub(crate) fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.loops.iter().flatten()
    }
}

/// Makes a loop run the other way.
fn reverse(pieces: &mut [Piece]) {
    pieces.reverse();
    pieces
        .iter_mut()
        .for_each(|piece| *piece = piece.reversed());
}
