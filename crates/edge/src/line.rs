//! The line integral of Cash (2011).

use arago_numerics::Cancellation;
use arago_quadrature::{BoundaryRule, Bounds, Error, Outline, Point, Shape};
use num_complex::Complex64;

use crate::arrays::{tabulate_in_parallel, to_completion};
use crate::near::NearZone;
use crate::nodes::FlatNodes;
use crate::resolution::{near_distance, singular_rule};
use crate::singular::SingularSums;

/// The integral `u = u_geom − 1/2π ∮ exp(iπ|r|²/λz) r × ds/|r|²`, with `r = x − ξ`.
///
/// The geometric term is 1 inside the shape and 0 outside. The integrand has a pole at the target,
/// so the field is finite but wrong where [`is_near_edge`](Self::is_near_edge) holds.
///
/// ```
/// use arago_edge::Line;
/// use arago_quadrature::{Point, Shape};
///
/// // A disc of one Fresnel zone doubles the field on its axis.
/// let disc = Shape::disc(1.0)?;
/// let line = Line::for_targets(&disc, disc.bounds(), 1.0, 1e-9)?;
/// assert!((line.fields(1.0, &[Point::ZERO])[0] - 2.0).norm() < 1e-9);
/// assert!(line.is_near_edge(Point::new(0.99, 0.0)));
/// # Ok::<(), arago_quadrature::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Line {
    outline: Outline,
    nodes: FlatNodes,
    near: NearZone,
}

impl Line {
    /// The integral over the nodes of `rule`, which must be a rule of `shape`.
    ///
    /// # Errors
    /// If the shape is a fractal above level 7, or the memory runs out.
    pub fn new(shape: &Shape, rule: &BoundaryRule) -> Result<Self, Error> {
        Self::new_cancellable(shape, rule, &Cancellation::new())
    }

    /// [`new`](Self::new), which can be cancelled.
    #[doc(hidden)]
    pub fn new_cancellable(
        shape: &Shape,
        rule: &BoundaryRule,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        Ok(Self {
            outline: Outline::new_cancellable(shape, cancellation)?,
            nodes: FlatNodes::of(rule, cancellation)?,
            near: NearZone::AroundNodes,
        })
    }

    /// The integral with enough nodes for an error within `tolerance` at any target in `targets`
    /// that is not near the edge, for `lambda_z` and every product of greater magnitude.
    ///
    /// # Errors
    /// If `lambda_z` is zero or not finite, the tolerance is not between 0 and 1, it takes more
    /// than 10⁹ nodes, the shape is a fractal above level 7, or the memory runs out.
    pub fn for_targets(
        shape: &Shape,
        targets: Bounds,
        lambda_z: f64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        Self::for_targets_cancellable(shape, targets, lambda_z, tolerance, &Cancellation::new())
    }

    /// [`for_targets`](Self::for_targets), which can be cancelled.
    #[doc(hidden)]
    pub fn for_targets_cancellable(
        shape: &Shape,
        targets: Bounds,
        lambda_z: f64,
        tolerance: f64,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let outline = Outline::new_cancellable(shape, cancellation)?;
        let rule = singular_rule(&outline, targets, lambda_z, tolerance, cancellation)?;
        Ok(Self {
            nodes: FlatNodes::of(&rule, cancellation)?,
            near: NearZone::Within(near_distance(&outline)),
            outline,
        })
    }

    /// The number of nodes, rounded up to whole vectors.
    pub fn node_count(&self) -> usize {
        self.nodes.count()
    }

    /// Whether `target` is too near the edge to be trusted: within 1% of the shape's longer side
    /// or, with a rule given by hand, within about four node spacings.
    pub fn is_near_edge(&self, target: Point) -> bool {
        to_completion(|never| self.is_near_edge_cancellable(target, never))
    }

    /// [`is_near_edge`](Self::is_near_edge), which can be cancelled. With a rule given by hand, it
    /// sums over every node.
    #[doc(hidden)]
    pub fn is_near_edge_cancellable(
        &self,
        target: Point,
        cancellation: &Cancellation,
    ) -> Result<bool, Error> {
        self.near
            .contains(&self.outline, &self.nodes, target, cancellation)
    }

    /// The aperture's field at each target, on the current rayon pool. The bits do not depend on
    /// its size. `lambda_z` is in the shape's unit squared, and may be negative.
    pub fn fields(&self, lambda_z: f64, targets: &[Point]) -> Vec<Complex64> {
        to_completion(|never| self.fields_cancellable(lambda_z, targets, never))
    }

    /// [`fields`](Self::fields), which can be cancelled, or run out of memory.
    #[doc(hidden)]
    pub fn fields_cancellable(
        &self,
        lambda_z: f64,
        targets: &[Point],
        cancellation: &Cancellation,
    ) -> Result<Vec<Complex64>, Error> {
        let sums = SingularSums::at(&self.nodes, lambda_z, targets, cancellation)?;
        tabulate_in_parallel(targets.len(), cancellation, |index| {
            let geometric = f64::from(self.outline.winding_number(targets[index]));
            geometric - sums[index].wave
        })
    }
}
