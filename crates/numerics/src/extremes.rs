//! The range of many points.

use crate::MAX_LANES;

/// The least and the greatest coordinate along each axis, or `None` if one is not finite. `D` divides 8.
pub fn extremes<const D: usize>(points: &[[f64; D]]) -> Option<[[f64; 2]; D]> {
    // Independent lanes, which the compiler turns into vectors. Zero times a number is NaN unless that is finite.
    let (mut low, mut high, mut zeros) = (
        [f64::MAX; MAX_LANES],
        [f64::MIN; MAX_LANES],
        [0.0; MAX_LANES],
    );
    let mut take = |lane: usize, number: f64| {
        low[lane] = if number < low[lane] {
            number
        } else {
            low[lane]
        };
        high[lane] = if number > high[lane] {
            number
        } else {
            high[lane]
        };
        zeros[lane] += 0.0 * number;
    };
    let (chunks, rest) = points.as_flattened().as_chunks::<MAX_LANES>();
    chunks
        .iter()
        .for_each(|chunk| (0..MAX_LANES).for_each(|lane| take(lane, chunk[lane])));
    rest.iter()
        .enumerate()
        .for_each(|(lane, &number)| take(lane, number));
    let of_axis = |axis| {
        (axis..MAX_LANES)
            .step_by(D)
            .fold([f64::MAX, f64::MIN], |[a, b], lane| {
                [a.min(low[lane]), b.max(high[lane])]
            })
    };
    (zeros == [0.0; MAX_LANES]).then(|| std::array::from_fn(of_axis))
}
