//! NumPy's single arrays.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| arago_fuzz::tables::read("input.npy", bytes));
