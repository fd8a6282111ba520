//! The unit in which a quantity reads best.

use std::f64::consts::PI;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Number,
    Length,
    Angle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    pub name: &'static str,
    /// In metres or radians.
    pub size: f64,
}

const DEGREE: f64 = PI / 180.0;
const ARCSECOND: f64 = DEGREE / 3600.0;
const LENGTHS: &[(&str, f64)] = &[
    ("nm", 1e-9),
    ("µm", 1e-6),
    ("mm", 1e-3),
    ("m", 1.0),
    ("km", 1e3),
];
const ANGLES: &[(&str, f64)] = &[
    ("µas", 1e-6 * ARCSECOND),
    ("mas", 1e-3 * ARCSECOND),
    ("arcsec", ARCSECOND),
    ("arcmin", 60.0 * ARCSECOND),
    ("deg", DEGREE),
];

impl Quantity {
    /// The largest unit that `magnitude` reaches, or else the smallest.
    pub fn unit(self, magnitude: f64) -> Unit {
        let (units, base) = match self {
            Self::Number => {
                return Unit {
                    name: "",
                    size: 1.0,
                };
            }
            Self::Length => (LENGTHS, "m"),
            Self::Angle => (ANGLES, "rad"),
        };
        // Far from every unit the ticks carry powers of ten anyway, and a prefix only confuses.
        if !(1e-15..1e15).contains(&magnitude) {
            return Unit {
                name: base,
                size: 1.0,
            };
        }
        let reached = units.iter().rfind(|(_, size)| magnitude >= 0.999 * size);
        let &(name, size) = reached.unwrap_or(&units[0]);
        Unit { name, size }
    }
}
