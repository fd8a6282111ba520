//! The numbers of one dataset. HDF5 fills in whatever was never stored, so each claim is checked before the read.

use std::collections::HashSet;

use hdf5_pure::{ChunkIndex, Dataset, Datatype, DatatypeByteOrder, FloatingPointLayout, Layout};

use super::guard::damaged;
use crate::error::Fault;
use crate::format_bytes;
use crate::input::element::{ByteOrder, Element};
use crate::input::{MAX_BYTES, MAX_COMPRESSION};

const GZIP: u16 = 1;
const SHUFFLE: u16 = 2;
const FLETCHER32: u16 = 3;
const LZF: u16 = 32_000;

/// The type, if it is an IEEE float or an integer that fills its bytes.
pub fn element(datatype: &Datatype) -> Option<Element> {
    let (kind, size, order) = match datatype {
        Datatype::FloatingPoint {
            size,
            byte_order,
            layout,
        } => match (size, *layout) {
            (4, FloatingPointLayout::IEEE754_BINARY32)
            | (8, FloatingPointLayout::IEEE754_BINARY64) => ('f', size, byte_order),
            _ => return None,
        },
        Datatype::FixedPoint {
            size,
            byte_order,
            layout,
        } if layout.bit_offset == 0 && u64::from(layout.bit_precision) == 8 * u64::from(*size) => {
            (if layout.signed { 'i' } else { 'u' }, size, byte_order)
        }
        _ => return None,
    };
    let order = match order {
        DatatypeByteOrder::LittleEndian => ByteOrder::Little,
        DatatypeByteOrder::BigEndian => ByteOrder::Big,
        _ => return None,
    };
    Element::from_code(&format!("{kind}{size}"), order)
}

/// The values, with the last index running fastest.
pub fn values(dataset: &Dataset, element: Element, file_size: u64) -> Result<Vec<f64>, Fault> {
    let shape = dataset.shape()?;
    let claimed = product(&shape).saturating_mul(element.size as u64);
    if claimed == 0 {
        return Ok(Vec::new());
    }
    match dataset.layout()? {
        Layout::Compact { size }
        | Layout::Contiguous {
            address: Some(_),
            size,
        } => {
            if size != claimed || size > file_size {
                return Err(claims_too_much());
            }
        }
        Layout::Chunked {
            index: ChunkIndex::BTreeV2,
            ..
        } => {
            return Err(Fault::new(
                "the array can grow both ways, which cannot be read in this layout; save it without maxshape",
            ));
        }
        Layout::Chunked { chunk_shape, .. } => {
            check_chunks(dataset, &shape, &chunk_shape, element, file_size)?
        }
        _ => {
            return Err(Fault::new(
                "the data were never written, or lie in another file; save them in this one",
            ));
        }
    }
    let data = dataset.read_raw()?;
    if data.len() as u64 != claimed {
        return Err(claims_too_much());
    }
    Ok((0..data.len() / element.size)
        .map(|index| element.get(&data, index))
        .collect())
}

/// Every chunk must be there once, with enough bytes to unpack to its size.
fn check_chunks(
    dataset: &Dataset,
    shape: &[u64],
    chunk_shape: &[u64],
    element: Element,
    file_size: u64,
) -> Result<(), Fault> {
    let filters = dataset.filters();
    if let Some(filter) = filters
        .iter()
        .find(|filter| ![GZIP, SHUFFLE, FLETCHER32, LZF].contains(filter))
    {
        return Err(Fault::new(format!(
            "the data are packed with HDF5 filter {filter}; save them with gzip instead"
        )));
    }
    if chunk_shape.len() != shape.len() || chunk_shape.contains(&0) {
        return Err(damaged("its chunks do not fit its shape"));
    }
    let counts: Vec<_> = shape
        .iter()
        .zip(chunk_shape)
        .map(|(length, step)| length.div_ceil(*step))
        .collect();
    let (count, chunk_bytes) = (
        product(&counts),
        product(chunk_shape).saturating_mul(element.size as u64),
    );
    let compression = if filters.is_empty() {
        1
    } else {
        MAX_COMPRESSION
    };
    let unpacked = count.saturating_mul(chunk_bytes);
    if count > file_size || unpacked / compression > file_size {
        return Err(claims_too_much());
    }
    if unpacked > MAX_BYTES {
        return Err(Fault::new(format!(
            "the data unpack to more than the limit of {}",
            format_bytes(MAX_BYTES)
        )));
    }

    let (mut corners, mut stored) = (HashSet::new(), 0u64);
    for chunk in dataset.chunks()? {
        stored = stored.saturating_add(chunk.storage_size);
        if stored > file_size || chunk_bytes / compression > chunk.storage_size {
            return Err(claims_too_much());
        }
        let fits = |axis: usize| {
            chunk.offset[axis] < shape[axis] && chunk.offset[axis] % chunk_shape[axis] == 0
        };
        let is_on_grid = chunk.offset.len() == shape.len() && (0..shape.len()).all(fits);
        if !is_on_grid || !corners.insert(chunk.offset) {
            return Err(damaged("a chunk is out of place"));
        }
    }
    if corners.len() as u64 != count {
        return Err(Fault::new(
            "part of the data was never written; fill the array, or shorten it",
        ));
    }
    Ok(())
}

fn product(lengths: &[u64]) -> u64 {
    lengths
        .iter()
        .fold(1, |product, &length| product.saturating_mul(length))
}

fn claims_too_much() -> Fault {
    Fault::new(
        "the header claims other data than the file holds: it is cut off, damaged or was never filled",
    )
}
