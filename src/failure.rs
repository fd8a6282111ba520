//! Errors as sentences: what is wrong, where, and what to try.

use std::fmt::Display;

use arago_formats::format_bytes;
use arago_fresnel::Error;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub struct Failure {
    pub message: String,
    pub status: u8,
}

impl Failure {
    /// The arguments or an input file are at fault.
    pub fn input(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            status: 2,
        }
    }

    pub fn other(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            status: 1,
        }
    }

    /// Says which file or argument the failure belongs to.
    pub fn about(self, subject: impl Display) -> Self {
        Self {
            message: format!("{subject}: {}", self.message),
            ..self
        }
    }
}

/// `; did you mean …?` for the nearest of `names`, followed by all of them.
pub fn suggestion<'a>(given: &str, names: impl Iterator<Item = &'a str> + Clone) -> String {
    let nearest = names
        .clone()
        .min_by_key(|name| strsim::damerau_levenshtein(given, name));
    let hint = nearest.filter(|name| strsim::damerau_levenshtein(given, name) <= name.len() / 2);
    let choices = names.collect::<Vec<_>>().join(", ");
    hint.map_or(format!("the choices are {choices}"), |name| {
        format!("did you mean {name}? The choices are {choices}")
    })
}

impl From<arago_formats::Error> for Failure {
    fn from(error: arago_formats::Error) -> Self {
        if error.is_bad_input() {
            Self::input(error)
        } else {
            Self::other(error)
        }
    }
}

impl From<arago_plot::Error> for Failure {
    fn from(error: arago_plot::Error) -> Self {
        Self::other(error)
    }
}

impl From<arago_fresnel::ShapeError> for Failure {
    fn from(error: arago_fresnel::ShapeError) -> Self {
        Self::input(error)
    }
}

/// A byte count that may be beyond any integer.
fn memory(bytes: f64) -> String {
    if bytes < 1e15 {
        format_bytes(bytes as u64)
    } else {
        format!("{bytes:.1e} bytes")
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        const EASIER: &str = "Check the units and --unit, or ask for less: a longer distance or wavelength, \
                              a smaller shape, or fewer and nearer targets";
        Self::input(match error {
            Error::OverMemory {
                fresnel_number,
                bytes,
                limit,
                ..
            } => format!(
                "at Fresnel number {fresnel_number:.2e} this would take {} of memory, and {} is allowed. {EASIER}. \
                 --max-memory sets the limit",
                memory(bytes),
                memory(limit)
            ),
            Error::OverTime {
                fresnel_number,
                seconds,
                bytes,
                ..
            } => format!(
                "at Fresnel number {fresnel_number:.2e} one field would take about {:.2e} processor hours and {} of \
                 memory. {EASIER}. --max-hours sets the limit",
                seconds / 3600.0,
                memory(bytes)
            ),
            Error::Unsupported { method, what } => {
                format!("--method {method} cannot {what}; leave --method out")
            }
            other => other.to_string(),
        })
    }
}

impl From<arago_study::Error> for Failure {
    fn from(error: arago_study::Error) -> Self {
        if let arago_study::Error::Field(error) = error {
            error.into()
        } else {
            Self::input(error)
        }
    }
}
