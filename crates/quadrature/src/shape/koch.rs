//! The Koch snowflake.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::path::Path;
use crate::error::check_length;
use crate::{Error, Piece, Point, Shape, Transform};

/// Each level adds 4/9 of the area that the last one did, so beyond this nothing changes but rounding.
const LAST_LEVEL: u32 = 46;
/// How far the curve from (0, 0) to (1, 0) reaches below that segment: √3/6.
pub(crate) const DEPTH: f64 = 0.288_675_134_594_812_87;

/// The four maps that make the curve of one level from that of the level before.
pub(crate) fn generator() -> [Transform; 4] {
    let corners = [
        [0.0, 0.0],
        [1.0 / 3.0, 0.0],
        [0.5, -DEPTH],
        [2.0 / 3.0, 0.0],
        [1.0, 0.0],
    ]
    .map(Point::from);
    std::array::from_fn(|part| Transform::onto_segment(corners[part], corners[part + 1]))
}

/// The map from the unit segment to side number `index` of the curve.
pub(crate) fn side(level: u32, index: usize) -> Transform {
    let parts = generator();
    (0..level).fold(Transform::IDENTITY, |side, digit| {
        side.then(parts[index.checked_shr(2 * digit).unwrap_or(0) % 4])
    })
}

impl Shape {
    /// The Koch snowflake, with a vertex at `radius` on the +y axis. Level 0 is a triangle, and
    /// `u32::MAX` gives the limit. Rules use its self-similarity, so no level costs more than about the ninth.
    ///
    /// # Errors
    /// If the radius is not positive.
    pub fn koch(level: u32, radius: f64) -> Result<Self, Error> {
        check_length("radius", radius)?;
        let curve = Piece::whole(Path::Koch(level.min(LAST_LEVEL)));
        let corner =
            |index: u32| Point::polar(radius, FRAC_PI_2 + TAU * f64::from(index % 3) / 3.0);
        let sides = (0..3).map(|index| {
            curve.transformed(Transform::onto_segment(corner(index), corner(index + 1)))
        });
        Ok(Self::from_oriented(vec![sides.collect()]))
    }
}
