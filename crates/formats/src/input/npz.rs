//! NumPy's `.npz`: a zip archive with one `.npy` for each array.

use std::cell::RefCell;
use std::io::Cursor;
use std::rc::Rc;

use super::Contents;
use super::archive::Archive;
use super::npy::Array;
use super::registry::Reader;
use super::table::Pair;
use super::variables::{Data, Variable, Variables};
use crate::error::Fault;

pub const READER: Reader = Reader {
    name: "a zip archive of NumPy arrays",
    extensions: &["npz"],
    recognises,
    read,
};

/// Room for the longest header of the first version of `.npy`.
const HEADER_BYTES: u64 = 10 + u16::MAX as u64;

/// The first member's name tells it from other zip archives, such as spreadsheets.
fn recognises(head: &[u8]) -> bool {
    let is_empty_archive = head.starts_with(b"PK\x05\x06");
    let name = head
        .split_first_chunk::<30>()
        .and_then(|(&[.., low, high, _, _], rest)| {
            rest.get(..u16::from_le_bytes([low, high]).into())
        });
    is_empty_archive
        || head.starts_with(b"PK\x03\x04") && name.is_none_or(|name| name.ends_with(b".npy"))
}

fn read(bytes: Vec<u8>, _: Pair) -> Result<Contents, Fault> {
    let size = bytes.len() as u64;
    let archive = Rc::new(RefCell::new(Archive::open(Cursor::new(bytes), size)?));
    let members = archive.borrow().names();
    let mut variables = Variables::default();
    for member in members {
        let Some(name) = member.strip_suffix(".npy").map(str::to_owned) else {
            continue;
        };
        let head = archive
            .borrow_mut()
            .read_start(&member, HEADER_BYTES)
            .map_err(|fault| fault.within(&name))?;
        let array = Array::parse(&head).map_err(|fault| fault.within(&name))?;
        let Some(element) = array.element() else {
            variables.others.push(name);
            continue;
        };
        let archive = Rc::clone(&archive);
        let load = move || {
            let bytes = archive.borrow_mut().read(&member)?;
            let array = Array::parse(&bytes)?;
            let data = array.data(element.size)?;
            let values = (0..data.len() / element.size)
                .map(|index| element.get(data, array.position(index)));
            Ok(Data {
                values: values.collect(),
                ..Data::default()
            })
        };
        variables.real.push(Variable {
            name,
            shape: array.shape,
            load: Box::new(load),
        });
    }
    Ok(Contents::Variables(variables))
}
