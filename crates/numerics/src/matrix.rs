//! Small matrix products.

use crate::{MAX_LANES, Simd, Vector};

/// Rows that share each load of the right factor. With two vectors a row, that makes eight chains of multiply-adds.
const ROWS: usize = 4;

/// A matrix within a slice, whose rows are `stride` apart.
#[derive(Clone, Copy, Debug)]
pub struct Rows<T> {
    /// The numbers, from the first of the first row on.
    pub numbers: T,
    /// The distance between rows.
    pub stride: usize,
}

/// `out[i][j] += Σₖ left[k][i] · right[k][j]`, for `[i, j, k]` below `sizes`.
///
/// The size of `j` is a multiple of [`MAX_LANES`]. Each sum runs in the order of `k`, so its bits do not depend on
/// which other rows are computed with it.
#[inline(always)]
pub fn add_transposed_product<S: Simd>(
    simd: S,
    out: Rows<&mut [f64]>,
    left: Rows<&[f64]>,
    right: Rows<&[f64]>,
    sizes: [usize; 3],
) {
    let [rows, columns, depth] = sizes;
    debug_assert!(columns.is_multiple_of(MAX_LANES));
    let mut row = 0;
    while row < rows {
        let out = Rows { numbers: &mut out.numbers[row * out.stride..], stride: out.stride };
        let left = Rows { numbers: &left.numbers[row..], ..left };
        row += match (rows - row >= ROWS, S::LANES < MAX_LANES) {
            (true, true) => add_rows::<S, ROWS, 2>(simd, out, left, right, columns, depth),
            (true, false) => add_rows::<S, ROWS, 1>(simd, out, left, right, columns, depth),
            (false, _) => add_rows::<S, 1, 1>(simd, out, left, right, columns, depth),
        };
    }
}

/// Does `M` rows, `N` vectors at a time, and returns `M`.
#[inline(always)]
fn add_rows<S: Simd, const M: usize, const N: usize>(
    simd: S,
    out: Rows<&mut [f64]>,
    left: Rows<&[f64]>,
    right: Rows<&[f64]>,
    columns: usize,
    depth: usize,
) -> usize {
    for column in (0..columns).step_by(N * S::LANES) {
        let mut sums = [[simd.splat(0.0); N]; M];
        for k in 0..depth {
            let factors = &left.numbers[k * left.stride..][..M];
            let terms = &right.numbers[k * right.stride + column..][..N * S::LANES];
            for (sums, &factor) in sums.iter_mut().zip(factors) {
                for (v, sum) in sums.iter_mut().enumerate() {
                    *sum = simd.load(&terms[v * S::LANES..]).mul_add(simd.splat(factor), *sum);
                }
            }
        }
        for (row, sums) in sums.iter().enumerate() {
            let to = &mut out.numbers[row * out.stride + column..][..N * S::LANES];
            for (to, &sum) in to.chunks_exact_mut(S::LANES).zip(sums) {
                (simd.load(to) + sum).store(to);
            }
        }
    }
    M
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Isa, vectorize};

    #[test]
    fn the_product_matches_three_loops() {
        let numbers: Vec<f64> = (0..200).map(|index| f64::from(index * index % 17)).collect();
        let (left, right) = (Rows { numbers: &numbers[..], stride: 9 }, Rows { numbers: &numbers[3..], stride: 30 });
        for isa in Isa::available() {
            let mut out = vec![1.0; 7 * 25];
            vectorize!(isa, |simd| add_transposed_product(
                simd,
                Rows { numbers: &mut out, stride: 25 },
                left,
                right,
                [7, 24, 5]
            ));
            for (index, value) in out.into_iter().enumerate() {
                let (i, j) = (index / 25, index % 25);
                let sum: f64 = (0..5).map(|k| numbers[9 * k + i] * numbers[3 + 30 * k + j]).sum();
                assert_eq!(value, if j < 24 { 1.0 + sum } else { 1.0 });
            }
        }
    }
}
