//! Where an edge stands in space, and where its light comes from.

use std::fmt;

use arago_quadrature::{BoundaryRule, Error, Point, Shape};

use crate::design::require;
use crate::nodes::Nodes;

/// The step of the fourth-order differences that give slopes, over the shape's size. It balances
/// their rounding against their truncation for a height that varies over a tenth of the shape.
const STEP: f64 = 1e-4;

/// The distance, the direction of the light and the heights of the edge, for a
/// [`BoundaryWave`](crate::BoundaryWave). Lengths are in the shape's unit.
///
/// ```
/// # use arago_edge::{BoundaryWave, Placement};
/// # use arago_quadrature::{Bounds, Point, Shape};
/// // A disc bent into a saddle, lit from off the axis, in two colours.
/// let (z, targets) = (1e6, [Point::ZERO, Point::new(0.3, 0.1)]);
/// let saddle = Placement::at_distance(z).tilt(Point::new(2e-7, 0.0)).heights(|at| 0.1 * at.x * at.y);
/// let wave = BoundaryWave::placed_for_targets(&Shape::disc(1.0)?, Bounds::around(targets), 4e-7 * z, 1e-9, &saddle)?;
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
    /// The fifth number of a node is `z/(z − h)`.
    pub nodes: Nodes<5>,
    /// How far the light moves sideways from that plane to the targets.
    pub drift: Point,
    /// The farthest that projection moves a node.
    pub blur: f64,
    /// The greatest `z/(z − h)`.
    pub nearness: f64,
    /// The greatest `|dh/ds|`.
    pub slope: f64,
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

    /// Sets the direction `α` of the light, in radians. It arrives as `exp(2πi α·x/λ)`, so the shadow moves by `αz`.
    #[must_use]
    pub fn tilt(self, tilt: Point) -> Self {
        Self { tilt, ..self }
    }

    /// Lifts each point of the edge toward the targets by `height(point)`. The function must be defined
    /// a little to each side of the edge, and be smooth over a few hundredths of the shape's size.
    #[must_use]
    pub fn heights(self, height: impl Fn(Point) -> f64 + Send + Sync + 'a) -> Self {
        Self {
            heights: Some(Box::new(height)),
            ..self
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        require(
            self.distance.is_normal(),
            "distance",
            self.distance,
            "finite and not zero",
        )?;
        require(
            self.tilt.norm() < 1.0,
            "tilt",
            self.tilt.norm(),
            "a small angle, in radians",
        )
    }

    pub(crate) fn project(&self, shape: &Shape, rule: &BoundaryRule) -> Result<Projection, Error> {
        self.check()?;
        let (z, step) = (self.distance, STEP * shape.bounds().size().norm());
        let mut reliefs = Vec::with_capacity(rule.node_count());
        let (mut lowest, mut highest, mut nearness, mut steepest) =
            (f64::MAX, f64::MIN, 0.0f64, 0.0f64);
        for (index, node) in rule.nodes().enumerate() {
            let [height, slope] = self.relief(node.position, node.weight, step);
            if !(height + slope).is_finite() {
                return Err(Error::NotFinite {
                    what: "height of the node",
                    index,
                });
            }
            require(
                height / z < 1.0,
                "height of the edge",
                height,
                "short of the plane of the targets",
            )?;
            (lowest, highest) = (lowest.min(height), highest.max(height));
            (nearness, steepest) = (nearness.max(z / (z - height)), steepest.max(slope.abs()));
            reliefs.push([height, slope]);
        }
        let middle = lowest.midpoint(highest);
        let nodes = rule.nodes().zip(reliefs).map(|(node, [height, slope])| {
            let position = node.position - self.tilt * (height - middle);
            let weight = node.weight - self.tilt * (slope * node.weight.norm());
            [position.x, position.y, weight.x, weight.y, z / (z - height)]
        });
        let (drift, blur) = (
            self.tilt * (z - middle),
            self.tilt.norm() * (highest - middle),
        );
        Ok(Projection {
            nodes: nodes.collect(),
            drift,
            blur,
            nearness,
            slope: steepest,
        })
    }

    /// The height at `point`, and its slope in the direction of `tangent`.
    fn relief(&self, point: Point, tangent: Point, step: f64) -> [f64; 2] {
        let Some(height) = &self.heights else {
            return [0.0; 2];
        };
        let along = tangent * (step / tangent.norm().max(f64::MIN_POSITIVE.sqrt()));
        let rise = |steps: f64| height(point + along * steps) - height(point - along * steps);
        [height(point), (8.0 * rise(1.0) - rise(2.0)) / (12.0 * step)]
    }
}

impl fmt::Debug for Placement<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Placement");
        fields
            .field("distance", &self.distance)
            .field("tilt", &self.tilt)
            .finish_non_exhaustive()
    }
}
