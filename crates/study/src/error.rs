//! Why a scene or a study could not be made.

/// Why a scene or a study could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A field could not be computed.
    #[error(transparent)]
    Field(#[from] arago_fresnel::Error),
    /// A perturbed shape could not be built.
    #[error(transparent)]
    Shape(#[from] arago_fresnel::ShapeError),
    /// A perturbation does not suit its kind or the shape.
    #[error("{kind} {problem}")]
    Perturbation {
        /// The name of its kind.
        kind: &'static str,
        /// What is wrong.
        problem: String,
    },
    /// A setting of the telescope or the camera is out of range.
    #[error("{0}")]
    Instrument(String),
}

impl From<arago_nufft::Error> for Error {
    fn from(error: arago_nufft::Error) -> Self {
        Self::Instrument(error.to_string())
    }
}

impl From<arago_numerics::Cancelled> for Error {
    fn from(_: arago_numerics::Cancelled) -> Self {
        Self::Field(arago_fresnel::Error::Cancelled)
    }
}
