//! Chebyshev series on `[−1, 1]`.

use std::f64::consts::PI;
use std::ops::{Add, Mul, Sub};

/// The `n` Chebyshev points `cos(π(j + ½)/n)`, ready to turn samples into coefficients.
///
/// ```
/// use arago_numerics::{ChebyshevGrid, clenshaw};
///
/// let series = ChebyshevGrid::new(16).fit(f64::sin);
/// let (value, slope) = clenshaw(&series, 0.5);
/// assert!((value - f64::sin(0.5)).abs() < 1e-14);
/// assert!((slope - f64::cos(0.5)).abs() < 1e-13);
/// ```
#[derive(Debug)]
pub struct ChebyshevGrid {
    points: Vec<f64>,
    /// Row `m` takes the samples to the coefficient of `Tₘ`.
    transform: Vec<f64>,
}

impl ChebyshevGrid {
    /// A grid for series of `n ≥ 1` terms.
    pub fn new(n: usize) -> Self {
        // cos(πk/2n) over one period. Sines of small angles, mirrored, keep the table symmetric to
        // the last bit.
        let cosine = |k: usize| {
            let steps_from_zero = k.abs_diff(2 * n) as f64 - n as f64;
            (PI * steps_from_zero / (2 * n) as f64).sin()
        };
        let cosines: Vec<f64> = (0..4 * n).map(cosine).collect();
        // Tₘ at point j.
        let polynomial = |m: usize, j: usize| cosines[m * (2 * j + 1) % (4 * n)];

        let mut transform = Vec::with_capacity(n * n);
        for m in 0..n {
            let weight = if m == 0 { 1.0 } else { 2.0 } / n as f64;
            transform.extend((0..n).map(|j| weight * polynomial(m, j)));
        }
        Self {
            points: (0..n).map(|j| polynomial(1, j)).collect(),
            transform,
        }
    }

    /// The points, descending.
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// The share of each point in the interpolant at `s`, by the barycentric formula.
    pub fn cardinal(&self, s: f64) -> Vec<f64> {
        let n = self.points.len();
        if let Some(hit) = self.points.iter().position(|&point| point == s) {
            return (0..n).map(|j| f64::from(j == hit)).collect();
        }
        // The barycentric weight of the point cos θ is ±sin θ, with alternating signs.
        let share = |(j, point): (usize, &f64)| {
            let sine = ((1.0 - point) * (1.0 + point)).sqrt();
            let signed_distance = if j % 2 == 0 { s - point } else { point - s };
            sine / signed_distance
        };
        let mut shares: Vec<f64> = self.points.iter().enumerate().map(share).collect();
        let total: f64 = shares.iter().sum();
        for share in &mut shares {
            *share /= total;
        }
        shares
    }

    /// The coefficients of the series that equals `function` at the points.
    pub fn fit<T>(&self, function: impl Fn(f64) -> T) -> Vec<T>
    where
        T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
    {
        let mut samples: Vec<T> = self.points.iter().map(|&s| function(s)).collect();
        // Without the constant part, rounding is relative to how much the function varies.
        let level = samples[samples.len() / 2];
        for sample in &mut samples {
            *sample = *sample - level;
        }
        let coefficient = |row: &[f64]| {
            let mut sum = T::default();
            for (&weight, &sample) in row.iter().zip(&samples) {
                sum = sum + sample * weight;
            }
            sum
        };
        let rows = self.transform.chunks_exact(samples.len());
        let mut series: Vec<T> = rows.map(coefficient).collect();
        series[0] = series[0] + level;
        series
    }

    /// The weight of point `j` in the rule on these points that gives each `Tₘ` the integral
    /// `moments[m]`.
    #[inline]
    pub fn weight<T>(&self, j: usize, moments: impl Iterator<Item = T>) -> T
    where
        T: Default + Add<Output = T> + Mul<f64, Output = T>,
    {
        let rows = self.transform.chunks_exact(self.points.len());
        let mut weight = T::default();
        for (row, moment) in rows.zip(moments) {
            weight = weight + moment * row[j];
        }
        weight
    }
}

/// The value and the derivative of `Σ series[m]·Tₘ(s)`.
#[inline]
pub fn clenshaw<T>(series: &[T], s: f64) -> (T, T)
where
    T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
{
    // The recurrence is bₘ = cₘ + 2s·bₘ₊₁ − bₘ₊₂, from the top down, and d is its derivative in s.
    let mut b1 = T::default();
    let mut b2 = T::default();
    let mut d1 = T::default();
    let mut d2 = T::default();
    for &coefficient in series[1..].iter().rev() {
        let d = b1 * 2.0 + d1 * (2.0 * s) - d2;
        let b = coefficient + b1 * (2.0 * s) - b2;
        d2 = d1;
        d1 = d;
        b2 = b1;
        b1 = b;
    }
    let value = series[0] + (b1 * s - b2);
    let slope = b1 + d1 * s - d2;
    (value, slope)
}

/// The same polynomial in powers of `s`, lowest first. It is well conditioned if the series decays
/// fast.
pub fn chebyshev_to_monomials(series: &[f64]) -> Vec<f64> {
    let n = series.len();
    let mut powers = vec![0.0; n];
    // Tₘ and Tₘ₋₁, in powers of s.
    let mut current = vec![0.0; n + 1];
    let mut previous = vec![0.0; n + 1];
    current[0] = 1.0;
    for (m, coefficient) in series.iter().enumerate() {
        for (power, term) in powers.iter_mut().zip(&current) {
            *power += coefficient * term;
        }
        // Tₘ₊₁ = 2s·Tₘ − Tₘ₋₁ overwrites Tₘ₋₁. Only T₁ = s·T₀ lacks the 2.
        let factor = if m == 0 { 1.0 } else { 2.0 };
        previous[0] = -previous[0];
        for k in 1..=n {
            previous[k] = factor * current[k - 1] - previous[k];
        }
        std::mem::swap(&mut current, &mut previous);
    }
    powers
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_of_the_exponential_is_its_own_derivative() {
        let series = ChebyshevGrid::new(17).fit(f64::exp);
        for s in [-1.0, -0.3, 0.0, 0.9, 1.0] {
            let (value, slope) = clenshaw(&series, s);
            assert!((value - s.exp()).abs() < 2e-15 && (slope - s.exp()).abs() < 2e-13);
        }
    }

    #[test]
    fn monomials_of_the_fourth_chebyshev_polynomial() {
        assert_eq!(
            chebyshev_to_monomials(&[0.0, 3.0, 0.0, 0.0, 1.0]),
            [1.0, 3.0, -8.0, 0.0, 8.0]
        );
    }
}
