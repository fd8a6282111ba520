//! An uncompressed zip archive, written in one pass from borrowed slices.
//!
//! Every size and offset is in the 64-bit form, so small archives take the same path as those over 4 GB.
//! The `zip` crate would serve, but it prints to standard error when a full disk stops it.

use std::io::{self, Write};

/// Version 4.5 of the format brought 64-bit sizes.
const VERSION: u16 = 45;
const MADE_ON_UNIX: u16 = 3 << 8 | VERSION;
const REGULAR_FILE: u32 = 0o100_644 << 16;
/// 1 January 1980, the earliest date there is, so that the bytes depend on the data alone.
const DATE: u16 = 1 << 5 | 1;
const ZIP64_FIELD: u16 = 1;
/// In a 32-bit field: see the 64-bit one.
const SEE_ZIP64: u32 = u32::MAX;

/// Integers as little-endian bytes, one after the other.
macro_rules! fields {
    ($($field:expr),*) => { [$(&$field.to_le_bytes()[..]),*].concat() };
}

pub struct Archive<'a> {
    out: &'a mut dyn Write,
    offset: u64,
    entries: u64,
    directory: Vec<u8>,
}

impl<'a> Archive<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self {
            out,
            offset: 0,
            entries: 0,
            directory: Vec::new(),
        }
    }

    /// Adds a file whose contents are `parts` joined.
    pub fn add(&mut self, name: &str, parts: &[&[u8]]) -> io::Result<()> {
        let mut checksum = crc32fast::Hasher::new();
        parts.iter().for_each(|part| checksum.update(part));
        let size: u64 = parts.iter().map(|part| part.len() as u64).sum();
        let (flags, method, time) = (0u16, 0u16, 0u16);
        let common = fields![
            VERSION,
            flags,
            method,
            time,
            DATE,
            checksum.finalize(),
            SEE_ZIP64,
            SEE_ZIP64,
            name.len() as u16
        ];

        let extra = fields![ZIP64_FIELD, 16u16, size, size];
        let header = [
            &b"PK\x03\x04"[..],
            &common,
            &fields![extra.len() as u16],
            name.as_bytes(),
            &extra,
        ]
        .concat();
        self.out.write_all(&header)?;
        parts.iter().try_for_each(|part| self.out.write_all(part))?;

        let extra = fields![ZIP64_FIELD, 24u16, size, size, self.offset];
        let (comment_length, disk, attributes) = (0u16, 0u16, 0u16);
        let rest = fields![
            extra.len() as u16,
            comment_length,
            disk,
            attributes,
            REGULAR_FILE,
            SEE_ZIP64
        ];
        self.directory.extend(
            [
                &b"PK\x01\x02"[..],
                &fields![MADE_ON_UNIX],
                &common,
                &rest,
                name.as_bytes(),
                &extra,
            ]
            .concat(),
        );
        self.offset += header.len() as u64 + size;
        self.entries += 1;
        Ok(())
    }

    /// Writes the directory, its 64-bit end record, the pointer to that, and the classic end record.
    pub fn finish(self) -> io::Result<()> {
        let Self {
            out,
            offset,
            entries,
            directory,
        } = self;
        let size = directory.len() as u64;
        let (record_size, disk, disks, comment_length) = (44u64, 0u32, 1u32, 0u16);
        let short_entries = u16::try_from(entries).unwrap_or(u16::MAX);
        let [short_size, short_offset] =
            [size, offset].map(|value| u32::try_from(value).unwrap_or(SEE_ZIP64));
        let records = [
            &directory[..],
            b"PK\x06\x06",
            &fields![
                record_size,
                MADE_ON_UNIX,
                VERSION,
                disk,
                disk,
                entries,
                entries,
                size,
                offset
            ],
            b"PK\x06\x07",
            &fields![disk, offset + size, disks],
            b"PK\x05\x06",
            &fields![
                disk,
                short_entries,
                short_entries,
                short_size,
                short_offset,
                comment_length
            ],
        ];
        records.iter().try_for_each(|record| out.write_all(record))
    }
}
