//! Random quantities. Each draw is a hash of what it is for, so no order of work can change it.

use std::f64::consts::TAU;

/// How a quantity varies from trial to trial. A plain number converts to a fixed one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Spread {
    /// The same in every trial.
    Fixed(f64),
    /// Normally distributed.
    Normal {
        /// The mean.
        mean: f64,
        /// The standard deviation.
        sigma: f64,
    },
    /// Uniformly distributed between two ends.
    Uniform([f64; 2]),
}

/// Which values the random quantities take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Draw {
    /// Each takes its mean.
    Mean,
    /// Those of one trial of a study.
    Trial {
        /// The study's seed.
        seed: u64,
        /// The trial, counted from 0.
        trial: u64,
    },
}

/// Which quantity of a scene a draw is for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Address {
    /// The perturbation's place in the scene.
    pub perturbation: usize,
    pub petal: usize,
    /// The place among the perturbation's numbers.
    pub slot: usize,
}

/// Mixes one word into a hash, by the step and the output function of SplitMix64.
fn absorb(state: u64, word: u64) -> u64 {
    let mut bits = (state ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// Two independent numbers, uniform between 0 and 1, for one quantity in one trial.
fn uniform_pair(seed: u64, trial: u64, address: Address) -> [f64; 2] {
    let words = [
        seed,
        trial,
        address.perturbation as u64,
        address.petal as u64,
        address.slot as u64,
    ];
    let state = words.into_iter().fold(0, absorb);
    [0, 1].map(|which| {
        // The top 52 bits pick a cell. Its middle is exact in a double, and is never 0 or 1.
        let cell = absorb(state, which) >> 12;
        (cell as f64 + 0.5) / (1u64 << 52) as f64
    })
}

/// Box and Muller's method, with functions that give the same bits on every platform.
fn standard_normal([u, v]: [f64; 2]) -> f64 {
    (-2.0 * libm::log(u)).sqrt() * libm::cos(TAU * v)
}

impl Spread {
    /// A normal distribution about zero.
    pub fn normal(sigma: f64) -> Self {
        Self::Normal { mean: 0.0, sigma }
    }

    pub(crate) fn is_valid(self) -> bool {
        match self {
            Self::Fixed(value) => value.is_finite(),
            Self::Normal { mean, sigma } => (mean + sigma).is_finite() && sigma >= 0.0,
            Self::Uniform([low, high]) => (high - low).is_finite() && low <= high,
        }
    }

    /// The value of the quantity at `address`. Stored studies depend on every bit of this.
    pub(crate) fn value(self, draw: Draw, address: Address) -> f64 {
        let uniforms = match draw {
            Draw::Mean => None,
            Draw::Trial { seed, trial } => Some(uniform_pair(seed, trial, address)),
        };
        match self {
            Self::Fixed(value) => value,
            Self::Uniform([low, high]) => low + (high - low) * uniforms.map_or(0.5, |[u, _]| u),
            Self::Normal { mean, sigma } => mean + sigma * uniforms.map_or(0.0, standard_normal),
        }
    }
}

impl From<f64> for Spread {
    fn from(value: f64) -> Self {
        Self::Fixed(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRIALS: u64 = 100_000;
    const FIRST: Address = address(0, 0, 0);

    const fn address(perturbation: usize, petal: usize, slot: usize) -> Address {
        Address {
            perturbation,
            petal,
            slot,
        }
    }

    fn sample(spread: Spread, seed: u64, address: Address) -> Vec<f64> {
        (0..TRIALS)
            .map(|trial| spread.value(Draw::Trial { seed, trial }, address))
            .collect()
    }

    fn mean(values: impl Iterator<Item = f64>) -> f64 {
        values.sum::<f64>() / TRIALS as f64
    }

    #[test]
    fn draws_have_the_moments_of_their_distributions() {
        let spread = Spread::Normal {
            mean: 1.0,
            sigma: 2.0,
        };
        let normal = sample(spread, 0, FIRST);
        let moment = |power| mean(normal.iter().map(|value| ((value - 1.0) / 2.0).powi(power)));
        assert!(moment(1).abs() < 0.01);
        assert!((moment(2) - 1.0).abs() < 0.02);
        assert!((moment(4) - 3.0).abs() < 0.1);

        let uniform = sample(Spread::Uniform([2.0, 5.0]), 0, FIRST);
        assert!(uniform.iter().all(|value| (2.0..5.0).contains(value)));
        let variance = mean(uniform.iter().map(|value| (value - 3.5).powi(2)));
        assert!((variance - 0.75).abs() < 0.01);
    }

    #[test]
    fn neighbouring_seeds_and_addresses_are_uncorrelated() {
        let base = sample(Spread::normal(1.0), 0, FIRST);
        let neighbours = [
            (1, FIRST),
            (0, address(1, 0, 0)),
            (0, address(0, 1, 0)),
            (0, address(0, 0, 1)),
        ];
        for (seed, address) in neighbours {
            let other = sample(Spread::normal(1.0), seed, address);
            let correlation = mean(base.iter().zip(other).map(|(a, b)| a * b));
            assert!(correlation.abs() < 0.015);
        }
    }
}
