//! Outlines to tables and drawings.

mod csv;
mod dxf;
mod svg;

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::sink;
use crate::{Cancellation, Error};

/// A file format for an outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutlineFormat {
    /// Rows of x and y in metres, with each loop closed and a row of NaN between loops. It has no title.
    Csv,
    /// An AutoCAD 2000 drawing in metres, with a closed `LWPOLYLINE` for each loop.
    Dxf,
    /// A picture of the filled shape, with y up.
    Svg,
}

type Loop = Vec<[f64; 2]>;
type Writer = fn(&[Loop], &str, &mut dyn Write) -> io::Result<()>;

/// In the order of the variants.
const FORMATS: &[(OutlineFormat, &str, Writer)] = &[
    (OutlineFormat::Csv, "csv", csv::write),
    (OutlineFormat::Dxf, "dxf", dxf::write),
    (OutlineFormat::Svg, "svg", svg::write),
];

impl OutlineFormat {
    /// The format that the path's extension names, in any letter case.
    pub fn from_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        FORMATS
            .iter()
            .find(|(_, known, _)| extension.eq_ignore_ascii_case(known))
            .map(|&(format, ..)| format)
    }

    /// The extension of every format, without the dot.
    pub fn extensions() -> impl Iterator<Item = &'static str> {
        FORMATS.iter().map(|&(_, extension, _)| extension)
    }
}

/// Writes an outline to an empty file. The same outline always gives the same bytes.
///
/// The loops are in metres, have the inside on their left, and do not repeat their first vertex.
///
/// # Errors
/// There is no loop, a loop has fewer than three vertices or one that is not finite, or the write fails.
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
    let is_sound = |vertices: &Loop| {
        vertices.len() >= 3 && vertices.iter().flatten().all(|value| value.is_finite())
    };
    if loops.is_empty() || !loops.iter().all(is_sound) {
        return Err(Error::Inconsistent(
            "an outline needs loops of three or more vertices, all finite".into(),
        ));
    }
    let (.., writer) = FORMATS[format as usize];
    sink::fill(file, cancellation, |out| writer(loops, title, out))
}

/// Writes x and y, each after its prefix and in the fewest digits that read back to the same bits.
fn write_vertex(out: &mut dyn Write, prefixes: [&str; 2], [x, y]: [f64; 2]) -> io::Result<()> {
    writeln!(
        out,
        "{}{}{}{}",
        prefixes[0],
        ryu::Buffer::new().format(x),
        prefixes[1],
        ryu::Buffer::new().format(y)
    )
}

/// The lower left and upper right corners of the box around the loops.
fn corners(loops: &[Loop]) -> [[f64; 2]; 2] {
    loops.iter().flatten().fold(
        [[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]],
        |[low, high], &[x, y]| {
            [
                [low[0].min(x), low[1].min(y)],
                [high[0].max(x), high[1].max(y)],
            ]
        },
    )
}
