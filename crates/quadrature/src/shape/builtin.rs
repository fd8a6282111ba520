//! The simple shapes.

use std::f64::consts::TAU;

use crate::error::{check_length, require};
use crate::{Cancellation, Error, Piece, Point, Shape, Transform};

const MOST_ZONES: usize = 100_000;

impl Shape {
    /// A disc about the origin.
    ///
    /// # Errors
    /// If the radius is not positive.
    pub fn disc(radius: f64) -> Result<Self, Error> {
        Ok(Self::from_oriented(vec![vec![Piece::arc(
            Point::ZERO,
            radius,
            0.0,
            TAU,
        )?]]))
    }

    /// A rectangle about the origin.
    ///
    /// # Errors
    /// If a side is not positive.
    pub fn rectangle(width: f64, height: f64) -> Result<Self, Error> {
        check_length("width", width).and(check_length("height", height))?;
        let corners = [
            [-1.0, -1.0],
            [1.0, -1.0],
            [1.0, 1.0],
            [-1.0, 1.0],
            [-1.0, -1.0],
        ];
        let sides = Piece::polyline(corners.map(|[x, y]| [x * width / 2.0, y * height / 2.0]))?;
        Ok(Self::from_oriented(vec![vec![sides]]))
    }

    /// The kite of Barnett (2021): `x = (cos t + cos 2t)/2`, `y = sin t`.
    #[allow(
        clippy::missing_panics_doc,
        reason = "the curve is fixed, smooth and closed"
    )]
    pub fn kite() -> Self {
        Self::curve(|t| Point::new((t.cos() + (2.0 * t).cos()) / 2.0, t.sin()))
            .expect("the kite is a valid curve")
    }

    /// The odd zones of a Fresnel zone plate. Zone `k` ends at `radius·√(k/zones)`, and the first is a disc.
    ///
    /// # Errors
    /// If the radius is not positive, or there are no zones or more than 100,000.
    pub fn zone_plate(zones: usize, radius: f64) -> Result<Self, Error> {
        require(
            (1..=MOST_ZONES).contains(&zones),
            "number of zones",
            zones as f64,
            "from 1 to 100000",
        )?;
        let rim = Piece::arc(Point::ZERO, radius, 0.0, TAU)?;
        let circle = |zone: usize| {
            let scale = (zone as f64 / zones as f64).sqrt();
            let circle = rim.transformed(Transform::scaling(scale, scale));
            vec![if zone % 2 == 1 {
                circle
            } else {
                circle.reversed()
            }]
        };
        Ok(Self::from_oriented(
            (1..=zones - (1 - zones % 2)).map(circle).collect(),
        ))
    }

    /// The inside of the closed curve `point(t)`, for `t` from 0 to 2π, in either direction.
    ///
    /// # Errors
    /// If the curve is open, crosses itself, encloses nothing, jumps, is noisy or is not finite.
    pub fn curve(point: impl Fn(f64) -> Point + Sync) -> Result<Self, Error> {
        let breaks: Vec<f64> = (0..=8)
            .map(|eighth| TAU * f64::from(eighth) / 8.0)
            .collect();
        Self::from_loops(vec![vec![Piece::curve(point, &breaks)?]])
    }

    /// The polygon through `vertices`, in either direction, closed or not.
    ///
    /// # Errors
    /// If a vertex is not finite, or the polygon crosses itself or encloses nothing.
    pub fn polygon(vertices: impl IntoIterator<Item = impl Into<Point>>) -> Result<Self, Error> {
        Self::polygons([vertices])
    }

    /// Several polygons, each in either direction. One that lies inside another is a hole.
    ///
    /// # Errors
    /// If a vertex is not finite, or the polygons cross or one encloses nothing.
    pub fn polygons(
        loops: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point>>>,
    ) -> Result<Self, Error> {
        Self::polygons_cancellable(loops, &Cancellation::new())
    }

    /// [`polygons`](Self::polygons), or [`Error::Cancelled`] once the flag is raised.
    #[doc(hidden)]
    pub fn polygons_cancellable(
        loops: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point>>>,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let mut closed = Vec::new();
        for (index, vertices) in loops.into_iter().enumerate() {
            let mut vertices = vertices.into_iter().map(Into::into);
            let first: Point = vertices.next().ok_or(Error::NoArea(index))?;
            closed.push(vec![Piece::polyline(
                [first].into_iter().chain(vertices).chain([first]),
            )?]);
        }
        Self::from_loops_cancellable(closed, cancellation)
    }
}
