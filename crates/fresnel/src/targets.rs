//! Where the field is wanted.

use std::sync::Arc;

use arago_nufft::Points;
use arago_quadrature::{Bounds, Point};

use crate::error::{Error, check_positive, require};

/// Targets at `center + (k − ⌊n/2⌋)·pitch` along each axis, so that one of them is the centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub(crate) counts: [usize; 2],
    pub(crate) pitch: f64,
    pub(crate) center: Point,
}

impl Grid {
    /// A grid about the origin, with a pitch of 1 m until it is given another.
    pub fn new(columns: usize, rows: usize) -> Self {
        Self {
            counts: [columns, rows],
            pitch: 1.0,
            center: Point::ZERO,
        }
    }

    /// As many rows as columns.
    pub fn square(side: usize) -> Self {
        Self::new(side, side)
    }

    /// Sets the distance between targets.
    #[must_use]
    pub fn pitch(self, pitch: f64) -> Self {
        Self { pitch, ..self }
    }

    /// Sets the pitch of both axes to `2·half_width/columns`.
    #[must_use]
    pub fn half_width(self, half_width: f64) -> Self {
        self.pitch(2.0 * half_width / self.counts[0] as f64)
    }

    /// Sets the centre.
    #[must_use]
    pub fn center(self, center: impl Into<Point>) -> Self {
        Self {
            center: center.into(),
            ..self
        }
    }

    /// The number of targets along x.
    pub fn columns(&self) -> usize {
        self.counts[0]
    }

    /// The number of targets along y.
    pub fn rows(&self) -> usize {
        self.counts[1]
    }

    /// The x of each column.
    pub fn x(&self) -> Vec<f64> {
        (0..self.counts[0])
            .map(|column| self.center.x + self.offset(0, column))
            .collect()
    }

    /// The y of each row.
    pub fn y(&self) -> Vec<f64> {
        (0..self.counts[1])
            .map(|row| self.center.y + self.offset(1, row))
            .collect()
    }

    /// How far target `index` of an axis lies from the centre.
    pub(crate) fn offset(&self, axis: usize, index: usize) -> f64 {
        (index as f64 - (self.counts[axis] / 2) as f64) * self.pitch
    }
}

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
            Self::Grid(grid) => grid.counts[0].saturating_mul(grid.counts[1]),
            Self::Points(points) => points.len(),
        }
    }

    /// Target `index`, less `origin`. A grid near a far origin loses nothing to rounding.
    #[inline]
    pub(crate) fn relative(&self, index: usize, origin: Point) -> Point {
        match self {
            Self::Grid(grid) => {
                (grid.center - origin)
                    + Point::new(
                        grid.offset(0, index % grid.counts[0]),
                        grid.offset(1, index / grid.counts[0]),
                    )
            }
            Self::Points(points) => points[index] - origin,
        }
    }
}

impl<'a> Targets<'a> {
    /// Checks the targets. Gives their box relative to `origin`, and any scattered points as a transform takes them.
    pub(crate) fn checked(&self, origin: Point) -> Result<(Bounds, Points<'a, 2>), Error> {
        let listed = if let Self::Points(points) = *self {
            points
        } else {
            &[]
        };
        let first_bad =
            |_| Error::Target(listed.iter().take_while(|point| point.is_finite()).count());
        let points = Points::new(bytemuck::cast_slice(listed)).map_err(first_bad)?;
        let bounds = match self {
            Self::Grid(grid) => {
                check_positive("pitch", grid.pitch)?;
                require(
                    grid.center.is_finite(),
                    "grid's centre",
                    grid.center.x + grid.center.y,
                    "finite",
                )?;
                require(
                    self.count() > 0,
                    "number of columns or rows",
                    0.0,
                    "positive",
                )?;
                let corner = |column, row| {
                    grid.center - origin + Point::new(grid.offset(0, column), grid.offset(1, row))
                };
                Bounds::around([corner(0, 0), corner(grid.counts[0] - 1, grid.counts[1] - 1)])
            }
            Self::Points([]) => Bounds::around([Point::ZERO]),
            Self::Points(_) => {
                let [[left, right], [bottom, top]] = points.bounds();
                Bounds {
                    min: Point::new(left, bottom),
                    max: Point::new(right, top),
                }
                .mapped(1.0, -origin)
            }
        };
        let reach = bounds.reach().x.max(bounds.reach().y);
        require(
            reach <= 1e40,
            "distance of the targets from the shape",
            reach,
            "below 1e40",
        )
        .map(|()| (bounds, points))
    }
}

/// The targets as a plan holds them.
#[derive(Clone, Debug)]
pub(crate) enum HeldTargets<'a> {
    Borrowed(Targets<'a>, Points<'a, 2>),
    OwnedGrid(Grid),
    Owned(Arc<Vec<Point>>),
}

impl HeldTargets<'_> {
    pub fn get(&self) -> Targets<'_> {
        match self {
            Self::Borrowed(targets, _) => *targets,
            Self::OwnedGrid(grid) => Targets::Grid(*grid),
            Self::Owned(points) => Targets::Points(points),
        }
    }

    pub fn measured(&self) -> Result<Points<'_, 2>, Error> {
        match self {
            Self::Borrowed(_, points) => Ok(points.clone()),
            _ => Ok(self.get().checked(Point::ZERO)?.1),
        }
    }

    pub fn into_owned(self) -> HeldTargets<'static> {
        match self {
            Self::Borrowed(Targets::Grid(grid), _) | Self::OwnedGrid(grid) => {
                HeldTargets::OwnedGrid(grid)
            }
            Self::Borrowed(Targets::Points(points), _) => {
                HeldTargets::Owned(points.to_vec().into())
            }
            Self::Owned(points) => HeldTargets::Owned(points),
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
