//! An uncompressed zip archive, written in one pass from borrowed slices.
//!
//! ```text
//! local header, contents, local header, contents, …, directory, 64-bit end, locator, classic end
//! ```
//!
//! Every size and offset is in the 64-bit form, so small archives take the same path as those over
//! 4 GB. The `zip` crate would serve, but it prints to standard error when a full disk stops it.

use std::io::{self, Write};

use arago_numerics::Cancellation;

use crate::pieces::PIECE_BYTES;

const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
const DIRECTORY_ENTRY: &[u8] = b"PK\x01\x02";
const ZIP64_END: &[u8] = b"PK\x06\x06";
const ZIP64_LOCATOR: &[u8] = b"PK\x06\x07";
const CLASSIC_END: &[u8] = b"PK\x05\x06";

/// Version 4.5 of the format brought 64-bit sizes.
const VERSION: u16 = 45;
const MADE_ON_UNIX: u16 = 3 << 8 | VERSION;
/// The Unix mode `-rw-r--r--`, in the upper half of the external attributes.
const REGULAR_FILE: u32 = 0o100_644 << 16;
/// 1 January 1980, the earliest date there is, so that the bytes depend on the data alone.
const DATE: u16 = 1 << 5 | 1;
const MIDNIGHT: u16 = 0;
const NO_FLAGS: u16 = 0;
const UNCOMPRESSED: u16 = 0;
/// The length of a comment.
const NO_COMMENT: u16 = 0;
/// An archive could span several disks. This one lies on the first and only.
const DISK: u16 = 0;
const DISK_COUNT: u32 = 1;
/// The tag of the extra field that holds the 64-bit values.
const ZIP64_FIELD: u16 = 1;
/// In a 32-bit field: see the 64-bit one.
const SEE_ZIP64: u32 = u32::MAX;

/// Integers as little-endian bytes, one after the other.
macro_rules! fields {
    ($($field:expr),*) => { [$(&$field.to_le_bytes()[..]),*].concat() };
}

pub struct Archive<'a> {
    out: &'a mut dyn Write,
    cancellation: &'a Cancellation,
    /// The bytes written so far.
    offset: u64,
    entries: u64,
    directory: Vec<u8>,
}

impl<'a> Archive<'a> {
    pub fn new(out: &'a mut dyn Write, cancellation: &'a Cancellation) -> Self {
        Self {
            out,
            cancellation,
            offset: 0,
            entries: 0,
            directory: Vec::new(),
        }
    }

    /// Adds a file whose contents are `parts` joined.
    pub fn add(&mut self, name: &str, parts: &[&[u8]]) -> io::Result<()> {
        let member = Member {
            name,
            size: parts.iter().map(|part| part.len() as u64).sum(),
            checksum: self.checksum(parts)?,
        };
        let header = member.local_header();
        self.out.write_all(&header)?;
        for part in parts {
            self.out.write_all(part)?;
        }
        self.directory.extend(member.directory_entry(self.offset));
        self.offset += header.len() as u64 + member.size;
        self.entries += 1;
        Ok(())
    }

    fn checksum(&self, parts: &[&[u8]]) -> io::Result<u32> {
        let mut hasher = crc32fast::Hasher::new();
        for piece in parts.iter().flat_map(|part| part.chunks(PIECE_BYTES)) {
            self.cancellation.check().map_err(io::Error::other)?;
            hasher.update(piece);
        }
        Ok(hasher.finalize())
    }

    /// Writes the directory and the records that lead a reader to it.
    pub fn finish(self) -> io::Result<()> {
        self.out.write_all(&self.directory)?;
        let ending = [self.zip64_end(), self.zip64_locator(), self.classic_end()];
        self.out.write_all(&ending.concat())
    }

    /// Like the classic end, this gives the disk that it is on and the disk of the directory, the
    /// entries on this disk and in all, and the directory's size and offset.
    fn zip64_end(&self) -> Vec<u8> {
        let disk = u32::from(DISK);
        let entries = self.entries;
        let size = self.directory.len() as u64;
        let versions = fields![MADE_ON_UNIX, VERSION];
        let directory = fields![disk, disk, entries, entries, size, self.offset];
        let length = (versions.len() + directory.len()) as u64;
        [ZIP64_END, &fields![length], &versions, &directory].concat()
    }

    fn zip64_locator(&self) -> Vec<u8> {
        let zip64_end = self.offset + self.directory.len() as u64;
        let place = fields![u32::from(DISK), zip64_end, DISK_COUNT];
        [ZIP64_LOCATOR, &place].concat()
    }

    fn classic_end(&self) -> Vec<u8> {
        let entries = u16::try_from(self.entries).unwrap_or(u16::MAX);
        let size = u32::try_from(self.directory.len()).unwrap_or(SEE_ZIP64);
        let offset = u32::try_from(self.offset).unwrap_or(SEE_ZIP64);
        let directory = fields![DISK, DISK, entries, entries, size, offset];
        [CLASSIC_END, &directory, &fields![NO_COMMENT]].concat()
    }
}

/// One file of the archive.
struct Member<'a> {
    name: &'a str,
    size: u64,
    checksum: u32,
}

impl Member<'_> {
    fn local_header(&self) -> Vec<u8> {
        let extra = zip64_field(&[self.size, self.size]);
        let shared = self.shared_fields(&extra);
        [LOCAL_HEADER, &shared, self.name.as_bytes(), &extra].concat()
    }

    fn directory_entry(&self, header_offset: u64) -> Vec<u8> {
        let extra = zip64_field(&[self.size, self.size, header_offset]);
        let attributes = fields![NO_FLAGS, REGULAR_FILE];
        let short_offset = SEE_ZIP64;
        [
            DIRECTORY_ENTRY,
            &fields![MADE_ON_UNIX],
            &self.shared_fields(&extra),
            &fields![NO_COMMENT, DISK],
            &attributes,
            &fields![short_offset],
            self.name.as_bytes(),
            &extra,
        ]
        .concat()
    }

    /// The fields that the local header and the directory entry both have.
    fn shared_fields(&self, extra: &[u8]) -> Vec<u8> {
        let storage = fields![VERSION, NO_FLAGS, UNCOMPRESSED, MIDNIGHT, DATE];
        let checksum_and_sizes = fields![self.checksum, SEE_ZIP64, SEE_ZIP64];
        let lengths = fields![self.name.len() as u16, extra.len() as u16];
        [storage, checksum_and_sizes, lengths].concat()
    }
}

/// The values are the unpacked size, the packed size, and in the directory the header's offset.
fn zip64_field(values: &[u64]) -> Vec<u8> {
    let mut field = fields![ZIP64_FIELD, size_of_val(values) as u16];
    for value in values {
        field.extend(value.to_le_bytes());
    }
    field
}
