//! The real program, driven as its users drive it.

mod field;
mod files;
mod harness;
mod images;
mod manual;
mod optics;
mod real_data;
mod scenes;
mod studies;
mod sweeps;
