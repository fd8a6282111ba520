//! Numbers with units, as people type and read them.

mod display;
mod error;
mod parse;
mod unit;
mod written;

pub use display::{format_bytes, format_length};
pub use error::QuantityError;
pub use parse::{parse_angle, parse_bytes, parse_length, parse_lengths};
pub use unit::Unit;
