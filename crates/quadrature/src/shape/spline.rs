//! The not-a-knot cubic spline.
//!
//! The spline is a cubic between each two knots, with two continuous derivatives. That leaves two
//! conditions free, and "not a knot" spends them on a continuous third derivative at the second
//! knot and the last but one. So it needs no slopes at the ends, and reproduces any cubic.

#[derive(Clone, Debug)]
pub(super) struct Spline {
    knots: Vec<f64>,
    values: Vec<f64>,
    /// The second derivative at each knot.
    curvatures: Vec<f64>,
}

/// One equation for the curvatures `c`: `below·c[i − 1] + diagonal·c[i] + above·c[i + 1] = right`.
#[derive(Clone, Copy)]
struct Row {
    below: f64,
    diagonal: f64,
    above: f64,
    right: f64,
}

impl Spline {
    /// The spline through two or more samples at ascending knots. Two give a line, and three a
    /// parabola.
    pub fn new(knots: Vec<f64>, values: Vec<f64>) -> Self {
        Self {
            curvatures: curvatures(&knots, &values),
            knots,
            values,
        }
    }

    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The value at `x`. Beyond the ends, the outermost cubics go on.
    pub fn at(&self, x: f64) -> f64 {
        let i = self.interval_of(x);
        let step = self.knots[i + 1] - self.knots[i];
        let t = (x - self.knots[i]) / step;

        // The chord, less a cubic that vanishes at both knots and has their curvatures.
        let rise = self.values[i + 1] - self.values[i];
        let bend = (2.0 - t) * self.curvatures[i] + (1.0 + t) * self.curvatures[i + 1];
        self.values[i] + t * (rise - (1.0 - t) * step * step / 6.0 * bend)
    }

    /// The knot at which the cubic for `x` starts.
    fn interval_of(&self, x: f64) -> usize {
        let last = self.knots.len() - 1;
        // Samples are mostly evenly spaced, and then no search is needed.
        let share = (x - self.knots[0]) / (self.knots[last] - self.knots[0]);
        let guess = ((share * last as f64) as usize).min(last - 1);
        if (self.knots[guess]..self.knots[guess + 1]).contains(&x) {
            return guess;
        }
        let knots_passed = self.knots.partition_point(|&knot| knot <= x);
        knots_passed.clamp(1, last) - 1
    }
}

/// The spline's second derivative at each knot.
fn curvatures(knots: &[f64], values: &[f64]) -> Vec<f64> {
    let n = knots.len();
    let step = |i: usize| knots[i + 1] - knots[i];
    let slope = |i: usize| (values[i + 1] - values[i]) / step(i);
    let bend = |i: usize| 6.0 * (slope(i) - slope(i - 1));
    match n {
        2 => return vec![0.0; n],
        3 => return vec![bend(1) / (3.0 * (step(0) + step(1))); n],
        _ => {}
    }

    // The first derivative is continuous at each inner knot.
    let row = |i: usize| Row {
        below: step(i - 1),
        diagonal: 2.0 * (step(i - 1) + step(i)),
        above: step(i),
        right: bend(i),
    };
    let mut rows: Vec<Row> = (1..n - 1).map(row).collect();

    // With a continuous third derivative, the curvature at each end lies on the line through the
    // next two. That eliminates it from the first row and the last.
    let first_ratio = step(0) / step(1);
    let last_ratio = step(n - 2) / step(n - 3);
    rows[0].diagonal += step(0) * (1.0 + first_ratio);
    rows[0].above -= step(0) * first_ratio;
    rows[n - 3].diagonal += step(n - 2) * (1.0 + last_ratio);
    rows[n - 3].below -= step(n - 2) * last_ratio;

    // The Thomas algorithm: eliminate downward, then substitute upward.
    for i in 1..rows.len() {
        let previous = rows[i - 1];
        let factor = rows[i].below / previous.diagonal;
        rows[i].diagonal -= factor * previous.above;
        rows[i].right -= factor * previous.right;
    }
    let mut curvatures = vec![0.0; n];
    for (i, row) in rows.iter().enumerate().rev() {
        curvatures[i + 1] = (row.right - row.above * curvatures[i + 2]) / row.diagonal;
    }
    curvatures[0] = curvatures[1] + first_ratio * (curvatures[1] - curvatures[2]);
    curvatures[n - 1] = curvatures[n - 2] + last_ratio * (curvatures[n - 2] - curvatures[n - 3]);
    curvatures
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn polynomials_of_the_highest_degree_that_the_samples_allow_are_reproduced() {
        for count in 2..9 {
            let powers = 0..count.min(4);
            let polynomial = |x: f64| powers.clone().map(|power| (x - 0.3).powi(power)).sum();
            let knots: Vec<f64> = (0..count).map(|i| f64::from(i).powf(1.4)).collect();
            let values = knots.iter().map(|&x| polynomial(x)).collect();
            let spline = Spline::new(knots, values);
            for x in [-0.2, 0.4, 1.7, 6.0] {
                assert!((spline.at(x) - polynomial(x)).abs() < 1e-11, "{count}");
            }
        }
    }
}
