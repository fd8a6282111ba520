//! Bounds on what a damaged file can make `hdf5-pure` do.
//!
//! It follows links that may branch without end, parses nested types by recursion, and does
//! unchecked arithmetic on sizes from the file. So its reads are rationed, and it runs on a thread
//! of its own with a deep stack, whose panic becomes an error. A refused read is also the way to
//! cancel it.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;

use arago_numerics::Cancellation;
use hdf5_pure::{Error, FormatError, Source};

use crate::input::fault::Fault;
use crate::pieces::PIECE_BYTES;

/// One task may read the file this many times over, and `SPARE_BYTES` more. Both are generous
/// guesses at what a sound file needs.
const PASSES: u64 = 16;
const SPARE_BYTES: u64 = 4_000_000;
/// What a read costs beyond its bytes, so that empty ones run out too.
const READ_COST: u64 = 16;
/// A message of 64 kB can nest a type 8192 deep, so this allows 8 kB for each level.
const STACK_BYTES: usize = 64 << 20;

/// A file's bytes, and how many more of them the present task may read.
#[derive(Clone)]
pub struct Guard {
    bytes: Arc<Vec<u8>>,
    ration: Arc<AtomicU64>,
    cancellation: Cancellation,
}

impl Guard {
    pub fn new(bytes: Vec<u8>, cancellation: Cancellation) -> Self {
        Self {
            bytes: Arc::new(bytes),
            ration: Arc::default(),
            cancellation,
        }
    }

    /// Runs a task that calls `hdf5-pure`, with a fresh ration.
    pub fn run<T: Send>(&self, task: impl FnOnce() -> Result<T, Fault> + Send) -> Result<T, Fault> {
        let ration = PASSES * self.len() + SPARE_BYTES;
        self.ration.store(ration, Relaxed);
        thread::scope(|scope| {
            let worker = thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, task)
                .map_err(|cause| {
                    Fault::new(format!("no thread could start to read it: {cause}"))
                })?;
            match worker.join() {
                Ok(outcome) => outcome,
                Err(_panic) => Err(damaged("its structure makes no sense")),
            }
        })
    }

    fn slice(&self, offset: u64, length: usize) -> Option<&[u8]> {
        let start = usize::try_from(offset).ok()?;
        self.bytes.get(start..)?.get(..length)
    }
}

impl Source for Guard {
    fn len(&self) -> u64 {
        self.bytes.len() as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), FormatError> {
        let refusal = |reason: &str| FormatError::Source(reason.into());
        let cost = READ_COST + buffer.len() as u64;
        let Some(left) = self.ration.load(Relaxed).checked_sub(cost) else {
            return Err(refusal("its links run in circles"));
        };
        self.ration.store(left, Relaxed);

        let Some(bytes) = self.slice(offset, buffer.len()) else {
            return Err(refusal("it points past its own end"));
        };
        for (from, to) in bytes
            .chunks(PIECE_BYTES)
            .zip(buffer.chunks_mut(PIECE_BYTES))
        {
            if self.cancellation.is_cancelled() {
                return Err(refusal("the reading was cancelled"));
            }
            to.copy_from_slice(from);
        }
        Ok(())
    }

    fn read_metadata_at(&self, offset: u64, length: usize) -> Result<Vec<u8>, FormatError> {
        let block = self.read_exact_at(offset, length)?;
        Ok(without_soft_links(&block).unwrap_or(block))
    }
}

/// If the block is a node of a group's symbol table, that node less its soft links, which
/// `hdf5-pure` would follow to an undefined address. They are only second names for what is listed
/// anyway.
fn without_soft_links(block: &[u8]) -> Option<Vec<u8>> {
    /// A node starts with this signature and version, a reserved byte, and its number of entries.
    const SIGNATURE: &[u8] = b"SNOD\x01";
    /// An entry ends with its kind, 4 reserved bytes and a scratch pad of 16.
    const TAIL_BYTES: usize = 24;
    const SOFT_LINK: [u8; 4] = 2u32.to_le_bytes();

    let (&reserved, rest) = block.strip_prefix(SIGNATURE)?.split_first()?;
    let (&count, entries) = rest.split_first_chunk()?;
    let entry_bytes = entries
        .len()
        .checked_div(u16::from_le_bytes(count).into())?;
    if entry_bytes <= TAIL_BYTES {
        return None;
    }
    let kept: Vec<_> = entries
        .chunks_exact(entry_bytes)
        .filter(|entry| !entry[entry_bytes - TAIL_BYTES..].starts_with(&SOFT_LINK))
        .collect();

    let mut node = SIGNATURE.to_vec();
    node.push(reserved);
    node.extend((kept.len() as u16).to_le_bytes());
    node.extend(kept.concat());
    node.resize(block.len(), 0);
    Some(node)
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::FileMarkedInUse { .. } => {
                Self::new("the file is marked as open for writing; close it there first")
            }
            Error::Format(FormatError::InvalidLayoutVersion(5)) => Self::new(
                "the data are in the chunk layout of HDF5 2.0, which cannot be read here; \
                 save them without libver=\"latest\", or without compression",
            ),
            Error::Format(FormatError::Source(symptom)) => damaged(&symptom),
            error => Self::new(format!(
                "the file is cut off or damaged, or uses a rare part of HDF5 ({}); \
                 copy or save it again",
                error.to_string().replace(char::is_control, " ")
            )),
        }
    }
}

pub fn damaged(symptom: &str) -> Fault {
    Fault::new(format!(
        "the file is cut off or damaged ({symptom}); copy or save it again"
    ))
}
