//! The real program, driven as its users drive it.

mod field;
mod harness;
mod images;
mod optics;
mod real_data;
mod scenes;
mod studies;
mod sweeps;
