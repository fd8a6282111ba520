//! The input formats, and which of them a file is in.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::table::Pair;
use super::{Contents, MAX_BYTES, hdf5, mat, npy, npz, text};
use crate::error::{Error, Fault};
use crate::format_bytes;

/// One input format.
pub struct Reader {
    /// The format as a sentence names it: "a NumPy array".
    pub name: &'static str,
    /// Its extensions in lower case, the usual one first.
    pub extensions: &'static [&'static str],
    /// Whether a file that starts with these bytes is in this format.
    pub recognises: fn(&[u8]) -> bool,
    /// Parses a whole file. Where columns have names, the pair says which to prefer.
    pub read: fn(Vec<u8>, Pair) -> Result<Contents, Fault>,
}

/// A MATLAB file may be HDF5 as well, so it comes first of the two. Text has no signature, so it comes last.
const READERS: &[Reader] = &[
    npy::READER,
    npz::READER,
    mat::READER,
    hdf5::READER,
    text::READER,
];

/// Formats that are only known by sight, so that the refusal can name them.
const FOREIGN: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", "a zip archive, such as .xlsx or .ods"),
    (b"\x0E\x03\x13\x01", "an HDF4 file"),
    (b"\xD0\xCF\x11\xE0", "an Office document, such as .xls"),
    (b"\x1F\x8B", "a gzip archive"),
    (b"\x89PNG", "a PNG image"),
    (b"\xFF\xD8\xFF", "a JPEG image"),
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "an RTF document"),
    (b"SIMPLE  =", "a FITS file"),
    (b"<?xml", "an XML document"),
    (b"<svg", "an SVG drawing"),
    (b"<!DOCTYPE", "a web page"),
    (b"<html", "a web page"),
    (b"0\nSECTION", "a DXF drawing"),
    (b"0\r\nSECTION", "a DXF drawing"),
    (
        b"version https://git-lfs",
        "a Git LFS pointer (run git lfs pull)",
    ),
];

/// How much of a file decides its format.
const HEAD_BYTES: u64 = 4104;

pub fn read(path: &Path, wanted: Pair) -> Result<Contents, Error> {
    let unreadable = |cause| Error::Unreadable {
        path: path.to_owned(),
        cause,
    };
    let too_large = || {
        Fault::new(format!(
            "the file is over the limit of {}",
            format_bytes(MAX_BYTES)
        ))
        .in_file(path)
    };

    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > MAX_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    (&file)
        .take(HEAD_BYTES)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    let reader = choose(path, &bytes).map_err(|fault| fault.in_file(path))?;

    bytes
        .try_reserve_exact(size as usize)
        .map_err(|_| unreadable(std::io::ErrorKind::OutOfMemory.into()))?;
    // A pipe reports no size, so the limit binds here too.
    (&file)
        .take(MAX_BYTES)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(too_large());
    }
    (reader.read)(bytes, wanted).map_err(|fault| fault.in_file(path))
}

fn choose(path: &Path, head: &[u8]) -> Result<&'static Reader, Fault> {
    if head.is_empty() {
        return Err(Fault::new("the file is empty"));
    }
    let advice = || {
        let known: Vec<_> = READERS
            .iter()
            .map(|reader| format!(".{}", reader.extensions[0]))
            .collect();
        format!("save the table as one of {}", known.join(", "))
    };
    let found = READERS.iter().find(|reader| (reader.recognises)(head));
    if found.is_none_or(|reader| reader.name == text::READER.name)
        && let Some((_, name)) = FOREIGN
            .iter()
            .find(|(signature, _)| head.trim_ascii_start().starts_with(signature))
    {
        return Err(Fault::new(format!(
            "this is {name}, which cannot be read here; {}",
            advice()
        )));
    }
    let extension = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let named = READERS
        .iter()
        .find(|reader| reader.extensions.contains(&extension.as_str()));
    match (found, named) {
        (Some(found), Some(named)) if found.name != named.name => Err(Fault::new(format!(
            "the name says {}, but the file holds {}; if that is intended, rename it to .{}",
            named.name, found.name, found.extensions[0]
        ))),
        (Some(found), _) => Ok(found),
        (None, Some(named)) => Err(Fault::new(format!(
            "the name says {}, but the file is cut off or holds binary data of another format",
            named.name
        ))),
        (None, None) => Err(Fault::new(format!(
            "the file holds binary data of an unknown format; {}",
            advice()
        ))),
    }
}
