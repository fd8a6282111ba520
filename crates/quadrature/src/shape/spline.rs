//! The not-a-knot cubic spline.

#[derive(Clone, Debug)]
pub(crate) struct Spline {
    pub knots: Vec<f64>,
    values: Vec<f64>,
    /// The second derivative at each knot.
    curvatures: Vec<f64>,
}

impl Spline {
    /// The spline through two or more samples at ascending knots. Two give a line, and three a parabola.
    pub fn new(knots: Vec<f64>, values: Vec<f64>) -> Self {
        let n = knots.len();
        let step = |i: usize| knots[i + 1] - knots[i];
        let bend = |i: usize| {
            6.0 * ((values[i + 1] - values[i]) / step(i)
                - (values[i] - values[i - 1]) / step(i - 1))
        };
        let mut curvatures = vec![
            if n == 3 {
                bend(1) / (3.0 * (step(0) + step(1)))
            } else {
                0.0
            };
            n
        ];
        if n > 3 {
            // Row i is `[below, diagonal, above, right side]`. The third derivative is continuous at the
            // second knot and the last but one, which eliminates the curvatures at the ends.
            let mut rows: Vec<[f64; 4]> = (1..n - 1)
                .map(|i| [step(i - 1), 2.0 * (step(i - 1) + step(i)), step(i), bend(i)])
                .collect();
            let (first_ratio, last_ratio) = (step(0) / step(1), step(n - 2) / step(n - 3));
            rows[0][1] += step(0) * (1.0 + first_ratio);
            rows[0][2] -= step(0) * first_ratio;
            rows[n - 3][1] += step(n - 2) * (1.0 + last_ratio);
            rows[n - 3][0] -= step(n - 2) * last_ratio;
            for i in 1..n - 2 {
                let (above, factor) = (rows[i - 1], rows[i][0] / rows[i - 1][1]);
                rows[i][1] -= factor * above[2];
                rows[i][3] -= factor * above[3];
            }
            for (i, [_, diagonal, above, right]) in rows.iter().enumerate().rev() {
                curvatures[i + 1] = (right - above * curvatures[i + 2]) / diagonal;
            }
            curvatures[0] = curvatures[1] + first_ratio * (curvatures[1] - curvatures[2]);
            curvatures[n - 1] =
                curvatures[n - 2] + last_ratio * (curvatures[n - 2] - curvatures[n - 3]);
        }
        Self {
            knots,
            values,
            curvatures,
        }
    }

    /// The value at `x`. Beyond the ends, the outermost cubics go on.
    pub fn at(&self, x: f64) -> f64 {
        let i = self
            .knots
            .partition_point(|&knot| knot <= x)
            .clamp(1, self.knots.len() - 1)
            - 1;
        let step = self.knots[i + 1] - self.knots[i];
        let t = (x - self.knots[i]) / step;
        let bend = (2.0 - t) * self.curvatures[i] + (1.0 + t) * self.curvatures[i + 1];
        self.values[i]
            + t * (self.values[i + 1] - self.values[i] - (1.0 - t) * step * step / 6.0 * bend)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn polynomials_of_the_highest_degree_that_the_samples_allow_are_reproduced() {
        for count in 2..9 {
            let polynomial = |x: f64| {
                (0..count.min(4))
                    .map(|power| (x - 0.3).powi(power))
                    .sum::<f64>()
            };
            let knots: Vec<f64> = (0..count).map(|i| f64::from(i).powf(1.4)).collect();
            let spline = Spline::new(
                knots.clone(),
                knots.iter().map(|&x| polynomial(x)).collect(),
            );
            assert!(
                [-0.2, 0.4, 1.7, 6.0]
                    .into_iter()
                    .all(|x| (spline.at(x) - polynomial(x)).abs() < 1e-11),
                "{count}"
            );
        }
    }
}
