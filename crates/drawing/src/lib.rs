//! DXF drawings as exact shapes.
//!
//! Lines, arcs, ellipses, polylines, splines and block inserts are chained into loops, and a loop
//! inside another is a hole. Curves stay curves, to rounding.
//!
//! ```
//! use arago_drawing::{DrawingOptions, read_drawing};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("pinhole.dxf");
//! std::fs::write(&path, "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n8\nCUT\n10\n0\n20\n0\n40\n2\n0\nENDSEC\n0\nEOF\n")?;
//! let drawing = read_drawing(&path, &DrawingOptions::default().unit(1e-3).layer("cut"))?;
//! assert!((drawing.shape.area() / 4e-6 - std::f64::consts::PI).abs() < 1e-13);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chain;
mod document;
mod duplicates;
mod entity;
mod error;
mod expand;
mod figure;
mod groups;
mod limits;
mod names;
mod nearby;
mod nurbs;
mod report;
mod spline;
mod strand;
mod unit;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use arago_quadrature::{Cancellation, Shape, Transform};

pub use error::{Error, Fault, Place};

use document::Document;
use unit::Unit;

/// How to read a drawing.
#[derive(Clone, Debug, Default)]
pub struct DrawingOptions {
    unit: Option<f64>,
    layers: Vec<String>,
    cancellation: Cancellation,
}

impl DrawingOptions {
    /// The unit of a drawing that names none. Without it such a drawing is read in metres, with a warning.
    #[must_use]
    pub fn unit(mut self, metres_per_unit: f64) -> Self {
        self.unit = Some(metres_per_unit);
        self
    }

    /// Adds a layer to read, even if it is frozen or off. Case is ignored. With none, all visible layers are read.
    #[must_use]
    pub fn layer(mut self, name: impl Into<String>) -> Self {
        self.layers.push(name.into());
        self
    }

    /// A flag that stops the reading, which then ends in [`Fault::Cancelled`].
    #[must_use]
    pub fn cancellation(mut self, cancellation: Cancellation) -> Self {
        self.cancellation = cancellation;
        self
    }
}

/// A drawing, as it was understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Drawing {
    /// The region that the loops enclose, in metres.
    pub shape: Shape,
    /// One line that gives the entities, loops, layers, unit and size.
    pub description: String,
    /// Whatever was left out, assumed or mended.
    pub warnings: Vec<String>,
}

/// Reads the model space of an ASCII or binary DXF file.
///
/// # Errors
/// If the file is unreadable, damaged or past a limit, or what it shows is not closed loops in a plane.
pub fn read_drawing(path: &Path, options: &DrawingOptions) -> Result<Drawing, Error> {
    load(path)
        .and_then(|bytes| interpret(&bytes, options))
        .map_err(|fault| Error {
            path: path.into(),
            fault,
        })
}

fn load(path: &Path) -> Result<Vec<u8>, Fault> {
    let (file, mut bytes) = (File::open(path)?, Vec::new());
    limits::BYTES.check(file.metadata()?.len())?;
    // A pipe does not know its length.
    file.take(limits::BYTES.most + 1).read_to_end(&mut bytes)?;
    limits::BYTES.check(bytes.len() as u64)?;
    Ok(names::without_byte_order_mark(bytes))
}

fn interpret(bytes: &[u8], options: &DrawingOptions) -> Result<Drawing, Fault> {
    let (document, mut warnings) = (Document::read(bytes)?, Vec::new());
    let unit = Unit::choose(document.unit_code, options.unit, &mut warnings)?;
    let (strands, tally) = expand::flatten(&document, &options.layers, &mut warnings)?;
    let loops = chain::loops(strands, &mut warnings)?;
    if options.cancellation.is_cancelled() {
        return Err(Fault::Cancelled);
    }
    // Scaling comes last, so that every place in a message is in the drawing's own units.
    let shape = Shape::from_loops(loops)
        .and_then(|shape| shape.transformed(Transform::scaling(unit.metres, unit.metres)))
        .map_err(Fault::of_outline)?;
    Ok(Drawing {
        description: report::describe(&tally, &shape, &unit),
        shape,
        warnings,
    })
}
