//! Computed fields.

use std::ops::{Deref, DerefMut};

use arago_numerics::Buffer;
use num_complex::Complex64;

/// Complex amplitudes, which read as a slice.
///
/// They are in the order of the targets: a grid goes row by row from the lowest y, with x
/// fastest. Several wavelengths follow one another.
#[derive(Clone, Debug)]
pub struct Field(pub(crate) Buffer<Complex64>);

impl Deref for Field {
    type Target = [Complex64];

    fn deref(&self) -> &[Complex64] {
        &self.0
    }
}

impl DerefMut for Field {
    fn deref_mut(&mut self) -> &mut [Complex64] {
        &mut self.0
    }
}
