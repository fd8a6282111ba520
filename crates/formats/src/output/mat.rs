//! MATLAB's level 5 format, uncompressed and little-endian, as `save -v6` writes it.
//!
//! After a header, each variable is a *block* (MATLAB's manual says data element) that holds
//! further blocks. Every block starts with a tag, which gives its type and size.
//!
//! ```text
//! [matrix: [flags] [dimensions] [name] [real parts] [imaginary parts]]
//! ```

use std::io::{self, ErrorKind, Write};

use arago_numerics::Cancellation;

use super::settings;
use super::sink::try_collect;
use crate::order::column_major;
use crate::pieces;
use crate::results::{Array, FORMAT_VERSION, Results, Values};

// The types of blocks.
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

/// A block's tag has this size, and its data are padded to a multiple of it.
const WORD: usize = 8;
/// The most that MATLAB takes for a variable's bytes, or for one of its dimensions.
const LARGEST: usize = i32::MAX as usize;
/// The header starts with a text of this length.
const TEXT_BYTES: usize = 116;
const NO_SUBSYSTEM_DATA: [u8; 8] = [0; 8];
const VERSION: u16 = 0x0100;
/// `MI`, as a little-endian number spells it.
const BYTE_ORDER_MARK: &[u8] = b"IM";

/// The columns that are transposed at once. Their share of a row fills several cache lines.
const BAND_COLUMNS: usize = 32;

/// The memory in which the columns of an array of this `shape` are gathered.
pub fn band_bytes(shape: &[usize]) -> f64 {
    let (&columns, leading_shape) = shape.split_last().unwrap_or((&1, &[]));
    let rows: f64 = leading_shape.iter().map(|&length| length as f64).product();
    (WORD * BAND_COLUMNS.min(columns)) as f64 * rows
}

pub fn write(
    results: &Results,
    out: &mut dyn Write,
    cancellation: &Cancellation,
) -> io::Result<()> {
    write!(
        out,
        "{:TEXT_BYTES$}",
        "MATLAB 5.0 MAT-file, written by Arago"
    )?;
    out.write_all(&NO_SUBSYSTEM_DATA)?;
    out.write_all(&VERSION.to_le_bytes())?;
    out.write_all(BYTE_ORDER_MARK)?;

    let mut file = MatFile { out, cancellation };
    for array in results.all_arrays() {
        file.array(array)?;
    }
    file.text("settings", &settings::in_ascii(&results.settings))?;
    file.array(&Array {
        name: "format_version".into(),
        shape: Vec::new(),
        values: vec![FORMAT_VERSION].into(),
    })
}

/// Fails for an array that [`write()`] would refuse.
pub fn check_size(name: &str, shape: &[usize], element_bytes: usize) -> Result<(), String> {
    let count = shape.iter().copied().fold(1, usize::saturating_mul);
    let part_size = count.saturating_mul(WORD).saturating_add(WORD);
    let parts = element_bytes / WORD;
    variable_size(name, shape, part_size.saturating_mul(parts)).map(drop)
}

/// The bytes of a variable whose values' blocks take `data_size`, if the format can hold it.
fn variable_size(name: &str, shape: &[usize], data_size: usize) -> Result<usize, String> {
    // The header is as long for any class.
    let header = variable_header(name, DOUBLE_CLASS, shape);
    let size = data_size.saturating_add(header.len());
    if size > LARGEST || shape.iter().any(|&length| length > LARGEST) {
        return Err(format!(
            "{name}, of shape {shape:?}, is too large for a MAT file, \
             which holds under 2 GiB in a variable; \
             write .h5, which MATLAB reads with h5read, or .npz"
        ));
    }
    Ok(size)
}

/// The blocks of a variable's flags, dimensions and name.
fn variable_header(name: &str, class: u32, shape: &[usize]) -> Vec<u8> {
    // MATLAB has no arrays of under two dimensions, so a vector becomes a row.
    let mut lengths: Vec<_> = shape
        .iter()
        .map(|&length| (length as u32).to_le_bytes())
        .collect();
    while lengths.len() < 2 {
        lengths.insert(0, 1u32.to_le_bytes());
    }
    let flags = u64::from(class).to_le_bytes();
    let mut header = block(UINT32, &flags);
    header.extend(block(INT32, lengths.as_flattened()));
    header.extend(block(INT8, name.as_bytes()));
    header
}

