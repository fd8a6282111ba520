//! The paper's rival, BDWF: the boundary wave, with one node at the middle of each side of a polygon.

use std::f64::consts::TAU;

use arago_edge::BoundaryWave;
use arago_fresnel::{Point, Shape};
use arago_quadrature::{BoundaryNode, BoundaryRule};

use crate::Result;
use crate::cases::{Design, PETALS};

/// The midpoint rule on a polygon, and the boundary wave from it.
pub struct Midpoints {
    pub rule: BoundaryRule,
    pub wave: BoundaryWave,
}

impl Midpoints {
    fn new(vertices: impl IntoIterator<Item = Point>) -> Result<Self> {
        let polygon = Shape::polygon(vertices)?;
        // No side gets less than one Gauss node, which is its midpoint.
        let rule = BoundaryRule::with_count(&polygon, 1)?;
        Ok(Self {
            wave: BoundaryWave::new(&polygon, &rule)?,
            rule,
        })
    }

    /// The polygon through `count` trapezoid nodes of the kite.
    pub fn kite(count: usize) -> Result<Self> {
        Self::new(
            BoundaryRule::with_count(&Shape::kite(), count)?
                .nodes()
                .map(|node| node.position),
        )
    }

    /// The polygon through the two ends of each petal edge, and `count` Gauss radii between them.
    pub fn starshade(design: &Design, count: usize) -> Result<Self> {
        let (sector, angle) = (TAU / PETALS as f64, |point: Point| point.y.atan2(point.x));
        // Of the pieces in the first sector, only the upper edge of the first petal runs inward.
        let is_on_edge = |node: &&BoundaryNode| {
            (0.0..sector).contains(&angle(node.position))
                && node.position.dot(node.weight)
                    < -1e-3 * node.position.norm() * node.weight.norm()
        };
        let rule = BoundaryRule::with_count(&design.shape, count)?;
        let mut edge: Vec<[f64; 2]> = rule
            .nodes()
            .filter(is_on_edge)
            .map(|node| [node.position.norm(), angle(node.position)])
            .collect();
        edge.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let ([_, root], [_, tip]) = (edge[0], edge[edge.len() - 1]);
        let edge = [
            &[[design.radii[0], root]],
            &edge[..],
            &[[design.radii[1], tip]],
        ]
        .concat();

        let petal = |index: usize| {
            let place = move |side: f64| {
                move |&[radius, angle]: &[f64; 2]| {
                    Point::polar(radius, index as f64 * sector + side * angle)
                }
            };
            edge.iter()
                .map(place(-1.0))
                .chain(edge.iter().rev().map(place(1.0)))
        };
        Self::new((0..PETALS).flat_map(petal))
    }
}
