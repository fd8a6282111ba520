//! NumPy's `.npz`: a zip archive of `.npy` files.

use std::io::{self, Write};

use arago_numerics::Cancellation;
use bytemuck::cast_slice;

use super::zip::Archive;
use crate::results::{FORMAT_VERSION, Results, Values};

pub fn write(
    results: &Results,
    out: &mut dyn Write,
    cancellation: &Cancellation,
) -> io::Result<()> {
    let mut archive = Archive::new(out, cancellation);
    let mut add = |name: &str, code: &str, shape: &[usize], data: &[u8]| {
        archive.add(&format!("{name}.npy"), &[&npy_header(code, shape), data])
    };
    for array in results.all_arrays() {
        let code = match array.values {
            Values::Complex(_) => "c16",
            Values::Real(_) => "f8",
            Values::Integer(_) => "i8",
        };
        add(
            &array.name,
            code,
            &array.shape,
            cast_slice(array.values.words()),
        )?;
    }
    // NumPy's strings are UTF-32, and their code gives their length.
    let json = results.settings.to_string();
    let characters: Vec<u32> = json.chars().map(u32::from).collect();
    let string_code = format!("U{}", characters.len());
    add("settings", &string_code, &[], cast_slice(&characters))?;
    add("format_version", "i8", &[], &FORMAT_VERSION.to_ne_bytes())?;
    archive.finish()
}

/// The data go out as they lie in memory, so the header names this machine's byte order.
fn npy_header(code: &str, shape: &[usize]) -> Vec<u8> {
    /// With the version, 1.0.
    const SIGNATURE: &[u8] = b"\x93NUMPY\x01\x00";
    /// The signature, and the length of the text that follows.
    const PREFIX_BYTES: usize = SIGNATURE.len() + size_of::<u16>();
    /// The format has the data start at a multiple of this.
    const ALIGNMENT: usize = 64;
    const ORDER: char = if cfg!(target_endian = "little") {
        '<'
    } else {
        '>'
    };

    let lengths: String = shape.iter().map(|length| format!("{length},")).collect();
    let mut text =
        format!("{{'descr': '{ORDER}{code}', 'fortran_order': False, 'shape': ({lengths}), }}");
    let unpadded = PREFIX_BYTES + text.len() + "\n".len();
    text += &" ".repeat(unpadded.next_multiple_of(ALIGNMENT) - unpadded);
    text += "\n";
    let length = (text.len() as u16).to_le_bytes();
    [SIGNATURE, &length, text.as_bytes()].concat()
}
