//! The FFT of a bundle, in place and with a negative sign.
//!
//! Each *stage* splits every block of the bundle into a few shorter ones, whose FFTs give every
//! few of its frequencies: decimation in frequency. The frequencies end up out of order, and are
//! left so, since the caller copies out only some of them anyway.

use std::f64::consts::TAU;

use arago_numerics::{Cancellation, Isa, Simd, StridedMut, vectorize};
use num_complex::Complex64;

use super::butterflies::{Lanes, butterfly};
use crate::error::Error;
use crate::memory::tabulate;

/// A block of this many numbers stays in the first-level cache through all its further stages.
const CACHED_NUMBERS: usize = 3 << 10;

#[derive(Debug)]
pub(super) struct BundleFft {
    isa: Isa,
    stages: Vec<Stage>,
}

#[derive(Debug)]
struct Stage {
    /// The values in a block, and the parts into which it is split.
    len: usize,
    radix: usize,
    /// For each place in a part, the factors of the parts after the first.
    twiddles: Vec<Complex64>,
}

impl BundleFft {
    /// `len` is a multiple of 4, with no prime factor above 5.
    pub fn new(isa: Isa, len: usize, cancellation: &Cancellation) -> Result<Self, Error> {
        let mut stages = Vec::new();
        let mut len = len;
        for radix in radices(len) {
            let part = len / radix;
            let twiddles = tabulate(part * (radix - 1), cancellation, |index| {
                let place = index / (radix - 1);
                let number = index % (radix - 1) + 1;
                root_of_unity((place * number) as i64, len)
            })?;
            stages.push(Stage {
                len,
                radix,
                twiddles,
            });
            len = part;
        }
        Ok(Self { isa, stages })
    }

    pub fn len(&self) -> usize {
        self.stages[0].len
    }

    /// Where the FFT leaves a frequency.
    pub fn place_of(&self, frequency: usize) -> usize {
        let mut rest = frequency;
        let mut place = 0;
        for stage in &self.stages {
            place += rest % stage.radix * (stage.len / stage.radix);
            rest /= stage.radix;
        }
        place
    }

    /// Transforms each of the bundles that lie end to end in `numbers`.
    pub fn transform(&self, numbers: &mut [f64]) {
        let per_value = 2 * self.isa.lanes();
        let is_long = |stage: &Stage| stage.len * per_value > CACHED_NUMBERS;
        let (long, cached) = self.stages.split_at(self.stages.partition_point(is_long));
        // Depth first: a long block is split only when the first of its cached blocks is due.
        let step = cached[0].len * per_value;
        for start in (0..numbers.len()).step_by(step) {
            for stage in long {
                if start.is_multiple_of(stage.len * per_value) {
                    stage.run(self.isa, &mut numbers[start..][..stage.len * per_value]);
                }
            }
            for stage in cached {
                stage.run(self.isa, &mut numbers[start..][..step]);
            }
        }
    }
}

impl Stage {
    /// Splits each block of `numbers`.
    fn run(&self, isa: Isa, numbers: &mut [f64]) {
        vectorize!(isa, |simd| match (self.radix, self.len == self.radix) {
            (3, _) => self.split::<_, 3>(simd, numbers),
            (4, false) => self.split::<_, 4>(simd, numbers),
            (5, _) => self.split::<_, 5>(simd, numbers),
            (4, true) => finish::<_, 4>(simd, numbers),
            _ => finish::<_, 8>(simd, numbers),
        });
    }

