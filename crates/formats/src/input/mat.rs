//! MATLAB's level 5 files, which `save -v6` and `save -v7` write. Those of `save -v7.3` are passed
//! on to [`hdf5`].
//!
//! After a header comes a run of *blocks* (MATLAB's manual calls them data elements), each a tag
//! with its type and size, and then its data. A variable is a block of further blocks, and may be
//! wrapped in a compressed one:
//!
//! ```text
//! header  [matrix: [flags] [dimensions] [name] [numbers]]  [compressed: [matrix: …]]  …
//! ```
//!
//! The `matfile` crate stops silently at a damaged block and unpacks without limit. A cut-off file
//! must be an error here, so this reads the small part of the format that holds real matrices.

use std::io::Read;
use std::ops::RangeInclusive;

use arago_numerics::Cancellation;
use flate2::bufread::ZlibDecoder;

use super::columns::Pair;
use super::element::{ByteOrder, Element};
use super::fault::Fault;
use super::hdf5::{self, Dialect};
use super::limits::{MAX_BYTES, MAX_COMPRESSION, MAX_VARIABLES, element_count, too_many_variables};
use super::reader::{Contents, Reader};
use super::variable::{Data, Order, Variable};
use super::variables::Variables;
use crate::pieces::{self, PIECE_BYTES};
use crate::quantity::format_bytes;

pub const READER: Reader = Reader {
    name: "a MATLAB file",
    extensions: &["mat"],
    recognises: |head| level_5_order(head).is_some() || is_hdf5(head),
    read,
};

const HEADER_BYTES: usize = 128;
const WORD_BYTES: usize = 4;
const TAG_BYTES: usize = 2 * WORD_BYTES;

// The types of blocks that hold a variable.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;

/// The part of a variable's flags that gives its class.
const CLASS_MASK: u32 = 0xFF;
/// Double, single and the eight integers.
const NUMERIC_CLASSES: RangeInclusive<u32> = 6..=15;
/// Objects of this class have no dimensions before their name.
const OPAQUE_CLASS: u32 = 17;
const COMPLEX_FLAG: u32 = 0x800;

/// The last word of the header: the version, and then `MI`, both in the file's byte order.
fn version_mark(head: &[u8]) -> Option<&[u8]> {
    head.get(HEADER_BYTES - WORD_BYTES..HEADER_BYTES)
}

fn level_5_order(head: &[u8]) -> Option<ByteOrder> {
    match version_mark(head)? {
        b"\x00\x01IM" => Some(ByteOrder::Little),
        b"\x01\x00MI" => Some(ByteOrder::Big),
        _ => None,
    }
}

fn is_hdf5(head: &[u8]) -> bool {
    head.starts_with(b"MATLAB 7.3")
        || matches!(version_mark(head), Some(b"\x00\x02IM" | b"\x02\x00MI"))
}

fn read(bytes: Vec<u8>, _: Pair, cancellation: &Cancellation) -> Result<Contents, Fault> {
    let Some(order) = level_5_order(&bytes) else {
        return hdf5::read(bytes, Dialect::Matlab, cancellation);
    };
    let mut listing = Listing {
        variables: Variables::default(),
        order,
        budget: MAX_BYTES,
        cancellation,
    };
    let mut file = Cursor::new(&bytes[HEADER_BYTES..], order);
    while !file.rest.is_empty() {
        cancellation.check()?;
        let block = file.block()?;
        match block.kind {
            COMPRESSED => listing.add_compressed(block.data)?,
            _ => listing.add(block)?,
        }
        if listing.variables.count() > MAX_VARIABLES {
            return Err(too_many_variables());
        }
    }
    Ok(Contents::Variables(listing.variables))
}

struct Block<'a> {
    kind: u32,
    data: &'a [u8],
}

/// A position in a run of blocks or words.
struct Cursor<'a> {
    rest: &'a [u8],
    order: ByteOrder,
}

impl<'a> Cursor<'a> {
    fn new(bytes: &'a [u8], order: ByteOrder) -> Self {
        Self { rest: bytes, order }
    }

    fn word(&mut self) -> Result<u32, Fault> {
        let (&word, rest) = self.rest.split_first_chunk().ok_or_else(damaged)?;
        self.rest = rest;
        Ok(match self.order {
            ByteOrder::Little => u32::from_le_bytes(word),
            ByteOrder::Big => u32::from_be_bytes(word),
        })
    }

