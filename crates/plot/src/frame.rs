//! The rectangle that holds a panel's data, and the map from data to its pixels.

use crate::scale::{Scale, Spacing};

/// The most that an equal-aspect frame is longer than wide. Beyond it the short axis shows more.
const MAX_ELONGATION: f64 = 4.0;
/// Far enough off the frame to keep directions, and near enough to clip to a fraction of a pixel.
const FAR: f64 = 1e10;

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub x: Scale,
    pub y: Scale,
    /// Width and height, in whole pixels.
    pub size: [f64; 2],
}

impl Frame {
    /// The largest frame within a square of this `side` on which both axes have one scale.
    pub fn with_equal_aspect(x: Scale, y: Scale, side: f64) -> Self {
        let longest = x.span().max(y.span());
        let fit = |scale: Scale| {
            let share = (scale.span() / longest).max(1.0 / MAX_ELONGATION);
            let span = share * longest;
            let scale = match scale.spacing {
                _ if span <= 1.001 * scale.span() => scale,
                Spacing::Log => scale.stretched(span / scale.span()),
                Spacing::Linear => {
                    let middle = 0.5 * (scale.lo + scale.hi);
                    Scale::between(middle - 0.5 * span, middle + 0.5 * span, Spacing::Linear)
                }
            };
            (scale, (share * side).round())
        };
        let ((x, width), (y, height)) = (fit(x), fit(y));
        Self {
            x,
            y,
            size: [width, height],
        }
    }

    pub fn column(&self, x: f64) -> f64 {
        (self.x.fraction(x) * self.size[0]).clamp(-FAR, FAR)
    }

    pub fn row(&self, y: f64) -> f64 {
        ((1.0 - self.y.fraction(y)) * self.size[1]).clamp(-FAR, FAR)
    }

    /// The pixel position of a point, if both axes admit it.
    pub fn place(&self, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
        (self.x.spacing.admits(x) && self.y.spacing.admits(y))
            .then(|| [self.column(x), self.row(y)])
    }
}
