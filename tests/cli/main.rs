//! The real program, driven as its users drive it.

mod field;
mod harness;
mod optics;
mod real_data;
mod sweeps;
