//! A stored result in a form that can be mutated, since the checksums of a zip archive would turn
//! every change away. Each member is `MARK name\n contents`, and the settings are plain JSON.

use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

const MARK: &[u8] = b"<member>";
const SETTINGS: &str = "settings.npy";

/// The archive that the bytes stand for.
pub fn pack(mut bytes: &[u8]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    while let Some(rest) = bytes.strip_prefix(MARK) {
        let next = rest.windows(MARK.len()).position(|window| window == MARK);
        let member;
        (member, bytes) = rest.split_at(next.unwrap_or(rest.len()));
        let mut parts = member.splitn(2, |&byte| byte == b'\n');
        let name = String::from_utf8_lossy(parts.next().unwrap_or_default());
        let contents = parts.next().unwrap_or_default();

        // The writer refuses a name that comes twice.
        if archive
            .start_file(&name, SimpleFileOptions::default())
            .is_err()
        {
            continue;
        }
        if name == SETTINGS {
            archive.write_all(&text_array(contents)).unwrap();
        } else {
            archive.write_all(contents).unwrap();
        }
    }
    archive.finish().unwrap().into_inner()
}

/// The bytes that stand for a result whose settings are in ASCII.
pub fn unpack(archive: &[u8]) -> Vec<u8> {
    let mut archive = ZipArchive::new(Cursor::new(archive)).unwrap();
    let mut bytes = Vec::new();
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).unwrap();
        let mut contents = Vec::new();
        member.read_to_end(&mut contents).unwrap();
        if member.name() == SETTINGS {
            // The header ends with a line, and then each character has four bytes.
            let header_end = contents.iter().position(|&byte| byte == b'\n').unwrap();
            contents = contents[header_end + 1..]
                .iter()
                .step_by(4)
                .copied()
                .collect();
        }
        bytes.extend([MARK, member.name().as_bytes(), b"\n", &contents].concat());
    }
    bytes
}

/// A `.npy` file of one string, with a character for each byte.
fn text_array(text: &[u8]) -> Vec<u8> {
    let length = text.len();
    let header = format!("{{'descr': '<U{length}', 'fortran_order': False, 'shape': ()}}");
    let mut array = b"\x93NUMPY\x01\x00".to_vec();
    array.extend((header.len() as u16).to_le_bytes());
    array.extend(header.as_bytes());
    array.extend(text.iter().flat_map(|&byte| [byte, 0, 0, 0]));
    array
}
