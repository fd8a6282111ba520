//! FITS: a primary header with no data, an image extension for each array, and a table for the
//! settings.

mod header;
mod world;

use std::io::{self, Write};

use arago_numerics::Cancellation;

use super::settings;
use crate::results::{Array, FORMAT_VERSION, Results, Values};
use header::{BLOCK, Header};

// Values of BITPIX.
const BYTES: i64 = 8;
const DOUBLES: i64 = -64;
const INTEGERS: i64 = 64;

const PIXEL_BYTES: usize = 8;
/// The pixels that are made big-endian at once: 256 kB, which stays in the cache.
const PIXELS_AT_ONCE: usize = 1 << 15;
/// CFITSIO, on which `fitsverify` and many readers are built, takes no string as long as this.
const LONG_STRING: usize = 10 * BLOCK;

pub fn write(
    results: &Results,
    out: &mut dyn Write,
    cancellation: &Cancellation,
) -> io::Result<()> {
    Header::default()
        .flag("SIMPLE")
        .integer("BITPIX", BYTES)
        .count("NAXIS", 0)
        .flag("EXTEND")
        .text("CREATOR", "Arago")
        .integer("FMTVERS", FORMAT_VERSION)
        .write(out)?;

    for (index, array) in results.all_arrays().enumerate() {
        let is_main = index == 0;
        let mut description = Header::default();
        if is_main {
            description = world::coordinates(results, cancellation).map_err(io::Error::other)?;
        }
        if let Some(unit) = results.unit_of(&array.name) {
            description = description.text("BUNIT", unit);
        }
        write_array(array, is_main, &description, out)?;
    }
    write_settings(settings::in_ascii(&results.settings), out)
}

/// Writes one image, or two for a complex array. Each header ends with the `description`.
fn write_array(
    array: &Array,
    is_main: bool,
    description: &Header,
    out: &mut dyn Write,
) -> io::Result<()> {
    // An image of no dimensions has no data, so a scalar takes one.
    let shape = match &array.shape[..] {
        [] => &[1],
        shape => shape,
    };
    let header = |name: &str, bits: i64| {
        Header::extension("IMAGE", bits, shape)
            .text("EXTNAME", name)
            .followed_by(description)
    };
    let name = array.name.to_ascii_uppercase();
    match &array.values {
        Values::Complex(values) => {
            let prefix = if is_main { String::new() } else { name + "_" };
            header(&format!("{prefix}REAL"), DOUBLES).write(out)?;
            write_pixels(values, |value| value.re.to_be_bytes(), out)?;
            header(&format!("{prefix}IMAG"), DOUBLES).write(out)?;
            write_pixels(values, |value| value.im.to_be_bytes(), out)
        }
        Values::Real(values) => {
            header(&name, DOUBLES).write(out)?;
            write_pixels(values, |value| value.to_be_bytes(), out)
        }
        Values::Integer(values) => {
            header(&name, INTEGERS).write(out)?;
            write_pixels(values, |value| value.to_be_bytes(), out)
        }
    }
}

fn write_pixels<T>(
    values: &[T],
    pixel: impl Fn(&T) -> [u8; PIXEL_BYTES],
    out: &mut dyn Write,
) -> io::Result<()> {
    for run in values.chunks(PIXELS_AT_ONCE) {
        let pixels: Vec<_> = run.iter().map(&pixel).collect();
        out.write_all(pixels.as_flattened())?;
    }
    pad(PIXEL_BYTES * values.len(), out)
}

/// A table of one cell, which unlike a card takes text of any length as it is.
fn write_settings(mut json: String, out: &mut dyn Write) -> io::Result<()> {
    let mut form = format!("{}A", json.len());
    if json.len() >= LONG_STRING {
        // The form `rAw` tells CFITSIO that the r characters are strings of w each. Other readers
        // still see one text, and JSON allows the spaces at its end.
        let length = json.len().next_multiple_of(BLOCK);
        json += &" ".repeat(length - json.len());
        form = format!("{length}A{BLOCK}");
    }
    Header::extension("BINTABLE", BYTES, &[1, json.len()])
        .count("TFIELDS", 1)
        .text("TTYPE1", "JSON")
        .text("TFORM1", &form)
        .text("EXTNAME", "SETTINGS")
        .write(out)?;
    out.write_all(json.as_bytes())?;
    pad(json.len(), out)
}

/// Fills the last block of the data with zeros.
fn pad(written: usize, out: &mut dyn Write) -> io::Result<()> {
    let missing = written.next_multiple_of(BLOCK) - written;
    out.write_all(&[0; BLOCK][..missing])
}