    #[inline(always)]
    fn split<S: Simd, const RADIX: usize>(&self, simd: S, numbers: &mut [f64]) {
        let per_value = 2 * S::LANES;
        let part = self.len / RADIX * per_value;
        for block in numbers.chunks_exact_mut(RADIX * part) {
            let mut parts = StridedMut::new(block, [RADIX, part], part);
            for (place, twiddles) in self.twiddles.chunks_exact(RADIX - 1).enumerate() {
                let here = place * per_value..(place + 1) * per_value;
                let mut values = [Lanes::load(simd, &parts.line(0)[here.clone()]); RADIX];
                for (number, value) in values.iter_mut().enumerate() {
                    *value = Lanes::load(simd, &parts.line(number)[here.clone()]);
                }
                butterfly(simd, &mut values);
                values[0].store(simd, &mut parts.line(0)[here.clone()]);
                for number in 1..RADIX {
                    let value = values[number].times(simd, &twiddles[number - 1]);
                    value.store(simd, &mut parts.line(number)[here.clone()]);
                }
            }
        }
    }
}

/// The last stage, whose parts are single values and need no twiddles.
#[inline(always)]
fn finish<S: Simd, const RADIX: usize>(simd: S, numbers: &mut [f64]) {
    let per_value = 2 * S::LANES;
    for block in numbers.chunks_exact_mut(RADIX * per_value) {
        let mut values = [Lanes::load(simd, block); RADIX];
        for (number, value) in values.iter_mut().enumerate() {
            *value = Lanes::load(simd, &block[number * per_value..]);
        }
        butterfly(simd, &mut values);
        for (number, value) in values.iter().enumerate() {
            value.store(simd, &mut block[number * per_value..]);
        }
    }
}

/// The radix of each stage. Large ones come first, so that the blocks soon fit the cache. The last
/// is 4 or 8, whichever leaves no lone factor of 2.
fn radices(len: usize) -> Vec<usize> {
    let last = if len.trailing_zeros() % 2 == 1 { 8 } else { 4 };
    let mut rest = len / last;
    let mut radices = Vec::new();
    for radix in [5, 4, 3] {
        while rest.is_multiple_of(radix) {
            radices.push(radix);
            rest /= radix;
        }
    }
    radices.push(last);
    radices
}

/// `exp(−2πi·power/order)`.
pub(super) fn root_of_unity(power: i64, order: usize) -> Complex64 {
    // Whole quarters of a turn are dropped in integers, so that the angle is small and keeps its
    // digits.
    let order = order as i64;
    let quarters = (4 * power + order / 2).div_euclid(order);
    let rest = (4 * power - quarters * order) as f64 / (4 * order) as f64;
    let (sine, cosine) = (TAU * rest).sin_cos();
    match quarters.rem_euclid(4) {
        0 => Complex64::new(cosine, -sine),
        1 => Complex64::new(-sine, -cosine),
        2 => Complex64::new(-cosine, sine),
        _ => Complex64::new(sine, cosine),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_lane_matches_the_direct_sum_for_every_mix_of_radices() {
        let input = |line: usize, index: usize| Complex64::cis((line + index * index) as f64);
        for isa in Isa::available() {
            let lanes = isa.lanes();
            for len in [4, 8, 12, 16, 20, 24, 32, 40, 100, 360, 2048, 2160] {
                let mut numbers = Vec::new();
                for index in 0..len {
                    numbers.extend((0..lanes).map(|line| input(line, index).re));
                    numbers.extend((0..lanes).map(|line| input(line, index).im));
                }
                let fft = BundleFft::new(isa, len, &Cancellation::new()).unwrap();
                fft.transform(&mut numbers);
                for frequency in (0..len).step_by(len / 50 + 1) {
                    let line = frequency % lanes;
                    let angle = |index: usize| (index * frequency % len) as f64 * TAU / len as f64;
                    let term = |index: usize| input(line, index) * Complex64::cis(-angle(index));
                    let exact: Complex64 = (0..len).map(term).sum();
                    let value = &numbers[2 * lanes * fft.place_of(frequency) + line..];
                    let error = (Complex64::new(value[0], value[lanes]) - exact).norm();
                    assert!(error < 1e-15 * len as f64, "{isa:?}: {frequency} of {len}");
                }
            }
        }
    }
}
