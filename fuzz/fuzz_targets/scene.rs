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
