//! Every transform against direct summation, on every instruction set that the machine has.

use std::f64::consts::PI;
use std::ops::Range;

use arago_numerics::Isa;
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, RngSeed, TestRng};

use crate::*;

fn rng(seed: u8) -> TestRng {
    TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32])
}

fn random_points<const D: usize>(
    rng: &mut TestRng,
    count: usize,
    center: f64,
    radius: f64,
) -> Vec<[f64; D]> {
    (0..count)
        .map(|_| std::array::from_fn(|_| center + radius * rng.random_range(-1.0..1.0)))
        .collect()
}

fn random_values(rng: &mut TestRng, count: usize) -> Vec<Complex64> {
    random_points(rng, count, 0.0, 1.0)
        .into_iter()
        .map(|[re, im]| Complex64::new(re, im))
        .collect()
}

/// The modes in their documented order.
fn mode_numbers<const D: usize>(modes: [usize; D]) -> Vec<[f64; D]> {
    let number = |index: usize, axis: usize| {
        (index / modes[..axis].iter().product::<usize>() % modes[axis]) as f64
            - (modes[axis] / 2) as f64
    };
    (0..modes.iter().product())
        .map(|index| std::array::from_fn(|axis| number(index, axis)))
        .collect()
}

/// Checks a sample of `sums` against the direct sum, whose phases carry the rounding of their products.
fn assert_sums<const D: usize>(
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

fn check_types_1_and_2<const D: usize>(options: Nufft, points: &[[f64; D]], modes: [usize; D]) {
    let (numbers, rng) = (mode_numbers(modes), &mut rng(1));
    let (strengths, mut spectrum) = (
        random_values(rng, points.len()),
        random_values(rng, numbers.len()),
    );
    // The corner mode has the largest error, so let it dominate.
    spectrum
        .iter_mut()
        .take(1)
        .for_each(|corner| *corner *= 1e6);
    for isa in Isa::available() {
        let options = Nufft { isa, ..options };
        let sums = options
            .type1(points, modes)
            .unwrap()
            .execute(&strengths)
            .unwrap();
        assert_sums(&options, points, &strengths, &numbers, &sums);
        let sums = options
            .type2(points, modes)
            .unwrap()
            .execute(&spectrum)
            .unwrap();
        assert_sums(&options, &numbers, &spectrum, points, &sums);
    }
}

fn check_type_3<const D: usize>(
    options: Nufft,
    points: &[[f64; D]],
    frequencies: &[[f64; D]],
    rounding: f64,
) {
    let mut strengths = random_values(&mut rng(2), points.len());
    strengths.iter_mut().take(1).for_each(|first| *first *= 1e6);
    for isa in Isa::available() {
        let sums = Nufft { isa, ..options }
            .type3(points, frequencies)
            .unwrap()
            .execute(&strengths)
            .unwrap();
        assert_sums(
            &Nufft {
                tolerance: options.tolerance + rounding,
                ..options
            },
            points,
            &strengths,
            frequencies,
            &sums,
        );
    }
}

fn any_options() -> impl Strategy<Value = Nufft> {
    (
        prop_oneof![1.0..14.0, Just(14.0)],
        prop_oneof![Just(Sign::Positive), Just(Sign::Negative)],
    )
        .prop_map(|(digits, sign): (f64, _)| Nufft::new(10f64.powf(-digits).max(1e-14)).sign(sign))
}

fn any_size(most: f64) -> impl Strategy<Value = usize> {
    (0.0..most.ln()).prop_map(|log| log.exp() as usize)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn types_1_and_2_match_direct_summation(
        options in any_options(), count in any_size(2e4), columns in any_size(500.0), rows in any_size(500.0),
        center in -4.0..4.0, radius in prop_oneof![0.0..0.1, 0.0..10.0], seed: u8,
    ) {
        check_types_1_and_2(options, &random_points(&mut rng(seed), count, center, radius), [columns, rows]);
        check_types_1_and_2(options, &random_points(&mut rng(seed), count, center, radius), [columns * rows / 8 + 1]);
    }

    #[test]
    fn type_3_matches_direct_summation(
        options in any_options(), sources in any_size(2e4), targets in any_size(2e4), radius in 0.0..20.0,
        band in 0.0..20.0, centers in prop_oneof![Just([0.0; 2]), [-9.0..9.0, -9.0..9.0]], seed: u8,
    ) {
        let (rng, [x, s]): (_, [f64; 2]) = (&mut rng(seed), centers);
        let rounding = 4e-16 * (x.abs() + radius) * (s.abs() + band);
        check_type_3::<1>(options, &random_points(rng, sources, x, radius), &random_points(rng, targets, s, band), rounding);
        check_type_3::<2>(options, &random_points(rng, sources, x, radius), &random_points(rng, targets, s, band), 2.0 * rounding);
    }

    #[test]
    fn chirp_z_matches_direct_summation(sizes in [1..40usize, 1..40, 1..40, 1..40], steps in [any_step(), any_step()], seed: u8) {
        check_chirp_z(0.0, sizes, steps, seed);
    }

    #[test]
    fn chirp_z_keeps_its_tolerance_on_rows_that_lie_close(
        sizes in [1..20usize, 30..70, 1..60, 3000..4000], turns in -1.0..1.0f64, digits in 1.0..14.0f64, seed: u8,
    ) {
        let plan = check_chirp_z(10f64.powf(-digits), sizes, [0.3, turns / sizes[3] as f64], seed);
        assert!(format!("{plan:?}").contains("refinement: Some"));
    }
}

/// Steps of any kind, and those that are one over a length of FFT.
fn any_step() -> impl Strategy<Value = f64> {
    prop_oneof![
        -2.0..2.0,
        -0.1..0.1,
        (1..17).prop_map(|n| 0.25 / f64::from(n)),
        (1..17).prop_map(|n| -0.25 / f64::from(n))
    ]
}

/// The sizes are the inputs and outputs of x, and then those of y.
fn check_chirp_z(tolerance: f64, sizes: [usize; 4], steps: [f64; 2], seed: u8) -> ChirpZ {
    let rng = &mut rng(seed);
    let [before_x, after_x, before_y, after_y] = sizes.map(|size| random_values(rng, size));
    let mut input: Vec<_> = (0..sizes[0])
        .map(|_| random_values(rng, sizes[2]))
        .collect();
    // The outermost input has the largest error, so let it dominate.
    input[0][0] *= 1e6;
    let entry = |before: &[Complex64], step: f64, after: &[Complex64], k: usize, j: usize| {
        let product =
            (k as f64 - (after.len() / 2) as f64) * (j as f64 - (before.len() / 2) as f64);
        after[k] * before[j] * arago_numerics::cis(step * product)
    };
    let check = |isa: Isa| {
        let x = ChirpZAxis::new(before_x.clone(), steps[0], after_x.clone());
        let plan = ChirpZ::on(
            isa,
            tolerance,
            x,
            ChirpZAxis::new(before_y.clone(), steps[1], after_y.clone()),
        );
        let mut out = vec![Complex64::ZERO; sizes[1] * sizes[3]];
        let source = |lines: Range<usize>, sink: &mut dyn FnMut(&[Complex64])| {
            input[lines].iter().for_each(|line| sink(line))
        };
        plan.execute(source, &mut out, |row, values| {
            values[0] *= row as f64 / sizes[3] as f64
        })
        .unwrap();
        for index in (0..out.len())
            .step_by(out.len() / 40 + 1)
            .chain([out.len() - 1])
        {
            let (l, k) = (index / sizes[1], index % sizes[1]);
            let term = |(i, j): (usize, usize)| {
                entry(&before_x, steps[0], &after_x, k, i)
                    * entry(&before_y, steps[1], &after_y, l, j)
                    * input[i][j]
            };
            let terms = (0..sizes[0])
                .flat_map(|i| (0..sizes[2]).map(move |j| (i, j)))
                .rev()
                .map(term);
            let (exact, size) = terms.fold((Complex64::ZERO, 0.0), |(sum, size), term| {
                (sum + term, size + term.norm())
            });
            let finished = if k == 0 {
                exact * (l as f64 / sizes[3] as f64)
            } else {
                exact
            };
            // The phases reach 800 turns, and their rounding is the reference's.
            assert!(
                (out[index] - finished).norm() <= (tolerance + 5e-13) * size,
                "{isa:?}: output {index}"
            );
        }
        plan
    };
    Isa::available()
        .into_iter()
        .map(check)
        .collect::<Vec<_>>()
        .remove(0)
}

#[test]
fn a_step_of_one_over_a_quick_length_takes_one_fft() {
    let period = ChirpZSizes::new(100, 1.0 / 123.4, 90)
        .quick_period()
        .unwrap();
    assert!((123.4..140.0).contains(&period));
    let ways = format!(
        "{:?}",
        check_chirp_z(0.0, [100, 90, 30, 20], [-period.recip(), 1.0 / 123.4], 1)
    );
    assert!(
        ways.contains("100 to 90 by one FFT") && ways.contains("30 to 20 by two FFTs"),
        "{ways}"
    );
    assert_eq!(ChirpZSizes::new(100, 1e-4, 90).quick_period(), None);
}

#[test]
fn the_order_of_the_points_changes_no_bit() {
    let modes = random_values(&mut rng(1), 80 * 70);
    // Rows that are long, short, backwards, across the period's end, and too sparse to share their sums.
    for (row, step) in [
        (200, 0.03),
        (37, -0.02),
        (5, 0.01),
        (3, 0.001),
        (700, 0.011),
        (20, 0.3),
    ] {
        let rows: Vec<_> = (0..6001)
            .map(|j| [f64::from(j % row) * step - 3.0, f64::from(j / row) * 0.06])
            .collect();
        let shuffle = |j: usize| j * 7919 % rows.len();
        let shuffled = Vec::from_iter((0..rows.len()).map(|j| rows[shuffle(j)]));
        for (isa, tolerance) in Isa::available()
            .into_iter()
            .flat_map(|isa| [1e-2, 1e-5, 1e-9, 1e-14].map(|tol| (isa, tol)))
        {
            // The rows run along the fine grid's lines in one order, and across them in the other.
            for order in [ModeOrder::FirstAxisFastest, ModeOrder::LastAxisFastest] {
                let options = Nufft {
                    isa,
                    order,
                    ..Nufft::new(tolerance)
                };
                let [in_order, out_of_order] = [&rows, &shuffled].map(|points| {
                    options
                        .type2(points, [80, 70])
                        .unwrap()
                        .execute(&modes)
                        .unwrap()
                });
                let is_same = out_of_order
                    .iter()
                    .enumerate()
                    .all(|(j, value)| *value == in_order[shuffle(j)]);
                assert!(is_same, "{options:?}: rows of {row}");
            }
        }
    }
}

#[test]
fn a_lone_point_keeps_every_tolerance_at_every_offset() {
    for half_digits in 2..=28 {
        let options = Nufft::new(10f64.powf(-0.5 * f64::from(half_digits)).max(1e-14));
        for step in 0..12 {
            let x = 1.0 + f64::from(step) * 0.007;
            check_types_1_and_2(options, &[[x, x]], [32, 32]);
        }
    }
}

#[test]
fn sorted_and_crowded_points_match_direct_summation() {
    let mut points = random_points(&mut rng(3), 20_000, 0.0, PI);
    points.extend(random_points::<2>(&mut rng(4), 20_000, 0.5, 0.02));
    check_types_1_and_2(Nufft::new(1e-10), &points, [400, 300]);
    check_type_3(
        Nufft::new(1e-10),
        &points,
        &random_points(&mut rng(5), 30_000, 10.0, 250.0),
        0.0,
    );
}

#[test]
fn the_last_axis_can_be_the_fastest() {
    let (points, strengths) = (
        random_points::<2>(&mut rng(1), 50, 0.0, 3.0),
        random_values(&mut rng(2), 50),
    );
    let options = Nufft::new(1e-10).mode_order(ModeOrder::LastAxisFastest);
    let numbers: Vec<_> = mode_numbers([9, 6])
        .iter()
        .map(|&[second, first]| [first, second])
        .collect();
    let modes = options
        .type1(&points, [6, 9])
        .unwrap()
        .execute(&strengths)
        .unwrap();
    assert_sums(&options, &points, &strengths, &numbers, &modes);
    assert_sums(
        &options,
        &numbers,
        &modes,
        &points,
        &options
            .type2(&points, [6, 9])
            .unwrap()
            .execute(&modes)
            .unwrap(),
    );
}

#[test]
fn what_is_not_finite_is_named_by_its_index() {
    let (options, good) = (Nufft::new(1e-6), [[0.0; 2]; 20]);
    let not_finite = |what, index| Some(Error::NotFinite { what, index });
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let (mut points, mut values) = (good, [Complex64::ONE; 20]);
        (points[17][1], values[3].im) = (bad, bad);
        assert_eq!(
            options.type1(&points, [4, 5]).err(),
            not_finite("point", 17)
        );
        assert_eq!(
            options.type2(&points, [4, 5]).err(),
            not_finite("point", 17)
        );
        assert_eq!(
            options.type3(&good, &points).err(),
            not_finite("frequency", 17)
        );
        assert_eq!(
            options.type1(&good, [4, 5]).unwrap().execute(&values).err(),
            not_finite("strength", 3)
        );
        assert_eq!(
            options.type2(&good, [4, 5]).unwrap().execute(&values).err(),
            not_finite("mode", 3)
        );
        assert_eq!(
            options.type3(&good, &good).unwrap().execute(&values).err(),
            not_finite("strength", 3)
        );
    }
}

