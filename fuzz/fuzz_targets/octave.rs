//! Octave's text, with or without gzip.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| arago_fuzz::tables::read("input.txt", bytes));
