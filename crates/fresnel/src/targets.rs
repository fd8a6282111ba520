//! Where the field is wanted.

use std::sync::Arc;

use arago_nufft::Points;
use arago_numerics::{Buffer, Cancellation};
use arago_quadrature::{Bounds, Point};
use bytemuck::cast_slice;

use crate::error::{Error, GREATEST_LENGTH, require};
use crate::grid::Grid;
use crate::runs::for_each_run;

/// A grid, or any list of points.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Targets<'a> {
    /// A grid, row by row.
    Grid(Grid),
    /// Scattered points.
    Points(&'a [Point]),
}

impl Targets<'_> {
    /// The number of targets.
    pub fn count(&self) -> usize {
        match self {
            Self::Grid(grid) => grid.columns().saturating_mul(grid.rows()),
            Self::Points(points) => points.len(),
        }
    }

    /// Target `index`, measured from `origin`.
    #[inline]
    pub(crate) fn relative(&self, index: usize, origin: Point) -> Point {
        match self {
            Self::Grid(grid) => {
                grid.relative(index % grid.columns(), index / grid.columns(), origin)
            }
            Self::Points(points) => points[index] - origin,
        }
    }
}

impl From<Grid> for Targets<'_> {
    fn from(grid: Grid) -> Self {
        Self::Grid(grid)
    }
}

impl From<&Grid> for Targets<'_> {
    fn from(grid: &Grid) -> Self {
        Self::Grid(*grid)
    }
}

impl<'a, T: AsRef<[Point]> + ?Sized> From<&'a T> for Targets<'a> {
    fn from(points: &'a T) -> Self {
        Self::Points(points.as_ref())
    }
}

/// Targets that are known to be finite, as a plan keeps them.
#[derive(Clone, Debug)]
pub(crate) enum CheckedTargets<'a> {
    Grid(Grid),
    Borrowed {
        points: &'a [Point],
        /// The same points with their range, which every transform needs.
        ranged: Points<'a, 2>,
    },
    /// A copy of scattered points, which the clones of a plan share.
    Owned(Arc<Buffer<Point>>),
}

impl<'a> CheckedTargets<'a> {
    pub fn new(targets: Targets<'a>, cancellation: &Cancellation) -> Result<Self, Error> {
        match targets {
            Targets::Grid(grid) => {
                grid.check()?;
                Ok(Self::Grid(grid))
            }
            Targets::Points(points) => {
                let ranged = with_range(points, cancellation)?;
                Ok(Self::Borrowed { points, ranged })
            }
        }
    }

    pub fn get(&self) -> Targets<'_> {
        match self {
            Self::Grid(grid) => Targets::Grid(*grid),
            Self::Borrowed { points, .. } => Targets::Points(points),
            Self::Owned(points) => Targets::Points(points),
        }
    }

    /// The scattered targets as a transform takes them. A grid has none.
    pub fn nufft_points(&self, cancellation: &Cancellation) -> Result<Points<'_, 2>, Error> {
        match self {
            Self::Grid(_) => with_range(&[], cancellation),
            Self::Borrowed { ranged, .. } => Ok(ranged.clone()),
            // A value cannot keep a borrow of itself, so this range is found for each use.
            Self::Owned(points) => with_range(points, cancellation),
        }
    }

    /// The box of the targets, measured from `origin`. With no targets, it is `origin` itself.
    pub fn bounds(&self, origin: Point, cancellation: &Cancellation) -> Result<Bounds, Error> {
        let bounds = match self.get() {
            Targets::Grid(grid) => grid.bounds(origin),
            Targets::Points([]) => Bounds::around([Point::ZERO]),
            Targets::Points(_) => {
                let [[left, right], [bottom, top]] = self.nufft_points(cancellation)?.bounds();
                let from_axis = Bounds {
                    min: Point::new(left, bottom),
                    max: Point::new(right, top),
                };
                from_axis.mapped(1.0, -origin)
            }
        };
        let reach = largest_coordinate(bounds);
        require(
            reach <= GREATEST_LENGTH,
            "distance of the targets from the shape",
            reach,
            "below 1e40",
        )?;
        Ok(bounds)
    }

    pub fn into_owned(self, cancellation: &Cancellation) -> Result<CheckedTargets<'static>, Error> {
        match self {
            Self::Grid(grid) => Ok(CheckedTargets::Grid(grid)),
            Self::Owned(points) => Ok(CheckedTargets::Owned(points)),
            Self::Borrowed { points, .. } => {
                let mut copy = Buffer::try_zeroed(points.len())?;
                for_each_run(&mut copy, cancellation, |first, run| {
                    run.copy_from_slice(&points[first..][..run.len()]);
                })?;
                Ok(CheckedTargets::Owned(Arc::new(copy)))
            }
        }
    }
}

/// Finds the range of `points`, or the first of them that is not finite.
fn with_range<'a>(
    points: &'a [Point],
    cancellation: &Cancellation,
) -> Result<Points<'a, 2>, Error> {
    Points::cancellable(cast_slice(points), cancellation).map_err(|error| match error {
        arago_nufft::Error::NotFinite { index, .. } => Error::Target(index),
        error => error.into(),
    })
}

/// The greatest magnitude of x or y in a box.
pub(crate) fn largest_coordinate(bounds: Bounds) -> f64 {
    let reach = bounds.reach();
    reach.x.max(reach.y)
}
