//! What every kind of result can do, and what those with arrays have in common.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use arago_formats::{Format, Results};
use arago_plot::Figure;
use serde_json::Value;

use super::wavelengths::Wavelengths;
use crate::control::Control;
use crate::error::{Error, Result};

/// The extension of a picture, which every result has.
const PICTURE: &str = "png";

/// A result that can be drawn and saved.
pub trait Product: Send + Sync {
    /// The extensions of the files that can hold its data.
    fn data_extensions() -> Vec<&'static str> {
        Format::extensions().collect()
    }

    /// Fills `file` with its data, in the format that `path` ends in.
    fn write_data(&self, path: &Path, file: &mut File, control: &Control) -> Result<()>;

    fn figure(&self, control: &Control) -> Result<Figure>;
}

/// A result whose data are named arrays.
pub trait Arrays {
    fn arrays(&self, control: &Control) -> Result<Results<'_>>;
}

/// [`Product::write_data`] for such a result.
pub fn write_arrays(
    product: &impl Arrays,
    path: &Path,
    file: &mut File,
    control: &Control,
) -> Result<()> {
    let format = Format::from_path(path).ok_or_else(unknown_format)?;
    let arrays = product.arrays(control)?;
    Ok(arrays.write_cancellable(format, file, control.cancellation())?)
}

/// For an extension that passed the check of the outputs, and yet has no writer.
pub fn unknown_format() -> Error {
    Error::system("there is no writer for this format")
}

/// Every extension that `P` can be saved under.
pub fn extensions<P: Product>() -> Vec<&'static str> {
    let mut extensions = P::data_extensions();
    extensions.push(PICTURE);
    extensions
}

pub fn is_picture(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    extension.eq_ignore_ascii_case(PICTURE)
}

/// Fills `file` with the data or the picture, as `path` asks.
pub fn write(
    product: &impl Product,
    path: &Path,
    file: &mut File,
    control: &Control,
) -> Result<()> {
    if is_picture(path) {
        file.write_all(&png(product, control)?)
            .map_err(Error::system)
    } else {
        product.write_data(path, file, control)
    }
}

pub fn png(product: &impl Product, control: &Control) -> Result<Vec<u8>> {
    let figure = product.figure(control)?;
    Ok(figure.to_png_unless(&|| control.is_cancelled())?)
}

/// How light was propagated, and how well.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Propagation {
    /// The method that ran; never [`Method::Auto`](crate::Method::Auto).
    pub method: arago_fresnel::Method,
    /// The number of points, or nodes, at which it sampled the integral over the shape.
    pub nodes: usize,
    /// The number of pieces that each field was computed in, to fit the memory.
    pub pieces: usize,
    /// `R²/λz` at the shortest wavelength, where R is the shape's greatest distance from the axis,
    /// or from its own middle if the axis misses its bounding box.
    pub fresnel_number: f64,
    /// The bound on the field's error that holds: `tol`, unless rounding allows no less than this.
    pub tolerance: f64,
}

/// Where the result of a propagation came from: all that it has beside its own arrays.
#[derive(Clone, Debug)]
pub struct Provenance {
    /// The title of the picture.
    pub title: String,
    /// All that the numbers depend on, as the files record it.
    pub record: Value,
    pub wavelengths: Wavelengths,
    pub propagation: Propagation,
}
