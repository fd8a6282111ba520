//! DXF drawings as exact shapes.
//!
//! Lines, arcs, ellipses, polylines, splines and block inserts are chained into loops, and a loop
//! inside another is a hole. Curves stay curves, to rounding.
//!
//! ```
//! use std::f64::consts::PI;
//!
//! use arago_drawing::{DrawingOptions, read_drawing};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("pinhole.dxf");
//! // A circle of radius 2 on the layer CUT.
//! let circle = "0\nCIRCLE\n8\nCUT\n10\n0\n20\n0\n40\n2\n";
//! std::fs::write(&path, format!("0\nSECTION\n2\nENTITIES\n{circle}0\nENDSEC\n0\nEOF\n"))?;
//!
//! let drawing = read_drawing(&path, &DrawingOptions::default().unit(1e-3).layer("cut"))?;
//! assert!((drawing.shape.area() / 4e-6 - PI).abs() < 1e-13);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// A format's reader turns each entity of a file into a *trace*, the curve that it draws, and each
// placed copy of a trace into a *strand*. What follows is the same for every format:
//
//   bytes ──dxf──▶ strands ──chain──▶ closed loops ──drawing──▶ shape and description

mod chain;
mod description;
mod drawing;
mod dxf;
mod error;
mod file;
mod limits;
mod nurbs;
mod options;
mod strand;
mod trace;
mod unit;
mod words;

use std::path::Path;

pub use drawing::Drawing;
pub use error::{Error, Fault, Place};
pub use options::DrawingOptions;

/// Reads the model space of an ASCII or binary DXF file.
///
/// # Errors
/// If the file is unreadable, damaged or past a limit, if what it shows is not closed loops in a
/// plane, or if the reading is cancelled.
pub fn read_drawing(path: &Path, options: &DrawingOptions) -> Result<Drawing, Error> {
    file::load(path, &options.cancellation)
        .and_then(|bytes| dxf::read(&bytes, options))
        .map_err(|fault| Error {
            path: path.into(),
            fault,
        })
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
