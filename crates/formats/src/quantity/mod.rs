//! Numbers with units, as people type and read them.

mod display;
mod unit;

use std::f64::consts::PI;

pub use display::{format_bytes, format_length};
pub use unit::Unit;

use crate::error::quoted;

/// The most values in a range.
const MAX_COUNT: usize = 100_000;

/// Text that is not the quantity asked for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum QuantityError {
    /// The text does not start with a finite number.
    #[error(
        "{} is not a finite number with an optional unit, such as {example}",
        quoted(text)
    )]
    Number {
        /// The text as given.
        text: String,
        /// A quantity of the right kind.
        example: &'static str,
    },
    /// The unit is unknown, or measures something else.
    #[error("{} is not a unit of {expected}", quoted(unit))]
    Unit {
        /// The unit as given.
        unit: String,
        /// What is measured, and in which units.
        expected: &'static str,
    },
    /// The value overflows, underflows, or is a negative size.
    #[error("{} is out of range", quoted(.0))]
    OutOfRange(String),
    /// A range is malformed.
    #[error("{} is not FIRST:LAST:COUNT with a count from 2 to {MAX_COUNT}, such as 400nm:600nm:50", quoted(.0))]
    Range(String),
    /// Only some values of a list or range have a unit, as in `400:600nm:50`.
    #[error("{} has values with a unit and values without; give each its unit, with a point for decimals", quoted(.0))]
    MixedUnits(String),
}

/// A length in metres, from text such as `500nm` or `2.4 m`. A bare number is in metres.
///
/// Metric prefixes move the decimal exponent before rounding, so `500nm` has the same bits as `5e-7`.
///
/// # Errors
/// The number is malformed or not finite, or the unit is not a [`Unit`].
pub fn parse_length(text: &str) -> Result<f64, QuantityError> {
    let written = Written::split(text, "500nm")?;
    let unit = if written.unit.is_empty() {
        Unit::METRE
    } else {
        written.unit.parse()?
    };
    written.in_range(unit.power_of_ten().map_or_else(
        || unit.to_metres(written.shifted(0)),
        |p| written.shifted(p),
    ))
}

/// Lengths in metres: one value, a list `425nm,550nm`, or evenly spaced values with both ends, `400nm:600nm:50`.
///
/// # Errors
/// Those of [`parse_length`]; a count outside 2 to 100,000; a unit on some values but not on others.
pub fn parse_lengths(text: &str) -> Result<Vec<f64>, QuantityError> {
    let parse_all = |items: &[&str]| {
        let values = items
            .iter()
            .map(|item| parse_length(item))
            .collect::<Result<Vec<_>, _>>()?;
        let has_unit = |item: &&str| item.trim_end().ends_with(char::is_alphabetic);
        let bare = items
            .iter()
            .zip(&values)
            .any(|(item, &value)| !has_unit(item) && (value != 0.0 || text.contains(',')));
        if bare && items.iter().any(has_unit) {
            Err(QuantityError::MixedUnits(text.into()))
        } else {
            Ok(values)
        }
    };
    let bad_range = || QuantityError::Range(text.into());
    match text.split(':').collect::<Vec<_>>()[..] {
        [list] => parse_all(&list.split(',').collect::<Vec<_>>()),
        [first, last, count] => {
            let ends = parse_all(&[first, last])?;
            let count: usize = count.trim().parse().map_err(|_| bad_range())?;
            if !(2..=MAX_COUNT).contains(&count) {
                return Err(bad_range());
            }
            let step = (ends[1] - ends[0]) / (count - 1) as f64;
            if !step.is_finite() {
                return Err(QuantityError::OutOfRange(text.into()));
            }
            Ok((0..count - 1)
                .map(|k| ends[0] + k as f64 * step)
                .chain([ends[1]])
                .collect())
        }
        _ => Err(bad_range()),
    }
}

