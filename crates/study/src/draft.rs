//! The errors of one trial, and the outline that they make.
//!
//! They act from the smallest scale to the largest, whatever their order in the scene: cut tips, edge
//! displacements, bends, petal motions, overlaps, pinholes, and last the pose of the whole. A piece that
//! nothing touches is passed on as it is, so that it cancels exactly against the nominal shape.

use arago_fresnel::{PetalPart, Piece, Point, Shape, Site, Transform};

use crate::displacement::{Displacement, displaced};
use crate::kinds::Target;
use crate::parts::composed;
use crate::{Error, Operation, Realization};

/// The secant method reaches rounding in about six steps for the strongest bend.
const MOST_SECANTS: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Petal {
    pub inner: f64,
    pub outer: f64,
    /// In the petal's own frame.
    pub motion: Transform,
    /// The height of the tip, toward the targets.
    pub bend: f64,
    pub cut: f64,
}

impl Petal {
    /// How far along the petal a point of its own frame is, from 0 at the root to 1 at the tip.
    fn fraction(&self, local: Point) -> f64 {
        (local.norm() - self.inner) / (self.outer - self.inner)
    }

    /// How far the bend seems to move a point at this fraction. A bent petal is a parabola of the same length, so
    /// its tip draws in. And if the shade is tilted, each unit of height shows as the step `lean`.
    fn drift(&self, fraction: f64, lean: Point) -> Point {
        let drawn_in = 2.0 / 3.0 * self.bend.powi(2) / (self.outer - self.inner) * fraction.powi(3);
        lean * (self.bend * fraction.powi(2)) - Point::new(drawn_in, 0.0)
    }

    /// The height of the point that has drifted to `local`. The secant method finds where it came from.
    pub fn height(&self, local: Point, lean: Point) -> f64 {
        let miss = |fraction: f64| self.fraction(local - self.drift(fraction, lean)) - fraction;
        let (mut before, mut fraction) = ((0.0, self.fraction(local)), self.fraction(local));
        for _ in 0..MOST_SECANTS {
            let now = miss(fraction);
            if now.abs() <= 8.0 * f64::EPSILON || now == before.1 {
                break;
            }
            (before, fraction) = (
                (fraction, now),
                fraction - now * (fraction - before.0) / (now - before.1),
            );
        }
        self.bend * fraction.powi(2)
    }
}

/// An affine map of space, as the three rows of `(x, y, height) = matrix · (x, y, height, 1)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pose(pub [[f64; 4]; 3]);

impl Pose {
    pub const IDENTITY: Self = Self([
        [1.0, 0.0, 0.0, 0.0],
        [0.0, 1.0, 0.0, 0.0],
        [0.0, 0.0, 1.0, 0.0],
    ]);
    pub const XY: [usize; 2] = [0, 1];
    pub const YZ: [usize; 2] = [1, 2];

    /// The pose, and then a turn that takes the first axis of `plane` toward the second.
    pub fn turned(mut self, [first, second]: [usize; 2], angle: f64) -> Self {
        let ((sine, cosine), a, b) = (angle.sin_cos(), self.0[first], self.0[second]);
        self.0[first] = std::array::from_fn(|column| cosine * a[column] - sine * b[column]);
        self.0[second] = std::array::from_fn(|column| sine * a[column] + cosine * b[column]);
        self
    }

    fn column(&self, index: usize) -> Point {
        Point::new(self.0[0][index], self.0[1][index])
    }

    /// How far the light sees a point move for each unit that it rises from the shape.
    pub fn lean(&self) -> Point {
        self.column(2)
    }

