//! Results and outlines to files.

mod csv;
mod file;
mod fits;
mod hdf5;
mod mat;
mod npz;
mod outline;
mod results;
mod settings;
#[allow(dead_code)]
mod sink;
mod zip;

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

pub use file::{OutputFile, StagedFile};
pub use outline::{OutlineFormat, write_outline, write_outline_cancellable};
pub use results::{Results, Values};

use crate::{Cancellation, Error};

/// Stored in every file. It rises when a name or layout changes its meaning.
pub(crate) const FORMAT_VERSION: i64 = 1;

/// A file format for [`Results`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// NumPy's archive, uncompressed: every array under its name, with `settings` and `format_version`.
    Npz,
    /// Text in long form: one row for each element of the main array, after the values of its axes.
    Csv,
    /// FITS: an image extension for each array, or `REAL` and `IMAG` for a complex main array, and a table
    /// `SETTINGS`. The main array has world coordinates along its uniform axes.
    Fits,
    /// MATLAB's level 5 format, with the names and indices of [`Npz`](Self::Npz). Vectors become rows, and each
    /// array must be under 2 GiB.
    Mat,
    /// HDF5, with the names and shapes of [`Npz`](Self::Npz). A complex number is a compound of `r` and `i`.
    /// Writing it takes one copy of the arrays.
    Hdf5,
}

type Writer = fn(&Results, &mut dyn Write) -> io::Result<()>;

/// In the order of the variants.
const FORMATS: &[(Format, &[&str], Writer)] = &[
    (Format::Npz, &["npz"], npz::write),
    (Format::Csv, &["csv"], csv::write),
    (Format::Fits, &["fits", "fit"], fits::write),
    (Format::Mat, &["mat"], mat::write),
    (Format::Hdf5, &["h5", "hdf5"], hdf5::write),
];

impl Format {
    /// The format that the path's extension names, in any letter case.
    pub fn from_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        FORMATS
            .iter()
            .find(|(_, known, _)| known.contains(&extension.as_str()))
            .map(|&(format, ..)| format)
    }

    /// The extensions of every format, without the dot.
    pub fn extensions() -> impl Iterator<Item = &'static str> {
        FORMATS
            .iter()
            .flat_map(|&(_, extensions, _)| extensions)
            .copied()
    }
}

impl Results<'_> {
    /// Writes the results to an empty file. The same results always give the same bytes.
    ///
    /// # Errors
    /// An array does not fit its shape, an axis does not fit the main array, a name is repeated in any letter case
    /// or is not an ASCII letter followed by letters, digits and underscores, an array is too large for the format,
    /// or the write fails.
    pub fn write(&self, format: Format, file: &mut File) -> Result<(), Error> {
        self.write_cancellable(format, file, &Cancellation::new())
    }

    /// [`write`](Self::write), which stops soon after the flag is raised.
    ///
    /// # Errors
    /// Those of `write`, and [`Error::Cancelled`].
    #[doc(hidden)]
    pub fn write_cancellable(
        &self,
        format: Format,
        file: &mut File,
        cancellation: &Cancellation,
    ) -> Result<(), Error> {
        self.check().map_err(Error::Inconsistent)?;
        let (.., writer) = FORMATS[format as usize];
        sink::fill(file, cancellation, |out| writer(self, out))
    }
}
