//! Rational B-splines.

use std::sync::atomic::{AtomicUsize, Ordering};

use arago_quadrature::{Error, Piece, Point, Transform};

use crate::figure::Figure;
use crate::limits;

/// A span takes some tens of samples, or thousands with extreme weights. Past this it is only noise.
const SAMPLES_PER_SPAN: usize = 5000;

/// There are `degree + 1` more knots than points, and one positive weight for each point.
pub struct Nurbs {
    pub degree: usize,
    pub knots: Vec<f64>,
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
}

impl Nurbs {
    pub fn into_figure(mut self) -> Result<Figure, Error> {
        // Rounding scales with the size of the curve and its knots, rather than with their distance from zero.
        let (origin, first_knot) = (self.points[0], self.knots[self.degree]);
        self.points
            .iter_mut()
            .for_each(|point| *point = *point - origin);
        self.knots.iter_mut().for_each(|knot| *knot -= first_knot);
        let mut breaks = self.knots[self.degree..=self.points.len()].to_vec();
        breaks.dedup();

        let (samples, most) = (AtomicUsize::new(0), SAMPLES_PER_SPAN * breaks.len());
        let curve = |t| {
            if samples.fetch_add(1, Ordering::Relaxed) < most {
                self.at(t)
            } else {
                Point::new(f64::NAN, 0.0)
            }
        };
        let piece = Piece::curve(curve, &breaks)?.transformed(Transform::translation(origin));

        let steps = if self.degree == 1 { 1 } else { 4 };
        let places = breaks.windows(2).flat_map(|span| {
            (0..steps)
                .map(|step| span[0] + (span[1] - span[0]) * f64::from(step) / f64::from(steps))
        });
        let marks = places
            .chain(breaks.last().copied())
            .map(|t| origin + self.at(t))
            .collect();
        Ok(Figure {
            pieces: vec![piece],
            marks,
            ..Figure::default()
        })
    }

    /// De Boor's algorithm, in homogeneous coordinates.
    fn at(&self, t: f64) -> Point {
        let (degree, end) = (self.degree, self.knots[self.points.len()]);
        let first = self.knots[degree + 1..self.points.len()]
            .partition_point(|&knot| knot <= t && knot < end);
        let mut column = [(Point::ZERO, 0.0); limits::DEGREE + 1];
        for (entry, index) in column.iter_mut().zip(first..=first + degree) {
            *entry = (
                self.points[index] * self.weights[index],
                self.weights[index],
            );
        }
        for level in 1..=degree {
            for row in (level..=degree).rev() {
                let (low, high) = (
                    self.knots[first + row],
                    self.knots[first + row + degree + 1 - level],
                );
                let (fall, rise) = ((high - t) / (high - low), (t - low) / (high - low));
                let (before, own) = (column[row - 1], column[row]);
                column[row] = (
                    before.0 * fall + own.0 * rise,
                    before.1 * fall + own.1 * rise,
                );
            }
        }
        column[degree].0 * column[degree].1.recip()
    }
}
