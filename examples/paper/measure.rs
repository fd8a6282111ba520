//! Times and errors.

use std::time::Instant;

use arago_edge::NonSingular;
use arago_fresnel::{Bounds, Complex64, Field, Method, Point, Propagator, Shape, Targets};

use crate::Result;

/// Reference fields ask for this, which leaves only rounding.
const REFERENCE_TOLERANCE: f64 = 1e-14;
/// Work that is quicker than this many seconds is timed again, and the least time is kept.
const QUICK: f64 = 0.3;
const REPEATS: usize = 2;

/// The result of `work`, and its wall time in seconds.
pub fn timed<T>(work: impl Fn() -> Result<T>) -> Result<(T, f64)> {
    let start = Instant::now();
    let result = work()?;
    let mut least = start.elapsed().as_secs_f64();
    if least < QUICK {
        for _ in 0..REPEATS {
            let start = Instant::now();
            // The result is named so that it is freed after the clock is read.
            let _result = work()?;
            least = least.min(start.elapsed().as_secs_f64());
        }
    }
    Ok((result, least))
}

/// The field at one value of λz.
pub fn field<'a>(
    propagator: Propagator,
    lambda_z: f64,
    targets: impl Into<Targets<'a>>,
) -> Result<Field> {
    let plan = propagator.lambda_z(lambda_z).plan(targets)?;
    Ok(plan.field(lambda_z)?)
}

/// A field, and what it took.
pub struct Run {
    pub field: Field,
    pub method: Method,
    pub node_count: usize,
    /// Planning and the rule are included.
    pub seconds: f64,
}

impl Run {
    pub fn new(propagator: &Propagator, lambda_z: f64, targets: Targets) -> Result<Self> {
        let (untimed, seconds) = timed(|| {
            let plan = propagator.clone().lambda_z(lambda_z).plan(targets)?;
            Ok(Self {
                field: plan.field(lambda_z)?,
                method: plan.choice().method,
                node_count: plan.node_count(),
                seconds: 0.0,
            })
        })?;
        Ok(Self { seconds, ..untimed })
    }
}

/// The aperture's field by the non-singular line integral, converged.
pub fn reference(shape: &Shape, lambda_z: f64, targets: &[Point]) -> Result<Vec<Complex64>> {
    let bounds = Bounds::around(targets.iter().copied());
    let integral = NonSingular::for_targets(shape, bounds, lambda_z, REFERENCE_TOLERANCE)?;
    Ok(integral.fields(lambda_z, targets))
}

/// About `count` of the values, evenly spaced from the first.
pub fn sample<T: Copy>(values: &[T], count: usize) -> Vec<T> {
    // One more than a round stride keeps the sample of a grid out of a few columns.
    let stride = if count < values.len() {
        values.len() / count + 1
    } else {
        1
    };
    values.iter().copied().step_by(stride).collect()
}

pub fn differences(field: &[Complex64], other: &[Complex64]) -> Vec<f64> {
    field
        .iter()
        .zip(other)
        .map(|(u, v)| (u - v).norm())
        .collect()
}

/// The largest value. A NaN counts as larger than any.
pub fn largest(values: &[f64]) -> f64 {
    values
        .iter()
        .map(|value| value.abs())
        .max_by(f64::total_cmp)
        .unwrap_or(0.0)
}

pub fn largest_difference(field: &[Complex64], other: &[Complex64]) -> f64 {
    largest(&differences(field, other))
}

pub fn median(values: &[f64]) -> f64 {
    let mut values = values.to_vec();
    let middle = values.len() / 2;
    values.select_nth_unstable_by(middle, f64::total_cmp);
    values[middle]
}
