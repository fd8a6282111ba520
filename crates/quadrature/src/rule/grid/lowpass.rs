//! The low-pass filter of the grid rule, as a polynomial on each cell.
//!
//! `φ(t) = sinc(πt)·exp(β(√(1 − z²) − 1))`, with `z = 2t/width`. It interpolates samples on the
//! integers to about `exp(−β)`, for frequencies up to `1/2 − β/(π·width)` cycles per cell.
//!
//! A boundary node needs `φ` at all the grid nodes around it. Those are whole cells apart, so they
//! share one *offset* `s`, which runs from −1 to 1 across a cell. With a polynomial in `s` for each
//! cell, all the values come from one run of Horner's rule, a cell in each lane.

use std::f64::consts::PI;

use arago_numerics::{
    ChebyshevGrid, MAX_LANES, Rows, Simd, Strided, Vector, chebyshev_to_monomials,
};

/// The most terms of a cell's polynomial. Half a cycle per cell reaches rounding in 17.
pub(super) const MAX_TERMS: usize = 20;
/// The most cells that a table may span.
pub(super) const MAX_CELLS: usize = 128;
/// A term is dropped if it is below this share of the filter's own error.
const NEGLIGIBLE_SHARE: f64 = 0.05;
/// The terms of a fit are noise below this.
const ROUNDING: f64 = 1e-16;
/// The offsets that are evaluated together, and share each load.
pub(super) const SIDE_BY_SIDE: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Lowpass {
    /// One more than the filter's width, since the rise is a cell wider. It is a multiple of every
    /// lane count.
    pub cells: usize,
    /// The number of powers of `s`.
    pub terms: usize,
    filter: Vec<f64>,
    rise: Vec<f64>,
}

impl Lowpass {
    pub fn new(cells: usize, beta: f64) -> Self {
        debug_assert!(cells.is_multiple_of(MAX_LANES) && cells <= MAX_CELLS);
        let width = (cells - 1) as f64;
        // The rise is an integral, which takes one power more than the filter.
        let grid = ChebyshevGrid::new(MAX_TERMS - 1);
        let fit_cell = |cell: usize| {
            grid.fit(|s| windowed_sinc(cell as f64 + (1.0 + s - width) / 2.0, width, beta))
        };
        let all_series: Vec<Vec<f64>> = (0..cells - 1).map(fit_cell).collect();
        let terms = (terms_that_matter(&all_series, beta) + 1).next_multiple_of(2);

        let mut filter = vec![0.0; terms * cells];
        let mut rise = vec![0.0; terms * cells];
        let mut total = 0.0;
        for (cell, series) in all_series.iter().enumerate() {
            let polynomial = chebyshev_to_monomials(&series[..terms - 1]);
            for (power, coefficient) in polynomial.into_iter().enumerate() {
                filter[power * cells + cell] = coefficient;
                // With dt = ds/2, this term's antiderivative is at_end·s^(power + 1).
                let at_end = coefficient / (2.0 * (power + 1) as f64);
                let at_start = if power % 2 == 0 { -at_end } else { at_end };
                // The integral from −1 to s belongs to the rise of this cell.
                rise[(power + 1) * cells + cell] += at_end;
                rise[cell] -= at_start;
                // The integral from s to 1 belongs to the next.
                rise[(power + 1) * cells + cell + 1] -= at_end;
                rise[cell + 1] += at_end;
                total += at_end - at_start;
            }
        }
        // The rises then add up to one, whatever the offset.
        for coefficient in filter.iter_mut().chain(&mut rise) {
            *coefficient /= total;
        }
        Self {
            cells,
            terms,
            filter,
            rise,
        }
    }

    /// As `[power][cell]`: `φ(cell + (1 + s − width)/2)` in powers of `s`.
    #[inline(always)]
    pub fn filter(&self) -> Rows<&[f64]> {
        Rows {
            numbers: &self.filter,
            stride: self.cells,
        }
    }

    /// Likewise, the integral of `φ` over the unit interval that ends there.
    #[inline(always)]
    pub fn rise(&self) -> Rows<&[f64]> {
        Rows {
            numbers: &self.rise,
            stride: self.cells,
        }
    }
}

/// Where to evaluate the polynomials of all cells, and what to do with their values.
#[derive(Clone, Copy, Default)]
pub(super) struct Evaluation {
    pub offset: f64,
    /// Multiplies the values.
    pub factor: f64,
    /// The index at which the value of the first cell is stored.
    pub first: usize,
}

/// Stores the values of the filter's or the rise's `polynomials` in `out`, for each of `points`.
#[inline(always)]
pub(super) fn evaluate<S: Simd>(
    simd: S,
    polynomials: Rows<&[f64]>,
    points: [Evaluation; SIDE_BY_SIDE],
    out: &mut [f64],
) {
    let cells = polynomials.stride;
    let terms = polynomials.numbers.len() / cells;
    // A block of cells is two vectors wide, or one where two might not divide the cells.
    let vectors = (MAX_LANES / S::LANES).min(2);
    let width = vectors * S::LANES;
    for block in 0..cells / width {
        let cell = block * width;
        let coefficients = Strided::new(&polynomials.numbers[cell..], [terms, width], cells);
        let mut sums = [[simd.splat(0.0); 2]; SIDE_BY_SIDE];
        for power in (0..terms).rev() {
            for (sums, point) in sums.iter_mut().zip(&points) {
                for (v, sum) in sums[..vectors].iter_mut().enumerate() {
                    let coefficient = simd.load(&coefficients.line(power)[v * S::LANES..]);
                    *sum = sum.mul_add(simd.splat(point.offset), coefficient);
                }
            }
        }
        for (sums, point) in sums.iter().zip(&points) {
            let values = &mut out[point.first + cell..][..width];
            for (to, &sum) in values.chunks_exact_mut(S::LANES).zip(sums) {
                (sum * simd.splat(point.factor)).store(to);
            }
        }
    }
}

/// `φ(t)`.
fn windowed_sinc(t: f64, width: f64, beta: f64) -> f64 {
    // The sine of a small argument keeps its digits far from the middle.
    let sign = if t.round() % 2.0 == 0.0 { 1.0 } else { -1.0 };
    let sine = (PI * (t - t.round())).sin() * sign;
    let sinc = if t == 0.0 { 1.0 } else { sine / (PI * t) };
    // β(√(1 − z²) − 1), without the cancellation that β would magnify.
    let z = 2.0 * t / width;
    let exponent = -beta * z * z / (1.0 + (1.0 - z * z).sqrt());
    sinc * exponent.exp()
}

/// How many Chebyshev terms the most demanding cell needs.
fn terms_that_matter(all_series: &[Vec<f64>], beta: f64) -> usize {
    let negligible = (NEGLIGIBLE_SHARE * (-beta).exp()).max(ROUNDING);
    let mut terms = 1;
    for series in all_series {
        if let Some(last) = series.iter().rposition(|term| term.abs() > negligible) {
            terms = terms.max(last + 1);
        }
    }
    terms
}
