//! Non-uniform rational B-splines.

use std::sync::atomic::{AtomicUsize, Ordering};

use arago_numerics::Cancellation;
use arago_quadrature::{Error, Piece, Point, Transform};

use crate::limits;
use crate::trace::Trace;

/// A span takes some tens of samples, or thousands with extreme weights. Past this it is only
/// noise.
const SAMPLES_PER_SPAN: usize = 5000;
/// A curved span is marked at its quarters, as an arc is.
const MARKS_PER_CURVED_SPAN: u32 = 4;

/// There are `degree + 1` more knots than control points, and one positive weight for each point.
pub struct Nurbs {
    pub degree: usize,
    pub knots: Vec<f64>,
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
}

/// A control point in homogeneous coordinates, in which a rational spline is a polynomial one.
#[derive(Clone, Copy)]
struct Homogeneous {
    /// The point times its weight.
    weighted: Point,
    weight: f64,
}

impl Nurbs {
    pub fn into_trace(mut self, cancellation: &Cancellation) -> Result<Trace, Error> {
        let origin = self.move_to_zero();
        // The curve is smooth within a span, which lies between two distinct knots.
        let mut breaks = self.knots[self.degree..=self.points.len()].to_vec();
        breaks.dedup();

        let piece = self.fit(&breaks, cancellation)?;
        Ok(Trace {
            pieces: vec![piece.transformed(Transform::translation(origin))],
            marks: self.marks(origin, &breaks, cancellation)?,
            ..Trace::default()
        })
    }

    /// Moves the first point and the start of the parameter to zero, and returns where that point
    /// was. Rounding then scales with the size of the curve, and not with its distance from zero.
    fn move_to_zero(&mut self) -> Point {
        let origin = self.points[0];
        for point in &mut self.points {
            *point = *point - origin;
        }
        let first_knot = self.knots[self.degree];
        for knot in &mut self.knots {
            *knot -= first_knot;
        }
        origin
    }

    fn fit(&self, breaks: &[f64], cancellation: &Cancellation) -> Result<Piece, Error> {
        let budget = SAMPLES_PER_SPAN * breaks.len();
        let samples = AtomicUsize::new(0);
        let sample = |t| {
            let is_spent = samples.fetch_add(1, Ordering::Relaxed) >= budget;
            if is_spent || cancellation.is_cancelled() {
                // A sample that is not finite makes the fit give up.
                Point::new(f64::NAN, 0.0)
            } else {
                self.at(t)
            }
        };
        let piece = Piece::curve(sample, breaks);
        cancellation.check()?;
        piece
    }

    fn marks(
        &self,
        origin: Point,
        breaks: &[f64],
        cancellation: &Cancellation,
    ) -> Result<Vec<Point>, Error> {
        let steps = match self.degree {
            1 => 1,
            _ => MARKS_PER_CURVED_SPAN,
        };
        let mut marks = Vec::with_capacity(steps as usize * breaks.len());
        for span in breaks.windows(2) {
            cancellation.check()?;
            for step in 0..steps {
                let t = span[0] + (span[1] - span[0]) * f64::from(step) / f64::from(steps);
                marks.push(origin + self.at(t));
            }
        }
        marks.push(origin + self.at(breaks[breaks.len() - 1]));
        Ok(marks)
    }

    /// The point at the parameter `t`, by de Boor's algorithm.
    fn at(&self, t: f64) -> Point {
        let degree = self.degree;
        // The first of the `degree + 1` control points that act at `t`. The curve's end belongs to
        // the last span that has a length.
        let end = self.knots[self.points.len()];
        let inner_knots = &self.knots[degree + 1..self.points.len()];
        let first = inner_knots.partition_point(|&knot| knot <= t && knot < end);

        let unused = Homogeneous {
            weighted: Point::ZERO,
            weight: 0.0,
        };
        let mut column = [unused; limits::DEGREE + 1];
        for (entry, index) in column.iter_mut().zip(first..=first + degree) {
            entry.weighted = self.points[index] * self.weights[index];
            entry.weight = self.weights[index];
        }

        // Each level blends neighbours and leaves one point fewer. Going down the rows, it reads
        // only what the level before wrote.
        for level in 1..=degree {
            for row in (level..=degree).rev() {
                let low = self.knots[first + row];
                let high = self.knots[first + row + degree + 1 - level];
                let fall = (high - t) / (high - low);
                let rise = (t - low) / (high - low);
                let before = column[row - 1];
                let current = column[row];
                column[row] = Homogeneous {
                    weighted: before.weighted * fall + current.weighted * rise,
                    weight: before.weight * fall + current.weight * rise,
                };
            }
        }
        column[degree].weighted * column[degree].weight.recip()
    }
}
