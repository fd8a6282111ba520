//! What can go wrong.

use arago_numerics::{Cancelled, OutOfMemory};

/// Why a transform could not be planned or run.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The tolerance is out of range, or not a number.
    #[error("the tolerance is {0:e}; it must lie between 1e-14 and 1e-1")]
    Tolerance(f64),
    /// An input is NaN or infinite.
    #[error("the {what} at index {index} is not finite")]
    NotFinite {
        /// The kind of input.
        what: &'static str,
        /// Its first bad entry.
        index: usize,
    },
    /// An array does not have the length that the plan was made for.
    #[error("the plan takes {expected} {what}, but was given {given}")]
    Length {
        /// The kind of array.
        what: &'static str,
        /// The planned length.
        expected: usize,
        /// The length of the array.
        given: usize,
    },
    /// A plan indexes its points with 32 bits.
    #[error(
        "there are {0} points, and a plan takes fewer than 2³²; split them among several plans"
    )]
    TooManyPoints(usize),
    /// The transform would exceed the memory limit.
    #[error(
        "the transform needs about {bytes:.1e} bytes, and the limit is {limit:.1e}; \
         use fewer modes or points, narrow their range, or raise the memory limit"
    )]
    TooLarge {
        /// The estimated need, in bytes.
        bytes: f64,
        /// The limit in force, in bytes.
        limit: f64,
    },
    /// The [`Cancellation`](crate::Cancellation) was raised. Any output holds no result.
    #[error("the transform was cancelled")]
    Cancelled,
    /// The system refused an array that the memory limit allows.
    #[error(
        "the system refused the transform {bytes:.1e} bytes; \
         use fewer modes or points, or narrow their range"
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// The size of that array, in bytes.
        bytes: f64,
    },
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<OutOfMemory> for Error {
    fn from(refusal: OutOfMemory) -> Self {
        Self::OutOfMemory {
            bytes: refusal.bytes(),
        }
    }
}
