//! MATLAB's level 5 files, which `save -v6` and `save -v7` write.
//!
//! After a header comes a run of *blocks* (MATLAB's manual calls them data elements), each a tag
//! with its type and size, and then its data. A variable is a block of further blocks, and may be
//! wrapped in a compressed one:
//!
//! ```text
//! header  [matrix: [flags] [dimensions] [name] [numbers]]  [compressed: [matrix: …]]  …
//! ```
//!
//! In place of numbers, a structure has `[length of each name] [names] [matrix] [matrix] …`, and a
//! cell array has only the matrices.

use std::io::Read;
use std::ops::RangeInclusive;

use arago_numerics::Cancellation;
use flate2::bufread::ZlibDecoder;

use super::{damaged, loader};
use crate::input::element::{ByteOrder, Element};
use crate::input::fault::Fault;
use crate::input::limits::{MAX_BYTES, MAX_COMPRESSION, element_count};
use crate::input::remark::{MAX_TEXT_BYTES, MAX_TEXTS, rows_of_characters};
use crate::input::variable::Variable;
use crate::input::variables::{Variables, may_hold_fields};
use crate::pieces;
use crate::quantity::format_bytes;

const WORD_BYTES: usize = 4;
const TAG_BYTES: usize = 2 * WORD_BYTES;

// Types of blocks.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const UTF_8: u32 = 16;

/// The part of a variable's flags that gives its class.
const CLASS_MASK: u32 = 0xFF;
const CELL_CLASS: u32 = 1;
const STRUCTURE_CLASS: u32 = 2;
const TEXT_CLASS: u32 = 4;
/// Double, single and the eight integers.
const NUMERIC_CLASSES: RangeInclusive<u32> = 6..=15;
/// Objects of this class have no dimensions before their name.
const OPAQUE_CLASS: u32 = 17;
const COMPLEX_FLAG: u32 = 0x800;

/// The variables in the blocks that follow the header.
pub fn read(
    blocks: &[u8],
    order: ByteOrder,
    cancellation: &Cancellation,
) -> Result<Variables, Fault> {
    let mut listing = Listing {
        variables: Variables::default(),
        order,
        budget: MAX_BYTES,
        cancellation,
    };
    let mut file = Cursor::new(blocks, order);
    while !file.rest.is_empty() {
        cancellation.check()?;
        let block = file.block()?;
        match block.kind {
            COMPRESSED => listing.add_compressed(block.data)?,
            _ => listing.add_variable(block)?,
        }
    }
    Ok(listing.variables)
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
        Ok(self.order.word(word))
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

/// A matrix block that has been read as far as its name.
struct Matrix<'a> {
    flags: u32,
    shape: Vec<usize>,
    name: String,
    contents: Cursor<'a>,
}

impl<'a> Matrix<'a> {
    fn parse(block: Block<'a>, order: ByteOrder) -> Result<Self, Fault> {
        if block.kind != MATRIX {
            return Err(damaged());
        }
        let mut parts = Cursor::new(block.data, order);
        let flags = parts.enter()?.word()?;
        let mut shape = Vec::new();
        if flags & CLASS_MASK != OPAQUE_CLASS {
            let mut dimensions = parts.enter()?;
            while !dimensions.rest.is_empty() {
                shape.push(dimensions.word()? as usize);
            }
        }
        Ok(Self {
            flags,
            shape,
            name: String::from_utf8_lossy(parts.block()?.data).into_owned(),
            contents: parts,
        })
    }

    fn class(&self) -> u32 {
        self.flags & CLASS_MASK
    }

    /// The rows of short text, or the items of a short cell array of it.
    fn texts(mut self, cancellation: &Cancellation) -> Option<Vec<String>> {
        if self.class() != CELL_CLASS {
            return self.rows_of_text(cancellation);
        }
        let count = element_count(&self.shape);
        if count > MAX_TEXTS {
            return None;
        }
        let mut texts = Vec::new();
        for _ in 0..count {
            let item = Matrix::parse(self.contents.block().ok()?, self.contents.order).ok()?;
            texts.push(item.rows_of_text(cancellation)?.concat());
        }
        Some(texts)
    }

