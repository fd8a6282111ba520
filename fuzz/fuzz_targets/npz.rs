//! Zip archives, as tables and as results.

#![no_main]

use arago_fuzz::{tables, write};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tables::read("input.npz", bytes);
    tables::blame_input(arago::formats::read_results(write("input.npz", bytes)));
});