    fn block(&mut self) -> Result<Block<'a>, Fault> {
        let first_word = self.word()?;
        let kind = first_word & 0xFFFF;
        // Up to four bytes of data may share the tag, with their count in the upper half of its
        // first word.
        let (size, alignment) = match first_word >> 16 {
            0 => (self.word()? as usize, TAG_BYTES),
            small => (small as usize, WORD_BYTES),
        };
        let data = self.rest.get(..size).ok_or_else(damaged)?;
        let padded_size = match kind {
            COMPRESSED => size,
            _ => size.next_multiple_of(alignment),
        };
        self.rest = self.rest.get(padded_size..).unwrap_or_default();
        Ok(Block { kind, data })
    }

    /// A cursor over the data of the next block.
    fn enter(&mut self) -> Result<Self, Fault> {
        Ok(Self::new(self.block()?.data, self.order))
    }
}

/// The variables that have been found so far.
struct Listing<'a> {
    variables: Variables,
    order: ByteOrder,
    /// The bytes that may still be unpacked.
    budget: u64,
    cancellation: &'a Cancellation,
}

impl Listing<'_> {
    fn spend(&mut self, bytes: usize) -> Result<(), Fault> {
        let Some(left) = self.budget.checked_sub(bytes as u64) else {
            return Err(Fault::new(format!(
                "the file unpacks to over {}; save the shape's variables alone",
                format_bytes(MAX_BYTES)
            )));
        };
        self.budget = left;
        Ok(())
    }

    fn add_compressed(&mut self, packed: &[u8]) -> Result<(), Fault> {
        let mut stream = ZlibDecoder::new(packed);
        let mut tag = [0; TAG_BYTES];
        stream.read_exact(&mut tag).map_err(|_| damaged())?;
        let mut tag = Cursor::new(&tag, self.order);
        let kind = tag.word()?;
        let size = tag.word()? as usize;
        if size / MAX_COMPRESSION as usize > packed.len() {
            return Err(damaged());
        }
        self.spend(size)?;

        // Asking for more than the block and its padding takes the decoder on to the checksum.
        let stream = stream.take(size as u64 + TAG_BYTES as u64);
        let mut data = Vec::new();
        pieces::read_to_end(stream, &mut data, self.cancellation).map_err(|_| damaged())?;
        if !(size..size + TAG_BYTES).contains(&data.len()) {
            return Err(damaged());
        }
        self.add(Block { kind, data: &data })
    }

    /// Text, cells, structures, and sparse and complex arrays are only named.
    fn add(&mut self, variable: Block) -> Result<(), Fault> {
        if variable.kind != MATRIX {
            return Err(damaged());
        }
        let mut parts = Cursor::new(variable.data, self.order);
        let flags = parts.enter()?.word()?;
        let class = flags & CLASS_MASK;
        let mut shape = Vec::new();
        if class != OPAQUE_CLASS {
            let mut dimensions = parts.enter()?;
            while !dimensions.rest.is_empty() {
                shape.push(dimensions.word()? as usize);
            }
        }
        let name = String::from_utf8_lossy(parts.block()?.data).into_owned();
        // MATLAB keeps the inner data of objects in a variable with no name.
        if name.is_empty() {
            return Ok(());
        }
        if !NUMERIC_CLASSES.contains(&class) || flags & COMPLEX_FLAG != 0 {
            self.variables.others.push(name);
            return Ok(());
        }
        self.add_real(name, shape, parts.block()?)
    }

    fn add_real(&mut self, name: String, shape: Vec<usize>, numbers: Block) -> Result<(), Fault> {
        // Doubles are stored in the narrowest type that holds them, whatever their class says.
        let element = element_of(numbers.kind, self.order).ok_or_else(damaged)?;
        let count = element_count(&shape);
        if count.saturating_mul(element.size) != numbers.data.len() {
            return Err(damaged());
        }
        self.spend(count.saturating_mul(size_of::<f64>()))?;

        let mut data = Vec::with_capacity(numbers.data.len());
        for piece in numbers.data.chunks(PIECE_BYTES) {
            self.cancellation.check()?;
            data.extend_from_slice(piece);
        }
        let load = move |cancellation: &Cancellation| {
            Ok(Data {
                values: element.decode_all(&data, cancellation)?,
                order: Order::ColumnMajor,
                ..Data::default()
            })
        };
        self.variables.real.push(Variable {
            name,
            shape,
            load: Box::new(load),
        });
        Ok(())
    }
}

/// The number type of a block of this kind.
fn element_of(kind: u32, order: ByteOrder) -> Option<Element> {
    let code = match kind {
        1 => "i1",
        2 => "u1",
        3 => "i2",
        4 => "u2",
        5 => "i4",
        6 => "u4",
        7 => "f4",
        9 => "f8",
        12 => "i8",
        13 => "u8",
        _ => return None,
    };
    Element::from_code(code, order)
}

fn damaged() -> Fault {
    Fault::new("the file is cut off or damaged; copy or save it again")
}
