//! Lengths, angles and sizes of memory from text.

use std::f64::consts::PI;

use super::error::{MAX_COUNT, QuantityError};
use super::unit::Unit;
use super::written::Written;

/// A length in metres, from text such as `500nm` or `2.4 m`. A bare number is in metres.
///
/// Metric prefixes move the decimal exponent before rounding, so `500nm` has the same bits as
/// `5e-7`.
///
/// # Errors
/// The number is malformed or not finite, or the unit is not a [`Unit`].
pub fn parse_length(text: &str) -> Result<f64, QuantityError> {
    let written = Written::split(text, "500nm")?;
    let unit = match written.unit {
        "" => Unit::METRE,
        name => name.parse()?,
    };
    let metres = match unit.power_of_ten() {
        Some(power) => written.shifted(power),
        None => unit.to_metres(written.shifted(0)),
    };
    written.in_range(metres)
}

/// Lengths in metres: one value, a list `425nm,550nm`, or evenly spaced values with both ends,
/// `400nm:600nm:50`.
///
/// # Errors
/// Those of [`parse_length`]; a count outside 2 to 100,000; a unit on some values but not on
/// others.
pub fn parse_lengths(text: &str) -> Result<Vec<f64>, QuantityError> {
    let parts: Vec<_> = text.split(':').collect();
    match parts[..] {
        [list] => {
            let items: Vec<_> = list.split(',').collect();
            parse_items(&items, text)
        }
        [first, last, count] => {
            let ends = parse_items(&[first, last], text)?;
            match count.trim().parse() {
                Ok(count @ 2..=MAX_COUNT) => evenly_spaced(ends[0], ends[1], count)
                    .ok_or_else(|| QuantityError::OutOfRange(text.into())),
                _ => Err(QuantityError::Range(text.into())),
            }
        }
        _ => Err(QuantityError::Range(text.into())),
    }
}

/// The lengths in these items of the `text`, which must all have a unit, or all have none.
fn parse_items(items: &[&str], text: &str) -> Result<Vec<f64>, QuantityError> {
    // Zero needs no unit, except in a list: `0,5mm` was probably meant as one number.
    let is_list = text.contains(',');
    let mut values = Vec::new();
    let mut some_have_unit = false;
    let mut some_lack_unit = false;
    for item in items {
        let value = parse_length(item)?;
        if item.trim_end().ends_with(char::is_alphabetic) {
            some_have_unit = true;
        } else if value != 0.0 || is_list {
            some_lack_unit = true;
        }
        values.push(value);
    }
    if some_have_unit && some_lack_unit {
        return Err(QuantityError::MixedUnits(text.into()));
    }
    Ok(values)
}

/// Two or more values that end exactly on `last`, unless their step overflows.
fn evenly_spaced(first: f64, last: f64, count: usize) -> Option<Vec<f64>> {
    let steps = count - 1;
    let step = (last - first) / steps as f64;
    if !step.is_finite() {
        return None;
    }
    let before_last = (0..steps).map(|k| first + k as f64 * step);
    Some(before_last.chain([last]).collect())
}

/// An angle in radians, from text such as `60mas` or `2 deg`. A bare number is in radians.
///
/// # Errors
/// The number is malformed or not finite, or the unit is none of `rad`, `mrad`, `urad`, `nrad`,
/// `deg`, `arcmin`, `arcsec`, `mas` and `uas`.
pub fn parse_angle(text: &str) -> Result<f64, QuantityError> {
    const DEGREE: f64 = PI / 180.0;
    const ARCMINUTE: f64 = PI / (180.0 * 60.0);
    const ARCSECOND: f64 = PI / (180.0 * 3600.0);
    let written = Written::split(text, "60mas")?;
    // The micro sign and the Greek mu look alike, but are two characters.
    let radians = match written.unit.replace(['µ', 'μ'], "u").as_str() {
        "" | "rad" | "radian" | "radians" => written.shifted(0),
        "mrad" | "milliradian" | "milliradians" => written.shifted(-3),
        "urad" | "microradian" | "microradians" => written.shifted(-6),
        "nrad" => written.shifted(-9),
        "deg" | "degree" | "degrees" | "°" => written.shifted(0) * DEGREE,
        "arcmin" | "arcminute" | "arcminutes" | "′" => written.shifted(0) * ARCMINUTE,
        "arcsec" | "arcsecond" | "arcseconds" | "″" => written.shifted(0) * ARCSECOND,
        "mas" | "milliarcsecond" | "milliarcseconds" => written.shifted(-3) * ARCSECOND,
        "uas" => written.shifted(-6) * ARCSECOND,
        _ => {
            return Err(written.unknown_unit(
                "angle; use rad, mrad, urad, nrad, deg, arcmin, arcsec, mas or uas",
            ));
        }
    };
    written.in_range(radians)
}

/// A number of bytes, from text such as `2GB`, `1.5G` (both powers of 1000) or `512MiB` (a power
/// of 1024).
///
/// # Errors
/// The number is malformed, negative or too large, or the unit is unknown.
pub fn parse_bytes(text: &str) -> Result<u64, QuantityError> {
    const KIBIBYTE: f64 = 1024.0;
    let written = Written::split(text, "2GB")?;
    let unit = written.unit.to_ascii_lowercase();
    let bytes = match unit.strip_suffix('b').unwrap_or(&unit) {
        "" => written.shifted(0),
        "k" => written.shifted(3),
        "m" => written.shifted(6),
        "g" => written.shifted(9),
        "t" => written.shifted(12),
        "ki" => written.shifted(0) * KIBIBYTE,
        "mi" => written.shifted(0) * KIBIBYTE.powi(2),
        "gi" => written.shifted(0) * KIBIBYTE.powi(3),
        "ti" => written.shifted(0) * KIBIBYTE.powi(4),
        _ => {
            return Err(written.unknown_unit("memory; use B, kB, MB, GB, TB, KiB, MiB, GiB or TiB"));
        }
    };
    if !(0.0..u64::MAX as f64).contains(&bytes) {
        return Err(QuantityError::OutOfRange(text.into()));
    }
    Ok(bytes.round() as u64)
}
