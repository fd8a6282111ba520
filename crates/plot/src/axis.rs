//! The description of an axis.

use crate::error::Error;
use crate::scale::Spacing;
use crate::units::Quantity;

/// An axis of a [`Panel`](crate::Panel): its label, unit, spacing and range.
///
/// A short range far from zero is shown as a difference, such as "x − 40 m (µm)".
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Axis {
    pub(crate) label: String,
    pub(crate) quantity: Quantity,
    pub(crate) spacing: Spacing,
    /// An infinite end follows the data.
    pub(crate) range: [f64; 2],
}

impl Axis {
    /// An axis of plain numbers.
    pub fn new(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            quantity: Quantity::Number,
            spacing: Spacing::Linear,
            range: [f64::NEG_INFINITY, f64::INFINITY],
        }
    }

    /// An axis of data in metres, shown in nm, µm, mm, m or km. The label gains the unit.
    pub fn length(label: impl Into<String>) -> Self {
        Self {
            quantity: Quantity::Length,
            ..Self::new(label)
        }
    }

    /// An axis of data in radians, shown in µas, mas, arcsec, arcmin or deg. The label gains the
    /// unit.
    pub fn angle(label: impl Into<String>) -> Self {
        Self {
            quantity: Quantity::Angle,
            ..Self::new(label)
        }
    }

    /// Spaces the axis logarithmically. Points at zero or below are left out.
    pub fn log(mut self) -> Self {
        self.spacing = Spacing::Log;
        self
    }

    /// Fixes the ends, in the units of the data.
    ///
    /// An end that is not finite, or not positive on a log axis, follows the data.
    pub fn range(mut self, lo: f64, hi: f64) -> Self {
        // NaN is not kept, since it would make an axis differ from its own copy.
        self.range = [lo, hi].map(|end| if end.is_finite() { end } else { f64::INFINITY });
        self
    }

    /// Refuses a reversed range, in the name of the panel with this number.
    pub(crate) fn check(&self, panel: usize) -> Result<(), Error> {
        let [lo, hi] = self.range;
        if lo.is_finite() && lo > hi {
            return Err(Error::ReversedRange {
                panel,
                label: self.label.clone(),
                lo,
                hi,
            });
        }
        Ok(())
    }
}
