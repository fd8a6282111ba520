//! An error as the readers raise it, which see bytes and no path.

use std::path::Path;

use arago_numerics::Cancelled;

use crate::error::{Error, Place};
use crate::wording::quoted;

/// An [`Error`] that does not know its file yet.
#[derive(Debug)]
pub enum Fault {
    Invalid {
        place: Option<Place>,
        reason: String,
    },
    Cancelled,
}

impl Fault {
    pub fn new(reason: impl Into<String>) -> Self {
        Self::Invalid {
            place: None,
            reason: reason.into(),
        }
    }

    pub fn at(place: Place, reason: impl Into<String>) -> Self {
        Self::Invalid {
            place: Some(place),
            reason: reason.into(),
        }
    }

    /// The same fault, as one in the named part of a file.
    pub fn within(self, part: &str) -> Self {
        self.after(&format!("in {}", quoted(part)))
    }

    /// The same fault, after some words on where it is.
    pub fn after(mut self, words: &str) -> Self {
        if let Self::Invalid { reason, .. } = &mut self {
            *reason = format!("{words}, {reason}");
        }
        self
    }

    pub fn in_file(self, path: &Path) -> Error {
        match self {
            Self::Invalid { place, reason } => Error::Invalid {
                path: path.to_owned(),
                place,
                reason,
            },
            Self::Cancelled => Error::Cancelled,
        }
    }
}

impl From<Cancelled> for Fault {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
