//! What an entity turns out to be, once its groups are read.

use arago_quadrature::{Error, Point, Transform};

use super::record::Record;
use crate::error::Fault;
use crate::limits::Amount;
use crate::trace::Trace;

pub enum Content {
    Drawn(Drawn),
    Insert(Insert),
    /// A kind that is not read.
    Other,
    /// It describes no curve, for this reason. That is a fault only if the entity is shown.
    Unusable(String),
    /// It is not parallel to the xy plane, which also matters only if it is shown.
    Tilted,
}

impl Content {
    /// What it counts for against the limits, leaving aside the block of an insert.
    pub fn amount(&self) -> Amount {
        match self {
            Self::Drawn(Drawn { trace, .. }) => Amount {
                entities: trace.pieces.len().max(1) as u64,
                points: trace.marks.len() as u64,
            },
            _ => Amount::BARE_ENTITY,
        }
    }
}

/// A line, an arc or a curve.
pub struct Drawn {
    /// As seen from above.
    pub trace: Trace,
    /// The least z and the greatest.
    pub heights: [f64; 2],
    /// How the trace may differ from what was drawn.
    pub caveat: Option<&'static str>,
}

impl Drawn {
    /// The trace that was made of `record`, or else the record's fault. With no heights it is at 0.
    pub fn new(
        record: &Record,
        trace: Result<Trace, Error>,
        heights: &[f64],
    ) -> Result<Self, Fault> {
        let trace = trace.map_err(|error| match error {
            Error::Cancelled => Fault::Cancelled,
            _ => record.unusable("is not a finite, continuous curve"),
        })?;
        let lowest = heights.iter().copied().reduce(f64::min);
        let highest = heights.iter().copied().reduce(f64::max);
        Ok(Self {
            trace,
            heights: [lowest, highest].map(Option::unwrap_or_default),
            caveat: None,
        })
    }
}

/// An array of copies of a block. Most have one row and one column.
///
/// A copy is scaled about the block's base point, moved to its cell, and then mapped by `frame`.
pub struct Insert {
    /// An index into the document's blocks.
    pub block: usize,
    pub scale: Transform,
    pub columns: u32,
    pub rows: u32,
    /// From one column to the next, and from one row to the next.
    pub spacing: Point,
    /// From the axes of the array to those of the insert's owner.
    pub frame: Transform,
    /// The z at which the base point goes.
    pub height: f64,
    pub height_scale: f64,
}
