//! Fresnel diffraction from hard-edged apertures and occulters, to a tolerance.
