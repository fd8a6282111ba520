//! MATLAB's level 5 format, uncompressed and little-endian, as `save -v6` writes it.

use std::io::{self, ErrorKind, Write};

use super::results::Array;
use super::{FORMAT_VERSION, Results, Values, settings};

// The types of data elements.
const INT8: u32 = 1;
const INT32: u32 = 5;
const UINT32: u32 = 6;
const DOUBLE: u32 = 9;
const INT64: u32 = 12;
const MATRIX: u32 = 14;
const UTF8: u32 = 16;

// The classes of variables, and the flag that adds an imaginary part.
const CHAR_CLASS: u32 = 4;
const DOUBLE_CLASS: u32 = 6;
const INT64_CLASS: u32 = 14;
const COMPLEX: u32 = 1 << 11;

/// An element's tag has this size, and its data are padded to a multiple of it.
const WORD: usize = 8;
/// The most that MATLAB takes for a variable's bytes, or for one of its dimensions.
const LARGEST: usize = i32::MAX as usize;

pub fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let (subsystem_offset, version, byte_order) = ([0; 8], 0x0100u16.to_le_bytes(), b"IM");
    write!(out, "{:116}", "MATLAB 5.0 MAT-file, written by Arago")?;
    out.write_all(&[&subsystem_offset[..], &version, byte_order].concat())?;

    results
        .all_arrays()
        .try_for_each(|array| write_array(array, out))?;
    let text = settings::in_ascii(&results.settings);
    begin_variable(
        "settings",
        CHAR_CLASS,
        &[text.len()],
        element_size(text.len()),
        out,
    )?;
    out.write_all(&element(UTF8, text.as_bytes()))?;
    write_array(
        &Array {
            name: "format_version".into(),
            shape: Vec::new(),
            values: vec![FORMAT_VERSION].into(),
        },
        out,
    )
}

fn write_array(
    Array {
        name,
        shape,
        values,
    }: &Array,
    out: &mut dyn Write,
) -> io::Result<()> {
    let part_size = element_size(values.len() * WORD);
    match values {
        Values::Complex(values) => {
            begin_variable(name, DOUBLE_CLASS | COMPLEX, shape, 2 * part_size, out)?;
            write_part(DOUBLE, shape, values, |value| value.re.to_le_bytes(), out)?;
            write_part(DOUBLE, shape, values, |value| value.im.to_le_bytes(), out)
        }
        Values::Real(values) => {
            begin_variable(name, DOUBLE_CLASS, shape, part_size, out)?;
            write_part(DOUBLE, shape, values, |value| value.to_le_bytes(), out)
        }
        Values::Integer(values) => {
            begin_variable(name, INT64_CLASS, shape, part_size, out)?;
            write_part(INT64, shape, values, |value| value.to_le_bytes(), out)
        }
    }
}

/// Writes all of a variable but its values, whose elements take `data_size` bytes.
fn begin_variable(
    name: &str,
    class: u32,
    shape: &[usize],
    data_size: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    // MATLAB has no arrays of under two dimensions, so a vector becomes a row.
    let ones = std::iter::repeat_n(&1, 2usize.saturating_sub(shape.len()));
    let lengths: Vec<u8> = ones
        .chain(shape)
        .flat_map(|&length| (length as u32).to_le_bytes())
        .collect();
    let flags = u64::from(class).to_le_bytes();
    let header = [
        element(UINT32, &flags),
        element(INT32, &lengths),
        element(INT8, name.as_bytes()),
    ]
    .concat();
    let size = header.len() + data_size;
    if size > LARGEST || shape.iter().any(|&length| length > LARGEST) {
        let reason = format!(
            "{name}, of shape {shape:?}, is too large for a MAT file, which holds under 2 GiB in a variable; \
             write .h5, which MATLAB reads with h5read, or .npz"
        );
        return Err(io::Error::new(ErrorKind::FileTooLarge, reason));
    }
    out.write_all(&[&tag(MATRIX, size)[..], &header].concat())
}

/// Writes one element that holds `part` of each value, with the first index running fastest.
///
/// A column is the values that share their last index. A band of columns is gathered at a time, so that the
/// values are read by whole cache lines.
fn write_part<T>(
    kind: u32,
    shape: &[usize],
    values: &[T],
    part: impl Fn(&T) -> [u8; WORD],
    out: &mut dyn Write,
) -> io::Result<()> {
    const BAND: usize = 32;
    out.write_all(&tag(kind, values.len() * WORD))?;
    if values.is_empty() {
        return Ok(());
    }
    let (&columns, leading) = shape.split_last().unwrap_or((&1, &[]));
    let rows = values.len() / columns;
    let mut band = Vec::new();
    for first in (0..columns).step_by(BAND) {
        let width = BAND.min(columns - first);
        band.resize(width * rows, [0; WORD]);
        for (row, values) in values.chunks(columns).enumerate() {
            let place = column_major(row, leading);
            for (column, value) in values[first..first + width].iter().enumerate() {
                band[column * rows + place] = part(value);
            }
        }
        out.write_all(band.as_flattened())?;
    }
    Ok(())
}

/// The place in column-major order of the element that has the place `index` in row-major order.
fn column_major(index: usize, shape: &[usize]) -> usize {
    shape
        .iter()
        .rfold((0, index), |(place, rest), length| {
            (place * length + rest % length, rest / length)
        })
        .0
}

fn tag(kind: u32, size: usize) -> [u8; WORD] {
    (u64::from(kind) | (size as u64) << 32).to_le_bytes()
}

fn element_size(data_size: usize) -> usize {
    WORD + data_size.next_multiple_of(WORD)
}

fn element(kind: u32, data: &[u8]) -> Vec<u8> {
    let mut bytes = [&tag(kind, data.len()), data].concat();
    bytes.resize(element_size(data.len()), 0);
    bytes
}
