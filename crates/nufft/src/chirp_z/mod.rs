//! The transform between two uniform grids of unrelated spacing.

mod axis;
mod bands;
mod line;
mod passes;
mod refine;
mod stencil;
mod strategy;

use arago_numerics::{Cancellation, Isa};
use num_complex::Complex64;

use crate::checks::check_length;
use crate::error::Error;
use crate::transpose::LineSource;
pub use axis::{ChirpZAxis, ChirpZSizes};
use passes::Passes;
use strategy::Strategy;

const SECONDS_PER_NANOSECOND: f64 = 1e-9;

/// The separable sum `out[l][k] = Σᵢ Σⱼ X[k][i] · Y[l][j] · input[i][j]`, where the matrices `X`
/// and `Y` are each a [`ChirpZAxis`].
///
/// It is what a type 1 transform becomes when its points form a grid. The output is transposed with
/// respect to the input.
///
/// ```
/// use std::ops::Range;
///
/// use arago_nufft::{ChirpZ, ChirpZAxis, Complex64};
///
/// // From 3 × 3 samples to 5 × 5 frequencies, a hundredth of a turn per sample apart.
/// let axis = ChirpZAxis::new(vec![Complex64::ONE; 3], -0.01, vec![Complex64::ONE; 5]);
/// let input = [[Complex64::ONE; 3]; 3];
/// let lines = |range: Range<usize>, sink: &mut dyn FnMut(&[Complex64])| {
///     for line in &input[range] {
///         sink(line);
///     }
/// };
/// let mut out = [Complex64::ZERO; 25];
/// ChirpZ::new(axis.clone(), axis).execute(lines, &mut out, |_, _| ())?;
///
/// // Frequency zero lies in the middle, and is the sum of the samples.
/// assert!((out[2 * 5 + 2] - 9.0).norm() < 1e-13);
/// # Ok::<(), arago_nufft::Error>(())
/// ```
#[derive(Debug)]
pub struct ChirpZ {
    output_len: usize,
    /// The passes, or what stopped their planning.
    passes: Result<Passes, Error>,
}

impl ChirpZ {
    /// The product of two axes, exact but for rounding.
    pub fn new(x: ChirpZAxis, y: ChirpZAxis) -> Self {
        Self::within(0.0, x, y)
    }

    /// The same to within `tolerance` times the sum of the terms' sizes. It is several times
    /// quicker where outputs lie closer together than the width of the input requires.
    pub fn within(tolerance: f64, x: ChirpZAxis, y: ChirpZAxis) -> Self {
        Self::cancellable(tolerance, x, y, &Cancellation::new())
    }

    /// [`within`](Self::within), for a plan that keeps a clone of `cancellation`. Once that is
    /// raised, planning stops and [`execute`](Self::execute) returns [`Error::Cancelled`].
    pub fn cancellable(
        tolerance: f64,
        x: ChirpZAxis,
        y: ChirpZAxis,
        cancellation: &Cancellation,
    ) -> Self {
        Self::on(Isa::best(), tolerance, x, y, cancellation)
    }

    pub(crate) fn on(
        isa: Isa,
        tolerance: f64,
        x: ChirpZAxis,
        y: ChirpZAxis,
        cancellation: &Cancellation,
    ) -> Self {
        Self {
            output_len: x.after.len().saturating_mul(y.after.len()),
            passes: Passes::new(isa, tolerance, x, y, cancellation),
        }
    }

    /// About how long one thread takes for a plan of [`within`](Self::within), in seconds.
    #[doc(hidden)]
    pub fn seconds(tolerance: f64, x: ChirpZSizes, y: ChirpZSizes) -> f64 {
        SECONDS_PER_NANOSECOND * Strategy::cheapest(tolerance, x, y).cost
    }

    /// Transforms an input that is made line by line, and so need never be stored.
    ///
    /// `input(range, sink)` must pass the line `input[i]` to `sink` for each `i` of the range, in
    /// order. It is called from several threads, for ranges that together cover the lines once. It
    /// may stop early once the plan's flag is raised. Each row `out[l]` is passed to
    /// `finish(l, row)` while it is in cache.
    ///
    /// # Errors
    /// If `out` has the wrong length, or if the flag was raised or the system refused the memory,
    /// here or while the plan was made.
    ///
    /// # Panics
    /// If a line of the input is too short.
    pub fn execute(
        &self,
        input: impl LineSource,
        out: &mut [Complex64],
        finish: impl Fn(usize, &mut [Complex64]) + Sync,
    ) -> Result<(), Error> {
        check_length("values", self.output_len, out.len())?;
        let passes = self.passes.as_ref().map_err(Error::clone)?;
        passes.execute(&input, out, &finish)
    }
}
