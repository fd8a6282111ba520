//! HDF5, as h5py, MATLAB and Octave write it.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| arago_fuzz::tables::read("input", bytes));
