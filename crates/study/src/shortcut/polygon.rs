//! A curve whose cells are straight sides.

use arago_fresnel::{Cancellation, Piece, Point, Site};
use arago_numerics::try_with_capacity;

use super::room::Stop;
use super::sample::{Limits, Sample, normal};

#[derive(Debug, Default)]
pub(super) struct Polygon {
    pub vertices: Vec<Point>,
    /// The outward step at each vertex. Along a side it is blended.
    pub mitres: Vec<Point>,
    /// The length up to each vertex.
    lengths: Vec<f64>,
}

impl Polygon {
    /// The polygon through two or more vertices. Its ends move along their own sides' normals.
    pub fn through(vertices: &[Point]) -> Self {
        let mut polygon = Self::default();
        for side in vertices.windows(2) {
            polygon.push(side[0], side[1] - side[0]);
        }
        polygon.finish(vertices[vertices.len() - 1])
    }

    /// The same for a piece of any size.
    pub fn of(piece: &Piece, cancellation: &Cancellation) -> Result<Self, Stop> {
        let sides = piece.stretches();
        let count = sides.len() + 1;
        let mut polygon = Self {
            vertices: try_with_capacity(count)?,
            mitres: try_with_capacity(count)?,
            lengths: try_with_capacity(count)?,
        };
        for side in sides {
            cancellation.check()?;
            // A side may be so short that only its own series knows its direction.
            let (start, half) = side.at(-1.0);
            polygon.push(start, half * 2.0);
        }
        Ok(polygon.finish(piece.ends()[1]))
    }

    /// Adds a side. Its end is yet to come, but has the length and the normal of this side.
    fn push(&mut self, start: Point, step: Point) {
        let outward = normal(step);
        let before = self.mitres.pop();
        let corner = before.map_or(outward, |before| Site::mitre(before, outward));
        self.mitres.extend([corner, outward]);
        let length = self.lengths.pop().unwrap_or(0.0);
        self.lengths.extend([length, length + step.norm()]);
        self.vertices.push(start);
    }

    fn finish(mut self, end: Point) -> Self {
        self.vertices.push(end);
        self
    }

    pub fn point(&self, side: usize, s: f64) -> Point {
        let start = self.vertices[side];
        let end = self.vertices[side + 1];
        // Each half is measured from its own end, so that both ends keep their bits.
        if s < 0.0 {
            start + (end - start) * ((s + 1.0) / 2.0)
        } else {
            end + (end - start) * ((s - 1.0) / 2.0)
        }
    }

    pub fn sample(&self, side: usize, s: f64) -> Sample {
        let turn = (self.mitres[side + 1] - self.mitres[side]) * 0.5;
        let half_length = (self.lengths[side + 1] - self.lengths[side]) / 2.0;
        Sample {
            point: self.point(side, s),
            step: (self.vertices[side + 1] - self.vertices[side]) * 0.5,
            outward: self.mitres[side] + turn * (s + 1.0),
            turn,
            length: self.lengths[side] + half_length * (s + 1.0),
        }
    }

    pub fn limits(&self, side: usize) -> Limits {
        let speed = (self.vertices[side + 1] - self.vertices[side]).norm() / 2.0;
        Limits {
            least_radius: self.vertices[side].norm() - 2.0 * speed,
            least_speed: speed,
            speed,
            acceleration: 0.0,
            turn: (self.mitres[side + 1] - self.mitres[side]).norm() / 2.0,
            turn_rate: 0.0,
        }
    }
}
