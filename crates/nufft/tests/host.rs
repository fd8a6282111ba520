//! What a host relies on: a transform stops when it is cancelled, and survives a refusal of memory.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use arago_nufft::{Cancellation, ChirpZ, ChirpZAxis, Complex64, Error, Nufft, Points};

/// A square of complex numbers with this side takes 2⁴⁸ bytes, which no machine maps.
const VAST: usize = 1 << 22;

type Sink<'a> = &'a mut dyn FnMut(&[Complex64]);

/// Points all over the square of half-width `radius`.
fn scattered(count: u32, radius: f64) -> Vec<[f64; 2]> {
    let point = |j: f64| [radius * j.sin(), radius * (j * j).cos()];
    (0..count).map(f64::from).map(point).collect()
}

fn ones(count: usize) -> Vec<Complex64> {
    vec![Complex64::ONE; count]
}

/// On one thread, no other work is under way when a callback raises the flag.
fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    pool.unwrap().install(work)
}

/// Lines of ones, of up to 1000 values.
fn lines_of_ones(lines: Range<usize>, sink: Sink) {
    for _ in lines {
        sink(&[Complex64::ONE; 1000]);
    }
}

#[test]
fn a_flag_that_stays_down_changes_no_bit() {
    let points = scattered(5000, 3.0);
    let strengths = ones(points.len());
    let plain = Nufft::new(1e-9);
    let cancellable = plain.cancellable(&Cancellation::new());
    let expected = plain.type1(&points, [40, 30]).unwrap().execute(&strengths);
    let plan = cancellable.type1(&points, [40, 30]).unwrap();
    assert_eq!(plan.execute(&strengths).unwrap(), expected.unwrap());
}

#[test]
fn a_raised_flag_stops_planning_and_the_plans_that_exist() {
    // Type 3 sums the few points directly, and the many by way of a grid.
    for count in [0, 3, 5000] {
        let cancellation = Cancellation::new();
        let nufft = Nufft::new(1e-6).cancellable(&cancellation);
        let points = scattered(count, 3.0);
        let measured = Points::new(&points).unwrap();
        let type1 = nufft.type1(&points, [8, 8]).unwrap();
        let type2 = nufft.type2(&points, [8, 8]).unwrap();
        let type3 = nufft.type3(&points, &points).unwrap();
        cancellation.cancel();

        let errors = [
            type1.execute(&ones(points.len())).err(),
            type2.execute(&ones(64)).err(),
            type3.execute(&ones(points.len())).err(),
            Points::cancellable(&points, &cancellation).err(),
            nufft.type1(&points, [8, 8]).err(),
            nufft.type2(&points, [8, 8]).err(),
            nufft.type3(&points, &points).err(),
            nufft
                .type1_scaled(measured.clone(), [0.0; 2], [1.0; 2], [8, 8])
                .err(),
            nufft
                .type2_scaled(measured, [0.0; 2], [1.0; 2], [8, 8])
                .err(),
        ];
        assert_eq!(errors, [const { Some(Error::Cancelled) }; 9]);
    }
}

#[test]
fn a_chirp_z_that_was_cancelled_in_planning_reads_no_line() {
    let cancellation = Cancellation::new();
    cancellation.cancel();
    let axis = ChirpZAxis::new(ones(5), 0.01, ones(4));
    let plan = ChirpZ::cancellable(0.0, axis.clone(), axis, &cancellation);
    let source = |_: Range<usize>, _: Sink| panic!("a line was asked for");
    let result = plan.execute(source, &mut ones(16), |_, _| ());
    assert_eq!(result, Err(Error::Cancelled));
}

