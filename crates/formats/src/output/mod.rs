//! Results and outlines to files.

mod csv;
mod file;
mod fits;
mod hdf5;
mod mat;
mod npz;
mod outline;
mod settings;
mod sink;
mod zip;

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use arago_numerics::Cancellation;

pub use file::{OutputFile, StagedFile, abandon_outputs};
pub use outline::{OutlineFormat, write_outline, write_outline_cancellable};

use crate::error::Error;
use crate::results::Results;

/// A file format for [`Results`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// NumPy's archive, uncompressed: every array under its name, with `settings` and
    /// `format_version`.
    Npz,
    /// Text in long form: one row for each element of the main array, after the values of its axes.
    Csv,
    /// FITS: an image extension for each array, or `REAL` and `IMAG` for a complex main array, and
    /// a table `SETTINGS`. The main array has world coordinates along its uniform axes.
    Fits,
    /// MATLAB's level 5 format, with the names and indices of [`Npz`](Self::Npz). Vectors become
    /// rows, and each array must be under 2 GiB.
    Mat,
    /// HDF5, with the names and shapes of [`Npz`](Self::Npz). A complex number is a compound of
    /// `r` and `i`. Writing it takes one copy of the arrays.
    Hdf5,
}

/// One output format.
struct Writer {
    format: Format,
    /// In lower case, the usual one first.
    extensions: &'static [&'static str],
    /// The output itself fails once the flag is raised, so this looks at the flag only where it
    /// works for long without writing.
    write: fn(&Results, &mut dyn Write, &Cancellation) -> io::Result<()>,
    /// What [`Format::check_size`] asks.
    check_size: fn(&str, &[usize], usize) -> Result<(), String>,
    /// What [`Format::scratch_bytes`] gives.
    scratch_bytes: fn(&[usize], f64) -> f64,
}

/// For a format whose sizes have 64 bits, or are text.
fn any_size(_: &str, _: &[usize], _: usize) -> Result<(), String> {
    Ok(())
}

/// In the order of the variants.
const WRITERS: &[Writer] = &[
    Writer {
        format: Format::Npz,
        extensions: &["npz"],
        write: npz::write,
        check_size: any_size,
        scratch_bytes: |_, _| 0.0,
    },
    Writer {
        format: Format::Csv,
        extensions: &["csv"],
        write: csv::write,
        check_size: any_size,
        scratch_bytes: |_, _| 0.0,
    },
    Writer {
        format: Format::Fits,
        extensions: &["fits", "fit"],
        write: fits::write,
        check_size: any_size,
        scratch_bytes: |_, _| 0.0,
    },
    Writer {
        format: Format::Mat,
        extensions: &["mat"],
        write: mat::write,
        check_size: mat::check_size,
        scratch_bytes: |shape, _| mat::band_bytes(shape),
    },
    Writer {
        format: Format::Hdf5,
        extensions: &["h5", "hdf5"],
        write: hdf5::write,
        check_size: any_size,
        // Its builder takes a copy of every array.
        scratch_bytes: |_, all_bytes| all_bytes,
    },
];

impl Format {
    /// The format that the path's extension names, in any letter case.
    pub fn from_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        WRITERS
            .iter()
            .find(|writer| writer.extensions.contains(&extension.as_str()))
            .map(|writer| writer.format)
    }

    /// The extensions of every format, without the dot.
    pub fn extensions() -> impl Iterator<Item = &'static str> {
        WRITERS.iter().flat_map(|writer| writer.extensions).copied()
    }

    /// Checks that the format can hold an array that is yet to be computed. An element takes 16
    /// bytes if it is complex, and otherwise 8.
    ///
    /// # Errors
    /// The reason, with a format that would serve.
    #[doc(hidden)]
    pub fn check_size(
        self,
        name: &str,
        shape: &[usize],
        element_bytes: usize,
    ) -> Result<(), String> {
        (WRITERS[self as usize].check_size)(name, shape, element_bytes)
    }

    /// The memory that writing takes beside the arrays, which have `all_bytes`, and of which the
    /// largest has this `shape`.
    #[doc(hidden)]
    pub fn scratch_bytes(self, shape: &[usize], all_bytes: f64) -> f64 {
        (WRITERS[self as usize].scratch_bytes)(shape, all_bytes)
    }
}

impl Results<'_> {
    /// Writes the results to an empty file. The same results always give the same bytes.
    ///
    /// # Errors
    /// An array does not fit its shape, an axis does not fit the main array, a name is repeated in
    /// any letter case or is not an ASCII letter followed by letters, digits and underscores, an
    /// array is too large for the format or for the memory, or the write fails.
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
        let writer = &WRITERS[format as usize];
        sink::fill(file, cancellation, |out| {
            (writer.write)(self, out, cancellation)
        })
    }
}
