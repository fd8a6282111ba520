//! Facts about finished pictures, read back from their PNG.

mod bad_input;
mod cancellation;
mod layers;
mod layout;
mod maps;
mod picture;
