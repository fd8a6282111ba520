//! Linear world coordinates: pixel p, counted from 1, lies at `CRVAL + (p − CRPIX)·CDELT`.

use arago_numerics::{Cancellation, Cancelled};

use super::header::Header;
use crate::pieces;
use crate::results::{Results, Values};

/// The arrays that can be a world coordinate, each with its `CTYPE`. A dimension takes the first
/// that is uniform.
const TYPES: [(&str, &str); 8] = [
    ("x", "X"),
    ("y", "Y"),
    ("radius", "RADIUS"),
    ("wavelength", "WAVE"),
    ("lambda_z", "LAMBDA_Z"),
    ("tilt_x", "TILT_X"),
    ("tilt_y", "TILT_Y"),
    ("trial", "TRIAL"),
];

/// How far a uniform axis may stray from its line, relative to its larger end. It allows for a few
/// roundings in making the axis, and a few in the test.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The world coordinate along one dimension.
struct Coordinate {
    kind: &'static str,
    unit: &'static str,
    line: Line,
}

/// For a dimension with no uniform axis. Without it, a reader would take the pixel's number for a
/// coordinate.
const INDEX: Coordinate = Coordinate {
    kind: "INDEX",
    unit: "",
    line: Line {
        index: 0,
        value: 0.0,
        step: 1.0,
    },
};

/// Value k is `value + (k − index)·step`.
struct Line {
    index: usize,
    value: f64,
    step: f64,
}

/// The cards for every dimension of the main array.
pub fn coordinates(results: &Results, cancellation: &Cancellation) -> Result<Header, Cancelled> {
    let rank = results.main_array().shape.len();
    let mut header = Header::default();
    // FITS numbers the dimensions from the fastest, which is the last.
    for number in 1..=rank {
        let Coordinate { kind, unit, line } = coordinate(results, rank - number, cancellation)?;
        header = header
            .text(&format!("CTYPE{number}"), kind)
            .text(&format!("CUNIT{number}"), unit)
            .real(&format!("CRPIX{number}"), (line.index + 1) as f64)
            .real(&format!("CRVAL{number}"), line.value)
            .real(&format!("CDELT{number}"), line.step);
    }
    Ok(header)
}

fn coordinate(
    results: &Results,
    dimension: usize,
    cancellation: &Cancellation,
) -> Result<Coordinate, Cancelled> {
    for (name, kind) in TYPES {
        let axis = results.axes.iter().find(|axis| axis.array.name == name);
        if let Some(axis) = axis
            && axis.dimension == dimension
            && let Some(line) = Line::through(&axis.array.values, cancellation)?
        {
            let unit = results.unit_of(name).unwrap_or_default();
            return Ok(Coordinate { kind, unit, line });
        }
    }
    Ok(INDEX)
}

impl Line {
    fn through(values: &Values, cancellation: &Cancellation) -> Result<Option<Self>, Cancelled> {
        let count = values.len();
        match values {
            Values::Real(values) => Self::fit(count, cancellation, |k| values[k]),
            Values::Integer(values) => Self::fit(count, cancellation, |k| values[k] as f64),
            Values::Complex(_) => Ok(None),
        }
    }

    /// The line through the middle value, which is a grid's centre, if all values lie on it but
    /// for rounding.
    fn fit(
        count: usize,
        cancellation: &Cancellation,
        value_at: impl Fn(usize) -> f64,
    ) -> Result<Option<Self>, Cancelled> {
        if count == 0 {
            return Ok(None);
        }
        let first = value_at(0);
        let last = value_at(count - 1);
        // A step may not be zero, even where there is nothing to step to.
        let step = match count {
            1 => 1.0,
            _ => (last - first) / (count - 1) as f64,
        };
        let index = count / 2;
        let line = Self {
            index,
            value: value_at(index),
            step,
        };

        let tolerance = ROUNDING * first.abs().max(last.abs());
        let is_on_line = |k: usize| (line.at(k) - value_at(k)).abs() <= tolerance;
        let fits = step.is_normal() && pieces::all(count, cancellation, is_on_line)?;
        Ok(fits.then_some(line))
    }

    fn at(&self, k: usize) -> f64 {
        self.value + (k as f64 - self.index as f64) * self.step
    }
}
