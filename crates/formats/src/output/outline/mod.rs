//! Outlines to tables and drawings.

mod csv;
mod dxf;
mod figure;
mod svg;

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use arago_numerics::Cancellation;

use super::sink;
use crate::error::Error;
use figure::Figure;

/// A file format for an outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutlineFormat {
    /// Rows of x and y in metres, with each loop closed and a row of NaN between loops. It has
    /// no title.
    Csv,
    /// An AutoCAD 2000 drawing in metres, with a closed `LWPOLYLINE` for each loop.
    Dxf,
    /// A picture of the filled shape, with y up.
    Svg,
}

/// One format of outlines.
struct Writer {
    format: OutlineFormat,
    extension: &'static str,
    write: fn(&Figure, &mut dyn Write) -> io::Result<()>,
}

/// In the order of the variants.
const WRITERS: &[Writer] = &[
    Writer {
        format: OutlineFormat::Csv,
        extension: "csv",
        write: csv::write,
    },
    Writer {
        format: OutlineFormat::Dxf,
        extension: "dxf",
        write: dxf::write,
    },
    Writer {
        format: OutlineFormat::Svg,
        extension: "svg",
        write: svg::write,
    },
];

impl OutlineFormat {
    /// The format that the path's extension names, in any letter case.
    pub fn from_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        WRITERS
            .iter()
            .find(|writer| extension.eq_ignore_ascii_case(writer.extension))
            .map(|writer| writer.format)
    }

    /// The extension of every format, without the dot.
    pub fn extensions() -> impl Iterator<Item = &'static str> {
        WRITERS.iter().map(|writer| writer.extension)
    }
}

/// Writes an outline to an empty file. The same outline always gives the same bytes.
///
/// The loops are in metres, have the inside on their left, and do not repeat their first vertex.
///
/// # Errors
/// There is no loop, a loop has fewer than three vertices or one that is not finite, or the write
/// fails.
pub fn write_outline(
    loops: &[Vec<[f64; 2]>],
    title: &str,
    format: OutlineFormat,
    file: &mut File,
) -> Result<(), Error> {
    write_outline_cancellable(loops, title, format, file, &Cancellation::new())
}

/// [`write_outline`], which stops soon after the flag is raised.
///
/// # Errors
/// Those of [`write_outline`], and [`Error::Cancelled`].
#[doc(hidden)]
pub fn write_outline_cancellable(
    loops: &[Vec<[f64; 2]>],
    title: &str,
    format: OutlineFormat,
    file: &mut File,
    cancellation: &Cancellation,
) -> Result<(), Error> {
    let figure = Figure::new(loops, title, cancellation)?;
    let writer = &WRITERS[format as usize];
    sink::fill(file, cancellation, |out| (writer.write)(&figure, out))
}
