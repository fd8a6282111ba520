//! The exponential-of-semicircle kernel `φ(z) = exp(β(√(1 − z²) − 1))`, as polynomials.
//!
//! The kernel spans `−1 ≤ z ≤ 1`, which is `width` cells. Its value at each of those cells is a
//! polynomial in the point's offset, called a *piece*. One over its Fourier transform `φ̂` is a
//! polynomial too.

use std::f64::consts::{FRAC_PI_2, PI};

use arago_numerics::{
    ChebyshevGrid, OutOfMemory, Simd, Vector, chebyshev_to_monomials, gauss_legendre,
    try_zeroed_vec,
};

/// The widest kernel, in cells.
pub(crate) const MAX_WIDTH: usize = 16;
/// Points whose kernel values are computed together, one in each lane.
pub(crate) const BATCH: usize = 32;
/// `β` over the value that puts the kernel's cutoff on the first alias. Over all widths and
/// oversamplings, the error at 0.97 is within about 2× of the best.
const SHAPE_FACTOR: f64 = 0.97;
/// Enough terms for a piece, or the correction, to reach rounding.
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

    /// The highest frequency that is wanted, in radians per cell.
    fn highest_frequency(self) -> f64 {
        PI / self.oversampling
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
        // At ω radians per unit of z, the transform goes about as exp √(β² − ω²).
        let beta = self.beta();
        let omega = FRAC_PI_2 * self.width as f64 / self.oversampling;
        (beta - (beta * beta - omega * omega).sqrt()).exp()
    }

    fn value(self, z: f64) -> f64 {
        // √(1 − z²) − 1, without the cancellation that β would magnify.
        (-self.beta() * z * z / (1.0 + (1.0 - z * z).max(0.0).sqrt())).exp()
    }

    /// For each cell of the lower half, the Chebyshev series of its piece. All have the same even
    /// number of terms.
    fn fit_pieces(self, grid: &ChebyshevGrid) -> Vec<Vec<f64>> {
        let width = self.width as f64;
        // The outermost piece ends in a square root, which no polynomial fits. It is as small as
        // the aliasing, so the series stop a little below that, or at rounding.
        let negligible = (0.1 * self.aliasing() / self.magnification().sqrt()).max(1e-16);
        let mut pieces = Vec::new();
        let mut terms = 2;
        for cell in 0..self.width.div_ceil(2) {
            let half_cells_from_middle = 2.0 * cell as f64 + 1.0 - width;
            let series = grid.fit(|offset| self.value((half_cells_from_middle + offset) / width));
            terms = terms.max(significant_terms(&series, negligible));
            pieces.push(series);
        }
        for series in &mut pieces {
            series.truncate(terms.next_multiple_of(2));
        }
        pieces
    }

    /// `φ̂` as a function of radians per cell: a cosine transform over half of the kernel.
    fn fourier_transform(self) -> impl Fn(f64) -> f64 {
        let width = self.width as f64;
        // A wider kernel is steeper and sees more of each cosine, so it takes more nodes.
        let rule = gauss_legendre(16 + 2 * self.width);
        let mut nodes = Vec::with_capacity(rule.len());
        for &(node, weight) in rule.iter() {
            // The substitution z = sin θ takes the square root out of the integrand.
            let theta = (node + 1.0) * PI / 4.0;
            let theta_weight = weight * PI / 4.0;
            let (z, slope) = theta.sin_cos();
            let cells = z * width / 2.0;
            nodes.push((cells, width * theta_weight * slope * self.value(z)));
        }
        move |frequency| {
            let term = |(cells, weight): &(f64, f64)| weight * (frequency * cells).cos();
            nodes.iter().map(term).sum()
        }
    }

    /// The Chebyshev series of `1/φ̂`. That is even, so its variable is `2(k/highest)² − 1`.
    fn fit_correction(self, grid: &ChebyshevGrid) -> Vec<f64> {
        let transform = self.fourier_transform();
        let highest = self.highest_frequency();
        let mut series = grid.fit(|u| transform(highest * (0.5 + 0.5 * u).sqrt()).recip());
        // Relative to the least correction, stop far below the aliasing, or at rounding.
        let negligible = (0.01 * self.aliasing()).max(2e-16) / transform(0.0);
        series.truncate(significant_terms(&series, negligible).max(1));
        series
    }
}

/// The coefficients of `s²ⁿ` and of `s²ⁿ⁺¹` in a piece.
#[derive(Clone, Copy, Debug)]
struct TermPair {
    even: f64,
    odd: f64,
}

#[derive(Debug)]
pub(crate) struct Kernel {
    pub width: usize,
    /// The piece of each cell of the lower half, highest powers first. The upper half is the mirror
    /// image, which only flips the sign of the odd part.
    pieces: Vec<TermPair>,
    pairs_per_piece: usize,
    /// `1/φ̂` in powers of `2(k/highest_frequency)² − 1`, highest power first.
    correction: Vec<f64>,
    highest_frequency: f64,
}

impl Kernel {
    pub fn new(shape: KernelShape) -> Self {
        let grid = ChebyshevGrid::new(TERMS);
        let all_series = shape.fit_pieces(&grid);
        let mut pieces = Vec::new();
        for series in &all_series {
            let powers = chebyshev_to_monomials(series);
            let (pairs, _) = powers.as_chunks();
            for &[even, odd] in pairs.iter().rev() {
                pieces.push(TermPair { even, odd });
            }
        }
        let mut correction = chebyshev_to_monomials(&shape.fit_correction(&grid));
        correction.reverse();
        Self {
            width: shape.width,
            pairs_per_piece: pieces.len() / all_series.len(),
            pieces,
            correction,
            highest_frequency: shape.highest_frequency(),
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
            // Horner's rule in the square of the offset, for the even and the odd part.
            let mut even = [simd.splat(piece[0].even); VECTORS];
            let mut odd = [simd.splat(piece[0].odd); VECTORS];
            for pair in &piece[1..] {
                for v in 0..VECTORS {
                    even[v] = even[v].mul_add(squares[v], simd.splat(pair.even));
                    odd[v] = odd[v].mul_add(squares[v], simd.splat(pair.odd));
                }
            }
            for v in 0..VECTORS {
                let point = start + v * S::LANES;
                let odd = odd[v] * simd.load(&offsets[point..]);
                (even[v] + odd).store(&mut values[cell][point..]);
                (even[v] - odd).store(&mut values[self.width - 1 - cell][point..]);
            }
        }
    }

    /// `1/φ̂` at each of `count` frequencies, in radians per cell.
    pub fn corrections(
        &self,
        count: usize,
        frequency: impl Fn(usize) -> f64,
    ) -> Result<Vec<f64>, OutOfMemory> {
        let mut corrections = try_zeroed_vec(count)?;
        for (number, out) in corrections.chunks_mut(BATCH).enumerate() {
            let frequencies = std::array::from_fn(|slot| frequency(number * BATCH + slot));
            let mut factors = [1.0; BATCH];
            self.correct(&frequencies, &mut factors);
            out.copy_from_slice(&factors[..out.len()]);
        }
        Ok(corrections)
    }

    /// Multiplies each of `factors` by `1/φ̂` at its frequency, in radians per cell.
    #[inline(always)]
    pub fn correct(&self, frequencies: &[f64; BATCH], factors: &mut [f64; BATCH]) {
        let scale = 2.0 / (self.highest_frequency * self.highest_frequency);
        let mut variables = *frequencies;
        for variable in &mut variables {
            *variable = *variable * *variable * scale - 1.0;
        }
        let mut sums = [0.0; BATCH];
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
