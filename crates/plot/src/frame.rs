//! The rectangle that holds a panel's data, and the map from data to its pixels.

use crate::scale::{Scale, Spacing};

/// The most that an equal-aspect frame is longer than wide. Beyond it the short axis shows more.
const MAX_ELONGATION: f64 = 4.0;
/// A range that falls short of its share of the frame by less than this factor is left as it is.
const SPAN_SLACK: f64 = 1.001;
/// Pixel positions stay within this. It is far enough off the frame to keep directions, and near
/// enough to clip to a fraction of a pixel.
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
        let share = |scale: Scale| (scale.span() / longest).max(1.0 / MAX_ELONGATION);
        Self {
            x: widened(x, share(x) * longest),
            y: widened(y, share(y) * longest),
            size: [x, y].map(|scale| (share(scale) * side).round()),
        }
    }

    /// How many pixels `x` lies to the right of the left side.
    pub fn column(&self, x: f64) -> f64 {
        (self.x.fraction(x) * self.size[0]).clamp(-FAR, FAR)
    }

    /// How many pixels `y` lies below the top.
    pub fn row(&self, y: f64) -> f64 {
        ((1.0 - self.y.fraction(y)) * self.size[1]).clamp(-FAR, FAR)
    }

    /// The pixel position of a point, if both axes admit it.
    pub fn place(&self, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
        let is_admitted = self.x.spacing.admits(x) && self.y.spacing.admits(y);
        is_admitted.then(|| [self.column(x), self.row(y)])
    }
}

/// The scale with the same middle, and this span or its own if that is long enough.
fn widened(scale: Scale, span: f64) -> Scale {
    if span <= SPAN_SLACK * scale.span() {
        return scale;
    }
    match scale.spacing {
        Spacing::Log => scale.stretched(span / scale.span()),
        Spacing::Linear => {
            let middle = 0.5 * (scale.lo + scale.hi);
            Scale::between(middle - 0.5 * span, middle + 0.5 * span, Spacing::Linear)
        }
    }
}
