//! MATLAB's files of levels 4 and 5.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| arago_fuzz::tables::read("input.mat", bytes));
