//! The members of a zip archive, such as NumPy's `.npz`, stored or deflated.

use std::io::{self, Read, Seek, SeekFrom};

use arago_numerics::Cancellation;
use zip::ZipArchive;
use zip::result::ZipError;

use super::fault::Fault;
use super::limits::{MAX_BYTES, MAX_COMPRESSION, MAX_VARIABLES, too_many_variables};
use crate::pieces;
use crate::quantity::format_bytes;

/// Each member starts with a local header of this size, and its name follows.
const LOCAL_HEADER_BYTES: usize = 30;

pub struct Archive<R> {
    zip: ZipArchive<R>,
}

/// A member as the directory at the end of the archive lists it.
struct Listed {
    header_start: u64,
    name: Vec<u8>,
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
        // No CRC covers a name, so its second copy in the local header is its only check.
        for member in checked_directory(&mut source, size)? {
            let local_name = read_local_name(&mut source, member.header_start);
            if !local_name.is_ok_and(|name| name == member.name) {
                return Err(damaged("a name is not the one in its directory"));
            }
        }
        let zip = ZipArchive::new(source).map_err(refusal)?;
        Ok(Self { zip })
    }

    /// In the order of the archive.
    pub fn names(&self) -> Vec<String> {
        self.zip.file_names().map(str::to_owned).collect()
    }

    /// Up to `length` bytes from the start of a member.
    pub fn read_start(
        &mut self,
        name: &str,
        length: u64,
        cancellation: &Cancellation,
    ) -> Result<Vec<u8>, Fault> {
        let member = self.zip.by_name(name).map_err(refusal)?;
        unpack(member.take(length), cancellation)
    }

    /// The contents of a member, checked against its size and CRC.
    pub fn read(&mut self, name: &str, cancellation: &Cancellation) -> Result<Vec<u8>, Fault> {
        let member = self.zip.by_name(name).map_err(refusal)?;
        let size = member.size();
        // The CRC is checked by the read that finds the end, so one byte more is asked for.
        let bytes = unpack(member.take(size.saturating_add(1)), cancellation)?;
        if bytes.len() as u64 != size {
            return Err(damaged("the size is not the one in its directory"));
        }
        Ok(bytes)
    }
}

/// The name of the first member of the archive that starts with `head`, if that reaches so far.
pub fn first_name(head: &[u8]) -> Option<&[u8]> {
    let (header, rest) = head.split_first_chunk()?;
    rest.get(..name_length(header))
}

/// The members, if a source of this size can hold what the directory claims for them.
fn checked_directory(source: impl Read + Seek, size: u64) -> Result<Vec<Listed>, Fault> {
    let mut zip = ZipArchive::new(source).map_err(refusal)?;
    if zip.len() > MAX_VARIABLES {
        return Err(too_many_variables());
    }
    let mut members = Vec::new();
    let mut packed = 0u64;
    let mut unpacked = 0u64;
    for index in 0..zip.len() {
        let member = zip.by_index_raw(index).map_err(refusal)?;
        packed = packed.saturating_add(member.compressed_size());
        unpacked = unpacked.saturating_add(member.size());
        if packed > size || member.size() / MAX_COMPRESSION > member.compressed_size() {
            return Err(damaged("its directory claims more data than it holds"));
        }
        members.push(Listed {
            header_start: member.header_start(),
            name: member.name_raw().to_vec(),
        });
    }
    // Results may be over the limit, as long as the file is really that large.
    if unpacked > size.max(MAX_BYTES) {
        let limit = format_bytes(MAX_BYTES);
        return Err(Fault::new(format!(
            "the archive unpacks to more than {limit}; save it without compression"
        )));
    }
    Ok(members)
}

fn read_local_name(source: &mut (impl Read + Seek), header_start: u64) -> io::Result<Vec<u8>> {
    let mut header = [0; LOCAL_HEADER_BYTES];
    source.seek(SeekFrom::Start(header_start))?;
    source.read_exact(&mut header)?;
    let mut name = vec![0; name_length(&header)];
    source.read_exact(&mut name)?;
    Ok(name)
}

/// A local header ends with the lengths of the name and of the extra field, in two bytes each.
fn name_length(header: &[u8; LOCAL_HEADER_BYTES]) -> usize {
    let [.., low, high, _, _] = *header;
    u16::from_le_bytes([low, high]).into()
}

fn unpack(member: impl Read, cancellation: &Cancellation) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    match pieces::read_to_end(member, &mut bytes, cancellation) {
        Ok(()) => Ok(bytes),
        Err(cause) if cause.kind() == io::ErrorKind::OutOfMemory => {
            Err(Fault::new("the data do not fit in memory"))
        }
        Err(cause) => Err(damaged(&cause.to_string().to_lowercase())),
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

fn damaged(symptom: &str) -> Fault {
    Fault::new(format!(
        "the file is cut off or damaged ({symptom}); copy or make it again"
    ))
}
