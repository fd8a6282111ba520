//! The best kernel of a shape, by least squares.
//!
//! Let cell `j` lie `xⱼ` cells from the kernel's middle, and let a point have the offset `s`. The
//! kernel is exact at the frequency `ω` if its pieces `φⱼ` and its transform `φ̂` satisfy
//!
//! `Σⱼ φⱼ(s)·exp(iωxⱼ) = φ̂(ω)·exp(−iωs/2)`.
//!
//! That is linear in both, so both are fitted at once, over the band and over the offsets. The
//! pieces need not join up into a smooth curve. That freedom is worth two to three cells of width
//! over the exponential of a semicircle, and more the finer the grid is.
//!
//! The real part of the equation holds the pieces' even terms in `s`, and the imaginary part their
//! odd terms. The Chebyshev series of the wave in `s` has Bessel functions for coefficients. So
//! each term is a small problem of its own, and only `φ̂` ties them together.

use std::f64::consts::PI;

use arago_numerics::clenshaw;

use super::least_squares::LeastSquares;
use super::shape::KernelShape;

/// The frequencies at which the equation is fitted: over twice the most unknowns of a term.
const FREQUENCIES: usize = 18;
/// `φ̂` is the rough transform times a polynomial in `ω²`. Past this degree and half the width, the
/// error stops falling.
const EXTRA_DEGREE: usize = 2;
/// The penalty on that polynomial's coefficients, which keeps them from fitting rounding errors.
/// It grows with the degree, though not as fast as true coefficients fall.
const RIDGE: f64 = 1e-15;
const RIDGE_GROWTH: f64 = 6.0;
/// Terms of a Bessel function's power series: enough for rounding at the highest frequency.
const BESSEL_TERMS: usize = 12;

/// The pieces of a kernel, and its transform.
pub(super) struct KernelFit {
    shape: KernelShape,
    /// For each cell of the lower half, the Chebyshev series of its piece.
    pub pieces: Vec<Vec<f64>>,
    /// The Chebyshev series of `φ̂` over the rough transform, in the band's variable.
    adjustment: Vec<f64>,
}

impl KernelFit {
    pub fn new(shape: KernelShape) -> Self {
        let samples = Samples::new(shape);
        let bases = [samples.cosines(), samples.sines()];
        let waves: Vec<_> = (0..shape.terms()).map(|term| samples.wave(term)).collect();
        let adjustment = samples.best_adjustment(&bases, &waves);

        let factor_at = |&variable: &f64| clenshaw(&adjustment, variable).0;
        let factors: Vec<f64> = samples.variables.iter().map(factor_at).collect();
        let mut pieces = vec![vec![0.0; waves.len()]; shape.width.div_ceil(2)];
        for (term, wave) in waves.iter().enumerate() {
            // A middle cell has no sine, and its odd terms stay zero.
            let coefficients = bases[term % 2].solve(product(wave, &factors));
            for (piece, coefficient) in pieces.iter_mut().zip(coefficients) {
                piece[term] = coefficient;
            }
        }
        Self {
            shape,
            pieces,
            adjustment,
        }
    }

    /// `φ̂` as a function of the *band's variable*, `2(ω/highest)² − 1`.
    pub fn transform(&self, variable: f64) -> f64 {
        let rough = self.shape.rough_transform(frequency(self.shape, variable));
        rough * clenshaw(&self.adjustment, variable).0
    }
}

/// The frequencies of the fit. They are Chebyshev points, which makes the least squares nearly
/// minimise the largest error.
struct Samples {
    shape: KernelShape,
    variables: Vec<f64>,
    frequencies: Vec<f64>,
    /// Each equation is divided by the rough transform, so that its error is a relative one.
    weights: Vec<f64>,
}

