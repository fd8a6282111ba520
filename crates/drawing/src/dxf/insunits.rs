//! The unit that a header states.

use crate::unit;

/// The units that the values of `$INSUNITS` stand for, from 1 on. The value 0 states none.
const NAMES: [&str; 24] = [
    "in",
    "ft",
    "mi",
    "mm",
    "cm",
    "m",
    "km",
    "microinches",
    "mils",
    "yd",
    "angstroms",
    "nm",
    "um",
    "dm",
    "dam",
    "hm",
    "Gm",
    "au",
    "light years",
    "pc",
    "US survey feet",
    "US survey inches",
    "US survey yards",
    "US survey miles",
];

/// The length in metres of the unit that a value of `$INSUNITS` stands for.
pub fn metres(value: usize) -> Option<f64> {
    let name = NAMES.get(value.checked_sub(1)?)?;
    unit::length_of(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_from_1_to_24_has_a_length() {
        for value in 0..30 {
            assert_eq!(metres(value).is_some(), (1..=24).contains(&value));
        }
    }
}
