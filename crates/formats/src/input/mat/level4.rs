//! MATLAB's level 4 files, which `save -v4` writes: one matrix after another, with no signature.
//!
//! ```text
//! type  rows  columns  is complex  length of name   name\0   real parts   [imaginary parts]
//! ```
//!
//! The first five are words of 4 bytes. The type's four decimal digits give the byte order, 0, the
//! type of the numbers and the kind of matrix.

use arago_numerics::Cancellation;

use super::{damaged, loader};
use crate::input::element::{ByteOrder, Element};
use crate::input::fault::Fault;
use crate::input::limits::element_count;
use crate::input::remark::{MAX_TEXT_BYTES, rows_of_characters};
use crate::input::variable::Variable;
use crate::input::variables::Variables;

const WORD_BYTES: usize = 4;
const HEADER_WORDS: usize = 5;
/// The types of numbers, by their digit.
const ELEMENTS: [&str; 6] = ["f8", "f4", "i4", "i2", "u2", "u1"];

// The kinds of matrix.
const NUMBERS: u32 = 0;
const TEXT: u32 = 1;
const SPARSE: u32 = 2;

struct Header<'a> {
    name: &'a str,
    shape: [usize; 2],
    element: Element,
    kind: u32,
    is_complex: bool,
}

impl<'a> Header<'a> {
    /// The header that `bytes` start with, and what follows it.
    fn split(bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        Self::split_as(bytes, ByteOrder::Little).or_else(|| Self::split_as(bytes, ByteOrder::Big))
    }

    fn split_as(bytes: &'a [u8], order: ByteOrder) -> Option<(Self, &'a [u8])> {
        let (words, rest) = bytes.split_at_checked(HEADER_WORDS * WORD_BYTES)?;
        let words: &[_; HEADER_WORDS] = words.as_chunks().0.try_into().ok()?;
        let [code, rows, columns, is_complex, name_bytes] = words.map(|word| order.word(word));

        // The order that the type states must be the one that it was read in.
        let leading_digits = match order {
            ByteOrder::Little => 0,
            ByteOrder::Big => 10,
        };
        let kind = code % 10;
        if code / 100 != leading_digits || kind > SPARSE || is_complex > 1 {
            return None;
        }
        let element = ELEMENTS.get(code as usize / 10 % 10)?;

        let (name, rest) = rest.split_at_checked(name_bytes as usize)?;
        let name = str::from_utf8(name.strip_suffix(b"\0")?).ok()?;
        let name = name.trim_end_matches('\0');
        if name.is_empty() || name.contains(char::is_control) {
            return None;
        }
        let header = Self {
            name,
            shape: [rows as usize, columns as usize],
            element: Element::from_code(element, order)?,
            kind,
            is_complex: is_complex == 1,
        };
        Some((header, rest))
    }

    fn data_bytes(&self) -> usize {
        // A sparse matrix keeps its imaginary parts in a column of its own.
        let has_two_parts = self.is_complex && self.kind != SPARSE;
        let parts = if has_two_parts { 2 } else { 1 };
        element_count(&self.shape).saturating_mul(parts * self.element.size)
    }
}

pub fn recognises(head: &[u8]) -> bool {
    Header::split(head).is_some()
}

pub fn read(mut bytes: &[u8], cancellation: &Cancellation) -> Result<Variables, Fault> {
    let mut variables = Variables::default();
    while !bytes.is_empty() {
        cancellation.check()?;
        let (header, rest) = Header::split(bytes).ok_or_else(damaged)?;
        let split = rest.split_at_checked(header.data_bytes());
        let (data, rest) = split.ok_or_else(damaged)?;
        bytes = rest;

        let name = header.name.to_owned();
        match header.kind {
            NUMBERS if !header.is_complex => {
                let load = loader(data, header.element, cancellation)?;
                variables.add_real(Variable::new(name, header.shape.to_vec(), load))?;
            }
            TEXT if element_count(&header.shape) <= MAX_TEXT_BYTES => {
                let codes = header.element.decode_all(data, cancellation)?;
                variables.add_other(name, rows_of_characters(&codes, header.shape[0]))?;
            }
            _ => variables.add_other(name, None)?,
        }
    }
    Ok(variables)
}
