//! What counts as mere rounding, when shapes are combined or compared.

use arago_numerics::{Cancellation, Cancelled};

use super::measure::signed_area;
use super::piece::Piece;

/// Curves this close, relative to the shape's reach, coincide. That distance is called the noise.
pub(super) const NOISE: f64 = 16.0 * f64::EPSILON;
/// What rounding leaves behind has fewer spans than this, so longer boundaries need no test.
const FEW_SPANS: usize = 32;

pub(super) fn has_few_spans(pieces: &[Piece]) -> bool {
    pieces.iter().map(Piece::span_count).sum::<usize>() < FEW_SPANS
}

/// Whether a boundary that does not cross itself is, on average, no wider than the noise.
pub(super) fn is_sliver(
    pieces: &[Piece],
    noise: f64,
    cancellation: &Cancellation,
) -> Result<bool, Cancelled> {
    // A sliver is half as long as its boundary, and a span's speed is about half its length.
    let mut length = 0.0;
    for piece in pieces {
        let coarse = piece.coarse();
        let speeds = coarse
            .spans()
            .map(|span| cancellation.check().map(|()| span.speed()));
        length += speeds.sum::<Result<f64, Cancelled>>()?;
    }
    Ok(signed_area(pieces, cancellation)?.abs() <= noise * length)
}
