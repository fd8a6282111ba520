//! The boundary rules that resolve the edge integrals.

use std::f64::consts::{SQRT_2, TAU};

use arago_numerics::Cancellation;
use arago_quadrature::{Band, BoundaryRule, Bounds, Error, Outline, PhaseRule, Point, Shape};

use crate::checks::check_lambda_z_and_tolerance;

/// The singular integrals meet their tolerance beyond this fraction of the shape's longer side from
/// the edge.
const NEAR_FRACTION: f64 = 0.01;
/// Several edges may pass a target, as at the tip of a petal, and their errors add.
const POLES: f64 = 10.0;

/// The waves `exp(iπ|x − ξ|²/λz)` for every target `ξ`, with `margin` more cycles per unit length
/// along each axis.
pub(crate) fn fresnel_band(targets: Bounds, lambda_z: f64, margin: f64) -> Band {
    // The local frequency is (x − ξ)/λz.
    let frequencies = targets.mapped(-lambda_z.recip(), Point::ZERO);
    Band::new(frequencies.widened(margin)).chirp(lambda_z.recip())
}

/// The rule for the non-singular integrand at `targets`.
pub(crate) fn phase_rule(
    shape: &Shape,
    targets: Bounds,
    lambda_z: f64,
    tolerance: f64,
    cancellation: &Cancellation,
) -> Result<PhaseRule, Error> {
    let band = fresnel_band(targets, lambda_z, 0.0);
    let tolerance = relative_error(shape, &band, tolerance, cancellation)?;
    PhaseRule::new(shape, &band, tolerance, cancellation)
}

/// The same, resolved in every direction.
pub(crate) fn smooth_rule(
    shape: &Shape,
    band: &Band,
    tolerance: f64,
    cancellation: &Cancellation,
) -> Result<BoundaryRule, Error> {
    let tolerance = relative_error(shape, band, tolerance, cancellation)?;
    BoundaryRule::new_cancellable(shape, band, tolerance, cancellation)
}

/// The tolerance of a rule that leaves the field within `tolerance`.
fn relative_error(
    shape: &Shape,
    band: &Band,
    tolerance: f64,
    cancellation: &Cancellation,
) -> Result<f64, Error> {
    let bounds = shape.bounds_cancellable(cancellation)?;
    // The integrand is a sum of waves of the band, of total amplitude |r|/2λz, which is half their
    // frequency. A rule's error is its tolerance times that, times the perimeter.
    let gain = shape.perimeter() * band.highest(bounds).norm() / 2.0;
    Ok(tolerance / gain.max(1.0))
}

/// The distance from the edge beyond which a [`singular_rule`] meets its tolerance.
pub(crate) fn near_distance(outline: &Outline) -> f64 {
    let size = outline.shape().bounds().size();
    NEAR_FRACTION * size.x.max(size.y)
}

/// The rule for a singular integrand. That is the non-singular one plus the pole `dθ`, so the rule
/// must resolve each by itself, to half the tolerance.
pub(crate) fn singular_rule(
    outline: &Outline,
    targets: Bounds,
    lambda_z: f64,
    tolerance: f64,
    cancellation: &Cancellation,
) -> Result<BoundaryRule, Error> {
    check_lambda_z_and_tolerance(lambda_z, tolerance)?;
    let shape = outline.shape();
    let bounds = shape.bounds_cancellable(cancellation)?;
    // From a distance d, the pole's spectrum along the edge falls as exp(−2πfd).
    let decay = (POLES / tolerance.max(f64::EPSILON)).ln();
    let pole_frequency = decay / (TAU * near_distance(outline));
    // A rule resolves the length of the band's highest frequency, so each axis needs 1/√2 of it.
    let wave_frequency = fresnel_band(targets, lambda_z, 0.0).highest(bounds);
    let shortfall = pole_frequency / SQRT_2 - wave_frequency.x.min(wave_frequency.y);
    let band = fresnel_band(targets, lambda_z, shortfall.max(0.0));
    smooth_rule(shape, &band, tolerance / 2.0, cancellation)
}
