//! Bounds on what a damaged file can make `hdf5-pure` do.
//!
//! It follows links that may branch without end, parses nested types by recursion, and does unchecked arithmetic on
//! sizes from the file. So its reads are rationed, and it runs on a thread of its own with a deep stack.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;

use hdf5_pure::{Error, FormatError, Source};

use crate::error::Fault;

/// One task may read the file this many times over, and `SPARE_BYTES` more.
const PASSES: u64 = 16;
const SPARE_BYTES: u64 = 4_000_000;
/// The least that a read costs, so that empty ones run out too.
const READ_COST: u64 = 16;
/// A message of 64 kB can nest a type 8192 deep.
const STACK_BYTES: usize = 64 << 20;

/// A file's bytes, and how many more of them the present task may read.
#[derive(Clone)]
pub struct Guard {
    bytes: Arc<Vec<u8>>,
    ration: Arc<AtomicU64>,
}

impl Guard {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self {
            bytes: Arc::new(bytes),
            ration: Arc::default(),
        }
    }

    pub fn run<T: Send>(&self, task: impl FnOnce() -> Result<T, Fault> + Send) -> Result<T, Fault> {
        self.ration
            .store(PASSES * self.len() + SPARE_BYTES, Relaxed);
        thread::scope(|scope| {
            let worker = thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, task);
            let worker = worker.map_err(|cause| {
                Fault::new(format!("no thread could start to read it: {cause}"))
            })?;
            worker
                .join()
                .unwrap_or_else(|_| Err(damaged("its structure makes no sense")))
        })
    }
}

impl Source for Guard {
    fn len(&self) -> u64 {
        self.bytes.len() as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), FormatError> {
        let refusal = |reason: &str| FormatError::Source(reason.into());
        let left = self
            .ration
            .load(Relaxed)
            .checked_sub(READ_COST + buffer.len() as u64);
        self.ration.store(
            left.ok_or_else(|| refusal("its links run in circles"))?,
            Relaxed,
        );
        let bytes = usize::try_from(offset)
            .ok()
            .and_then(|start| self.bytes.get(start..)?.get(..buffer.len()));
        buffer.copy_from_slice(bytes.ok_or_else(|| refusal("it points past its own end"))?);
        Ok(())
    }

    fn read_metadata_at(&self, offset: u64, length: usize) -> Result<Vec<u8>, FormatError> {
        self.read_exact_at(offset, length).map(without_soft_links)
    }
}

/// A node of a group's symbol table, less its soft links, which `hdf5-pure` would follow to an undefined address.
/// They are only second names for what is listed anyway. Any other block passes unchanged.
fn without_soft_links(block: Vec<u8>) -> Vec<u8> {
    /// An entry ends with its kind, 4 reserved bytes and a scratch pad of 16.
    const TAIL_BYTES: usize = 24;
    const SOFT_LINK: [u8; 4] = 2u32.to_le_bytes();
    let Some(([b'S', b'N', b'O', b'D', 1, _, low, high], entries)) = block.split_first_chunk()
    else {
        return block;
    };
    let count = u16::from_le_bytes([*low, *high]).into();
    let Some(size) = entries
        .len()
        .checked_div(count)
        .filter(|&size| size > TAIL_BYTES)
    else {
        return block;
    };
    let kept: Vec<_> = entries
        .chunks_exact(size)
        .filter(|entry| !entry[size - TAIL_BYTES..].starts_with(&SOFT_LINK))
        .collect();
    let mut node = [
        &block[..6],
        &(kept.len() as u16).to_le_bytes(),
        &kept.concat(),
    ]
    .concat();
    node.resize(block.len(), 0);
    node
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::FileMarkedInUse { .. } => {
                Self::new("the file is marked as open for writing; close it there first")
            }
            Error::Format(FormatError::InvalidLayoutVersion(5)) => Self::new(
                "the data are in the chunk layout of HDF5 2.0, which cannot be read here; save them without libver=\"latest\", or without compression",
            ),
            Error::Format(FormatError::Source(sign)) => damaged(&sign),
            error => Self::new(format!(
                "the file is cut off or damaged, or uses a rare part of HDF5 ({}); copy or save it again",
                error.to_string().replace(char::is_control, " ")
            )),
        }
    }
}

pub fn damaged(sign: &str) -> Fault {
    Fault::new(format!(
        "the file is cut off or damaged ({sign}); copy or save it again"
    ))
}
