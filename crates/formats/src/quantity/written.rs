//! A quantity as it was typed, before any rounding.

use super::error::QuantityError;

/// `-1.5e3 mm` has the mantissa `-1.5`, the exponent 3 and the unit `mm`.
pub struct Written<'a> {
    /// All of it, for messages.
    text: &'a str,
    mantissa: String,
    exponent: i32,
    pub unit: &'a str,
}

impl<'a> Written<'a> {
    /// The `example` is a quantity of the right kind, for the error.
    pub fn split(text: &'a str, example: &'static str) -> Result<Self, QuantityError> {
        let malformed = || QuantityError::Number {
            text: text.into(),
            example,
        };
        let (mantissa, mut rest) = split_digits(text.trim());
        if mantissa.parse::<f64>().is_err() {
            return Err(malformed());
        }
        let mut exponent = 0;
        if let Some(after_e) = rest.strip_prefix(['e', 'E']) {
            let (digits, after_digits) = split_digits(after_e);
            exponent = digits.parse().map_err(|_| malformed())?;
            rest = after_digits;
        }
        Ok(Self {
            text,
            mantissa,
            exponent,
            unit: rest.trim_start(),
        })
    }

    /// The number times 10^`power`, rounded once.
    pub fn shifted(&self, power: i32) -> f64 {
        let exponent = self.exponent.saturating_add(power);
        let number = format!("{}e{exponent}", self.mantissa);
        number.parse().unwrap_or(f64::NAN)
    }

    /// The value that was worked out from this, unless it overflowed or underflowed.
    pub fn in_range(&self, value: f64) -> Result<f64, QuantityError> {
        let underflowed = value == 0.0 && self.mantissa.contains(|c| matches!(c, '1'..='9'));
        if value.is_finite() && !underflowed {
            Ok(value)
        } else {
            Err(QuantityError::OutOfRange(self.text.into()))
        }
    }

    pub fn unknown_unit(&self, expected: &'static str) -> QuantityError {
        QuantityError::Unit {
            unit: self.unit.into(),
            expected,
        }
    }
}

/// The signs, digits and marks at the start of a text, and the rest. A comma counts among them, so
/// that `1,5mm` is a bad number and not a bad unit.
fn split_digits(text: &str) -> (String, &str) {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || "+-−.,".contains(c));
    let digits = &text[..text.len() - rest.len()];
    (digits.replace('−', "-"), rest)
}
