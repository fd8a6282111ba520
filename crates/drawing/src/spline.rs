//! The `SPLINE` entity, given by control points or by fit points.

use arago_quadrature::Point;

use crate::figure::{Attempt, Figure};
use crate::groups::Record;
use crate::nurbs::Nurbs;
use crate::{Fault, limits};

const CLOSED_OR_PERIODIC: i64 = 1 | 2;
const FITTED: &str = "interpolated through fit points by a chord-length cubic, which may differ a little from the \
                      CAD program's curve; export control points to be exact";

pub fn read(record: &Record) -> Result<Figure, Fault> {
    let points = record.points(10, 73)?;
    let (nurbs, height_code, note) = match points.is_empty() {
        true => (through_fit_points(record)?, 31, Some(FITTED)),
        false => (from_control_points(record, points)?, 30, None),
    };
    limits::POINTS.check((nurbs.points.len() * nurbs.degree) as u64)?;
    Ok(Attempt(nurbs.into_figure())
        .at_heights(record, record.numbers(height_code)?)?
        .noting(note))
}

fn from_control_points(record: &Record, mut points: Vec<Point>) -> Result<Nurbs, Fault> {
    let (degree, mut knots, mut weights) = (
        record.number(71)? as usize,
        record.numbers(40)?,
        record.numbers(41)?,
    );
    if !(1..=limits::DEGREE).contains(&degree) {
        return Err(record.unusable(format!(
            "has degree {degree}, outside 1 to {}",
            limits::DEGREE
        )));
    }
    if weights.is_empty() {
        weights = vec![1.0; points.len()];
    }
    if weights.len() != points.len() || weights.iter().any(|&weight| weight <= 0.0) {
        return Err(record.unusable("needs one positive weight for each control point"));
    }
    let heaviest = weights.iter().copied().fold(0.0, f64::max);
    weights.iter_mut().for_each(|weight| *weight /= heaviest);
    if weights
        .iter()
        .any(|weight| weight * limits::WEIGHT_RATIO < 1.0)
    {
        return Err(record.unusable(format!(
            "has weights that differ by a factor over {:e}",
            limits::WEIGHT_RATIO
        )));
    }
    // One period may stand for a periodic spline. Only even knots leave no doubt which point goes with which.
    let is_even = |knots: &[f64]| {
        let step = knots[1] - knots[0];
        knots
            .windows(2)
            .all(|pair| (pair[1] - pair[0] - step).abs() < 1e-5 * step)
    };
    let count = points.len();
    if record.has_flag(CLOSED_OR_PERIODIC)?
        && knots.len() == count + 1
        && count >= degree
        && is_even(&knots)
    {
        points.extend_from_within(..degree);
        weights.extend_from_within(..degree);
        knots = (0..=points.len() + degree)
            .map(|knot| knot as f64)
            .collect();
    }
    if points.len() <= degree || knots.len() != points.len() + degree + 1 {
        let problem = format!(
            "has {} knots and {count} control points, which do not fit degree {degree}",
            knots.len()
        );
        return Err(record.unusable(problem));
    }
    if !knots.is_sorted() || knots[degree] == knots[points.len()] {
        return Err(record.unusable("has knots that do not ascend"));
    }
    Ok(Nurbs {
        degree,
        knots,
        points,
        weights,
    })
}

/// The C² cubic through the fit points, with chord length as its parameter. It is periodic if it is closed.
/// Otherwise each end has the unit tangent that the file gives, or no curvature.
fn through_fit_points(record: &Record) -> Result<Nurbs, Fault> {
    let (mut fit, is_closed) = (record.points(11, 74)?, record.has_flag(CLOSED_OR_PERIODIC)?);
    if is_closed {
        fit.extend(fit.first().copied());
    }
    fit.dedup_by(|point, before| (*point - *before).norm() <= 1e-13 * point.norm());
    if fit.len() < 2 {
        return Err(record.unusable("has neither control points nor two fit points"));
    }
    let tangent = |code| {
        record
            .point_or_origin(code)
            .map(|along| (along.norm() > 0.0).then(|| along * along.norm().recip()))
    };
    let ends = match [tangent(12)?, tangent(13)?] {
        [None, None] if is_closed => Ends::Periodic,
        tangents => Ends::Tangents(tangents),
    };
    let velocities = velocities(&fit, ends);

    let (mut points, mut knots, mut length) = (vec![fit[0]], vec![0.0; 4], 0.0);
    for (pair, velocity) in fit.windows(2).zip(velocities.windows(2)) {
        let chord = (pair[1] - pair[0]).norm();
        points.extend([
            pair[0] + velocity[0] * (chord / 3.0),
            pair[1] - velocity[1] * (chord / 3.0),
            pair[1],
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
enum Ends {
    Periodic,
    Tangents([Option<Point>; 2]),
}

/// Solves `Σ (2v + v' − 3d) / h = 0` at each point. The sum is over its chords, of length `h` and direction `d`,
/// with `v'` the velocity at their other end. Each sweep at least halves the error, so 56 reach rounding.
fn velocities(fit: &[Point], ends: Ends) -> Vec<Point> {
    let chords: Vec<_> = fit
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .map(|step| (step, step.norm().recip()))
        .collect();
    let (last, mut velocities) = (chords.len(), vec![Point::ZERO; fit.len()]);
    for index in (0..56).flat_map(|_| 0..=last) {
        let is_end = index == 0 || index == last;
        // Each is a chord, and the point at its other end.
        let sides: &[(usize, usize)] = match ends {
            _ if !is_end => &[(index - 1, index - 1), (index, index + 1)],
            Ends::Periodic => &[(last - 1, last - 1), (0, 1)],
            Ends::Tangents(tangents) => match tangents[usize::from(index == last)] {
                Some(tangent) => {
                    velocities[index] = tangent;
                    continue;
                }
                None if index == 0 => &[(0, 1)],
                None => &[(last - 1, last - 1)],
            },
        };
        let (sum, total) =
            sides
                .iter()
                .fold((Point::ZERO, 0.0), |(sum, total), &(chord, other)| {
                    let (step, weight) = chords[chord];
                    (
                        sum + (step * (3.0 * weight) - velocities[other]) * weight,
                        total + weight,
                    )
                });
        velocities[index] = sum * (0.5 / total);
    }
    velocities
}
