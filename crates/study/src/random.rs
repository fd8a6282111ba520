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

/// The output function of SplitMix64, after absorbing one word.
fn absorb(state: u64, word: u64) -> u64 {
    let mut bits = (state ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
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

    /// The value of the quantity that `address` names. Stored studies depend on every bit of this.
    pub(crate) fn value(self, draw: Draw, address: [usize; 3]) -> f64 {
        let uniform = |which: u64| {
            let Draw::Trial { seed, trial } = draw else {
                return None;
            };
            let words = [seed, trial]
                .into_iter()
                .chain(address.map(|part| part as u64))
                .chain([which]);
            Some(((words.fold(0, absorb) >> 12) as f64 + 0.5) / (1u64 << 52) as f64)
        };
        match self {
            Self::Fixed(value) => value,
            Self::Uniform([low, high]) => low + (high - low) * uniform(0).unwrap_or(0.5),
            // Box and Muller's method, with functions that are the same on every platform.
            Self::Normal { mean, sigma } => {
                mean + sigma
                    * uniform(0).zip(uniform(1)).map_or(0.0, |(u, v)| {
                        (-2.0 * libm::log(u)).sqrt() * libm::cos(TAU * v)
                    })
            }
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

    fn sample(spread: Spread, seed: u64, address: [usize; 3]) -> Vec<f64> {
        (0..100_000)
            .map(|trial| spread.value(Draw::Trial { seed, trial }, address))
            .collect()
    }

    fn mean(values: impl Iterator<Item = f64>) -> f64 {
        values.sum::<f64>() / 1e5
    }

    #[test]
    fn draws_have_the_moments_of_their_distributions() {
        let normal = sample(
            Spread::Normal {
                mean: 1.0,
                sigma: 2.0,
            },
            0,
            [0; 3],
        );
        let moment = |power| mean(normal.iter().map(|value| ((value - 1.0) / 2.0).powi(power)));
        assert!(
            moment(1).abs() < 0.01
                && (moment(2) - 1.0).abs() < 0.02
                && (moment(4) - 3.0).abs() < 0.1
        );
        let uniform = sample(Spread::Uniform([2.0, 5.0]), 0, [0; 3]);
        assert!(uniform.iter().all(|value| (2.0..5.0).contains(value)));
        assert!((mean(uniform.iter().map(|value| (value - 3.5).powi(2))) - 0.75).abs() < 0.01);
    }

    #[test]
    fn neighbouring_seeds_and_addresses_are_uncorrelated() {
        let base = sample(Spread::normal(1.0), 0, [0; 3]);
        for (seed, address) in [
            (1, [0, 0, 0]),
            (0, [1, 0, 0]),
            (0, [0, 1, 0]),
            (0, [0, 0, 1]),
        ] {
            assert!(
                mean(
                    base.iter()
                        .zip(sample(Spread::normal(1.0), seed, address))
                        .map(|(a, b)| a * b)
                )
                .abs()
                    < 0.015
            );
        }
    }
}
