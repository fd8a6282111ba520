//! How far two runs of one command may differ.

use crate::{Check, require};

/// What rounding may change, relative to the size of a number.
pub const ROUNDING: f64 = 1e-12;

pub fn agree_to_rounding(a: f64, b: f64) -> bool {
    (a - b).abs() <= ROUNDING * a.abs()
}

#[derive(Clone, Copy)]
pub struct Tolerance {
    /// Between two values of the field.
    pub field: f64,
    /// Between two summaries of the intensity, such as its mean.
    pub summary: f64,
}

impl Tolerance {
    /// For runs with the tolerance `tol`, whose greatest intensity is `peak`.
    pub fn new(tol: f64, peak: f64) -> Self {
        // Each run is within `tol` of the truth.
        let field = 2.0 * tol;
        // An entry of a budget is the difference of two intensities.
        let summary = 2.0 * intensity_error(peak, field);
        Self { field, summary }
    }

    /// Compares an array, whose name tells what it holds.
    pub fn compare(self, name: &str, stored: &[f64], now: &[f64]) -> Check {
        require(stored.len() == now.len(), || {
            format!("{name} has {} numbers, and had {}", now.len(), stored.len())
        })?;
        let largest = stored
            .iter()
            .fold(0.0, |largest, value| value.abs().max(largest));
        for (index, (&was, &is)) in stored.iter().zip(now).enumerate() {
            let allowed = match name {
                "field" | "real" | "imag" => self.field,
                "intensity" | "contrast" | "nominal" | "budget" => intensity_error(was, self.field),
                _ => ROUNDING * largest,
            };
            require((is - was).abs() <= allowed, || {
                format!("number {index} of {name} is {is:e}, and was {was:e}")
            })?;
        }
        Ok(())
    }
}

/// (|u| + δ)² − |u|², for an error δ of the field u.
fn intensity_error(intensity: f64, field_error: f64) -> f64 {
    field_error * (2.0 * intensity.sqrt() + field_error)
}
