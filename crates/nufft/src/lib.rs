//! Non-uniform fast Fourier transforms of types 1, 2 and 3, in one and two dimensions.
//!
//! | Plan | From | To | Sum |
//! |---|---|---|---|
//! | [`Type1`] | points | modes | `f[k] = Σⱼ c[j]·exp(±i k·x[j])` |
//! | [`Type2`] | modes | points | `c[j] = Σₖ f[k]·exp(±i k·x[j])` |
//! | [`Type3`] | points | frequencies | `f[k] = Σⱼ c[j]·exp(±i s[k]·x[j])` |
//!
//! ```
//! use arago_nufft::{Complex64, Nufft, Sign};
//!
//! let points = [[0.1, -2.0], [1.5, 0.3]];
//! let plan = Nufft::new(1e-9).sign(Sign::Negative).type1(&points, [16, 8])?;
//! let modes = plan.execute(&[Complex64::ONE, Complex64::I])?;
//!
//! // Mode (0, 0) lies in column 8 of row 4, and is the sum of the strengths.
//! assert!((modes[4 * 16 + 8] - Complex64::new(1.0, 1.0)).norm() < 2e-9);
//! # Ok::<(), arago_nufft::Error>(())
//! ```
//!
//! # Conventions
//! An axis with `n` modes has `k = −⌊n/2⌋, …, ⌈n/2⌉ − 1`, ascending. In two dimensions the first
//! axis varies fastest, unless [`ModeOrder`] says otherwise. Points of types 1 and 2 are in radians, and any finite value is folded.
//!
//! # Accuracy
//! Every output is within `tolerance · Σ|input|` of the exact sum. That is a bound for the worst
//! input; the relative error in the 2-norm is typically ten times smaller than the tolerance.
//! Type 3 adds the rounding of its phases, a few times `1e-16 · max|s·x|`.
//!
//! # Threads
//! Plans are immutable, and run on the current rayon pool. The order of every sum follows from the
//! data alone, so a result has the same bits for every number of threads.

mod axis;
mod chirp_z;
mod error;
mod footprint;
mod grid;
mod interpolate;
mod kernel;
mod options;
mod panel;
mod placement;
mod plans;
mod points;
mod scan;
mod sort;
mod spread;
mod tile_order;
mod tuning;
mod type1;
mod type2;
mod type3;

pub use arago_numerics::Cancellation;
pub use chirp_z::{ChirpZ, ChirpZAxis, ChirpZSizes};
pub use error::Error;
pub use num_complex::Complex64;
pub use options::{ModeOrder, Nufft, Sign};
pub use panel::LineSource;
pub use plans::CancellableNufft;
pub use points::Points;
pub use type1::Type1;
pub use type2::Type2;
pub use type3::Type3;

#[cfg(test)]
mod tests;
