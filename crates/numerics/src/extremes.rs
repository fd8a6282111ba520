//! The range of many points.

use crate::simd::{Isa, MAX_LANES};
use crate::vectorize;

/// The numbers that are taken at a time: enough vectors to hide the latency of each.
const LANES: usize = 2 * MAX_LANES;

/// The least and the greatest coordinate along each axis, or `None` if one is not finite. `D`
/// divides 8.
pub fn extremes<const D: usize>(points: &[[f64; D]]) -> Option<[[f64; 2]; D]> {
    vectorize!(Isa::best(), |_simd| extremes_in_lanes(points))
}

#[inline(always)]
fn extremes_in_lanes<const D: usize>(points: &[[f64; D]]) -> Option<[[f64; 2]; D]> {
    let mut lanes = Lanes {
        low: [f64::MAX; LANES],
        high: [f64::MIN; LANES],
        zeros: [0.0; LANES],
    };
    let (chunks, rest) = points.as_flattened().as_chunks::<LANES>();
    for chunk in chunks {
        lanes.include(chunk);
    }
    lanes.include(rest);
    if lanes.zeros != [0.0; LANES] {
        return None;
    }
    // `D` divides the lanes, so each of them has seen one axis only.
    let mut bounds = [[f64::MAX, f64::MIN]; D];
    for lane in 0..LANES {
        let [low, high] = &mut bounds[lane % D];
        *low = low.min(lanes.low[lane]);
        *high = high.max(lanes.high[lane]);
    }
    Some(bounds)
}

/// Running extremes in independent lanes, which the compiler turns into vectors.
struct Lanes {
    low: [f64; LANES],
    high: [f64; LANES],
    /// Sums of zero times each number, which is NaN unless the number is finite.
    zeros: [f64; LANES],
}

impl Lanes {
    /// Takes up to one number for each lane.
    #[inline(always)]
    fn include(&mut self, numbers: &[f64]) {
        for (lane, &number) in numbers.iter().enumerate() {
            // Unlike `min` and `max`, which pass over NaN, these are one instruction each on x86.
            let low = self.low[lane];
            let high = self.high[lane];
            self.low[lane] = if number < low { number } else { low };
            self.high[lane] = if number > high { number } else { high };
            self.zeros[lane] += 0.0 * number;
        }
    }
}
