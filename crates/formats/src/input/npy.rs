//! NumPy's `.npy`: a signature, a Python dictionary that describes one array, and the array's bytes.

use super::Contents;
use super::element::{ByteOrder, Element};
use super::registry::Reader;
use super::table::{Pair, Table};
use crate::error::{Fault, quoted};

const SIGNATURE: &[u8] = b"\x93NUMPY";

pub const READER: Reader =
    Reader { name: "a NumPy array", extensions: &["npy"], recognises: |head| head.starts_with(SIGNATURE), read };

fn read(bytes: &[u8], _: Pair) -> Result<Contents, Fault> {
    let (header, data) = split(bytes).ok_or_else(|| Fault::new("the file is cut off or damaged in its header"))?;
    let damaged = || Fault::new("the array's header is damaged");
    let header = str::from_utf8(header).map_err(|_| damaged())?.replace('"', "'");
    let entry = |key: &str| Some(header.split_once(key)?.1.trim_start().strip_prefix(':')?.trim_start());

    let element = element(entry("'descr'").ok_or_else(damaged)?)?;
    let column_major = match entry("'fortran_order'") {
        Some(value) if value.starts_with("True") => true,
        Some(value) if value.starts_with("False") => false,
        _ => return Err(damaged()),
    };
    let [rows, columns] = match entry("'shape'").and_then(shape).ok_or_else(damaged)?[..] {
        [2] => [1, 2],
        [rows, columns] => [rows, columns],
        ref shape => return Err(Fault::new(format!("the array has shape {shape:?}, but it must be N × 2 or 2 × N"))),
    };

    let claimed = rows.saturating_mul(columns).saturating_mul(element.size);
    if claimed != data.len() {
        let cause = if claimed > data.len() { "is cut off" } else { "holds more than one array, or is damaged" };
        return Err(Fault::new(format!(
            "the file {cause}: its header promises {rows} × {columns} numbers of {} bytes, and {} bytes follow",
            element.size,
            data.len()
        )));
    }
    let (down, across) = if column_major { (1, rows) } else { (columns, 1) };
    Table::from_matrix(rows, columns, |row, column| element.get(data, row * down + column * across))
        .map(|table| Contents::Table(table.into()))
}

/// The header's text, and the data after it.
fn split(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    match bytes.strip_prefix(SIGNATURE)? {
        [1, _, a, b, rest @ ..] => rest.split_at_checked(u16::from_le_bytes([*a, *b]).into()),
        [2 | 3, _, a, b, c, d, rest @ ..] => rest.split_at_checked(u32::from_le_bytes([*a, *b, *c, *d]) as usize),
        _ => None,
    }
}

fn element(value: &str) -> Result<Element, Fault> {
    let descr = value.strip_prefix('\'').and_then(|rest| rest.split('\'').next());
    let element = match descr.and_then(|descr| descr.split_at_checked(1)) {
        Some(("<" | "|", code)) => Element::from_code(code, ByteOrder::Little),
        Some((">", code)) => Element::from_code(code, ByteOrder::Big),
        _ => None,
    };
    element.ok_or_else(|| {
        let found = descr.map_or("records".into(), |descr| format!("values of type {}", quoted(descr)));
        Fault::new(format!("the array holds {found}; save it as two columns of float64"))
    })
}

fn shape(value: &str) -> Option<Vec<usize>> {
    let (lengths, _) = value.strip_prefix('(')?.split_once(')')?;
    // Python 2 wrote long integers as `3L`.
    let lengths = lengths.split(',').map(|length| length.trim().trim_end_matches('L'));
    lengths.filter(|length| !length.is_empty()).map(|length| length.parse().ok()).collect()
}
