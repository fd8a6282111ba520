//! The curve that stands in for a spline of which the file stores only points that it goes through.
//!
//! It is the cubic spline with continuous curvature whose parameter is the length along the chords
//! between the points. A *velocity* is the derivative with respect to that parameter.

use arago_numerics::{Cancellation, Cancelled};
use arago_quadrature::Point;

use crate::nurbs::Nurbs;

/// Each sweep at least halves the error, so these take it below the 53 bits of an `f64`.
const SWEEPS: usize = 56;

#[derive(Clone, Copy)]
pub enum EndCondition {
    /// The last point is the first, and the curve is as smooth there as anywhere.
    Periodic,
    /// Each end has the given unit tangent, or else no curvature.
    Tangents {
        start: Option<Point>,
        end: Option<Point>,
    },
}

/// The cubic through two or more points, of which no two in a row are the same.
pub fn cubic_through(
    fit_points: &[Point],
    condition: EndCondition,
    cancellation: &Cancellation,
) -> Result<Nurbs, Cancelled> {
    let velocities = velocities(fit_points, condition, cancellation)?;

    // Each chord gets one Bézier segment. As a B-spline, that takes three equal knots at each
    // joint, and four at either end.
    let mut points = vec![fit_points[0]];
    let mut knots = vec![0.0; 4];
    let mut length = 0.0;
    for (ends, velocity) in fit_points.windows(2).zip(velocities.windows(2)) {
        cancellation.check()?;
        let chord = (ends[1] - ends[0]).norm();
        points.extend([
            ends[0] + velocity[0] * (chord / 3.0),
            ends[1] - velocity[1] * (chord / 3.0),
            ends[1],
        ]);
        length += chord;
        knots.extend([length; 3]);
    }
    knots.push(length);
    Ok(Nurbs {
        degree: 3,
        knots,
        weights: vec![1.0; points.len()],
        points,
    })
}

#[derive(Clone, Copy)]
struct Chord {
    step: Point,
    inverse_length: f64,
}

/// One of the chords that meet at a point, and the velocity at its other end.
#[derive(Clone, Copy)]
struct Neighbour {
    chord: Chord,
    velocity: Point,
}

/// The velocity at each point, by Gauss–Seidel sweeps.
fn velocities(
    points: &[Point],
    condition: EndCondition,
    cancellation: &Cancellation,
) -> Result<Vec<Point>, Cancelled> {
    let chord = |ends: &[Point]| {
        let step = ends[1] - ends[0];
        Chord {
            step,
            inverse_length: step.norm().recip(),
        }
    };
    let chords: Vec<Chord> = points.windows(2).map(chord).collect();
    let before = |velocities: &[Point], index: usize| Neighbour {
        chord: chords[index - 1],
        velocity: velocities[index - 1],
    };
    let after = |velocities: &[Point], index: usize| Neighbour {
        chord: chords[index],
        velocity: velocities[index + 1],
    };

    let last = chords.len();
    let at_seam = |velocities: &[Point]| balanced([before(velocities, last), after(velocities, 0)]);
    let mut velocities = vec![Point::ZERO; points.len()];
    for _ in 0..SWEEPS {
        cancellation.check()?;
        velocities[0] = match condition {
            EndCondition::Periodic => at_seam(&velocities),
            EndCondition::Tangents { start, .. } => {
                start.unwrap_or_else(|| balanced([after(&velocities, 0)]))
            }
        };
        for index in 1..last {
            velocities[index] = balanced([before(&velocities, index), after(&velocities, index)]);
        }
        velocities[last] = match condition {
            EndCondition::Periodic => at_seam(&velocities),
            EndCondition::Tangents { end, .. } => {
                end.unwrap_or_else(|| balanced([before(&velocities, last)]))
            }
        };
    }
    Ok(velocities)
}

/// The velocity `v` that solves `Σ (2v + v' − 3d) / h = 0`, where the sum is over the chords at a
/// point, of length `h` and direction `d`, and `v'` is the velocity at their other end.
///
/// With two chords that makes the second derivative continuous, and with one it makes it zero.
fn balanced<const N: usize>(neighbours: [Neighbour; N]) -> Point {
    let mut sum = Point::ZERO;
    let mut total_weight = 0.0;
    for Neighbour { chord, velocity } in neighbours {
        let weight = chord.inverse_length;
        sum = sum + (chord.step * (3.0 * weight) - velocity) * weight;
        total_weight += weight;
    }
    sum * (0.5 / total_weight)
}
