//! Why a scene or a study could not be made.

use arago_fresnel::ShapeError;
use arago_numerics::{Cancelled, OutOfMemory};

/// Why a scene or a study could not be made.
///
/// Cancelled work gives `Error::Field(arago_fresnel::Error::Cancelled)`, whichever step it was in.
/// Memory that the system refuses is likewise an error of the field.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A field could not be computed.
    #[error(transparent)]
    Field(#[from] arago_fresnel::Error),
    /// A perturbed shape could not be built.
    #[error(transparent)]
    Shape(ShapeError),
    /// A perturbation does not suit its kind or the shape.
    #[error("{kind} {problem}")]
    Perturbation {
        /// The name of its kind.
        kind: &'static str,
        /// What is wrong.
        problem: String,
    },
    /// A setting of the telescope or the camera is out of range, or asks for too much memory.
    #[error("{0}")]
    Instrument(String),
    /// An index names something that the scene does not have.
    #[error("there is no {noun} {index}, since the scene has {count}, which count from 0")]
    #[non_exhaustive]
    NoSuchIndex {
        /// What was asked for: a perturbation or a petal.
        noun: &'static str,
        /// The index that was given.
        index: usize,
        /// How many there are.
        count: usize,
    },
}

impl From<OutOfMemory> for Error {
    fn from(refusal: OutOfMemory) -> Self {
        Self::Field(refusal.into())
    }
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Field(arago_fresnel::Error::Cancelled)
    }
}

impl From<ShapeError> for Error {
    fn from(error: ShapeError) -> Self {
        match error {
            ShapeError::Cancelled => Cancelled.into(),
            error => Self::Shape(error),
        }
    }
}

impl From<arago_nufft::Error> for Error {
    fn from(error: arago_nufft::Error) -> Self {
        match error {
            arago_nufft::Error::Cancelled | arago_nufft::Error::OutOfMemory { .. } => {
                Self::Field(error.into())
            }
            error => Self::Instrument(error.to_string()),
        }
    }
}
