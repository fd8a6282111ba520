//! The input formats, and which of them a file is in.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use arago_numerics::Cancellation;

use super::columns::Pair;
use super::fault::Fault;
use super::limits::MAX_BYTES;
use super::reader::{Contents, Reader};
use super::{hdf5, mat, npy, npz, text};
use crate::error::Error;
use crate::pieces;
use crate::quantity::format_bytes;

/// The first that recognises a file reads it. A MATLAB file may be HDF5 as well, so it comes first
/// of the two. Text has no signature, so it comes last.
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

/// How much of a file decides its format. HDF5's signature, of 8 bytes, is sought up to byte 4096.
const HEAD_BYTES: u64 = 4096 + 8;

/// Loads a file, and has the reader of its format parse it.
pub fn read(path: &Path, wanted: Pair, cancellation: &Cancellation) -> Result<Contents, Error> {
    let unreadable = |cause: io::Error| Error::Unreadable {
        path: path.to_owned(),
        cause,
    };
    let invalid = |fault: Fault| fault.in_file(path);

    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    check_size(size).map_err(invalid)?;

    // The head comes first, so that a file of the wrong kind is refused without being loaded.
    let mut bytes = Vec::new();
    let head = (&file).take(HEAD_BYTES);
    pieces::read_to_end(head, &mut bytes, cancellation).map_err(unreadable)?;
    let reader = choose(path, &bytes).map_err(invalid)?;

    if bytes.try_reserve_exact(size as usize).is_err() {
        return Err(unreadable(ErrorKind::OutOfMemory.into()));
    }
    // A pipe reports no size, so the limit binds here too.
    let rest = (&file).take(MAX_BYTES);
    pieces::read_to_end(rest, &mut bytes, cancellation).map_err(unreadable)?;
    check_size(bytes.len() as u64).map_err(invalid)?;

    (reader.read)(bytes, wanted, cancellation).map_err(invalid)
}

fn check_size(bytes: u64) -> Result<(), Fault> {
    if bytes > MAX_BYTES {
        let limit = format_bytes(MAX_BYTES);
        return Err(Fault::new(format!("the file is over the limit of {limit}")));
    }
    Ok(())
}

/// The reader for a file that starts with `head`, unless its extension names another.
fn choose(path: &Path, head: &[u8]) -> Result<&'static Reader, Fault> {
    if head.is_empty() {
        return Err(Fault::new("the file is empty"));
    }
    let by_contents = READERS.iter().find(|reader| (reader.recognises)(head));
    // Several foreign formats are text, but no table.
    let may_be_foreign = by_contents.is_none_or(|reader| reader.name == text::READER.name);
    if may_be_foreign && let Some(name) = foreign_format(head) {
        return Err(Fault::new(format!(
            "this is {name}, which cannot be read here; {}",
            advice()
        )));
    }
    match (by_contents, by_extension(path)) {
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

fn by_extension(path: &Path) -> Option<&'static Reader> {
    let extension = path.extension()?.to_string_lossy().to_lowercase();
    READERS
        .iter()
        .find(|reader| reader.extensions.contains(&extension.as_str()))
}

fn foreign_format(head: &[u8]) -> Option<&'static str> {
    let start = head.trim_ascii_start();
    FOREIGN
        .iter()
        .find(|(signature, _)| start.starts_with(signature))
        .map(|&(_, name)| name)
}

fn advice() -> String {
    let extensions: Vec<_> = READERS
        .iter()
        .map(|reader| format!(".{}", reader.extensions[0]))
        .collect();
    format!("save the table as one of {}", extensions.join(", "))
}
