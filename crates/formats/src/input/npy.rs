//! NumPy's `.npy`: a signature, a Python dictionary that describes one array, and the array's bytes.

use super::Contents;
use super::element::{ByteOrder, Element};
use super::registry::Reader;
use super::table::{Pair, Table};
use crate::error::{Fault, quoted};

const SIGNATURE: &[u8] = b"\x93NUMPY";

pub const READER: Reader = Reader {
    name: "a NumPy array",
    extensions: &["npy"],
    recognises: |head| head.starts_with(SIGNATURE),
    read,
};

/// An array whose header has been read. Its data are reached through [`Array::data`], which checks their length.
pub struct Array<'a> {
    /// NumPy's name for the type, such as `<f8`. Records have none.
    descr: Option<String>,
    column_major: bool,
    pub shape: Vec<usize>,
    data: &'a [u8],
}

impl<'a> Array<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Fault> {
        let (header, data) = split(bytes)
            .ok_or_else(|| Fault::new("the file is cut off or damaged in its header"))?;
        let damaged = || Fault::new("the array's header is damaged");
        let header = str::from_utf8(header)
            .map_err(|_| damaged())?
            .replace('"', "'");
        let entry = |key: &str| {
            Some(
                header
                    .split_once(key)?
                    .1
                    .trim_start()
                    .strip_prefix(':')?
                    .trim_start(),
            )
        };

        let descr = entry("'descr'")
            .ok_or_else(damaged)?
            .strip_prefix('\'')
            .and_then(|rest| rest.split('\'').next());
        let column_major = match entry("'fortran_order'") {
            Some(value) if value.starts_with("True") => true,
            Some(value) if value.starts_with("False") => false,
            _ => return Err(damaged()),
        };
        let shape = entry("'shape'").and_then(shape).ok_or_else(damaged)?;
        Ok(Self {
            descr: descr.map(str::to_owned),
            column_major,
            shape,
            data,
        })
    }

    /// The type's code, such as `f8`, and its byte order.
    pub fn code(&self) -> Option<(&str, ByteOrder)> {
        match self.descr.as_ref()?.split_at_checked(1)? {
            ("<" | "|", code) => Some((code, ByteOrder::Little)),
            (">", code) => Some((code, ByteOrder::Big)),
            _ => None,
        }
    }

    /// The type, if it is a real number.
    pub fn element(&self) -> Option<Element> {
        self.code()
            .and_then(|(code, order)| Element::from_code(code, order))
    }

    /// The refusal of this array's type.
    pub fn wrong_type(&self, advice: &str) -> Fault {
        let found = self.descr.as_ref().map_or("records".into(), |descr| {
            format!("values of type {}", quoted(descr))
        });
        Fault::new(format!("the array holds {found}; {advice}"))
    }

    /// The data, if they are just enough for elements of `size` bytes.
    pub fn data(&self, size: usize) -> Result<&'a [u8], Fault> {
        let claimed = self
            .shape
            .iter()
            .fold(size, |bytes, &length| bytes.saturating_mul(length));
        let found = self.data.len();
        if claimed == found {
            return Ok(self.data);
        }
        let cause = if claimed > found {
            "is cut off"
        } else {
            "holds more than one array, or is damaged"
        };
        let lengths: Vec<_> = self.shape.iter().map(usize::to_string).collect();
        let count = if lengths.is_empty() {
            "1".into()
        } else {
            lengths.join(" × ")
        };
        Err(Fault::new(format!(
            "the file {cause}: its header promises {count} numbers of {size} bytes, and {found} bytes follow"
        )))
    }

    /// Where element `index` is stored, when elements are counted with the last index running fastest.
    pub fn position(&self, mut index: usize) -> usize {
        if !self.column_major {
            return index;
        }
        let mut position = 0;
        for length in self.shape.iter().rev() {
            position = position * length + index % length;
            index /= length;
        }
        position
    }
}

fn read(bytes: Vec<u8>, _: Pair) -> Result<Contents, Fault> {
    let array = Array::parse(&bytes)?;
    let element = array
        .element()
        .ok_or_else(|| array.wrong_type("save it as two columns of float64"))?;
    let [rows, columns] = match array.shape[..] {
        [2] => [1, 2],
        [rows, columns] => [rows, columns],
        ref shape => {
            return Err(Fault::new(format!(
                "the array has shape {shape:?}, but it must be N × 2 or 2 × N"
            )));
        }
    };
    let data = array.data(element.size)?;
    Table::from_matrix(rows, columns, |row, column| {
        element.get(data, array.position(row * columns + column))
    })
    .map(|table| Contents::Table(table.into()))
}

/// The header's text, and the data after it.
fn split(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    match bytes.strip_prefix(SIGNATURE)? {
        [1, _, a, b, rest @ ..] => rest.split_at_checked(u16::from_le_bytes([*a, *b]).into()),
        [2 | 3, _, a, b, c, d, rest @ ..] => {
            rest.split_at_checked(u32::from_le_bytes([*a, *b, *c, *d]) as usize)
        }
        _ => None,
    }
}

fn shape(value: &str) -> Option<Vec<usize>> {
    let (lengths, _) = value.strip_prefix('(')?.split_once(')')?;
    // Python 2 wrote long integers as `3L`.
    let lengths = lengths
        .split(',')
        .map(|length| length.trim().trim_end_matches('L'));
    lengths
        .filter(|length| !length.is_empty())
        .map(|length| length.parse().ok())
        .collect()
}
