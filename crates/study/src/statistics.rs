//! The summary of a study's trials.

/// A summary of many trials. Percentiles interpolate linearly between the sorted values.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The mean.
    pub mean: f64,
    /// The 50th percentile.
    pub median: f64,
    /// The 90th percentile.
    pub p90: f64,
    /// The 99th percentile.
    pub p99: f64,
}

impl Statistics {
    /// The summary of `values`, unless there are none.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut sorted: Vec<f64> = values.into_iter().collect();
        if sorted.is_empty() {
            return None;
        }
        sorted.sort_by(f64::total_cmp);
        Some(Self {
            mean: sorted.iter().sum::<f64>() / sorted.len() as f64,
            median: quantile(&sorted, 0.5),
            p90: quantile(&sorted, 0.9),
            p99: quantile(&sorted, 0.99),
        })
    }
}

/// The value at `fraction` of the way from the first of `sorted` to the last.
fn quantile(sorted: &[f64], fraction: f64) -> f64 {
    let rank = fraction * (sorted.len() - 1) as f64;
    let below = sorted[rank as usize];
    let above = sorted[rank.ceil() as usize];
    below + rank.fract() * (above - below)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_interpolate_between_sorted_values() {
        let summary = Statistics::of([30.0, 0.0, 20.0, 10.0, 140.0]).unwrap();
        assert_eq!(summary.mean, 40.0);
        assert_eq!(summary.median, 20.0);
        assert!((summary.p90 - 96.0).abs() < 1e-12);
        assert!((summary.p99 - 135.6).abs() < 1e-12);
        assert_eq!(Statistics::of([]), None);
    }
}
