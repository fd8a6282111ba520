//! The line integral of Cash (2011).

use arago_quadrature::{BoundaryRule, Bounds, Error, Outline, Point, Shape};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::design::{NearZone, singular_rule};
use crate::nodes::Nodes;
use crate::view::View;

/// The integral `u = u_geom − 1/2π ∮ exp(iπ|r|²/λz) r × ds/|r|²`, with `r = x − ξ`.
///
/// The geometric term is 1 inside the shape and 0 outside. The integrand has a pole at the target, so
/// the field is finite but wrong where [`is_near_edge`](Self::is_near_edge) holds.
#[derive(Clone, Debug)]
pub struct Line {
    outline: Outline,
    nodes: Nodes,
    near: NearZone,
}

impl Line {
    /// The integral over the nodes of `rule`, which must be a rule of `shape`.
    ///
    /// # Errors
    /// If the shape is a fractal above level 7.
    pub fn new(shape: &Shape, rule: &BoundaryRule) -> Result<Self, Error> {
        Ok(Self {
            outline: Outline::new(shape)?,
            nodes: Nodes::of(rule),
            near: NearZone::AroundNodes,
        })
    }

    /// The integral with enough nodes for an error within `tolerance` at any target in `targets` that is
    /// not near the edge, for `lambda_z` and every product of greater magnitude.
    ///
    /// # Errors
    /// If `lambda_z` is zero or not finite, the tolerance is not between 0 and 1, it takes more than
    /// 10⁹ nodes, or the shape is a fractal above level 7.
    pub fn for_targets(
        shape: &Shape,
        targets: Bounds,
        lambda_z: f64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let outline = Outline::new(shape)?;
        let (rule, distance) = singular_rule(&outline, targets, lambda_z, tolerance)?;
        Ok(Self {
            outline,
            nodes: Nodes::of(&rule),
            near: NearZone::Within(distance),
        })
    }

    /// The number of nodes, rounded up to whole vectors.
    pub fn node_count(&self) -> usize {
        self.nodes.count()
    }

    /// Whether `target` is too near the edge to be trusted: within 1% of the shape's longer side or,
    /// with a rule given by hand, within about four node spacings.
    pub fn is_near_edge(&self, target: Point) -> bool {
        self.near.contains(&self.outline, &self.nodes, target)
    }

    /// The aperture's field at each target, on the current rayon pool. The bits do not depend on its size.
    /// `lambda_z` is in the shape's unit squared, and may be negative.
    pub fn fields(&self, lambda_z: f64, targets: &[Point]) -> Vec<Complex64> {
        let views = View::from_each(&self.nodes, lambda_z, targets).into_par_iter();
        views
            .zip(targets)
            .map(|(view, &target)| f64::from(self.outline.winding_number(target)) - view.wave)
            .collect()
    }
}