#[test]
fn points_on_the_seam_and_on_grid_nodes_keep_the_tolerance() {
    // Whatever the fine grid is, some of these are its nodes and some lie halfway between.
    let nodes = [64.0, 72.0, 80.0, 96.0, 128.0]
        .into_iter()
        .flat_map(|size| [PI / size, -2.0 * PI / size]);
    let special: Vec<f64> = [PI.next_down(), PI, -PI, (-PI).next_up(), 0.0]
        .into_iter()
        .chain(nodes)
        .collect();
    for tolerance in [1e-3, 1e-8, 1e-13] {
        special
            .iter()
            .for_each(|&x| check_types_1_and_2(Nufft::new(tolerance), &[[x]], [32]));
        let pairs: Vec<_> = special
            .iter()
            .flat_map(|&x| special.iter().map(move |&y| [x, y]))
            .collect();
        check_types_1_and_2(Nufft::new(tolerance), &pairs, [32, 33]);
    }
}

#[test]
fn points_outside_the_period_are_folded() {
    let modes = |x: f64| {
        Nufft::new(1e-13)
            .type1(&[[x]], [20])
            .unwrap()
            .execute(&[Complex64::ONE])
            .unwrap()
    };
    assert!(
        modes(0.3)
            .iter()
            .zip(modes(0.3 + 200.0 * PI))
            .all(|(near, far)| (near - far).norm() < 2e-12)
    );
    check_types_1_and_2(
        Nufft::new(1e-12),
        &[[0.3 + 200.0 * PI, -9e3], [0.1, 5.0]],
        [20, 20],
    );
    check_types_1_and_2(Nufft::new(1e-12), &[[1e300], [-3e17], [0.2]], [3]);
}

