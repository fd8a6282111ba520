//! The exponential-of-semicircle kernel `φ(z) = exp(β(√(1 − z²) − 1))`, as polynomials.

use std::f64::consts::{FRAC_PI_2, PI};

use arago_numerics::{ChebyshevGrid, Simd, Vector, chebyshev_to_monomials, gauss_legendre};

pub(crate) const MAX_WIDTH: usize = 16;
/// Points whose kernel values are computed together, one in each lane.
pub(crate) const BATCH: usize = 32;
/// `β` over the value that puts the kernel's cutoff on the first alias. Over all widths and
/// oversamplings, the error at 0.97 is within about 2× of the best.
const SHAPE_FACTOR: f64 = 0.97;
/// Enough terms for a kernel piece, or the correction, to reach rounding.
const TERMS: usize = 24;

/// The two numbers that fix a kernel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct KernelShape {
    /// Cells covered.
    pub width: usize,
    /// The grid's Nyquist frequency over the highest that is wanted.
    pub oversampling: f64,
}

impl KernelShape {
    fn beta(self) -> f64 {
        SHAPE_FACTOR * PI * self.width as f64 * (1.0 - 0.5 / self.oversampling)
    }

    /// The error along one axis, at the worst offset and frequency. The factor in front is the
    /// envelope of errors measured in extended precision, for widths 2–16 and oversamplings 1.25–4.
    pub fn aliasing(self) -> f64 {
        let width = self.width as f64;
        let decay = PI * width * (1.0 - 1.0 / self.oversampling).sqrt();
        (13.0 + 1.6 * width) * self.oversampling.sqrt() * (-decay).exp()
    }

    /// `φ̂(0)/φ̂` at the highest frequency: how much the correction magnifies any error.
    pub fn magnification(self) -> f64 {
        let (beta, edge) = (
            self.beta(),
            FRAC_PI_2 * self.width as f64 / self.oversampling,
        );
        (beta - (beta * beta - edge * edge).sqrt()).exp()
    }

    fn value(self, z: f64) -> f64 {
        // √(1 − z²) − 1, without the cancellation that β would magnify.
        (-self.beta() * z * z / (1.0 + (1.0 - z * z).max(0.0).sqrt())).exp()
    }
}

#[derive(Debug)]
pub(crate) struct Kernel {
    pub width: usize,
    /// For each cell of the lower half, pairs of even and odd coefficients, highest first. The upper
    /// half is the mirror image, which only flips the sign of the odd part.
    pieces: Vec<[f64; 2]>,
    pairs_per_piece: usize,
    /// `1/φ̂` in powers of `2(k/highest)² − 1`, highest power first.
    correction: Vec<f64>,
    highest: f64,
}

impl Kernel {
    pub fn new(shape: KernelShape) -> Self {
        let (grid, width) = (ChebyshevGrid::new(TERMS), shape.width as f64);
        let series: Vec<Vec<f64>> = (0..shape.width.div_ceil(2))
            .map(|cell| grid.fit(|s| shape.value((2.0 * cell as f64 + 1.0 - width + s) / width)))
            .collect();
        // The outermost piece ends in a square root, which is as small as the aliasing and no polynomial fits.
        let negligible = (0.1 * shape.aliasing() / shape.magnification().sqrt()).max(1e-16);
        let terms = series
            .iter()
            .map(|piece| significant_terms(piece, negligible))
            .fold(2, usize::max);
        let terms = terms.next_multiple_of(2);
        let monomials = series
            .iter()
            .map(|piece| chebyshev_to_monomials(&piece[..terms]));
        let pieces = monomials.flat_map(|powers| {
            powers
                .as_chunks()
                .0
                .iter()
                .rev()
                .copied()
                .collect::<Vec<_>>()
        });

        // The substitution z = sin θ takes the square root out of the integrand.
        let nodes: Vec<(f64, f64)> = gauss_legendre(16 + 2 * shape.width)
            .iter()
            .map(|&(node, weight)| (((node + 1.0) * PI / 4.0).sin_cos(), weight * PI / 4.0))
            .map(|((z, slope), weight)| (z * width / 2.0, width * weight * slope * shape.value(z)))
            .collect();
        let highest = PI / shape.oversampling;
        let transform = |k: f64| {
            nodes
                .iter()
                .map(|(cells, weight)| weight * (k * cells).cos())
                .sum::<f64>()
        };
        let series = grid.fit(|u| transform(highest * (0.5 + 0.5 * u).sqrt()).recip());
        let kept = significant_terms(
            &series,
            (0.01 * shape.aliasing()).max(2e-16) / transform(0.0),
        );
        let correction = chebyshev_to_monomials(&series[..kept.max(1)])
            .into_iter()
            .rev()
            .collect();

        Self {
            width: shape.width,
            pieces: pieces.collect(),
            pairs_per_piece: terms / 2,
            correction,
            highest,
        }
    }