    fn rows_of_text(mut self, cancellation: &Cancellation) -> Option<Vec<String>> {
        let block = self.contents.block().ok()?;
        if self.class() != TEXT_CLASS || block.data.len() > MAX_TEXT_BYTES {
            return None;
        }
        let codes = if block.kind == UTF_8 {
            let text = String::from_utf8_lossy(block.data);
            text.chars().map(|c| f64::from(u32::from(c))).collect()
        } else {
            let element = element_of(block.kind, self.contents.order)?;
            element.decode_all(block.data, cancellation).ok()?
        };
        rows_of_characters(&codes, *self.shape.first()?)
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
        self.add_variable(Block { kind, data: &data })
    }

    fn add_variable(&mut self, block: Block) -> Result<(), Fault> {
        let matrix = Matrix::parse(block, self.order)?;
        // MATLAB keeps the inner data of objects in a variable with no name.
        if matrix.name.is_empty() {
            return Ok(());
        }
        self.add(matrix.name.clone(), matrix)
    }

    /// Cells, arrays of structures, and sparse and complex arrays are only named.
    fn add(&mut self, name: String, matrix: Matrix) -> Result<(), Fault> {
        if NUMERIC_CLASSES.contains(&matrix.class()) && matrix.flags & COMPLEX_FLAG == 0 {
            return self.add_real(name, matrix);
        }
        let is_one_structure =
            matrix.class() == STRUCTURE_CLASS && element_count(&matrix.shape) == 1;
        if is_one_structure && may_hold_fields(&name) {
            return self.add_fields(&name, matrix.contents);
        }
        self.variables
            .add_other(name, matrix.texts(self.cancellation))
    }

    fn add_fields(&mut self, structure: &str, mut contents: Cursor) -> Result<(), Fault> {
        // Every name is padded with zeros to one length.
        let name_bytes = contents.enter()?.word()? as usize;
        let names = contents.block()?.data;
        for padded in names.chunks(name_bytes.max(1)) {
            self.cancellation.check()?;
            let field = padded.split(|&byte| byte == 0).next().unwrap_or_default();
            let name = format!("{structure}/{}", String::from_utf8_lossy(field));
            let block = contents.block()?;
            // A field that was never given a value is a block with nothing in it.
            if block.data.is_empty() {
                self.variables.add_other(name, Some(Vec::new()))?;
            } else {
                self.add(name, Matrix::parse(block, self.order)?)?;
            }
        }
        Ok(())
    }

    fn add_real(&mut self, name: String, mut matrix: Matrix) -> Result<(), Fault> {
        let numbers = matrix.contents.block()?;
        // Doubles are stored in the narrowest type that holds them, whatever their class says.
        let element = element_of(numbers.kind, self.order).ok_or_else(damaged)?;
        let count = element_count(&matrix.shape);
        if count.saturating_mul(element.size) != numbers.data.len() {
            return Err(damaged());
        }
        self.spend(count.saturating_mul(size_of::<f64>()))?;
        let load = loader(numbers.data, element, self.cancellation)?;
        let variable = Variable::new(name, matrix.shape, load);
        self.variables
            .add_real(variable.with_groups_as_structures())
    }
}

/// The number type of a block of this kind.
fn element_of(kind: u32, order: ByteOrder) -> Option<Element> {
    let code = match kind {
        1 => "i1",
        2 => "u1",
        3 => "i2",
        // The second of each pair is UTF-16 or UTF-32.
        4 | 17 => "u2",
        6 | 18 => "u4",
        5 => "i4",
        7 => "f4",
        9 => "f8",
        12 => "i8",
        13 => "u8",
        _ => return None,
    };
    Element::from_code(code, order)
}
