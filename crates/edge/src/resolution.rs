//! How many nodes an edge integral needs, and where it falls short.

use std::f64::consts::{SQRT_2, TAU};

use arago_quadrature::{Band, BoundaryRule, Bounds, Error, Outline, Point, Shape};

use crate::nodes::Nodes;
use crate::view::{HAND_SLACK, View};

/// The singular integrals meet their tolerance beyond this fraction of the shape's longer side from the edge.
const NEAR_FRACTION: f64 = 0.01;
/// Several edges may pass a target, as at the tip of a petal, and their errors add.
const POLES: f64 = 10.0;

pub(crate) fn require(
    holds: bool,
    name: &'static str,
    value: f64,
    requirement: &'static str,
) -> Result<(), Error> {
    if holds {
        Ok(())
    } else {
        Err(Error::Parameter {
            name,
            value,
            requirement,
        })
    }
}

pub(crate) fn check(lambda_z: f64, tolerance: f64) -> Result<(), Error> {
    require(
        lambda_z.is_normal(),
        "product of wavelength and distance",
        lambda_z,
        "finite and not zero",
    )?;
    require(
        0.0 < tolerance && tolerance < 1.0,
        "tolerance",
        tolerance,
        "between 0 and 1",
    )
}

/// The waves `exp(iπ|x − ξ|²/λz)` for every target `ξ`, with `margin` more cycles per unit length along each axis.
pub(crate) fn band(targets: Bounds, lambda_z: f64, margin: f64) -> Band {
    Band::new(
        targets
            .mapped(-lambda_z.recip(), Point::ZERO)
            .widened(margin),
    )
    .chirp(lambda_z.recip())
}

/// The rule for the non-singular integrand, which is a sum of waves in `band` of total amplitude `|r|/2λz`.
pub(crate) fn smooth_rule(
    shape: &Shape,
    band: &Band,
    tolerance: f64,
) -> Result<BoundaryRule, Error> {
    let gain = shape.perimeter() * band.highest(shape.bounds()).norm() / 2.0;
    BoundaryRule::new(shape, band, tolerance / gain.max(1.0))
}

/// The rule for a singular integrand, and the distance from the edge beyond which it holds.
///
/// That integrand is the non-singular one plus the pole `dθ`, so the rule must resolve each by itself.
/// From a distance `d`, the pole's spectrum along the edge falls as `exp(−2πfd)`.
pub(crate) fn singular_rule(
    outline: &Outline,
    targets: Bounds,
    lambda_z: f64,
    tolerance: f64,
) -> Result<(BoundaryRule, f64), Error> {
    check(lambda_z, tolerance)?;
    let (shape, size) = (outline.shape(), outline.shape().bounds().size());
    let distance = NEAR_FRACTION * size.x.max(size.y);
    let of_pole = (POLES / tolerance.max(f64::EPSILON)).ln() / (TAU * distance);
    let of_waves = band(targets, lambda_z, 0.0).highest(shape.bounds());
    let margin = (of_pole / SQRT_2 - of_waves.x.min(of_waves.y)).max(0.0);
    Ok((
        smooth_rule(shape, &band(targets, lambda_z, margin), tolerance / 2.0)?,
        distance,
    ))
}

/// Where a singular integral cannot be trusted.
#[derive(Clone, Copy, Debug)]
pub(crate) enum NearZone {
    /// Up to this distance from the edge.
    Within(f64),
    /// Around the nodes of a rule that was counted by hand.
    AroundNodes,
}

impl NearZone {
    pub fn contains<const N: usize>(
        self,
        outline: &Outline,
        nodes: &Nodes<N>,
        target: Point,
    ) -> bool {
        match self {
            Self::Within(distance) => outline.is_within(distance, target),
            Self::AroundNodes => {
                let view = View::from_each(nodes, f64::INFINITY, &[target])[0];
                !view.is_clear(HAND_SLACK)
                    || view.winding.round() != f64::from(outline.winding_number(target))
            }
        }
    }
}