#[test]
fn few_odd_and_even_modes_come_in_the_documented_order() {
    assert_eq!(
        mode_numbers([2, 3]),
        [
            [-1.0, -1.0],
            [0.0, -1.0],
            [-1.0, 0.0],
            [0.0, 0.0],
            [-1.0, 1.0],
            [0.0, 1.0]
        ]
    );
    for modes in [[1, 1], [2, 3], [3, 2], [1, 50], [50, 1], [7, 8], [0, 4]] {
        check_types_1_and_2(
            Nufft::new(1e-11),
            &random_points(&mut rng(1), 40, 0.0, PI),
            modes,
        );
        check_types_1_and_2(
            Nufft::new(1e-11),
            &random_points(&mut rng(1), 40, 0.0, PI),
            [modes[0]],
        );
    }
}

#[test]
fn empty_and_degenerate_sets_of_points_work() {
    let on_a_line: Vec<_> = (0..3000).map(|j| [f64::from(j) * 1e-3, 0.7]).collect();
    let sets = [
        vec![],
        vec![[0.4, -1.0]],
        vec![[0.4, -1.0]; 5000],
        on_a_line,
    ];
    for points in &sets {
        check_types_1_and_2(Nufft::new(1e-9), points, [12, 9]);
        sets.iter()
            .for_each(|frequencies| check_type_3(Nufft::new(1e-9), points, frequencies, 0.0));
    }
}

