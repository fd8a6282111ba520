//! The arrays and settings of a stored shard, which is merged with a sound one, or alone.

#![no_main]

use arago_fuzz::{blame_input, members, study, write};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = write("input.npz", &members::pack(bytes));
    let shards = [path, study::second_shard()];
    let count = 1 + bytes.len() % 2;
    blame_input(arago::merge(&shards[..count]));
});
