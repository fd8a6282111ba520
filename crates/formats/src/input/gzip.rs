//! A file inside gzip, as Octave's `save -zip` writes it, or `numpy.savetxt` to a `.gz`.

use std::io::{ErrorKind, Read};

use arago_numerics::Cancellation;
use flate2::bufread::MultiGzDecoder;

use super::fault::Fault;
use super::limits::MAX_BYTES;
use crate::pieces;
use crate::quantity::format_bytes;

pub fn recognises(head: &[u8]) -> bool {
    head.starts_with(b"\x1F\x8B")
}

/// Up to `length` bytes from the start of what is inside.
pub fn unpack_start(
    packed: &[u8],
    length: u64,
    cancellation: &Cancellation,
) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    let stream = MultiGzDecoder::new(packed).take(length);
    match pieces::read_to_end(stream, &mut bytes, cancellation) {
        Ok(()) => Ok(bytes),
        Err(cause) if cause.kind() == ErrorKind::OutOfMemory => {
            Err(Fault::new("the data do not fit in memory"))
        }
        Err(_) => Err(Fault::new(
            "this is a gzip archive that is cut off or damaged; copy or save it again",
        )),
    }
}

pub fn unpack(packed: &[u8], cancellation: &Cancellation) -> Result<Vec<u8>, Fault> {
    // One byte more than the limit shows that the file is over it.
    let bytes = unpack_start(packed, MAX_BYTES + 1, cancellation)?;
    if bytes.len() as u64 > MAX_BYTES {
        let limit = format_bytes(MAX_BYTES);
        return Err(Fault::new(format!("the file unpacks to over {limit}")));
    }
    Ok(bytes)
}
