//! Round numbers in base ten.

use std::ops::Range;

use crate::text::superscript;

/// [`in_full`] writes numbers of these sizes without a power of ten.
const PLAIN_SIZES: Range<f64> = 1e-3..1e6;
/// So many significant digits tell any two `f64` apart.
const MOST_DIGITS: usize = 17;

/// The number `digit` × 10^`exponent`.
#[derive(Clone, Copy)]
pub(super) struct RoundNumber {
    pub digit: i32,
    pub exponent: i32,
}

impl RoundNumber {
    /// Each of `digits` in each of the decades with these exponents.
    pub fn series(
        digits: &[i32],
        exponents: impl Iterator<Item = i32>,
    ) -> impl Iterator<Item = Self> {
        exponents
            .flat_map(move |exponent| digits.iter().map(move |&digit| Self { digit, exponent }))
    }

    pub fn value(self) -> f64 {
        f64::from(self.digit) * power_of_ten(self.exponent)
    }
}

/// 10ⁿ, correctly rounded on every platform, which `powi` is not.
pub(super) fn power_of_ten(n: i32) -> f64 {
    format!("1e{n}").parse().unwrap_or(f64::NAN)
}

/// The exponent of the leading digit. A hair below a power of ten counts as that power.
pub(super) fn decade(value: f64) -> i32 {
    (value.abs().log10() + 1e-9).floor() as i32
}

/// The number in `lo..=hi` with the fewest digits.
pub(super) fn roundest(lo: f64, hi: f64) -> f64 {
    let middle = 0.5 * (lo + hi);
    for decimals in 0..MOST_DIGITS {
        if let Ok(rounded) = format!("{middle:.decimals$e}").parse()
            && (lo..=hi).contains(&rounded)
        {
            return rounded;
        }
    }
    middle
}

/// A positive number with all its digits.
pub(super) fn in_full(size: f64) -> String {
    if !PLAIN_SIZES.contains(&size)
        && let Some((digits, _)) = format!("{size:e}").split_once('e')
    {
        return scientific(digits, decade(size));
    }
    size.to_string()
}

/// Such as "2×10⁻³", or "10⁻³" if the digits are a lone 1.
pub(super) fn scientific(digits: &str, exponent: i32) -> String {
    match digits {
        "1" => format!("10{}", superscript(exponent)),
        _ => format!("{digits}×10{}", superscript(exponent)),
    }
}
