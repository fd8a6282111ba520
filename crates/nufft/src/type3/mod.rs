//! Type 3: by way of a grid, or as a direct sum where that is quicker.

mod direct;
mod fast;
mod tuning;

use arago_numerics::{Cancellation, try_zeroed_vec};
use num_complex::Complex64;

use crate::checks::{check_input, check_length};
use crate::error::Error;
use crate::options::Nufft;
use crate::points::Points;
use direct::DirectSum;
use fast::FastSum;
use tuning::OuterGrid;

/// One term of the direct sum, in the nanoseconds of the cost model. It is tuned.
const TERM_COST: f64 = 25.0;
/// The most terms that stand in for a grid too large for the memory: some seconds' worth.
const MOST_TERMS: f64 = 1e9;

/// A plan for `f[k] = Σⱼ c[j]·exp(±i s[k]·x[j])`, made by [`Nufft::type3`].
///
/// ```
/// use arago_nufft::{Complex64, Nufft};
///
/// // Two slits at x = ±1.5 give the fringes 2·cos(1.5·s).
/// let plan = Nufft::new(1e-9).type3(&[[-1.5], [1.5]], &[[0.0], [12.3]])?;
/// let sums = plan.execute(&[Complex64::ONE; 2])?;
/// assert!((sums[1] - 2.0 * f64::cos(1.5 * 12.3)).norm() < 2e-9);
/// # Ok::<(), arago_nufft::Error>(())
/// ```
#[derive(Debug)]
pub struct Type3<const D: usize> {
    point_count: usize,
    frequency_count: usize,
    method: Method<D>,
    cancellation: Cancellation,
}

#[derive(Debug)]
enum Method<const D: usize> {
    Direct(DirectSum<D>),
    Fast(Box<FastSum<D>>),
}

impl<const D: usize> Type3<D> {
    pub(crate) fn new(
        options: &Nufft,
        points: &Points<D>,
        frequencies: &Points<D>,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let grid = OuterGrid::cheapest(options, points, frequencies).ok_or(Error::TooLarge {
            bytes: f64::INFINITY,
            limit: options.memory_limit,
        })?;
        let terms = points.count() as f64 * frequencies.count() as f64;
        let is_direct = if grid.bytes > options.memory_limit {
            terms <= MOST_TERMS
        } else {
            terms * TERM_COST <= grid.cost
        };
        let method = if is_direct {
            Method::Direct(DirectSum::new(
                options.sign,
                points,
                frequencies,
                cancellation,
            )?)
        } else {
            options.check_memory(grid.bytes)?;
            let fast = FastSum::new(options, &grid, points, frequencies, cancellation)?;
            Method::Fast(Box::new(fast))
        };
        Ok(Self {
            point_count: points.count(),
            frequency_count: frequencies.count(),
            method,
            cancellation: cancellation.clone(),
        })
    }

    /// The sum `f` at each frequency, for one strength `c` at each point.
    ///
    /// # Errors
    /// If a strength is not finite, their number is not that of the points, the system refuses the
    /// memory, or the plan is cancelled.
    pub fn execute(&self, strengths: &[Complex64]) -> Result<Vec<Complex64>, Error> {
        let mut sums = try_zeroed_vec(self.frequency_count)?;
        self.execute_into(strengths, &mut sums)?;
        Ok(sums)
    }

    /// Like [`execute`](Self::execute), but overwrites the caller's array.
    ///
    /// # Errors
    /// As for `execute`, and if `sums` has the wrong length.
    pub fn execute_into(
        &self,
        strengths: &[Complex64],
        sums: &mut [Complex64],
    ) -> Result<(), Error> {
        check_input("strength", self.point_count, strengths, &self.cancellation)?;
        check_length("sums", self.frequency_count, sums.len())?;
        match &self.method {
            Method::Direct(direct) => direct.execute(strengths, sums, &self.cancellation)?,
            Method::Fast(fast) => fast.execute(strengths, sums, &self.cancellation)?,
        }
        Ok(self.cancellation.check()?)
    }
}
