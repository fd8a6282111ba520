//! The crate `arago`, called as an application calls it.

mod commands;
mod disc;
mod errors;
mod features;
#[cfg(feature = "cli")]
mod front_ends;
mod host;
mod layers;
mod studies;
