//! All the numbers of one file, which settle between them what `1,500` means.

use arago_numerics::Cancellation;

use super::number::{Evidence, Mark, Number};
use crate::error::Place;
use crate::input::fault::Fault;
use crate::pieces;
use crate::wording::quoted;

#[derive(Default)]
pub struct Numbers<'a> {
    values: Vec<f64>,
    /// The mark and place of the first number whose decimal mark is beyond doubt.
    settled: Option<(Mark, Place)>,
    with_point: Ambiguous<'a>,
    with_comma: Ambiguous<'a>,
}

/// The numbers in which one mark could stand for decimals or for thousands.
#[derive(Default)]
struct Ambiguous<'a> {
    /// Where they are among the values.
    indices: Vec<usize>,
    first: Option<Example<'a>>,
}

/// A number as it was written, for a message.
#[derive(Clone, Copy)]
struct Example<'a> {
    cell: &'a str,
    place: Place,
}

impl Example<'_> {
    fn was_read_as(self, reading: &str) -> String {
        let cell = quoted(self.cell);
        format!("{cell} at {} was read as having {reading}", self.place)
    }

    fn undecidable(self) -> Fault {
        let reason = format!(
            "{} could have decimals or thousands; \
             remove the grouping, or add a fourth decimal to one number",
            quoted(self.cell)
        );
        Fault::at(self.place, reason)
    }
}

impl<'a> Numbers<'a> {
    pub fn push(&mut self, number: Number, cell: &'a str, place: Place) -> Result<(), Fault> {
        match number.evidence {
            Evidence::None => {}
            Evidence::Decimal(mark) => {
                let (settled_mark, first_place) = *self.settled.get_or_insert((mark, place));
                if mark != settled_mark {
                    let reason = format!(
                        "{} has another decimal mark than the number at {first_place}; use one",
                        quoted(cell)
                    );
                    return Err(Fault::at(place, reason));
                }
            }
            Evidence::Ambiguous(mark) => {
                let ambiguous = match mark {
                    Mark::Point => &mut self.with_point,
                    Mark::Comma => &mut self.with_comma,
                };
                ambiguous.indices.push(self.values.len());
                ambiguous.first.get_or_insert(Example { cell, place });
            }
        }
        self.values.push(number.value);
        Ok(())
    }

    /// The values. `customary` is the decimal mark that usually goes with the file's separator.
    pub fn finish(
        mut self,
        customary: Mark,
        warnings: &mut Vec<String>,
        cancellation: &Cancellation,
    ) -> Result<Vec<f64>, Fault> {
        let grouped = match self.settled {
            Some((Mark::Point, _)) => self.with_comma,
            Some((Mark::Comma, _)) => self.with_point,
            None => {
                warnings.extend(self.fall_back_on(customary)?);
                return Ok(self.values);
            }
        };
        if let Some(example) = grouped.first {
            warnings.push(example.was_read_as("thousands, not decimals"));
        }
        for (step, &index) in grouped.indices.iter().enumerate() {
            pieces::checkpoint(step, cancellation)?;
            // It was read as having three decimals. The rounding restores the whole number.
            self.values[index] = (self.values[index] * 1000.0).round();
        }
        Ok(self.values)
    }

    /// With no number to settle it, the ambiguous ones have decimals if they all have the
    /// customary mark. Returns the warning, if that takes one.
    fn fall_back_on(&self, customary: Mark) -> Result<Option<String>, Fault> {
        match (self.with_point.first, self.with_comma.first) {
            (None, None) => Ok(None),
            (Some(_), None) if customary == Mark::Point => Ok(None),
            (None, Some(example)) if customary == Mark::Comma => {
                Ok(Some(example.was_read_as("decimals, not thousands")))
            }
            (_, Some(example)) | (Some(example), None) => Err(example.undecidable()),
        }
    }
}
