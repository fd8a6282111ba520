//! The least and the greatest of many values.

use rayon::prelude::*;

use crate::control::Control;
use crate::error::Result;

/// The values that a thread takes at a time, and between two looks at the cancellation.
const CHUNK: usize = 1 << 14;

/// The ends of a set of numbers. Those of an empty set are infinite, and the wrong way round.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub least: f64,
    pub greatest: f64,
}

impl Range {
    const EMPTY: Self = Self {
        least: f64::INFINITY,
        greatest: f64::NEG_INFINITY,
    };

    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let single = |value| Self {
            least: value,
            greatest: value,
        };
        values.into_iter().map(single).fold(Self::EMPTY, Self::join)
    }

    /// The range of `measure` over an array that may be very large.
    pub fn of_measure<T: Sync>(
        values: &[T],
        measure: impl Fn(&T) -> f64 + Sync,
        control: &Control,
    ) -> Result<Self> {
        let of_chunk = |chunk: &[T]| {
            control.check()?;
            Ok(Self::of(chunk.iter().map(&measure)))
        };
        let ranges = values.par_chunks(CHUNK).map(of_chunk);
        ranges.try_reduce(|| Self::EMPTY, |one, other| Ok(one.join(other)))
    }

    fn join(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            greatest: self.greatest.max(other.greatest),
        }
    }
}
