//! The period of an axis, as some *phases* of a shorter FFT.
//!
//! Most of an oversampled period is zeros. So cell `r + R·q` of a period of `R·n` cells is found as
//! frequency `q` of an FFT of `n` values, after each mode has been turned by `r` cells. That takes
//! `R` FFTs, each only as long as the modes, and short enough to stay in cache.
//!
//! Costs are nanoseconds for each line on one AVX2 core, and their constants are tuned to timings.

/// The odd parts of the lengths, each with its number of prime factors.
const ODD_PARTS: [(f64, f64); 10] = [
    (1.0, 0.0),
    (3.0, 1.0),
    (5.0, 1.0),
    (9.0, 2.0),
    (15.0, 2.0),
    (25.0, 2.0),
    (27.0, 3.0),
    (45.0, 3.0),
    (75.0, 3.0),
    (81.0, 4.0),
];
/// Lengths are tried from that of the modes up to this many doublings of it.
const DOUBLINGS: i32 = 2;
/// One value in one stage of the FFT.
const STAGE_COST: f64 = 0.33;
/// Turning one mode for one phase, or writing a zero in its place.
const PHASE_COST: f64 = 0.4;
/// Bringing one mode into a bundle.
pub(crate) const MODE_COST: f64 = 0.5;
/// Copying one cell out of a bundle.
pub(crate) const OUTPUT_COST: f64 = 1.0;

/// Sizes are floating point, so that no request overflows them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct AxisSize {
    /// The length of each FFT.
    pub len: f64,
    pub phases: f64,
    /// Transforming one line.
    pub cost: f64,
}

impl AxisSize {
    /// The quickest period of at least `least` cells for so many `modes`, if each of its cells
    /// brings a `further_cost`.
    pub fn quickest(modes: f64, least: f64, further_cost: f64) -> Self {
        let mut best: Option<Self> = None;
        let total = |size: &Self| size.cost + further_cost * size.period();
        for (odd, odd_stages) in ODD_PARTS {
            let fewest_twos = (modes / odd).log2().ceil().max(2.0);
            for doublings in 0..=DOUBLINGS {
                let twos = fewest_twos + f64::from(doublings);
                let len = odd * twos.exp2();
                let phases = (least / len).ceil().max(1.0);
                let stages = odd_stages + twos / 2.0;
                let cost = phases * len * (PHASE_COST + STAGE_COST * stages);
                let size = Self { len, phases, cost };
                if best.is_none_or(|best| total(&size) < total(&best)) {
                    best = Some(size);
                }
            }
        }
        best.unwrap_or_default()
    }

    pub fn period(&self) -> f64 {
        self.len * self.phases
    }
}
