//! Units of length.

use std::f64::consts::PI;
use std::fmt;
use std::str::FromStr;

use super::error::QuantityError;

/// A unit of length: `pm`, `Å`, `nm`, `um` or `µm`, `mm`, `cm`, `m`, `km`, `mil`, `in`, `ft`,
/// `AU`, `ly` or `pc`.
///
/// Symbols are case-sensitive. Names such as `microns` and `Millimeter` are not.
///
/// ```
/// use arago_formats::Unit;
///
/// let unit: Unit = "microns".parse()?;
/// assert_eq!(unit.metres(), 1e-6);
/// assert_eq!(unit.to_string(), "µm");
/// # Ok::<(), arago_formats::QuantityError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    symbol: &'static str,
    /// The unit is `factor` × 10^`power` metres. They are kept apart, because 10^−3 has no exact
    /// binary form.
    factor: f64,
    power: i32,
}

/// In metres, by definition.
const ASTRONOMICAL_UNIT: f64 = 149_597_870_700.0;
/// The way of light in a Julian year of 365.25 days.
const LIGHT_YEAR: f64 = 9_460_730_472_580_800.0;
/// The distance at which an astronomical unit subtends an arcsecond, of which π has 648,000.
const PARSEC: f64 = ASTRONOMICAL_UNIT * 648_000.0 / PI;

/// Each unit with its names, in lower case.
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
    (Unit::new("AU", ASTRONOMICAL_UNIT, 0), &["au"]),
    (Unit::new("ly", LIGHT_YEAR, 0), &["light-year"]),
    (Unit::new("pc", PARSEC, 0), &["parsec"]),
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

    /// The power of ten that this unit is in metres, if it is a metric one.
    pub(super) fn power_of_ten(self) -> Option<i32> {
        (self.factor == 1.0).then_some(self.power)
    }
}

impl FromStr for Unit {
    type Err = QuantityError;

    fn from_str(text: &str) -> Result<Self, QuantityError> {
        let text = text.trim();
        let name = text.to_lowercase().replace("meter", "metre");
        let singular = name.strip_suffix('s').unwrap_or(&name);
        for (unit, names) in UNITS {
            if unit.symbol == text || names.contains(&name.as_str()) || names.contains(&singular) {
                return Ok(unit);
            }
        }
        Err(QuantityError::Unit {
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
