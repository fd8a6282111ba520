//! The angles at which a spinning shade is sampled, and its fields at them.
//!
//! An image is a periodic function of the shade's angle. Its mean over `n` even steps is exact for
//! every harmonic below the `n`th, so `n` must pass the highest one that is above the tolerance.

use std::f64::consts::TAU;

use arago_fresnel::Error::{OverMemory, OverTime};
use arago_fresnel::{Field, Point, Propagator, Settings, Targets, Transform};
use arago_numerics::{cis, try_with_capacity};

use crate::bessel::highest_bessel_order;
use crate::error::Error;
use crate::petal::first_petal_part;
use crate::pointwise::update_each;
use crate::realization::Realization;

/// A mean that needs more angles than this would take hours.
const MOST_ANGLES: f64 = 1e5;
/// The targets of one plan, at most. The plan of a sampled profile then costs less than they do.
const MOST_TARGETS: f64 = 1e6;
/// A target and its field.
const TARGET_BYTES: f64 = 32.0;
/// The share of the spare memory that those may take. A plan needs several times as much.
const TARGETS_SHARE: f64 = 0.1;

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

/// An ideal starshade about the axis repeats with each petal. Anything else takes a whole turn.
fn periods_per_turn(shade: &Realization) -> usize {
    let center = first_petal_part(shade.shape()).map(|part| part.frame.point(Point::ZERO));
    match shade.shape().petal_count() {
        Some(petals) if shade.is_flat() && center == Some(Point::ZERO) => petals,
        _ => 1,
    }
}

/// The fields of a shade at many angles, from the one plan of the shade as it stands.
///
/// In light along the axis, turning the shade is turning the targets the other way. A tilt only
/// moves the field by `αz` and multiplies it by a plane wave.
pub(crate) struct Turntable<'a> {
    shade: &'a Realization,
    points: &'a [Point],
    /// The light with no tilt, beside the targets of one group of angles.
    untilted: Propagator,
    tilt: Point,
    shift: Point,
    /// The angles that one plan serves. It does not depend on the threads.
    pub group_len: usize,
}

impl<'a> Turntable<'a> {
    /// For fields at `points`, unless the light or the shade lacks that symmetry.
    pub fn new(
        shade: &'a Realization,
        propagator: &Propagator,
        points: &'a [Point],
    ) -> Result<Option<Self>, Error> {
        let Settings { light, tilt, .. } = propagator.settings();
        // Tilted light sees heights from the side.
        let is_symmetric = shade.is_flat() || tilt == Point::ZERO;
        let Some(kernel) = propagator.change_kernel()?.filter(|_| is_symmetric) else {
            return Ok(None);
        };
        let fitting = TARGETS_SHARE * propagator.spare_bytes()? / TARGET_BYTES;
        let group_len = (fitting.min(MOST_TARGETS) as usize / points.len()).max(1);
        let point_bytes = (group_len * size_of_val(points)) as f64;
        let untilted = propagator.clone().light(light.tilt(Point::ZERO));
        Ok(Some(Self {
            shade,
            points,
            untilted: untilted.beside(point_bytes),
            tilt,
            shift: kernel.shift,
            group_len,
        }))
    }

    /// The field at each of a group of `angles` in turn, but for a constant phase.
    ///
    /// In tilted light the targets lie on a wide arc. If their plan is then over a limit, there are
    /// no fields, and each angle needs a plan of its own.
    pub fn fields(&self, angles: &[f64], wavelength: f64) -> Result<Option<Field>, Error> {
        let cancellation = self.untilted.cancellation_flag();
        let mut targets = try_with_capacity(angles.len() * self.points.len())?;
        for &angle in angles {
            cancellation.check()?;
            let back = Transform::rotation(-angle);
            let turned = |&point: &Point| back.point(point - self.shift);
            targets.extend(self.points.iter().map(turned));
        }
        let targets = Targets::Points(&targets);
        let mut fields = match self.shade.fields(&self.untilted, targets, &[wavelength]) {
            Err(Error::Field(OverMemory { .. } | OverTime { .. })) => return Ok(None),
            fields => fields?,
        };
        if self.tilt != Point::ZERO {
            for field in fields.chunks_mut(self.points.len()) {
                update_each(field, self.points, cancellation, |u, point| {
                    *u *= cis(self.tilt.dot(point) / wavelength);
                })?;
            }
        }
        Ok(Some(fields))
    }
}