/// An angle in radians, from text such as `60mas` or `2 deg`. A bare number is in radians.
///
/// # Errors
/// The number is malformed or not finite, or the unit is none of `rad`, `mrad`, `urad`, `nrad`, `deg`, `arcmin`,
/// `arcsec`, `mas` and `uas`.
pub fn parse_angle(text: &str) -> Result<f64, QuantityError> {
    const ARCSECOND: f64 = PI / 648_000.0;
    let written = Written::split(text, "60mas")?;
    let (factor, power) = match written.unit.replace(['µ', 'μ'], "u").as_str() {
        "" | "rad" => (1.0, 0),
        "mrad" => (1.0, -3),
        "urad" => (1.0, -6),
        "nrad" => (1.0, -9),
        "deg" | "degree" | "degrees" | "°" => (PI / 180.0, 0),
        "arcmin" | "′" => (PI / 10_800.0, 0),
        "arcsec" | "″" => (ARCSECOND, 0),
        "mas" => (ARCSECOND, -3),
        "uas" => (ARCSECOND, -6),
        _ => {
            return Err(written.unknown_unit(
                "angle; use rad, mrad, urad, nrad, deg, arcmin, arcsec, mas or uas",
            ));
        }
    };
    written.in_range(written.shifted(power) * factor)
}

/// A number of bytes, from text such as `2GB`, `1.5G` (both powers of 1000) or `512MiB` (a power of 1024).
///
/// # Errors
/// The number is malformed, negative or too large, or the unit is unknown.
pub fn parse_bytes(text: &str) -> Result<u64, QuantityError> {
    let written = Written::split(text, "2GB")?;
    let unit = written.unit.to_ascii_lowercase();
    let prefix = unit.strip_suffix('b').unwrap_or(&unit);
    let rank = |prefixes: [&str; 5]| {
        (0..)
            .zip(prefixes)
            .find_map(|(rank, known)| (known == prefix).then_some(rank))
    };
    let bytes = match (
        rank(["", "k", "m", "g", "t"]),
        rank(["", "ki", "mi", "gi", "ti"]),
    ) {
        (Some(rank), _) => written.shifted(3 * rank),
        (_, Some(rank)) => written.shifted(0) * 1024f64.powi(rank),
        _ => {
            return Err(written.unknown_unit("memory; use B, kB, MB, GB, TB, KiB, MiB, GiB or TiB"));
        }
    };
    if !(0.0..u64::MAX as f64).contains(&bytes) {
        return Err(QuantityError::OutOfRange(text.into()));
    }
    Ok(bytes.round() as u64)
}

/// A quantity as typed, before any rounding.
struct Written<'a> {
    text: &'a str,
    mantissa: String,
    exponent: i32,
    unit: &'a str,
}

impl<'a> Written<'a> {
    fn split(text: &'a str, example: &'static str) -> Result<Self, QuantityError> {
        let malformed = || QuantityError::Number {
            text: text.into(),
            example,
        };
        let split_number = |text: &'a str| {
            let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || "+-−.,".contains(c));
            (text[..text.len() - rest.len()].replace('−', "-"), rest)
        };
        let (mantissa, rest) = split_number(text.trim());
        mantissa.parse::<f64>().map_err(|_| malformed())?;
        let (exponent, unit) = match rest.strip_prefix(['e', 'E']).map(split_number) {
            Some((digits, unit)) => (digits.parse().map_err(|_| malformed())?, unit),
            None => (0, rest),
        };
        Ok(Self {
            text,
            mantissa,
            exponent,
            unit: unit.trim_start(),
        })
    }

    /// The number times 10^`power`, rounded once.
    fn shifted(&self, power: i32) -> f64 {
        format!("{}e{}", self.mantissa, self.exponent.saturating_add(power))
            .parse()
            .unwrap_or(f64::NAN)
    }

    fn in_range(&self, value: f64) -> Result<f64, QuantityError> {
        let underflowed = value == 0.0 && self.mantissa.contains(|c| matches!(c, '1'..='9'));
        if value.is_finite() && !underflowed {
            Ok(value)
        } else {
            Err(QuantityError::OutOfRange(self.text.into()))
        }
    }

    fn unknown_unit(&self, expected: &'static str) -> QuantityError {
        QuantityError::Unit {
            unit: self.unit.into(),
            expected,
        }
    }
}
