//! Octave saves `0:0.5:13` as its three numbers, and not as a vector.

use arago_numerics::Cancellation;

use crate::input::fault::Fault;
use crate::input::variable::{Data, Variable};
use crate::pieces;

/// Without a limit, three numbers could claim gigabytes.
const MAX_VALUES: usize = 1_000_000;
/// A step may overshoot the limit by this fraction of the way, since 0.3/0.1 is not quite 3.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

#[derive(Clone, Copy)]
pub struct Range {
    base: f64,
    limit: f64,
    step: f64,
    count: usize,
}

impl Range {
    /// None, unless it has a finite number of elements, and at least one.
    pub fn new(base: f64, limit: f64, step: f64) -> Option<Self> {
        let slack = ROUNDING * base.abs().max(limit.abs()) / step.abs();
        let steps = ((limit - base) / step + slack).floor();
        (steps.is_finite() && steps >= 0.0).then(|| Self {
            base,
            limit,
            step,
            count: (steps as usize).saturating_add(1),
        })
    }

    fn element(&self, index: usize) -> f64 {
        let value = self.base + index as f64 * self.step;
        if self.step > 0.0 {
            value.min(self.limit)
        } else {
            value.max(self.limit)
        }
    }

    pub fn into_variable(self, name: String) -> Variable {
        let load = move |cancellation: &Cancellation| {
            if self.count > MAX_VALUES {
                return Err(Fault::new(format!(
                    "the range has over {MAX_VALUES} values; save it with save -v7"
                )));
            }
            Ok(Data {
                values: pieces::tabulate(self.count, cancellation, |index| self.element(index))?,
                ..Data::default()
            })
        };
        Variable::new(name, vec![1, self.count], Box::new(load))
    }
}
