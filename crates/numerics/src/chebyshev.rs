//! Chebyshev series on `[−1, 1]`.

use std::f64::consts::PI;
use std::ops::{Add, Mul, Sub};

/// The `n` Chebyshev points `cos(π(j + ½)/n)`, ready to turn samples into coefficients.
#[derive(Debug)]
pub struct ChebyshevGrid {
    points: Vec<f64>,
    /// Row `m` takes the samples to the coefficient of `Tₘ`.
    transform: Vec<f64>,
}

impl ChebyshevGrid {
    /// A grid for series of `n ≥ 1` terms.
    pub fn new(n: usize) -> Self {
        // Sines of small angles, mirrored, keep the table symmetric to the last bit.
        let cosines: Vec<f64> = (0..4 * n)
            .map(|k| (PI * (k.abs_diff(2 * n) as f64 - n as f64) / (2 * n) as f64).sin())
            .collect();
        let cosine = |m: usize, j: usize| cosines[m * (2 * j + 1) % (4 * n)];
        let weight = |m: usize| if m == 0 { 1.0 } else { 2.0 } / n as f64;
        Self {
            points: (0..n).map(|j| cosine(1, j)).collect(),
            transform: (0..n * n)
                .map(|k| weight(k / n) * cosine(k / n, k % n))
                .collect(),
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
        let share = |(j, point): (usize, &f64)| {
            ((1.0 - point) * (1.0 + point)).sqrt() / if j % 2 == 0 { s - point } else { point - s }
        };
        let shares: Vec<f64> = self.points.iter().enumerate().map(share).collect();
        let total: f64 = shares.iter().sum();
        shares.into_iter().map(|share| share / total).collect()
    }

    /// The coefficients of the series that equals `function` at the points.
    pub fn fit<T>(&self, function: impl Fn(f64) -> T) -> Vec<T>
    where
        T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
    {
        let mut samples: Vec<T> = self.points.iter().map(|&s| function(s)).collect();
        // Without the constant part, rounding is relative to how much the function varies.
        let level = samples[samples.len() / 2];
        samples
            .iter_mut()
            .for_each(|sample| *sample = *sample - level);
        let dot = |row: &[f64]| {
            row.iter()
                .zip(&samples)
                .fold(T::default(), |sum, (&a, &b)| sum + b * a)
        };
        let mut series: Vec<T> = self
            .transform
            .chunks_exact(samples.len())
            .map(dot)
            .collect();
        series[0] = series[0] + level;
        series
    }

    /// The weight of point `j` in the rule on these points that gives each `Tₘ` the integral `moments[m]`.
    #[inline]
    pub fn weight<T>(&self, j: usize, moments: impl Iterator<Item = T>) -> T
    where
        T: Default + Add<Output = T> + Mul<f64, Output = T>,
    {
        let rows = self.transform.chunks_exact(self.points.len());
        rows.zip(moments)
            .fold(T::default(), |sum, (row, moment)| sum + moment * row[j])
    }
}

/// The value and the derivative of `Σ series[m]·Tₘ(s)`.
#[inline]
pub fn clenshaw<T>(series: &[T], s: f64) -> (T, T)
where
    T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
{
    let (mut value, mut slope) = ([T::default(); 2], [T::default(); 2]);
    for &coefficient in series[1..].iter().rev() {
        slope = [value[0] * 2.0 + slope[0] * (2.0 * s) - slope[1], slope[0]];
        value = [coefficient + value[0] * (2.0 * s) - value[1], value[0]];
    }
    (
        series[0] + (value[0] * s - value[1]),
        value[0] + slope[0] * s - slope[1],
    )
}

/// The same polynomial in powers of `s`, lowest first. It is well conditioned if the series decays fast.
pub fn chebyshev_to_monomials(series: &[f64]) -> Vec<f64> {
    let n = series.len();
    let (mut powers, mut current, mut previous) =
        (vec![0.0; n], vec![0.0; n + 1], vec![0.0; n + 1]);
    current[0] = 1.0;
    for (m, coefficient) in series.iter().enumerate() {
        powers
            .iter_mut()
            .zip(&current)
            .for_each(|(power, term)| *power += coefficient * term);
        let factor = if m == 0 { 1.0 } else { 2.0 };
        previous[0] = -previous[0];
        (1..=n).for_each(|k| previous[k] = factor * current[k - 1] - previous[k]);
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
