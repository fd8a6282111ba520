//! What can go wrong with a file, and where.

use std::path::PathBuf;
use std::{fmt, io};

use arago_numerics::Cancelled;

/// A file could not be read or written. The message is complete: it needs no chain of sources.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input could not be opened or read.
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable {
        /// The input.
        path: PathBuf,
        /// What the system reported.
        cause: io::Error,
    },
    /// An input does not hold what was asked for.
    #[error("{}{}: {reason}", path.display(), after_comma(place))]
    Invalid {
        /// The input.
        path: PathBuf,
        /// Where the fault is, if it is in one place.
        place: Option<Place>,
        /// What is wrong, and what to do about it.
        reason: String,
    },
    /// No file can be made at an output path.
    #[error("cannot write {}: {cause}", path.display())]
    Unwritable {
        /// The output.
        path: PathBuf,
        /// What stands in the way.
        cause: io::Error,
    },
    /// An output could not be put in place.
    #[error("cannot save {}: {cause}", path.display())]
    Save {
        /// The output.
        path: PathBuf,
        /// What the system reported.
        cause: io::Error,
    },
    /// Writing to an open file failed.
    #[error("cannot write the results: {0}")]
    Write(io::Error),
    /// The arrays of a [`Results`](crate::Results) do not fit their shapes or each other, or an
    /// outline is malformed.
    #[error("the results are inconsistent: {0}")]
    Inconsistent(String),
    /// The caller's [`Cancellation`](crate::Cancellation) was raised.
    #[error("the work was cancelled")]
    Cancelled,
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl Error {
    /// Whether the fault lies in a path or file that the user gave, rather than in the machine or
    /// the program.
    pub fn is_bad_input(&self) -> bool {
        matches!(
            self,
            Self::Unreadable { .. } | Self::Invalid { .. } | Self::Unwritable { .. }
        )
    }
}

fn after_comma(place: &Option<Place>) -> String {
    match place {
        Some(place) => format!(", {place}"),
        None => String::new(),
    }
}

/// A place in an input file. Everything counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of a text file.
    Line(usize),
    /// A cell of a text file.
    Cell {
        /// Its line.
        line: usize,
        /// Its column, counted in cells.
        column: usize,
    },
    /// A character of a text file.
    Character {
        /// Its line.
        line: usize,
        /// Its column, counted in characters.
        column: usize,
    },
    /// A row of an array.
    Row(usize),
    /// A column of a table that is laid out in two rows.
    Column(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Cell { line, column } | Self::Character { line, column } => {
                write!(f, "line {line}, column {column}")
            }
            Self::Row(row) => write!(f, "row {row}"),
            Self::Column(column) => write!(f, "column {column}"),
        }
    }
}
