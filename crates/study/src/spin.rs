//! The angles at which a spinning shade is sampled.
//!
//! An image is a periodic function of the shade's angle. Its mean over `n` even steps is exact for
//! every harmonic below the `n`th, so `n` must pass the highest one that is above the tolerance.

use std::f64::consts::TAU;

use arago_fresnel::{Point, Settings};

use crate::error::Error;
use crate::petal::first_petal_part;
use crate::realization::Realization;

/// A mean that needs more angles than this would take hours.
const MOST_ANGLES: f64 = 1e5;

/// Angles over which the mean of an image meets the tolerance of `settings`.
pub(crate) fn spin_angles(
    shade: &Realization,
    shade_radius: f64,
    pupil_radius: f64,
    settings: &Settings,
    shortest_wavelength: f64,
) -> Result<Vec<f64>, Error> {
    // With no distance, a wavelength stands for the product λz.
    let distance = settings.distance.unwrap_or(1.0);
    let lambda_z = distance * shortest_wavelength;

    // In light tilted by α, a point of the shade at radius R gives the field at ξ the harmonics
    // J_m(2πR·|ξ − αz|/λz). An image is a square of fields, and so has twice as many.
    let off_axis = pupil_radius + settings.tilt.norm() * distance;
    let argument = TAU * shade_radius * off_axis / lambda_z;
    let per_turn = 2.0 * highest_bessel_order(argument, settings.tolerance);
    if per_turn > MOST_ANGLES {
        return Err(Error::Instrument(format!(
            "a turn of the shade would need {per_turn:.0e} angles; check the units of the tilt"
        )));
    }

    let periods = periods_per_turn(shade) as f64;
    let per_period = (per_turn / periods).ceil();
    let angle = |step: usize| TAU * step as f64 / (per_period * periods);
    Ok((0..per_period as usize).map(angle).collect())
}

/// The order `m` beyond which `J_m(argument)` is below the tolerance.
fn highest_bessel_order(argument: f64, tolerance: f64) -> f64 {
    let e_folds = -tolerance.ln();
    // Just past m = x, J_m(x) falls as Airy's function does: exp(−√(8(m − x)³/9x)).
    let airy_tail = 0.5 * (9.0 * e_folds * e_folds * argument).cbrt();
    // That form needs a large x, and the last term is a margin for a small one.
    argument + airy_tail + e_folds / 3.0
}

/// An ideal starshade about the axis repeats with each petal. Anything else takes a whole turn.
fn periods_per_turn(shade: &Realization) -> usize {
    let center = first_petal_part(shade.shape()).map(|part| part.frame.point(Point::ZERO));
    match shade.shape().petal_count() {
        Some(petals) if shade.is_flat() && center == Some(Point::ZERO) => petals,
        _ => 1,
    }
}
