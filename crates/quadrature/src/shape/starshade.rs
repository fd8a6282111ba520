//! Petalled screens.

use std::f64::consts::{PI, TAU};
use std::fmt;

use super::spline::Spline;
use crate::error::{check_length, require};
use crate::{Error, Piece, Point, Shape, Transform};

const MOST_PETALS: usize = 1000;

/// Builds a disc with petals. At radius `r`, each of `N` petals spans the angle `2π·A(r)/N`, where
/// `A` is the profile. Petal 0 points along +x.
///
/// ```
/// # use arago_quadrature::Starshade;
/// let shade = Starshade::hypergaussian(12.5, 12.5, 6.0).radius(31.0).petals(16).build()?;
/// assert!((shade.radius() - 31.0).abs() < 1e-12);
/// # Ok::<(), arago_quadrature::Error>(())
/// ```
pub struct Starshade<'a> {
    profile: Result<Profile<'a>, Error>,
    inner: f64,
    outer: f64,
    petals: usize,
    has_disc: bool,
}

enum Profile<'a> {
    Function(Box<dyn Fn(f64) -> f64 + Sync + 'a>),
    Samples(Spline),
}

/// Which part of which petal a piece of boundary is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PetalPart {
    /// The petal, counted counter-clockwise from 0.
    pub index: usize,
    /// The number of petals.
    pub count: usize,
    /// The part.
    pub side: PetalSide,
    /// The radius of the root, as built.
    pub inner: f64,
    /// The radius of the tip, as built.
    pub outer: f64,
    /// The map to where the petal now is, from where it points along +x.
    pub frame: Transform,
}

/// A part of a petal's outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PetalSide {
    /// The edge at the smaller angle.
    Clockwise,
    /// The edge at the larger angle.
    CounterClockwise,
    /// The arc across the tip.
    Tip,
    /// The root of a petal with no disc, or a straight join.
    Other,
}

/// What a shape remembers of being an ideal starshade, in the frame that it was built in.
#[derive(Clone, Debug)]
pub(crate) struct Petals {
    pub count: usize,
    pub inner: f64,
    pub has_disc: bool,
    /// The upper edge of petal 0 from root to tip. Its parameter is the radius.
    pub edge: Piece,
}

impl<'a> Starshade<'a> {
    fn new(profile: Result<Profile<'a>, Error>, inner: f64, outer: f64) -> Self {
        Self {
            profile,
            inner,
            outer,
            petals: 16,
            has_disc: true,
        }
    }

    /// The profile `A(r) = exp(−((r − a)/b)^power)`, from `a` on. By default it ends where `A` is 1e-5.
    pub fn hypergaussian(a: f64, b: f64, power: f64) -> Self {
        let checked = check_length("petal scale b", b).and(require(
            (1.0..=100.0).contains(&power),
            "power",
            power,
            "from 1 to 100",
        ));
        let profile = move |r: f64| (-((r - a) / b).max(0.0).powf(power)).exp();
        Self::new(
            checked.map(|()| Profile::Function(Box::new(profile))),
            a,
            a + b * 1e5f64.ln().powf(power.recip()),
        )
    }

    /// Any piecewise smooth profile with values in `[0, 1]`, between two radii.
    pub fn profile(profile: impl Fn(f64) -> f64 + Sync + 'a, inner: f64, outer: f64) -> Self {
        Self::new(Ok(Profile::Function(Box::new(profile))), inner, outer)
    }

    /// The not-a-knot cubic spline through samples at ascending radii, by default from the first to the last.
    pub fn sampled(radii: Vec<f64>, values: Vec<f64>) -> Self {
        let (inner, outer) = (
            radii.first().copied().unwrap_or(0.0),
            radii.last().copied().unwrap_or(0.0),
        );
        let not_finite = radii
            .iter()
            .zip(&values)
            .position(|(radius, value)| !(radius + value).is_finite());
        let spline = match (
            not_finite,
            radii.windows(2).position(|pair| pair[0] >= pair[1]),
        ) {
            (Some(index), _) => Err(Error::NotFinite {
                what: "sample",
                index,
            }),
            (_, Some(index)) => Err(Error::Samples(index + 1)),
            _ if radii.len() < 2 || radii.len() != values.len() => {
                Err(Error::Samples(radii.len().min(values.len())))
            }
            _ => Ok(Profile::Samples(Spline::new(radii, values))),
        };
        Self::new(spline, inner, outer)
    }

    /// Sets the radius of the tips.
    #[must_use]
    pub fn radius(self, outer: f64) -> Self {
        Self { outer, ..self }
    }