#[test]
fn a_tolerance_out_of_range_is_refused_with_the_range() {
    for tolerance in [1e-17, 0.0, -1.0, f64::NAN, 0.5] {
        let message = Nufft::new(tolerance)
            .type1(&[[0.0]], [4])
            .unwrap_err()
            .to_string();
        assert!(message.contains("between 1e-14 and 1e-1"), "{message}");
    }
}

#[test]
fn a_vast_type_3_is_summed_directly_or_refused() {
    let (few, many) = (
        random_points::<2>(&mut rng(1), 30, 0.0, 1e6),
        random_points::<2>(&mut rng(2), 50_000, 0.0, 1e6),
    );
    check_type_3(Nufft::new(1e-9), &few, &few, 4e-16 * 1e12);
    assert!(
        matches!(Nufft::new(1e-9).type3(&many, &many), Err(Error::TooLarge { bytes, .. }) if bytes > 1e20)
    );
    assert!(matches!(
        Nufft::new(1e-9).type3(&[[1e200], [0.0]], &[[1e200], [0.0]]),
        Err(Error::TooLarge { .. })
    ));
    assert!(matches!(
        Nufft::new(1e-9).type1(&few, [usize::MAX; 2]),
        Err(Error::TooLarge { .. })
    ));
}

#[test]
fn arrays_of_the_wrong_length_are_refused() {
    let plan = Nufft::new(1e-6).type1(&[[0.0]], [4]).unwrap();
    assert!(matches!(
        plan.execute(&[]),
        Err(Error::Length {
            expected: 1,
            given: 0,
            ..
        })
    ));
    assert!(matches!(
        plan.execute_into(&[Complex64::ONE], &mut []),
        Err(Error::Length { expected: 4, .. })
    ));
}

