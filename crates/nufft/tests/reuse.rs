//! A plan that is used again and again. This test has a process to itself, since it reads the
//! process's memory.

use arago_nufft::{Complex64, Nufft};

/// The resident size in pages, where the system tells it.
fn resident_pages() -> Option<usize> {
    let sizes = std::fs::read_to_string("/proc/self/statm").ok()?;
    sizes.split(' ').nth(1)?.parse().ok()
}

#[test]
fn one_plan_serves_a_thousand_calls_from_several_threads() {
    let points: Vec<[f64; 2]> = (0..2000)
        .map(f64::from)
        .map(|j| [j.sin() * 3.0, (j * j).cos() * 3.0])
        .collect();
    let strengths: Vec<Complex64> = points
        .iter()
        .map(|&[re, im]| Complex64::new(re, im))
        .collect();
    let plan = Nufft::new(1e-9).type1(&points, [64, 64]).unwrap();
    let first = plan.execute(&strengths).unwrap();
    let use_from_four_threads = |calls: usize| {
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| {
                    for _ in 0..calls / 4 {
                        assert!(plan.execute(&strengths).unwrap() == first);
                    }
                });
            }
        });
    };
    use_from_four_threads(200);
    let warm = resident_pages();
    use_from_four_threads(1000);
    // Keeping even the result of each call would add 16,000 pages.
    assert!(resident_pages() <= warm.map(|pages| pages + 4000));
}
