//! The checksum of a shape's files and of a journal's rows: FNV-1a of 64 bits, in hexadecimal.
//!
//! Stored shards and journals hold it, so it must never change.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::load::loaded::ShapeFile;

/// Where a study's record has the checksum of its files.
pub const KEY: &str = "shape_files_fnv1a";
pub const OF_NO_FILES: &str = "cbf29ce484222325";

const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
const PRIME: u64 = 0x100_0000_01b3;

pub fn of_text(text: &str) -> String {
    format!("{:016x}", absorb(OFFSET_BASIS, text.as_bytes()))
}

fn absorb(mut checksum: u64, bytes: &[u8]) -> u64 {
    for &byte in bytes {
        checksum = (checksum ^ u64::from(byte)).wrapping_mul(PRIME);
    }
    checksum
}

/// The checksum of the files' bytes, one file after another.
pub fn of_files(files: &[ShapeFile], control: &Control) -> Result<String> {
    let mut checksum = OFFSET_BASIS;
    for file in files {
        checksum = extended(checksum, file.unchanged_path()?, control)?;
    }
    Ok(format!("{checksum:016x}"))
}

fn extended(mut checksum: u64, path: &Path, control: &Control) -> Result<u64> {
    let fault = |cause: io::Error| Error::system(cause).about(path.display());
    let mut reader = BufReader::new(File::open(path).map_err(fault)?);
    loop {
        control.check()?;
        let bytes = reader.fill_buf().map_err(fault)?;
        if bytes.is_empty() {
            return Ok(checksum);
        }
        checksum = absorb(checksum, bytes);
        let len = bytes.len();
        reader.consume(len);
    }
}