    /// Fills `values[cell][point]` for points at `offsets` in `[−1, 1]`.
    #[inline(always)]
    pub fn evaluate<S: Simd>(&self, simd: S, offsets: &[f64; BATCH], values: &mut [[f64; BATCH]]) {
        // Four vectors at once make eight chains of multiply-adds, which hides their latency.
        const VECTORS: usize = 4;
        for start in (0..BATCH).step_by(VECTORS * S::LANES) {
            self.evaluate_from::<S, VECTORS>(simd, start, offsets, values);
        }
    }

    /// The same for `VECTORS` vectors of points, from point `start` on.
    #[inline(always)]
    pub fn evaluate_from<S: Simd, const VECTORS: usize>(
        &self,
        simd: S,
        start: usize,
        offsets: &[f64; BATCH],
        values: &mut [[f64; BATCH]],
    ) {
        let mut squares = [simd.splat(0.0); VECTORS];
        for (v, square) in squares.iter_mut().enumerate() {
            let offset = simd.load(&offsets[start + v * S::LANES..]);
            *square = offset * offset;
        }
        for (cell, piece) in self.pieces.chunks_exact(self.pairs_per_piece).enumerate() {
            let (mut even, mut odd) = (
                [simd.splat(piece[0][0]); VECTORS],
                [simd.splat(piece[0][1]); VECTORS],
            );
            for pair in &piece[1..] {
                for v in 0..VECTORS {
                    even[v] = even[v].mul_add(squares[v], simd.splat(pair[0]));
                    odd[v] = odd[v].mul_add(squares[v], simd.splat(pair[1]));
                }
            }
            for v in 0..VECTORS {
                let at = start + v * S::LANES;
                let odd = odd[v] * simd.load(&offsets[at..]);
                (even[v] + odd).store(&mut values[cell][at..]);
                (even[v] - odd).store(&mut values[self.width - 1 - cell][at..]);
            }
        }
    }

    /// `1/φ̂` at each of `count` frequencies, in radians per cell.
    pub fn corrections(&self, count: usize, frequency: impl Fn(usize) -> f64) -> Vec<f64> {
        let of_batch = |start: usize| {
            let mut factors = [1.0; BATCH];
            self.correct(
                &std::array::from_fn(|slot| frequency(start + slot)),
                &mut factors,
            );
            factors
        };
        (0..count)
            .step_by(BATCH)
            .flat_map(of_batch)
            .take(count)
            .collect()
    }

    /// Multiplies each of `factors` by `1/φ̂` at its frequency, in radians per cell.
    #[inline(always)]
    pub fn correct(&self, frequencies: &[f64; BATCH], factors: &mut [f64; BATCH]) {
        let (mut variables, mut sums) = (*frequencies, [0.0; BATCH]);
        let scale = 2.0 / (self.highest * self.highest);
        for variable in &mut variables {
            *variable = *variable * *variable * scale - 1.0;
        }
        for coefficient in &self.correction {
            for (sum, variable) in sums.iter_mut().zip(&variables) {
                *sum = *sum * variable + coefficient;
            }
        }
        for (factor, sum) in factors.iter_mut().zip(sums) {
            *factor *= sum;
        }
    }
}

/// The length of `series` without the tail of terms below `negligible`.
fn significant_terms(series: &[f64], negligible: f64) -> usize {
    series
        .iter()
        .rposition(|term| term.abs() > negligible)
        .map_or(0, |last| last + 1)
}
