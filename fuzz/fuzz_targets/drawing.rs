//! DXF, in ASCII and in binary.

#![no_main]

use arago_drawing::{DrawingOptions, read_drawing};
use arago_fuzz::{sizes, write};
use libfuzzer_sys::Corpus;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> Corpus {
    if sizes::has_large_array(bytes) {
        return Corpus::Reject;
    }
    match read_drawing(write("input.dxf", bytes), &DrawingOptions::default()) {
        Ok(drawing) => assert!(drawing.shape.area().is_finite()),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
    Corpus::Keep
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    arago_fuzz::numbers::mutate(data, size, max_size, seed)
});
