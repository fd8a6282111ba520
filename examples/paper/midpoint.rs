//! The paper's rival, BDWF: the boundary wave, with one node at the middle of each side of a
//! polygon.

use std::f64::consts::TAU;

use arago_edge::BoundaryWave;
use arago_fresnel::{Point, Shape};
use arago_quadrature::{BoundaryNode, BoundaryRule};

use crate::Result;
use crate::cases::{Design, PETALS};

/// A node runs inward if the cosine of its direction from the outward radius is below this. The
/// margin leaves out the arcs, whose cosines are zero but for rounding.
const INWARD_COSINE: f64 = -1e-3;
const SECTOR: f64 = TAU / PETALS as f64;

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
        let rule = BoundaryRule::with_count(&Shape::kite(), count)?;
        Self::new(rule.nodes().map(|node| node.position))
    }

    /// The polygon through the two ends of each petal edge, and `count` Gauss radii between them.
    pub fn starshade(design: &Design, count: usize) -> Result<Self> {
        let edge = petal_edge(design, count)?;
        let mut vertices = Vec::new();
        for petal in 0..PETALS {
            let middle = petal as f64 * SECTOR;
            // Out along the mirror image of the edge, and back along the edge itself.
            for vertex in &edge {
                vertices.push(Point::polar(vertex.radius, middle - vertex.angle));
            }
            for vertex in edge.iter().rev() {
                vertices.push(Point::polar(vertex.radius, middle + vertex.angle));
            }
        }
        Self::new(vertices)
    }
}

#[derive(Clone, Copy)]
struct Polar {
    radius: f64,
    angle: f64,
}

/// The vertices on the upper edge of the first petal, from its root to its tip.
fn petal_edge(design: &Design, count: usize) -> Result<Vec<Polar>> {
    let rule = BoundaryRule::with_count(&design.shape, count)?;
    let mut edge = Vec::new();
    for &BoundaryNode { position, weight } in rule.nodes() {
        let radius = position.norm();
        let angle = position.y.atan2(position.x);
        // Of the pieces in the first sector, only that edge runs inward.
        let runs_inward = position.dot(weight) < INWARD_COSINE * radius * weight.norm();
        if (0.0..SECTOR).contains(&angle) && runs_inward {
            edge.push(Polar { radius, angle });
        }
    }
    edge.sort_by(|a, b| a.radius.total_cmp(&b.radius));

    // Gauss nodes leave out the ends, which take the angles of their neighbours.
    let root = Polar {
        radius: design.root_radius,
        ..edge[0]
    };
    let tip = Polar {
        radius: design.tip_radius,
        ..edge[edge.len() - 1]
    };
    edge.insert(0, root);
    edge.push(tip);
    Ok(edge)
}
