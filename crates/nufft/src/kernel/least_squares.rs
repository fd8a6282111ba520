//! Small problems of least squares, by Householder's QR factorisation.
//!
//! The kernel's columns are nearly dependent, and its residuals are near rounding. Reflections keep
//! those residuals accurate, where the normal equations would lose half of the digits.

/// The factors of a matrix that has more rows than columns.
pub(super) struct LeastSquares {
    /// Reflection `k` mirrors the rows from `k` on, along a vector of length √2.
    reflections: Vec<Vec<f64>>,
    /// The columns of the triangle `R`.
    triangle: Vec<Vec<f64>>,
}

impl LeastSquares {
    /// The columns must be independent, if only by their rounding.
    pub fn new(columns: impl Iterator<Item = Vec<f64>>) -> Self {
        let mut factors = Self {
            reflections: Vec::new(),
            triangle: Vec::new(),
        };
        for mut column in columns {
            factors.reflect(&mut column);
            let mut reflection = column.split_off(factors.unknowns());
            // With this sign, the subtraction below does not cancel.
            let diagonal = -dot(&reflection, &reflection).sqrt().copysign(reflection[0]);
            reflection[0] -= diagonal;
            let scale = (-diagonal * reflection[0]).sqrt().recip();
            for entry in &mut reflection {
                *entry *= scale;
            }
            column.push(diagonal);
            factors.reflections.push(reflection);
            factors.triangle.push(column);
        }
        factors
    }

    fn unknowns(&self) -> usize {
        self.triangle.len()
    }

    /// What no combination of the columns can fit of `target`, in an orthonormal basis.
    pub fn residual(&self, mut target: Vec<f64>) -> Vec<f64> {
        self.reflect(&mut target);
        target.split_off(self.unknowns())
    }

    /// The combination of the columns that comes closest to `target`.
    pub fn solve(&self, mut target: Vec<f64>) -> Vec<f64> {
        self.reflect(&mut target);
        target.truncate(self.unknowns());
        for (index, column) in self.triangle.iter().enumerate().rev() {
            let unknown = target[index] / column[index];
            target[index] = unknown;
            for (rest, entry) in target[..index].iter_mut().zip(column) {
                *rest -= unknown * entry;
            }
        }
        target
    }

    /// Multiplies `vector` by `Qᵀ`.
    fn reflect(&self, vector: &mut [f64]) {
        for (first, reflection) in self.reflections.iter().enumerate() {
            let rows = &mut vector[first..];
            let along = dot(rows, reflection);
            for (row, entry) in rows.iter_mut().zip(reflection) {
                *row -= along * entry;
            }
        }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
