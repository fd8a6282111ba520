//! Numbers that carry their own rounding error, for a sum whose terms nearly cancel.
//!
//! Near a focus `M = 1 + z/D − z/F` is far smaller than its terms. In plain arithmetic it would
//! keep their absolute error, and lose as many digits as cancel.

/// The number `value + remainder`, of which the second is what rounding dropped from the first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Compensated {
    pub value: f64,
    remainder: f64,
}

impl Compensated {
    /// `numerator/denominator`. An infinite denominator gives zero.
    pub fn quotient(numerator: f64, denominator: f64) -> Self {
        let value = numerator / denominator;
        let remainder = if denominator.is_finite() {
            // A fused multiply-add rounds only once, so what the division left over is exact.
            value.mul_add(-denominator, numerator) / denominator
        } else {
            0.0
        };
        Self { value, remainder }
    }

    pub fn minus(self, other: Self) -> Self {
        let value = self.value - other.value;
        // Knuth's two-sum: see what is left of each term in the result, and so what each has lost.
        let kept_of_other = self.value - value;
        let kept_of_self = value + kept_of_other;
        let lost = (self.value - kept_of_self) - (other.value - kept_of_other);
        Self {
            value,
            remainder: lost + (self.remainder - other.remainder),
        }
    }

    /// The sum with `term`, good to its last digits. Where the two cancel, their sum is exact.
    pub fn plus(self, term: f64) -> f64 {
        (term + self.value) + self.remainder
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_keeps_its_digits_where_its_terms_cancel() {
        // With F = 3 and z = 3 + 2⁻⁴⁰, 1 − z/F is −2⁻⁴⁰/3.
        let step = 2f64.powi(-40);
        let converging = Compensated::quotient(3.0 + step, 3.0);
        let nothing = Compensated::quotient(3.0 + step, f64::INFINITY);
        let sum = nothing.minus(converging).plus(1.0);
        assert!((sum / (-step / 3.0) - 1.0).abs() < 1e-15, "{sum:e}");

        // 1/6 − 1/1.5 is −1/2, so with z = 2 + 2⁻⁴⁰ the sum is −2⁻⁴¹.
        let diverging = Compensated::quotient(2.0 + step, 6.0);
        let converging = Compensated::quotient(2.0 + step, 1.5);
        let sum = diverging.minus(converging).plus(1.0);
        assert!((sum / (-step / 2.0) - 1.0).abs() < 1e-15, "{sum:e}");
    }
}
