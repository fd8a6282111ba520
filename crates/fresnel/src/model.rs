//! The approximations to the diffraction of light.

/// The approximation that is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The paraxial integral.
    #[default]
    Fresnel,
    /// The same without the factor `exp(iπ|x|²/λz)` across the shape.
    Fraunhofer,
    /// The Rayleigh–Sommerfeld integral of the first kind, which is not paraxial and includes
    /// evanescent waves. It needs the wavelength and the distance. An occulter needs a plane wave,
    /// which may be tilted.
    AngularSpectrum,
}

impl Model {
    /// Whether the length of a path is taken to be quadratic in its sideways step.
    pub(crate) fn is_paraxial(self) -> bool {
        self != Self::AngularSpectrum
    }
}
