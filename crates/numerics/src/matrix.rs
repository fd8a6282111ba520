//! Small matrix products.

use crate::simd::{MAX_LANES, Simd, Vector};
use crate::strided::{Strided, StridedMut};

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
/// The size of `j` is a multiple of [`MAX_LANES`]. Each sum runs in the order of `k`, so its bits
/// do not depend on which other rows are computed with it.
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
        let out = Rows {
            numbers: &mut out.numbers[row * out.stride..],
            stride: out.stride,
        };
        let left = Rows {
            numbers: &left.numbers[row..],
            ..left
        };
        // Six rows of two vectors fill the registers of AVX2.
        row += match rows - row {
            6.. => add_rows::<S, 6>(simd, out, left, right, columns, depth),
            4.. => add_rows::<S, 4>(simd, out, left, right, columns, depth),
            2.. => add_rows::<S, 2>(simd, out, left, right, columns, depth),
            _ => add_rows::<S, 1>(simd, out, left, right, columns, depth),
        };
    }
}

/// Does `M` rows, which share each load of the right factor, and returns `M`.
#[inline(always)]
fn add_rows<S: Simd, const M: usize>(
    simd: S,
    out: Rows<&mut [f64]>,
    left: Rows<&[f64]>,
    right: Rows<&[f64]>,
    columns: usize,
    depth: usize,
) -> usize {
    let left = Strided::new(left.numbers, [depth, M], left.stride);
    // A block of columns is two vectors wide, or one where two might not divide the columns.
    let vectors = (MAX_LANES / S::LANES).min(2);
    let width = vectors * S::LANES;
    for block in 0..columns / width {
        let column = block * width;
        let right = Strided::new(&right.numbers[column..], [depth, width], right.stride);
        let mut sums = [[simd.splat(0.0); 2]; M];
        for k in 0..depth {
            for (sums, &factor) in sums.iter_mut().zip(left.line(k)) {
                for (v, sum) in sums[..vectors].iter_mut().enumerate() {
                    let vector = simd.load(&right.line(k)[v * S::LANES..]);
                    *sum = vector.mul_add(simd.splat(factor), *sum);
                }
            }
        }
        let mut out = StridedMut::new(&mut out.numbers[column..], [M, width], out.stride);
        for (row, sums) in sums.iter().enumerate() {
            for (to, &sum) in out.line(row).chunks_exact_mut(S::LANES).zip(sums) {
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
        let numbers: Vec<f64> = (0..200)
            .map(|index| f64::from(index * index % 17))
            .collect();
        let left = Rows {
            numbers: &numbers[..],
            stride: 9,
        };
        let right = Rows {
            numbers: &numbers[3..],
            stride: 30,
        };
        let entry = |i: usize, j: usize| -> f64 {
            (0..5)
                .map(|k| numbers[9 * k + i] * numbers[3 + 30 * k + j])
                .sum()
        };
        for isa in Isa::available() {
            for rows in [9, 11] {
                let mut out = vec![1.0; rows * 25];
                let to = Rows {
                    numbers: &mut out[..],
                    stride: 25,
                };
                vectorize!(isa, |simd| {
                    add_transposed_product(simd, to, left, right, [rows, 24, 5])
                });
                for (i, row) in out.chunks(25).enumerate() {
                    for (j, &value) in row.iter().enumerate() {
                        assert_eq!(value, if j < 24 { 1.0 + entry(i, j) } else { 1.0 });
                    }
                }
            }
        }
    }
}
