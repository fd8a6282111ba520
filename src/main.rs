//! The `arago` command.
fn main() {}
