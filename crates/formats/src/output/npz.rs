//! NumPy's `.npz`: a zip archive of `.npy` files.

use std::io::{self, Write};

use bytemuck::cast_slice;

use super::zip::Archive;
use super::{FORMAT_VERSION, Results, Values};

pub fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut archive = Archive::new(out);
    let mut add = |name: &str, code: &str, shape: &[usize], data: &[u8]| {
        archive.add(&format!("{name}.npy"), &[&npy_header(code, shape), data])
    };
    for array in results.all_arrays() {
        let (code, data) = match &array.values {
            Values::Complex(values) => ("c16", cast_slice(values)),
            Values::Real(values) => ("f8", cast_slice(values)),
            Values::Integer(values) => ("i8", cast_slice(values)),
        };
        add(&array.name, code, &array.shape, data)?;
    }
    let settings: Vec<u32> = results
        .settings
        .to_string()
        .chars()
        .map(u32::from)
        .collect();
    add(
        "settings",
        &format!("U{}", settings.len()),
        &[],
        cast_slice(&settings),
    )?;
    add("format_version", "i8", &[], &FORMAT_VERSION.to_ne_bytes())?;
    archive.finish()
}

/// The data go out as they lie in memory, so the header names this machine's byte order.
fn npy_header(code: &str, shape: &[usize]) -> Vec<u8> {
    const SIGNATURE: &[u8] = b"\x93NUMPY\x01\x00";
    const ALIGNMENT: usize = 64;
    let order = if cfg!(target_endian = "little") {
        '<'
    } else {
        '>'
    };
    let lengths: String = shape.iter().map(|length| format!("{length},")).collect();
    let dictionary =
        format!("{{'descr': '{order}{code}', 'fortran_order': False, 'shape': ({lengths}), }}");
    let prefix = SIGNATURE.len() + size_of::<u16>();
    let size = (prefix + dictionary.len() + 1).next_multiple_of(ALIGNMENT) - prefix;
    let text = format!("{dictionary:<width$}\n", width = size - 1);
    [SIGNATURE, &(size as u16).to_le_bytes(), text.as_bytes()].concat()
}
