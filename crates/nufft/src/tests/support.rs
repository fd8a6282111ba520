//! Random input, and the direct sums that the transforms are held to.

use arago_numerics::Isa;
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, RngSeed, TestRng};

use crate::{Complex64, Nufft};

pub fn rng(seed: u8) -> TestRng {
    TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32])
}

pub fn random_points<const D: usize>(
    rng: &mut TestRng,
    count: usize,
    center: f64,
    radius: f64,
) -> Vec<[f64; D]> {
    (0..count)
        .map(|_| std::array::from_fn(|_| center + radius * rng.random_range(-1.0..1.0)))
        .collect()
}

pub fn random_values(rng: &mut TestRng, count: usize) -> Vec<Complex64> {
    random_points(rng, count, 0.0, 1.0)
        .into_iter()
        .map(|[re, im]| Complex64::new(re, im))
        .collect()
}

/// The modes in their documented order.
pub fn mode_numbers<const D: usize>(modes: [usize; D]) -> Vec<[f64; D]> {
    let number = |index: usize, axis: usize| {
        let stride: usize = modes[..axis].iter().product();
        (index / stride % modes[axis]) as f64 - (modes[axis] / 2) as f64
    };
    (0..modes.iter().product())
        .map(|index| std::array::from_fn(|axis| number(index, axis)))
        .collect()
}

/// Checks a sample of `sums` against the direct sum, whose phases carry the rounding of their
/// products.
pub fn assert_sums<const D: usize>(
    options: &Nufft,
    from: &[[f64; D]],
    input: &[Complex64],
    to: &[[f64; D]],
    sums: &[Complex64],
) {
    assert_eq!(sums.len(), to.len());
    let bound = options.tolerance * input.iter().map(|value| value.norm()).sum::<f64>();
    let step = (from.len() * to.len() / 50_000).max(1);
    for index in (0..to.len()).step_by(step).chain(to.len().checked_sub(1)) {
        let factor =
            |a: f64, b: f64| Complex64::cis(a * b) * Complex64::cis(a.mul_add(b, -(a * b)));
        let wave = |x: &[f64; D]| {
            (0..D)
                .map(|d| factor(options.sign.value() * x[d], to[index][d]))
                .product::<Complex64>()
        };
        // The first input may dwarf the others, so it is added last.
        let exact: Complex64 = from
            .iter()
            .zip(input)
            .rev()
            .map(|(x, value)| value * wave(x))
            .sum();
        let error = (sums[index] - exact).norm();
        assert!(
            error <= bound,
            "{options:?}: output {index} is off by {error:e}, over {bound:e}"
        );
    }
}

pub fn check_types_1_and_2<const D: usize>(options: Nufft, points: &[[f64; D]], modes: [usize; D]) {
    let numbers = mode_numbers(modes);
    let rng = &mut rng(1);
    let strengths = random_values(rng, points.len());
    let mut spectrum = random_values(rng, numbers.len());
    // The corner mode has the largest error, so let it dominate.
    if let Some(corner) = spectrum.first_mut() {
        *corner *= 1e6;
    }
    for isa in Isa::available() {
        let options = Nufft { isa, ..options };
        let type1 = options.type1(points, modes).unwrap();
        let sums = type1.execute(&strengths).unwrap();
        assert_sums(&options, points, &strengths, &numbers, &sums);
        let type2 = options.type2(points, modes).unwrap();
        let sums = type2.execute(&spectrum).unwrap();
        assert_sums(&options, &numbers, &spectrum, points, &sums);
    }
}

pub fn check_type_3<const D: usize>(
    options: Nufft,
    points: &[[f64; D]],
    frequencies: &[[f64; D]],
    rounding: f64,
) {
    let mut strengths = random_values(&mut rng(2), points.len());
    if let Some(first) = strengths.first_mut() {
        *first *= 1e6;
    }
    let with_rounding = Nufft {
        tolerance: options.tolerance + rounding,
        ..options
    };
    for isa in Isa::available() {
        let plan = Nufft { isa, ..options }.type3(points, frequencies).unwrap();
        let sums = plan.execute(&strengths).unwrap();
        assert_sums(&with_rounding, points, &strengths, frequencies, &sums);
    }
}

pub fn proptest_config() -> ProptestConfig {
    ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Small grids of `side`² points at random places, each stored row by row.
pub fn pupils(count: usize, side: u32, pitch: f64) -> Vec<[f64; 2]> {
    let mut points = Vec::new();
    for [x, y] in random_points(&mut rng(9), count, 0.0, 3.0) {
        let point = |j: u32| {
            [
                x + f64::from(j % side) * pitch,
                y + f64::from(j / side) * pitch,
            ]
        };
        points.extend((0..side * side).map(point));
    }
    points
}
