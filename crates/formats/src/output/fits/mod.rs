//! FITS: a primary header with no data, an image extension for each array, and a table for the settings.

mod header;
mod world;

use std::io::{self, Write};

use self::header::{BLOCK, Header};
use super::results::Array;
use super::{FORMAT_VERSION, Results, Values, settings};

// Values of BITPIX.
const BYTES: i64 = 8;
const DOUBLES: i64 = -64;
const INTEGERS: i64 = 64;

pub fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let primary = Header::default()
        .flag("SIMPLE")
        .integer("BITPIX", BYTES)
        .count("NAXIS", 0)
        .flag("EXTEND");
    primary
        .text("CREATOR", "Arago")
        .integer("FMTVERS", FORMAT_VERSION)
        .write(out)?;

    for (
        index,
        Array {
            name,
            shape,
            values,
        },
    ) in results.all_arrays().enumerate()
    {
        let (is_main, upper_case) = (index == 0, name.to_ascii_uppercase());
        let description = if is_main {
            world::coordinates(results)
        } else {
            Header::default()
        };
        let description = results
            .unit_of(name)
            .iter()
            .fold(description, |cards, unit| cards.text("BUNIT", unit));
        // An image of no dimensions has no data, so a scalar takes one.
        let shape = if shape.is_empty() { &[1] } else { &shape[..] };
        let image = |name: &str, bits: i64| {
            Header::extension("IMAGE", bits, shape)
                .text("EXTNAME", name)
                .followed_by(&description)
        };
        match values {
            Values::Complex(values) => {
                let prefix = if is_main {
                    String::new()
                } else {
                    upper_case + "_"
                };
                write_image(
                    image(&format!("{prefix}REAL"), DOUBLES),
                    values,
                    |value| value.re.to_be_bytes(),
                    out,
                )?;
                write_image(
                    image(&format!("{prefix}IMAG"), DOUBLES),
                    values,
                    |value| value.im.to_be_bytes(),
                    out,
                )?;
            }
            Values::Real(values) => write_image(
                image(&upper_case, DOUBLES),
                values,
                |value| value.to_be_bytes(),
                out,
            )?,
            Values::Integer(values) => {
                write_image(
                    image(&upper_case, INTEGERS),
                    values,
                    |value| value.to_be_bytes(),
                    out,
                )?;
            }
        }
    }
    write_settings(&settings::in_ascii(&results.settings), out)
}

fn write_image<T>(
    header: Header,
    values: &[T],
    pixel: impl Fn(&T) -> [u8; 8],
    out: &mut dyn Write,
) -> io::Result<()> {
    const PIXELS_AT_ONCE: usize = 1 << 15;
    header.write(out)?;
    for values in values.chunks(PIXELS_AT_ONCE) {
        out.write_all(Vec::from_iter(values.iter().map(&pixel)).as_flattened())?;
    }
    pad(8 * values.len(), out)
}

/// A table of one cell, which unlike a card takes text of any length as it is.
fn write_settings(json: &str, out: &mut dyn Write) -> io::Result<()> {
    Header::extension("BINTABLE", BYTES, &[1, json.len()])
        .count("TFIELDS", 1)
        .text("TTYPE1", "JSON")
        .text("TFORM1", &format!("{}A", json.len()))
        .text("EXTNAME", "SETTINGS")
        .write(out)?;
    out.write_all(json.as_bytes())?;
    pad(json.len(), out)
}

fn pad(written: usize, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&[0; BLOCK][..written.next_multiple_of(BLOCK) - written])
}
