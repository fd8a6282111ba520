//! Linear world coordinates: pixel p, counted from 1, lies at `CRVAL + (p − CRPIX)·CDELT`.

use super::header::Header;
use crate::output::{Results, Values};

/// The arrays that can be a world coordinate, each with its `CTYPE`. A dimension takes the first that is uniform.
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

/// Value k is `value + (k − index)·step`.
struct Line {
    index: usize,
    value: f64,
    step: f64,
}

/// The cards for every dimension of the main array.
pub fn coordinates(results: &Results) -> Header {
    let rank = results.arrays[0].shape.len();
    (1..=rank).fold(Header::default(), |header, number| {
        let uniform = TYPES.iter().find_map(|&(name, kind)| {
            let axis = results
                .axes
                .iter()
                .find(|axis| axis.dimension == rank - number && axis.array.name == name)?;
            Some((
                kind,
                results.unit_of(name),
                Line::through(&axis.array.values)?,
            ))
        });
        // Without these cards a reader would take the pixel's number for a coordinate.
        let (kind, unit, line) = uniform.unwrap_or((
            "INDEX",
            None,
            Line {
                index: 0,
                value: 0.0,
                step: 1.0,
            },
        ));
        header
            .text(&format!("CTYPE{number}"), kind)
            .text(&format!("CUNIT{number}"), unit.unwrap_or_default())
            .real(&format!("CRPIX{number}"), (line.index + 1) as f64)
            .real(&format!("CRVAL{number}"), line.value)
            .real(&format!("CDELT{number}"), line.step)
    })
}

impl Line {
    fn through(values: &Values) -> Option<Self> {
        match values {
            Values::Real(values) => Self::fit(values.len(), |k| values[k]),
            Values::Integer(values) => Self::fit(values.len(), |k| values[k] as f64),
            Values::Complex(_) => None,
        }
    }

    /// The line through the middle value, which is a grid's centre, if all values lie on it but for rounding.
    fn fit(count: usize, at: impl Fn(usize) -> f64) -> Option<Self> {
        let (last, index) = (count.checked_sub(1)?, count / 2);
        // A step may not be zero, even where there is nothing to step to.
        let step = if last == 0 {
            1.0
        } else {
            (at(last) - at(0)) / last as f64
        };
        let (value, rounding) = (
            at(index),
            8.0 * f64::EPSILON * at(0).abs().max(at(last).abs()),
        );
        let is_on_line =
            |k: usize| (value + (k as f64 - index as f64) * step - at(k)).abs() <= rounding;
        (step.is_normal() && (0..count).all(is_on_line)).then_some(Self { index, value, step })
    }
}
