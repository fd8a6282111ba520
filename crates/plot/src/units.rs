//! The unit in which a quantity reads best.

use std::f64::consts::PI;
use std::ops::Range;

/// What the numbers on an axis measure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Number,
    Length,
    Angle,
}

/// The unit in which an axis shows its numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DisplayUnit {
    pub name: &'static str,
    /// In metres or radians.
    pub size: f64,
}

const fn unit(name: &'static str, size: f64) -> DisplayUnit {
    DisplayUnit { name, size }
}

const DEGREE: f64 = PI / 180.0;
const ARCSECOND: f64 = DEGREE / 3600.0;
const LENGTHS: &[DisplayUnit] = &[
    unit("nm", 1e-9),
    unit("µm", 1e-6),
    unit("mm", 1e-3),
    unit("m", 1.0),
    unit("km", 1e3),
];
const ANGLES: &[DisplayUnit] = &[
    unit("µas", 1e-6 * ARCSECOND),
    unit("mas", 1e-3 * ARCSECOND),
    unit("arcsec", ARCSECOND),
    unit("arcmin", 60.0 * ARCSECOND),
    unit("deg", DEGREE),
];

/// Outside these magnitudes the ticks carry powers of ten anyway, and a prefix only confuses.
const PREFIXED: Range<f64> = 1e-15..1e15;
/// This much of a unit reaches it, so that rounding does not turn 1 mm into 1000 µm.
const NEARLY: f64 = 0.999;

impl Quantity {
    /// The largest unit that `magnitude` reaches, or else the smallest.
    pub fn unit(self, magnitude: f64) -> DisplayUnit {
        let (units, base_name) = match self {
            Self::Number => return unit("", 1.0),
            Self::Length => (LENGTHS, "m"),
            Self::Angle => (ANGLES, "rad"),
        };
        if !PREFIXED.contains(&magnitude) {
            return unit(base_name, 1.0);
        }
        let reached = units.iter().rfind(|unit| magnitude >= NEARLY * unit.size);
        *reached.unwrap_or(&units[0])
    }
}
