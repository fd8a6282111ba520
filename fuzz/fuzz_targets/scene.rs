//! Scenes, as far as the shape that they make.

#![no_main]

use arago::Setup;
use arago_fuzz::{check_shape, sizes, stays_in_folder, write};
use libfuzzer_sys::Corpus;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> Corpus {
    if !stays_in_folder(bytes) || sizes::has_large_count(bytes) {
        return Corpus::Reject;
    }
    check_shape(&Setup::open(write("input.toml", bytes)));
    Corpus::Keep
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    arago_fuzz::numbers::mutate(data, size, max_size, seed)
});
