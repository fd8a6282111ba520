//! MATLAB's level 5 files, which `save -v6` and `save -v7` write: a header, then tagged elements.
//! Those of `save -v7.3` are passed on to [`hdf5`].
//!
//! The `matfile` crate stops silently at a damaged element and unpacks without limit. A cut-off file must be an
//! error here, so this reads the small part of the format that holds real matrices.

use std::io::Read;

use flate2::bufread::ZlibDecoder;

use super::element::{ByteOrder, Element};
use super::hdf5::{self, Dialect};
use super::registry::Reader;
use super::table::Pair;
use super::variables::{Data, MAX_VARIABLES, Order, Variable, Variables, too_many_variables};
use super::{Contents, MAX_BYTES, MAX_COMPRESSION};
use crate::error::Fault;
use crate::format_bytes;

pub const READER: Reader = Reader {
    name: "a MATLAB file",
    extensions: &["mat"],
    recognises: |head| byte_order(head).is_some() || is_hdf5(head),
    read,
};

const HEADER_BYTES: usize = 128;
const TAG_BYTES: usize = 8;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const NUMERIC_CLASSES: std::ops::RangeInclusive<u32> = 6..=15;
/// Objects of this class have no dimensions before their name.
const OPAQUE_CLASS: u32 = 17;
const COMPLEX_FLAG: u32 = 0x800;

fn byte_order(head: &[u8]) -> Option<ByteOrder> {
    match head.get(HEADER_BYTES - 4..HEADER_BYTES)? {
        b"\x00\x01IM" => Some(ByteOrder::Little),
        b"\x01\x00MI" => Some(ByteOrder::Big),
        _ => None,
    }
}

fn is_hdf5(head: &[u8]) -> bool {
    head.starts_with(b"MATLAB 7.3")
        || matches!(
            head.get(HEADER_BYTES - 4..HEADER_BYTES),
            Some(b"\x00\x02IM" | b"\x02\x00MI")
        )
}

fn read(bytes: Vec<u8>, _: Pair) -> Result<Contents, Fault> {
    let Some(order) = byte_order(&bytes) else {
        return hdf5::read(bytes, Dialect::Matlab);
    };
    let mut file = Elements {
        rest: &bytes[HEADER_BYTES..],
        order,
    };
    let mut budget = Budget(MAX_BYTES);
    let mut variables = Variables::default();
    while !file.rest.is_empty() {
        let unpacked;
        let (mut kind, mut data) = file.next()?;
        if kind == COMPRESSED {
            (kind, unpacked) = unpack(data, order, &mut budget)?;
            data = &unpacked;
        }
        if kind != MATRIX {
            return Err(damaged());
        }
        add_variable(&mut variables, Elements { rest: data, order }, &mut budget)?;
        if variables.real.len() + variables.others.len() > MAX_VARIABLES {
            return Err(too_many_variables());
        }
    }
    Ok(Contents::Variables(variables))
}

fn damaged() -> Fault {
    Fault::new("the file is cut off or damaged; copy or save it again")
}

/// The bytes that may still be unpacked.
struct Budget(u64);

impl Budget {
    fn spend(&mut self, bytes: usize) -> Result<(), Fault> {
        self.0 = self.0.checked_sub(bytes as u64).ok_or_else(|| {
            Fault::new(format!(
                "the file unpacks to over {}; save the shape's variables alone",
                format_bytes(MAX_BYTES)
            ))
        })?;
        Ok(())
    }
}

/// A cursor over a run of elements.
struct Elements<'a> {
    rest: &'a [u8],
    order: ByteOrder,
}

impl<'a> Elements<'a> {
    fn word(&mut self) -> Result<u32, Fault> {
        let (&word, rest) = self.rest.split_first_chunk().ok_or_else(damaged)?;
        self.rest = rest;
        Ok(if self.order == ByteOrder::Little {
            u32::from_le_bytes(word)
        } else {
            u32::from_be_bytes(word)
        })
    }

    /// The next element's type and data.
    fn next(&mut self) -> Result<(u32, &'a [u8]), Fault> {
        let tag = self.word()?;
        // Up to four bytes of data may share the tag, with their count in the upper half of its first word.
        let (kind, size) = (tag & 0xFFFF, (tag >> 16) as usize);
        let shares_tag = size > 0;
        let size = if shares_tag {
            size
        } else {
            self.word()? as usize
        };
        let data = self.rest.get(..size).ok_or_else(damaged)?;
        let padded = if kind == COMPRESSED {
            size
        } else {
            size.next_multiple_of(if shares_tag { 4 } else { 8 })
        };
        self.rest = self.rest.get(padded..).unwrap_or_default();
        Ok((kind, data))
    }

    fn enter(&mut self) -> Result<Self, Fault> {
        Ok(Self {
            rest: self.next()?.1,
            order: self.order,
        })
    }
}

/// The type and data of the element inside a compressed one.
fn unpack(packed: &[u8], order: ByteOrder, budget: &mut Budget) -> Result<(u32, Vec<u8>), Fault> {
    let mut stream = ZlibDecoder::new(packed);
    let mut tag = [0; TAG_BYTES];
    stream.read_exact(&mut tag).map_err(|_| damaged())?;
    let mut tag = Elements { rest: &tag, order };
    let (kind, size) = (tag.word()?, tag.word()? as usize);
    if size / MAX_COMPRESSION as usize > packed.len() {
        return Err(damaged());
    }
    budget.spend(size)?;
    // Asking for more than the element holds takes the decoder on to the checksum.
    let mut data = Vec::new();
    stream
        .take(size as u64 + TAG_BYTES as u64)
        .read_to_end(&mut data)
        .map_err(|_| damaged())?;
    if !(size..size + TAG_BYTES).contains(&data.len()) {
        return Err(damaged());
    }
    Ok((kind, data))
}

/// Text, cells, structures, and sparse and complex arrays are only named.
fn add_variable(
    variables: &mut Variables,
    mut parts: Elements,
    budget: &mut Budget,
) -> Result<(), Fault> {
    let flags = parts.enter()?.word()?;
    let mut shape = Vec::new();
    if flags & 0xFF != OPAQUE_CLASS {
        let mut dimensions = parts.enter()?;
        while !dimensions.rest.is_empty() {
            shape.push(dimensions.word()? as usize);
        }
    }
    let name = String::from_utf8_lossy(parts.next()?.1).into_owned();
    if name.is_empty() {
        return Ok(());
    }
    if !NUMERIC_CLASSES.contains(&(flags & 0xFF)) || flags & COMPLEX_FLAG != 0 {
        variables.others.push(name);
        return Ok(());
    }
    // Doubles are stored in the narrowest type that holds them, whatever their class says.
    const CODES: [&str; 14] = [
        "", "i1", "u1", "i2", "u2", "i4", "u4", "f4", "", "f8", "", "", "i8", "u8",
    ];
    let (kind, data) = parts.next()?;
    let element = CODES
        .get(kind as usize)
        .and_then(|code| Element::from_code(code, parts.order))
        .ok_or_else(damaged)?;
    let count = shape
        .iter()
        .fold(1, |count: usize, &length| count.saturating_mul(length));
    if count.saturating_mul(element.size) != data.len() {
        return Err(damaged());
    }
    budget.spend(count.saturating_mul(size_of::<f64>()))?;
    let data = data.to_vec();
    let load = move || {
        let values = (0..count).map(|index| element.get(&data, index)).collect();
        Ok(Data {
            values,
            order: Order::ColumnMajor,
            ..Data::default()
        })
    };
    variables.real.push(Variable {
        name,
        shape,
        load: Box::new(load),
    });
    Ok(())
}
