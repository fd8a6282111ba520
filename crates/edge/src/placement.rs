//! Where an edge stands in space, and where its light comes from.

use std::fmt;

use arago_numerics::{Cancellation, try_with_capacity};
use arago_quadrature::{BoundaryNode, BoundaryRule, Error, Point, Shape};

use crate::checks::{check_divisor, require};
use crate::nodes::RaisedNodes;

/// The step of the fourth-order differences that give slopes, over the shape's size. It balances
/// their rounding against their truncation for a height that varies over a tenth of the shape.
const STEP: f64 = 1e-4;

/// The distance, the direction of the light and the heights of the edge, for a
/// [`BoundaryWave`](crate::BoundaryWave). Lengths are in the shape's unit.
///
/// ```
/// use arago_edge::{BoundaryWave, Placement};
/// use arago_quadrature::{Bounds, Point, Shape};
///
/// // A disc bent into a saddle, lit from off the axis, in two colours.
/// let z = 1e6;
/// let saddle = Placement::at_distance(z)
///     .tilt(Point::new(2e-7, 0.0))
///     .heights(|point| 0.1 * point.x * point.y);
/// let disc = Shape::disc(1.0)?;
/// let targets = [Point::ZERO, Point::new(0.3, 0.1)];
/// let bounds = Bounds::around(targets);
/// let wave = BoundaryWave::placed_for_targets(&disc, bounds, 4e-7 * z, 1e-9, &saddle)?;
/// let fields = wave.spectrum(&[4e-7 * z, 7e-7 * z], &targets);
/// assert_eq!((fields.len(), fields[0].len()), (2, 2));
/// # Ok::<(), arago_quadrature::Error>(())
/// ```
pub struct Placement<'a> {
    pub(crate) distance: f64,
    pub(crate) tilt: Point,
    heights: Option<Box<dyn Fn(Point) -> f64 + Send + Sync + 'a>>,
}

/// The edge as the light projects it onto the plane of its middle height.
pub(crate) struct Projection {
    pub nodes: RaisedNodes,
    /// How far the light moves sideways from that plane to the targets.
    pub drift: Point,
    /// The farthest that projection moves a node.
    pub blur: f64,
    /// The greatest `z/(z − h)`.
    pub nearness: f64,
    /// The greatest `|dh/ds|`.
    pub slope: f64,
}

/// How one node stands out of the plane.
#[derive(Clone, Copy, Default)]
struct Relief {
    height: f64,
    /// `dh/ds`, along the edge.
    slope: f64,
}

impl<'a> Placement<'a> {
    /// A flat shape at the distance `z` from the targets, lit along the axis. `z` may be negative.
    pub fn at_distance(z: f64) -> Self {
        Self {
            distance: z,
            tilt: Point::ZERO,
            heights: None,
        }
    }

    /// Sets the direction `α` of the light, in radians. It arrives as `exp(2πi α·x/λ)`, so the
    /// shadow moves by `αz`.
    #[must_use]
    pub fn tilt(self, tilt: Point) -> Self {
        Self { tilt, ..self }
    }

    /// Lifts each point of the edge toward the targets by `height(point)`. The function must be
    /// defined a little to each side of the edge, and be smooth over a few hundredths of the
    /// shape's size.
    #[must_use]
    pub fn heights(self, height: impl Fn(Point) -> f64 + Send + Sync + 'a) -> Self {
        Self {
            heights: Some(Box::new(height)),
            ..self
        }
    }

    /// `αz`: how far the shadow of a flat edge moves.
    pub(crate) fn shift(&self) -> Point {
        self.tilt * self.distance
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        check_divisor("distance", self.distance)?;
        let angle = self.tilt.norm();
        require(angle < 1.0, "tilt", angle, "a small angle, in radians")
    }

    /// Lifts the nodes of `rule`, and slides each along the light to the plane of middle height.
    pub(crate) fn project(
        &self,
        shape: &Shape,
        rule: &BoundaryRule,
        cancellation: &Cancellation,
    ) -> Result<Projection, Error> {
        self.check()?;
        let z = self.distance;
        let step = STEP * shape.bounds_cancellable(cancellation)?.size().norm();

        let mut reliefs = try_with_capacity(rule.node_count())?;
        let mut lowest = f64::MAX;
        let mut highest = f64::MIN;
        let mut nearness = 0.0f64;
        let mut steepest = 0.0f64;
        for (index, node) in rule.nodes().enumerate() {
            cancellation.check()?;
            let relief = self.relief(node, step);
            relief.check(index, z)?;
            lowest = lowest.min(relief.height);
            highest = highest.max(relief.height);
            nearness = nearness.max(z / (z - relief.height));
            steepest = steepest.max(relief.slope.abs());
            reliefs.push(relief);
        }

        let middle = lowest.midpoint(highest);
        let projected = |(node, relief): (&BoundaryNode, Relief)| {
            let rise = relief.slope * node.weight.norm();
            let slid = BoundaryNode {
                position: node.position - self.tilt * (relief.height - middle),
                weight: node.weight - self.tilt * rise,
            };
            (slid, [z / (z - relief.height)])
        };
        let nodes = rule.nodes().zip(reliefs).map(projected);
        Ok(Projection {
            nodes: RaisedNodes::gather(rule.node_count(), nodes, cancellation)?,
            drift: self.tilt * (z - middle),
            blur: self.tilt.norm() * (highest - middle),
            nearness,
            slope: steepest,
        })
    }

    fn relief(&self, node: &BoundaryNode, step: f64) -> Relief {
        let Some(height) = &self.heights else {
            return Relief::default();
        };
        let point = node.position;
        // A node of no weight has no direction. The floor gives it a slope of zero.
        let length = node.weight.norm().max(f64::MIN_POSITIVE.sqrt());
        let along = node.weight * (step / length);
        let rise = |steps: f64| height(point + along * steps) - height(point - along * steps);
        Relief {
            height: height(point),
            slope: (8.0 * rise(1.0) - rise(2.0)) / (12.0 * step),
        }
    }
}

impl Relief {
    /// For the node of this `index`, with the targets at the distance `z`.
    fn check(&self, index: usize, z: f64) -> Result<(), Error> {
        if !(self.height + self.slope).is_finite() {
            return Err(Error::NotFinite {
                what: "height of the node",
                index,
            });
        }
        require(
            self.height / z < 1.0,
            "height of the edge",
            self.height,
            "short of the plane of the targets",
        )
    }
}

impl fmt::Debug for Placement<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Placement")
            .field("distance", &self.distance)
            .field("tilt", &self.tilt)
            .finish_non_exhaustive()
    }
}
