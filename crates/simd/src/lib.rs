//! Run-time SIMD dispatch and large buffers for the Arago crates.