    /// What the light sees of the flat shape.
    pub fn projection(&self) -> Transform {
        Transform::new(self.column(0), self.column(1), self.column(3))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Draft {
    pub petals: Vec<Petal>,
    pub displacements: Vec<(Target, Displacement)>,
    pub holes: Vec<(Point, f64)>,
    pub pose: Pose,
}

/// One of the petal parts of a shape, if it has any.
pub(crate) fn any_petal(shape: &Shape) -> Option<&PetalPart> {
    shape.loops().iter().flatten().find_map(Piece::petal_part)
}

/// The distance from the centre in the petal's own frame.
pub(crate) fn radius(part: &PetalPart, point: Point) -> f64 {
    part.frame.inverse().point(point).norm()
}

/// The region that a shape's loops cover once each has been edited.
fn edited(
    shape: &Shape,
    edit: impl Fn(&[Piece]) -> Result<Vec<Piece>, Error>,
) -> Result<Shape, Error> {
    Ok(Shape::covered_by(
        &shape
            .loops()
            .iter()
            .map(|pieces| edit(pieces))
            .collect::<Result<Vec<_>, Error>>()?,
    )?)
}

impl Draft {
    pub fn new(shape: &Shape) -> Self {
        let petal = |part: &PetalPart| {
            vec![
                Petal {
                    inner: part.inner,
                    outer: part.outer,
                    motion: Transform::IDENTITY,
                    bend: 0.0,
                    cut: 0.0
                };
                part.count
            ]
        };
        Self {
            petals: any_petal(shape).map_or_else(Vec::new, petal),
            displacements: Vec::new(),
            holes: Vec::new(),
            pose: Pose::IDENTITY,
        }
    }

    /// The extent of an edge that a displaced segment misses altogether, if there is one.
    pub fn missed_edge(&self, shape: &Shape) -> Option<[f64; 2]> {
        self.displacements
            .iter()
            .find_map(|(target, displacement)| {
                let Displacement::Segment { ends, .. } = displacement else {
                    return None;
                };
                let of_petal = |index: usize| [self.petals[index].inner, self.petals[index].outer];
                let extent = target
                    .petal
                    .map_or_else(|| [0.0, shape.perimeter()], of_petal);
                (ends[1] < extent[0] || ends[0] > 1.001 * extent[1]).then_some(extent)
            })
    }

    /// Petals move before any parts are put on, since a union fuses petals whose gap is below rounding.
    pub fn build(
        self,
        base: &Shape,
        parts: &[(Operation, Shape)],
        nominal: &Shape,
    ) -> Result<Realization, Error> {
        let is_ideal = |petal: &Petal| {
            petal.motion == Transform::IDENTITY && petal.bend == 0.0 && petal.cut <= 0.0
        };
        let (early, late): (Vec<_>, Vec<_>) = self
            .displacements
            .iter()
            .partition(|(target, _)| target.petal.is_some() || parts.is_empty());
        let mut shape = nominal.clone();
        if !(early.is_empty() && self.petals.iter().all(is_ideal)) {
            let edit = |pieces: &[Piece]| {
                displaced(&self.cut(pieces)?, &early)?
                    .iter()
                    .map(|piece| self.moved(piece))
                    .collect()
            };
            shape = composed(&edited(base, edit)?, parts)?;
        }
        if !late.is_empty() {
            shape = edited(&shape, |pieces| displaced(pieces, &late))?;
        }
        for &(center, radius) in &self.holes {
            shape = shape.with_hole(center, radius)?;
        }
        if self.pose != Pose::IDENTITY {
            shape = shape.transformed(self.pose.projection())?;
        }
        Ok(self.with_shape(nominal, shape))
    }

    pub fn with_shape(self, nominal: &Shape, shape: Shape) -> Realization {
        Realization {
            nominal: nominal.clone(),
            shape,
            petals: self.petals,
            pose: self.pose,
        }
    }

    /// The loop with a straight line across each cut tip.
    fn cut(&self, pieces: &[Piece]) -> Result<Vec<Piece>, Error> {
        let mut kept: Vec<Piece> = Vec::new();
        for piece in pieces {
            let Some(part) = piece
                .petal_part()
                .filter(|part| self.petals[part.index].cut > 0.0)
            else {
                kept.push(piece.clone());
                continue;
            };
            let limit = part.outer - self.petals[part.index].cut;
            for short in piece.split(|site| radius(part, site.point), &[limit])? {
                if short
                    .ends()
                    .iter()
                    .map(|&end| radius(part, end))
                    .sum::<f64>()
                    < 2.0 * limit
                {
                    kept.extend(kept.last().and_then(|last| last.join(&short)));
                    kept.push(short);
                }
            }
        }
        Ok(kept)
    }

    fn moved(&self, piece: &Piece) -> Result<Piece, Error> {
        let Some(part) = piece.petal_part() else {
            return Ok(piece.clone());
        };
        let (petal, to_local, mut piece) = (
            &self.petals[part.index],
            part.frame.inverse(),
            piece.clone(),
        );
        if petal.bend != 0.0 {
            let lean = petal
                .motion
                .then(part.frame)
                .then(self.pose.projection())
                .inverse()
                .vector(self.pose.lean());
            piece = piece.warped(|Site { point, .. }| {
                point
                    + part
                        .frame
                        .vector(petal.drift(petal.fraction(to_local.point(point)), lean))
            })?;
        }
        Ok(if petal.motion == Transform::IDENTITY {
            piece
        } else {
            piece.transformed(to_local.then(petal.motion).then(part.frame))
        })
    }
}