#[test]
fn every_thread_count_gives_the_same_bits() {
    let mut points = random_points::<2>(&mut rng(3), 40_000, 0.0, PI);
    points.extend(random_points::<2>(&mut rng(4), 30_000, 0.5, 0.02));
    let (frequencies, strengths) = (
        random_points(&mut rng(5), 40_000, 5.0, 200.0),
        random_values(&mut rng(6), 70_000),
    );
    let run = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| {
                let options = Nufft::new(1e-9);
                let modes = options
                    .type1(&points, [350, 300])
                    .unwrap()
                    .execute(&strengths)
                    .unwrap();
                let values = options
                    .type2(&points, [350, 300])
                    .unwrap()
                    .execute(&modes)
                    .unwrap();
                let axis =
                    || ChirpZAxis::new(strengths[..50].to_vec(), 1e-3, strengths[..301].to_vec());
                let source = |lines: Range<usize>, sink: &mut dyn FnMut(&[Complex64])| {
                    lines.for_each(|i| sink(&modes[i..]))
                };
                let mut refined = vec![Complex64::ZERO; 301 * 301];
                ChirpZ::within(1e-9, axis(), axis())
                    .execute(source, &mut refined, |_, _| ())
                    .unwrap();
                [
                    modes,
                    values,
                    refined,
                    options
                        .type3(&points, &frequencies)
                        .unwrap()
                        .execute(&strengths)
                        .unwrap(),
                ]
            })
    };
    let alone = run(1);
    assert!([2, 3, 7].into_iter().all(|threads| run(threads) == alone));
}
