//! The members of a zip archive, such as NumPy's `.npz`, stored or deflated.

use std::io::{self, Read, Seek, SeekFrom};

use zip::ZipArchive;
use zip::result::ZipError;

use super::variables::{MAX_VARIABLES, too_many_variables};
use super::{MAX_BYTES, MAX_COMPRESSION};
use crate::error::Fault;
use crate::format_bytes;

pub struct Archive<R> {
    zip: ZipArchive<R>,
}

impl<R: Read + Seek> Archive<R> {
    /// Reads the directory, and checks its claims against the `size` of the source.
    pub fn open(mut source: R, size: u64) -> Result<Self, Fault> {
        let mut signature = [0; 2];
        if source.read_exact(&mut signature).is_err() {
            return Err(Fault::new(
                "the file is empty or cut off; copy or make it again",
            ));
        }
        if signature != *b"PK" {
            return Err(Fault::new("this is not a NumPy .npz archive"));
        }
        let mut zip = ZipArchive::new(&mut source).map_err(refusal)?;
        if zip.len() > MAX_VARIABLES {
            return Err(too_many_variables());
        }
        let mut headers = Vec::new();
        let (mut packed, mut unpacked) = (0u64, 0u64);
        for index in 0..zip.len() {
            let member = zip.by_index_raw(index).map_err(refusal)?;
            headers.push((member.header_start(), member.name_raw().to_vec()));
            packed = packed.saturating_add(member.compressed_size());
            unpacked = unpacked.saturating_add(member.size());
            if packed > size || member.size() / MAX_COMPRESSION > member.compressed_size() {
                return Err(damaged("its directory claims more data than it holds"));
            }
        }
        if unpacked > size.max(MAX_BYTES) {
            let limit = format_bytes(MAX_BYTES);
            return Err(Fault::new(format!(
                "the archive unpacks to more than {limit}; save it without compression"
            )));
        }
        if !headers
            .iter()
            .all(|(start, name)| local_name(&mut source, *start).is_ok_and(|local| local == *name))
        {
            return Err(damaged("a name is not the one in its directory"));
        }
        Ok(Self {
            zip: ZipArchive::new(source).map_err(refusal)?,
        })
    }

    /// In the order of the archive.
    pub fn names(&self) -> Vec<String> {
        self.zip.file_names().map(str::to_owned).collect()
    }

    /// Up to `length` bytes from the start of a member.
    pub fn read_start(&mut self, name: &str, length: u64) -> Result<Vec<u8>, Fault> {
        let mut bytes = Vec::new();
        self.zip
            .by_name(name)
            .map_err(refusal)?
            .take(length)
            .read_to_end(&mut bytes)
            .map_err(read_failure)?;
        Ok(bytes)
    }

    /// The contents of a member, checked against its size and CRC.
    pub fn read(&mut self, name: &str) -> Result<Vec<u8>, Fault> {
        let member = self.zip.by_name(name).map_err(refusal)?;
        let (size, mut bytes) = (member.size(), Vec::new());
        // The CRC is checked by the read that finds the end, so one byte more is asked for.
        member
            .take(size.saturating_add(1))
            .read_to_end(&mut bytes)
            .map_err(read_failure)?;
        if bytes.len() as u64 == size {
            Ok(bytes)
        } else {
            Err(damaged("the size is not the one in its directory"))
        }
    }
}

/// The name in the member's own header. No CRC covers a name, so this second copy is its only check.
fn local_name(source: &mut (impl Read + Seek), start: u64) -> io::Result<Vec<u8>> {
    let mut header = [0; 30];
    source.seek(SeekFrom::Start(start))?;
    source.read_exact(&mut header)?;
    let [.., low, high, _, _] = header;
    let mut name = vec![0; u16::from_le_bytes([low, high]).into()];
    source.read_exact(&mut name).map(|()| name)
}

fn read_failure(cause: io::Error) -> Fault {
    match cause.kind() {
        io::ErrorKind::OutOfMemory => Fault::new("the data do not fit in memory"),
        _ => damaged(&cause.to_string().to_lowercase()),
    }
}

fn refusal(error: ZipError) -> Fault {
    match error {
        ZipError::UnsupportedArchive(_) => Fault::new(
            "the archive is encrypted or packed in an unusual way; save it with numpy.savez",
        ),
        _ => damaged("its directory is missing or wrong"),
    }
}

fn damaged(sign: &str) -> Fault {
    Fault::new(format!(
        "the file is cut off or damaged ({sign}); copy or make it again"
    ))
}