#[test]
fn a_source_that_stops_short_gives_no_result() {
    for is_chirp_z in [false, true] {
        let cancellation = Cancellation::new();
        let calls = AtomicUsize::new(0);
        let source = |lines: Range<usize>, sink: Sink| {
            calls.fetch_add(1, Relaxed);
            lines_of_ones(lines.start..lines.start + 1, sink);
            cancellation.cancel();
        };
        let finish = |_: usize, _: &mut [Complex64]| panic!("a partial result was handed on");
        let mut out = ones(100);
        let result = on_one_thread(|| {
            if is_chirp_z {
                let axis = ChirpZAxis::new(ones(200), 0.01, ones(10));
                let plan = ChirpZ::cancellable(0.0, axis.clone(), axis, &cancellation);
                plan.execute(source, &mut out, finish)
            } else {
                let nufft = Nufft::new(1e-6).cancellable(&cancellation);
                let plan = nufft.type2(scattered(100, 3.0), [200, 200])?;
                plan.execute_from(source, &mut out, finish)
            }
        });
        assert_eq!(result, Err(Error::Cancelled));
        assert_eq!(calls.into_inner(), 1);
    }
}

#[test]
fn a_type_2_finishes_nothing_more_once_it_is_cancelled() {
    // The points are sorted for the large grid only.
    for side in [20, 600] {
        let cancellation = Cancellation::new();
        let nufft = Nufft::new(1e-3).cancellable(&cancellation);
        let plan = nufft.type2(scattered(100_000, 3.0), [side; 2]).unwrap();
        let runs = AtomicUsize::new(0);
        let finish = |_: usize, _: &mut [Complex64]| {
            runs.fetch_add(1, Relaxed);
            cancellation.cancel();
        };
        let result = on_one_thread(|| plan.execute_from(lines_of_ones, &mut ones(100_000), finish));
        assert_eq!(result, Err(Error::Cancelled));
        assert_eq!(runs.into_inner(), 1);
    }
}

#[test]
fn a_chirp_z_stops_within_four_rows() {
    // With a tolerance, the rows are interpolated between fewer.
    for tolerance in [0.0, 1e-6] {
        let cancellation = Cancellation::new();
        let x = ChirpZAxis::new(ones(20), 0.01, ones(50));
        let y = ChirpZAxis::new(ones(20), 1e-4, ones(4000));
        let plan = ChirpZ::cancellable(tolerance, x, y, &cancellation);
        assert_eq!(
            format!("{plan:?}").contains("refinement: Some"),
            tolerance > 0.0
        );
        let rows = AtomicUsize::new(0);
        let finish = |_: usize, _: &mut [Complex64]| {
            rows.fetch_add(1, Relaxed);
            cancellation.cancel();
        };
        let result = on_one_thread(|| plan.execute(lines_of_ones, &mut ones(50 * 4000), finish));
        assert_eq!(result, Err(Error::Cancelled));
        assert!(rows.into_inner() <= 4);
    }
}

#[test]
fn an_array_that_no_machine_maps_is_an_error() {
    let nufft = Nufft::new(1e-1).memory_limit(u64::MAX);
    let corners = [[-3.0, -3.0], [3.0, 3.0]];
    let type1 = || nufft.type1(&corners, [VAST; 2])?.execute(&ones(2));
    let type2 = || {
        let plan = nufft.type2(&corners, [VAST; 2])?;
        plan.execute_from(lines_of_ones, &mut ones(2), |_, _| ())
    };
    // The input and the output are one line each, but the array between the passes is square.
    let chirp_z = || {
        let x = ChirpZAxis::new(ones(VAST), 0.25, ones(1));
        let y = ChirpZAxis::new(ones(1), 0.25, ones(VAST));
        ChirpZ::new(x, y).execute(lines_of_ones, &mut ones(VAST), |_, _| ())
    };
    let square_bytes = 16.0 * (VAST as f64).powi(2);
    for error in [type1().err(), type2().err(), chirp_z().err()] {
        let Some(Error::OutOfMemory { bytes, .. }) = error else {
            panic!("{error:?}");
        };
        assert!((square_bytes..4.0 * square_bytes).contains(&bytes));
    }
}
