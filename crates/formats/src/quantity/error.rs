//! Why a text is not a quantity.

use crate::wording::quoted;

/// The most values in a range.
pub const MAX_COUNT: usize = 100_000;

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
    #[error(
        "{} is not FIRST:LAST:COUNT with a count from 2 to {MAX_COUNT}, such as 400nm:600nm:50",
        quoted(.0)
    )]
    Range(String),
    /// Only some values of a list or range have a unit, as in `400:600nm:50`.
    #[error(
        "{} has values with a unit and values without; \
         give each its unit, with a point for decimals",
        quoted(.0)
    )]
    MixedUnits(String),
}
