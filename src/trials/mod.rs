//! What a long study needs beside its mathematics: threads, a journal, shards and their merging.

pub(crate) mod checksum;
pub(crate) mod gate;
pub(crate) mod identity;
pub(crate) mod journal;
pub(crate) mod merging;
pub(crate) mod rows;
pub(crate) mod shard;
pub(crate) mod summary;
pub(crate) mod workers;
