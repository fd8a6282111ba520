//! Text tables and foreign formats, as far as the shape that a table makes.

#![no_main]

use arago::Setup;
use arago_fuzz::{check_shape, tables};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tables::read("input", bytes);
    let setup = Setup::open("./input");
    check_shape(&if bytes.len().is_multiple_of(2) {
        setup
    } else {
        setup.petals(3)
    });
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    arago_fuzz::numbers::mutate(data, size, max_size, seed)
});
