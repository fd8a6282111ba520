//! How many vertices a shape has as polygons.

use arago_numerics::Cancellation;

use super::measure::LEAST_DEVIATION;
use super::region::Shape;
use super::runs::map_runs;
use crate::error::Error;

impl Shape {
    /// How many vertices [`polygons_within`](Self::polygons_within) gives, found without making
    /// them.
    #[doc(hidden)]
    pub fn vertex_count(&self, deviation: f64, cancellation: &Cancellation) -> Result<f64, Error> {
        let size = self.bounds_cancellable(cancellation)?.size().norm();
        let deviation = deviation.max(LEAST_DEVIATION * size);
        let of_runs = map_runs(self.pieces(), cancellation, |piece, run| {
            piece.fold_spans(run, 0, |count, span| count + span.steps_for(deviation))
        })?;
        Ok(of_runs.into_iter().map(|count| count as f64).sum())
    }
}