impl Samples {
    fn new(shape: KernelShape) -> Self {
        let mut samples = Self {
            shape,
            variables: Vec::new(),
            frequencies: Vec::new(),
            weights: Vec::new(),
        };
        for index in 0..FREQUENCIES {
            let variable = (PI * (index as f64 + 0.5) / FREQUENCIES as f64).cos();
            let frequency = frequency(shape, variable);
            samples.variables.push(variable);
            samples.frequencies.push(frequency);
            samples
                .weights
                .push(shape.rough_transform(frequency).recip());
        }
        samples
    }

    /// What the even part of each piece adds to the equations.
    fn cosines(&self) -> LeastSquares {
        let cells = 0..self.shape.width.div_ceil(2);
        LeastSquares::new(cells.map(|cell| self.column(cell, f64::cos)))
    }

    /// The same for the odd part.
    fn sines(&self) -> LeastSquares {
        let cells = 0..self.shape.width / 2;
        LeastSquares::new(cells.map(|cell| self.column(cell, f64::sin)))
    }

    fn column(&self, cell: usize, wave: fn(f64) -> f64) -> Vec<f64> {
        let distance = (self.shape.width - 1) as f64 / 2.0 - cell as f64;
        // Every cell but a middle one has a mirror image.
        let cells = if distance == 0.0 { 1.0 } else { 2.0 };
        let entry = |(frequency, weight): (&f64, &f64)| cells * wave(frequency * distance) * weight;
        let samples = self.frequencies.iter().zip(&self.weights);
        samples.map(entry).collect()
    }

    /// The coefficient of `T_term(s)` in `cos(ωs/2)` or `sin(ωs/2)`, at each frequency.
    fn wave(&self, term: usize) -> Vec<f64> {
        let size = if term == 0 { 1.0 } else { 2.0 };
        let sign = if term % 4 < 2 { 1.0 } else { -1.0 };
        let coefficient = |frequency: &f64| sign * size * bessel(term, frequency / 2.0);
        self.frequencies.iter().map(coefficient).collect()
    }

    /// The series, starting with 1, whose product with the `waves` the `bases` fit best.
    fn best_adjustment(&self, bases: &[LeastSquares; 2], waves: &[Vec<f64>]) -> Vec<f64> {
        let highest_degree = self.shape.width / 2 + EXTRA_DEGREE;
        // What the bases leave over if the adjustment is one Chebyshev polynomial.
        let misfit = |degree: usize| {
            let polynomial = chebyshev_at_samples(degree);
            let mut misfit = Vec::new();
            for (term, wave) in waves.iter().enumerate() {
                misfit.extend(bases[term % 2].residual(product(wave, &polynomial)));
            }
            let ridge = RIDGE * RIDGE_GROWTH.powi(degree as i32);
            let penalty = |row: usize| if row == degree { ridge } else { 0.0 };
            misfit.extend((1..=highest_degree).map(penalty));
            misfit
        };
        let higher_terms = LeastSquares::new((1..=highest_degree).map(misfit));
        let mut series = vec![1.0];
        series.extend(higher_terms.solve(misfit(0)).iter().map(|term| -term));
        series
    }
}

/// The frequency at a value of the band's variable, in radians per cell.
fn frequency(shape: KernelShape, variable: f64) -> f64 {
    shape.highest_frequency() * (0.5 + 0.5 * variable).sqrt()
}

/// `T_degree` at each sample.
fn chebyshev_at_samples(degree: usize) -> Vec<f64> {
    let step = PI * degree as f64 / FREQUENCIES as f64;
    let value = |index: usize| (step * (index as f64 + 0.5)).cos();
    (0..FREQUENCIES).map(value).collect()
}

fn product(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a * b).collect()
}

/// `J_order(x)`, for `x` up to about 1.3.
fn bessel(order: usize, x: f64) -> f64 {
    let half = x / 2.0;
    let mut sum = 1.0;
    for k in (1..BESSEL_TERMS).rev() {
        sum = 1.0 - sum * (half * half / (k * (k + order)) as f64);
    }
    (1..=order).fold(sum, |sum, k| sum * (half / k as f64))
}
