//! Units of length.

use std::fmt;
use std::str::FromStr;

use super::QuantityError;

/// A unit of length: `pm`, `Å`, `nm`, `um` or `µm`, `mm`, `cm`, `m`, `km`, `mil`, `in`, `ft`, `AU`, `ly` or `pc`.
///
/// Symbols are case-sensitive. Names such as `microns` and `Millimeter` are not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    symbol: &'static str,
    /// The unit is `factor` × 10^`power` metres; kept apart because 10^−3 has no exact binary form.
    factor: f64,
    power: i32,
}

const UNITS: [(Unit, &[&str]); 14] = [
    (Unit::new("pm", 1.0, -12), &["picometre"]),
    (Unit::new("Å", 1.0, -10), &["angstrom", "ångström", "å"]),
    (Unit::new("nm", 1.0, -9), &["nanometre"]),
    (
        Unit::new("µm", 1.0, -6),
        &["micrometre", "micron", "um", "μm"],
    ),
    (Unit::new("mm", 1.0, -3), &["millimetre"]),
    (Unit::new("cm", 1.0, -2), &["centimetre"]),
    (Unit::METRE, &["metre"]),
    (Unit::new("km", 1.0, 3), &["kilometre"]),
    (Unit::new("mil", 254.0, -7), &["thou", "mil"]),
    (Unit::new("in", 254.0, -4), &["inch", "inches"]),
    (Unit::new("ft", 3048.0, -4), &["foot", "feet"]),
    (Unit::new("AU", 149_597_870_700.0, 0), &["au"]),
    (Unit::new("ly", 9_460_730_472_580_800.0, 0), &["light-year"]),
    (
        Unit::new(
            "pc",
            149_597_870_700.0 * 648_000.0 / std::f64::consts::PI,
            0,
        ),
        &["parsec"],
    ),
];

impl Unit {
    /// The metre.
    pub const METRE: Self = Self::new("m", 1.0, 0);

    const fn new(symbol: &'static str, factor: f64, power: i32) -> Self {
        Self {
            symbol,
            factor,
            power,
        }
    }

    /// The length of this unit in metres.
    pub fn metres(self) -> f64 {
        self.to_metres(1.0)
    }

    /// Divides by an exact power of ten, so that 1500 mm is 1.5 m to the bit.
    pub(crate) fn to_metres(self, value: f64) -> f64 {
        let scale = 10u64.pow(self.power.unsigned_abs()) as f64;
        if self.power < 0 {
            value * self.factor / scale
        } else {
            value * self.factor * scale
        }
    }

    pub(super) fn power_of_ten(self) -> Option<i32> {
        (self.factor == 1.0).then_some(self.power)
    }
}

impl FromStr for Unit {
    type Err = QuantityError;

    fn from_str(text: &str) -> Result<Self, QuantityError> {
        let text = text.trim();
        let name = text.to_lowercase().replace("meter", "metre");
        let is_named = |names: &[&str]| {
            names
                .iter()
                .any(|&n| n == name || Some(n) == name.strip_suffix('s'))
        };
        UNITS
            .iter()
            .find(|(unit, names)| unit.symbol == text || is_named(names))
            .map(|&(unit, _)| unit)
            .ok_or_else(|| QuantityError::Unit {
                unit: text.into(),
                expected: "length; use pm, Å, nm, um, mm, cm, m, km, mil, in, ft, AU, ly or pc",
            })
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.symbol)
    }
}
