//! Every transform against direct summation, on every instruction set that the machine has.

mod bits;
mod chirp_z;
mod refusals;
mod sums;
mod support;
