//! The box around a set of points.

use arago_numerics::{Cancellation, Cancelled, extremes};

use crate::pieces;

/// The least and the greatest x and y, NaN aside.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub low: [f64; 2],
    pub high: [f64; 2],
}

impl Bounds {
    /// The box around no point.
    pub const EMPTY: Self = Self {
        low: [f64::INFINITY; 2],
        high: [f64::NEG_INFINITY; 2],
    };

    /// The box around every point of every list.
    pub fn around(
        lists: &[impl AsRef<[[f64; 2]]>],
        cancellation: &Cancellation,
    ) -> Result<Self, Cancelled> {
        let mut bounds = Self::EMPTY;
        for list in lists {
            let points = list.as_ref();
            for range in pieces::ranges(points.len(), cancellation) {
                for &point in &points[range?] {
                    bounds.include(point);
                }
            }
        }
        Ok(bounds)
    }

    /// The box around `points` if all are finite, in one quick pass.
    pub fn if_finite(
        points: &[[f64; 2]],
        cancellation: &Cancellation,
    ) -> Result<Option<Self>, Cancelled> {
        let mut bounds = Self::EMPTY;
        for range in pieces::ranges(points.len(), cancellation) {
            let Some([[left, right], [bottom, top]]) = extremes(&points[range?]) else {
                return Ok(None);
            };
            bounds.include([left, bottom]);
            bounds.include([right, top]);
        }
        Ok(Some(bounds))
    }

    fn include(&mut self, [x, y]: [f64; 2]) {
        self.low = [self.low[0].min(x), self.low[1].min(y)];
        self.high = [self.high[0].max(x), self.high[1].max(y)];
    }

    pub fn width(&self) -> f64 {
        self.high[0] - self.low[0]
    }

    pub fn height(&self) -> f64 {
        self.high[1] - self.low[1]
    }
}