struct MatFile<'a> {
    out: &'a mut dyn Write,
    cancellation: &'a Cancellation,
}

impl MatFile<'_> {
    fn text(&mut self, name: &str, ascii: &str) -> io::Result<()> {
        let characters = block(UTF8, ascii.as_bytes());
        self.begin_variable(name, CHAR_CLASS, &[ascii.len()], characters.len())?;
        self.out.write_all(&characters)
    }

    fn array(&mut self, array: &Array) -> io::Result<()> {
        let name = &array.name;
        let shape = &array.shape;
        let part_size = block_size(array.values.len() * WORD);
        match &array.values {
            Values::Complex(values) => {
                self.begin_variable(name, DOUBLE_CLASS | COMPLEX, shape, 2 * part_size)?;
                self.transposed(DOUBLE, shape, values, |value| value.re.to_le_bytes())?;
                self.transposed(DOUBLE, shape, values, |value| value.im.to_le_bytes())
            }
            Values::Real(values) => {
                self.begin_variable(name, DOUBLE_CLASS, shape, part_size)?;
                self.transposed(DOUBLE, shape, values, |value| value.to_le_bytes())
            }
            Values::Integer(values) => {
                self.begin_variable(name, INT64_CLASS, shape, part_size)?;
                self.transposed(INT64, shape, values, |value| value.to_le_bytes())
            }
        }
    }

    /// Writes all of a variable but its values, whose blocks take `data_size` bytes.
    fn begin_variable(
        &mut self,
        name: &str,
        class: u32,
        shape: &[usize],
        data_size: usize,
    ) -> io::Result<()> {
        let header = variable_header(name, class, shape);
        let size = variable_size(name, shape, data_size);
        let size = size.map_err(|reason| io::Error::new(ErrorKind::FileTooLarge, reason))?;
        self.out.write_all(&tag(MATRIX, size))?;
        self.out.write_all(&header)
    }

    /// Writes one block that holds `part` of each value, with the first index running fastest.
    ///
    /// A column is the values that share their last index. A band of columns is gathered at a
    /// time, so that the values are read by whole cache lines.
    fn transposed<T>(
        &mut self,
        kind: u32,
        shape: &[usize],
        values: &[T],
        part: impl Fn(&T) -> [u8; WORD],
    ) -> io::Result<()> {
        self.out.write_all(&tag(kind, values.len() * WORD))?;
        if values.is_empty() {
            return Ok(());
        }
        let (&columns, leading_shape) = shape.split_last().unwrap_or((&1, &[]));
        let rows = values.len() / columns;
        // With few columns, the band is as large as the array.
        let band_size = BAND_COLUMNS.min(columns) * rows;
        let mut band = try_collect(band_size, self.cancellation, |range| {
            range.map(|_| [0; WORD])
        })?;

        for first in (0..columns).step_by(BAND_COLUMNS) {
            let width = BAND_COLUMNS.min(columns - first);
            for (row, row_values) in values.chunks(columns).enumerate() {
                pieces::checkpoint(row, self.cancellation).map_err(io::Error::other)?;
                let place = column_major(row, leading_shape);
                for (column, value) in row_values[first..first + width].iter().enumerate() {
                    band[column * rows + place] = part(value);
                }
            }
            self.out.write_all(band[..width * rows].as_flattened())?;
        }
        Ok(())
    }
}

/// The type and then the size, in four bytes each.
fn tag(kind: u32, size: usize) -> [u8; WORD] {
    (u64::from(kind) | (size as u64) << 32).to_le_bytes()
}

fn block_size(data_size: usize) -> usize {
    WORD + data_size.next_multiple_of(WORD)
}

fn block(kind: u32, data: &[u8]) -> Vec<u8> {
    let mut bytes = [&tag(kind, data.len()), data].concat();
    bytes.resize(block_size(data.len()), 0);
    bytes
}
