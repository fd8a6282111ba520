//! Fresnel diffraction by integrals along the edge of an aperture.
