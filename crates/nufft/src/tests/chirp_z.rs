//! The chirp-z transform against direct summation.

use std::ops::Range;

use arago_numerics::Isa;
use proptest::prelude::*;

use super::support::*;
use crate::{Cancellation, ChirpZ, ChirpZAxis, ChirpZSizes, Complex64};

proptest! {
    #![proptest_config(proptest_config())]

    #[test]
    fn chirp_z_matches_direct_summation(
        sizes in [1..40usize, 1..40, 1..40, 1..40],
        steps in [any_step(), any_step()],
        seed: u8,
    ) {
        check_chirp_z(0.0, sizes, steps, seed);
    }

    #[test]
    fn chirp_z_keeps_its_tolerance_on_rows_that_lie_close(
        sizes in [1..20usize, 30..70, 1..60, 3000..4000],
        turns in -1.0..1.0f64,
        digits in 1.0..14.0f64,
        seed: u8,
    ) {
        let plan = check_chirp_z(10f64.powf(-digits), sizes, [0.3, turns / sizes[3] as f64], seed);
        assert!(format!("{plan:?}").contains("refinement: Some"));
    }

    #[test]
    fn chirp_z_keeps_its_tolerance_on_columns_that_lie_close(
        sizes in [30..70usize, 8000..9000, 1..20, 3..12],
        turns in -1.0..1.0f64,
        digits in 1.0..14.0f64,
        seed: u8,
    ) {
        let plan = check_chirp_z(10f64.powf(-digits), sizes, [turns / sizes[1] as f64, 0.3], seed);
        assert!(format!("{plan:?}").contains("refinement: Some"));
    }
}

#[test]
fn chirp_z_keeps_its_tolerance_when_both_axes_are_interpolated() {
    for digits in [2, 5, 9, 13] {
        let sizes = [40 + digits, 900 + digits, 50 - digits, 410 - digits];
        let plan = check_chirp_z(0.1f64.powi(digits as i32), sizes, [1.1e-3, -1.7e-3], 3);
        assert_eq!(format!("{plan:?}").matches("refinement: Some").count(), 2);
    }
}

#[test]
fn interpolated_outputs_have_the_same_bits_on_any_number_of_threads() {
    let rng = &mut rng(4);
    let [before, after, line] = [40, 403, 40].map(|size| random_values(rng, size));
    let axis = ChirpZAxis::new(before, 2e-3, after);
    let plan = ChirpZ::within(1e-7, axis.clone(), axis);
    assert!(format!("{plan:?}").contains("refinement: Some"));
    let source = |lines: Range<usize>, sink: &mut dyn FnMut(&[Complex64])| {
        lines.for_each(|_| sink(&line));
    };
    let on_threads = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let mut out = vec![Complex64::ZERO; 403 * 403];
        let execute = || plan.execute(source, &mut out, |_, _| ());
        pool.build().unwrap().install(execute).unwrap();
        out
    };
    let alone = on_threads(1);
    for threads in [2, 3, 8] {
        assert!(on_threads(threads) == alone, "{threads} threads");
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

/// The entry `T[k][j]` of a [`ChirpZAxis`].
fn entry(before: &[Complex64], step: f64, after: &[Complex64], k: usize, j: usize) -> Complex64 {
    let product = (k as f64 - (after.len() / 2) as f64) * (j as f64 - (before.len() / 2) as f64);
    after[k] * before[j] * arago_numerics::cis(step * product)
}

/// The sizes are the inputs and outputs of x, and then those of y. Returns the portable plan.
fn check_chirp_z(tolerance: f64, sizes: [usize; 4], steps: [f64; 2], seed: u8) -> ChirpZ {
    let rng = &mut rng(seed);
    let [lines, columns, line_len, rows] = sizes;
    let [step_x, step_y] = steps;
    let [before_x, after_x, before_y, after_y] = sizes.map(|size| random_values(rng, size));
    let mut input: Vec<_> = (0..lines).map(|_| random_values(rng, line_len)).collect();
    // The outermost input has the largest error, so let it dominate.
    input[0][0] *= 1e6;

    let source = |lines: Range<usize>, sink: &mut dyn FnMut(&[Complex64])| {
        for line in &input[lines] {
            sink(line);
        }
    };
    let mark = |row: usize| row as f64 / rows as f64;
    let finish = |row: usize, values: &mut [Complex64]| values[0] *= mark(row);
    // The output, and the sum of the sizes of its terms.
    let sum_directly = |row: usize, column: usize| {
        let mut sum = Complex64::ZERO;
        let mut size = 0.0;
        for (i, line) in input.iter().enumerate().rev() {
            for (j, value) in line.iter().enumerate().rev() {
                let of_x = entry(&before_x, step_x, &after_x, column, i);
                let of_y = entry(&before_y, step_y, &after_y, row, j);
                let term = of_x * of_y * value;
                sum += term;
                size += term.norm();
            }
        }
        if column == 0 {
            sum *= mark(row);
        }
        (sum, size)
    };

    let mut plans = Vec::new();
    for isa in Isa::available() {
        let x = ChirpZAxis::new(before_x.clone(), step_x, after_x.clone());
        let y = ChirpZAxis::new(before_y.clone(), step_y, after_y.clone());
        let plan = ChirpZ::on(isa, tolerance, x, y, &Cancellation::new());
        let mut out = vec![Complex64::ZERO; columns * rows];
        plan.execute(source, &mut out, finish).unwrap();
        let sample = (0..out.len()).step_by(out.len() / 40 + 1);
        for index in sample.chain([out.len() - 1]) {
            let (exact, size) = sum_directly(index / columns, index % columns);
            // The phases reach 800 turns, and their rounding is the reference's.
            assert!(
                (out[index] - exact).norm() <= (tolerance + 5e-13) * size,
                "{isa:?}: output {index}"
            );
        }
        plans.push(plan);
    }
    plans.remove(0)
}

#[test]
fn a_step_of_one_over_a_quick_length_takes_one_fft() {
    let period = ChirpZSizes::new(100, 1.0 / 123.4, 90)
        .quick_period()
        .unwrap();
    assert!((123.4..140.0).contains(&period));
    let plan = check_chirp_z(0.0, [100, 90, 30, 20], [-period.recip(), 1.0 / 123.4], 1);
    let ways = format!("{plan:?}");
    assert!(
        ways.contains("100 to 90 by one FFT") && ways.contains("30 to 20 by two FFTs"),
        "{ways}"
    );
    assert_eq!(ChirpZSizes::new(100, 1e-4, 90).quick_period(), None);
}