    /// Sets the radius of the petals' roots, which is that of the disc.
    #[must_use]
    pub fn inner_radius(self, inner: f64) -> Self {
        Self { inner, ..self }
    }

    /// Sets the number of petals. The default is 16.
    #[must_use]
    pub fn petals(self, petals: usize) -> Self {
        Self { petals, ..self }
    }

    /// Leaves out the disc, as a laboratory mask of petal-shaped openings does.
    #[must_use]
    pub fn without_disc(self) -> Self {
        Self {
            has_disc: false,
            ..self
        }
    }

    /// The shape.
    ///
    /// # Errors
    /// If a parameter is out of range, or the profile is not piecewise smooth or leaves `[0, 1]`.
    pub fn build(self) -> Result<Shape, Error> {
        let Self {
            profile,
            inner,
            outer,
            petals: count,
            has_disc,
        } = self;
        let profile = profile?;
        require(
            (1..=MOST_PETALS).contains(&count),
            "number of petals",
            count as f64,
            "from 1 to 1000",
        )?;
        check_length("radius", outer)?;
        require(
            (0.0..outer).contains(&inner),
            "inner radius",
            inner,
            "at least 0, and less than the radius of the tips",
        )?;

        let (value, knots): (&(dyn Fn(f64) -> f64 + Sync), Vec<f64>) = match &profile {
            Profile::Function(function) => (
                function,
                (1..4)
                    .map(|k| inner + (outer - inner) * f64::from(k) / 4.0)
                    .collect(),
            ),
            Profile::Samples(spline) => (&|r| spline.at(r), spline.knots.clone()),
        };
        let breaks: Vec<f64> = [inner]
            .into_iter()
            .chain(knots.into_iter().filter(|&r| inner < r && r < outer))
            .chain([outer])
            .collect();
        // The margin lets a spline overshoot where it is extended past its samples.
        let in_range = |&r: &f64| {
            require(
                (-1e-3..=1.001).contains(&value(r)),
                "profile",
                value(r),
                "between 0 and 1",
            )
        };
        breaks.iter().try_for_each(in_range)?;

        let half_angle = |r: f64| PI / count as f64 * value(r);
        let edge = Piece::curve(|r| Point::polar(r, half_angle(r)), &breaks)?;
        let (root, tip) = (half_angle(inner), half_angle(outer));
        let part = |side, piece| Piece {
            petal: Some(PetalPart {
                index: 0,
                count,
                side,
                inner,
                outer,
                frame: Transform::IDENTITY,
            }),
            ..piece
        };
        let mut petal = vec![part(
            PetalSide::Clockwise,
            edge.transformed(Transform::scaling(1.0, -1.0)),
        )];
        if tip != 0.0 {
            petal.push(part(
                PetalSide::Tip,
                Piece::arc(Point::ZERO, outer, -tip, 2.0 * tip)?,
            ));
        }
        petal.push(part(PetalSide::CounterClockwise, edge.reversed()));
        let sweep = if has_disc {
            TAU / count as f64 - 2.0 * root
        } else {
            -2.0 * root
        };
        if inner * sweep != 0.0 {
            let arc = Piece::arc(Point::ZERO, inner, root, sweep)?;
            petal.push(if has_disc {
                arc
            } else {
                part(PetalSide::Other, arc)
            });
        }

        let petals = Petals {
            count,
            inner,
            has_disc,
            edge,
        };
        let numbered = |index, piece: Piece| Piece {
            petal: piece.petal.map(|part| PetalPart { index, ..part }),
            ..piece
        };
        let turned = |index| {
            petal
                .iter()
                .map(|piece| numbered(index, piece.transformed(petals.turn(index))))
                .collect::<Vec<_>>()
        };
        let loops = if has_disc {
            vec![(0..count).flat_map(turned).collect()]
        } else {
            (0..count).map(turned).collect()
        };
        Ok(Shape {
            petals: Some(petals),
            ..Shape::from_oriented(loops)
        })
    }
}

impl Petals {
    /// The rotation that takes petal 0 to petal `index`.
    pub fn turn(&self, index: usize) -> Transform {
        let nearest = if 2 * index > self.count {
            index as f64 - self.count as f64
        } else {
            index as f64
        };
        Transform::rotation(TAU * nearest / self.count as f64)
    }
}

impl fmt::Debug for Starshade<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "Starshade of {} petals from {} to {}",
            self.petals, self.inner, self.outer
        )
    }
}
