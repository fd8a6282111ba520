//! The bars of a histogram.

use crate::canvas::Canvas;
use crate::colors::{series, tint};
use crate::frame::Frame;
use crate::path::{self, Pen};
use crate::watch::{Cancelled, Watch};

pub(crate) fn draw(
    canvas: &mut Canvas,
    frame: &Frame,
    edges: &[f64],
    heights: &[f64],
    watch: Watch,
) -> Result<(), Cancelled> {
    // Through the middles of pixels, where a thin line is sharp.
    let snapped = |coordinate: f64| coordinate.floor() + 0.5;
    let base = snapped(frame.row(0.0));
    let rectangle = |(sides, &height): (&[f64], &f64)| {
        let left = snapped(frame.column(sides[0]));
        let right = snapped(frame.column(sides[1]));
        let top = snapped(frame.row(height));
        vec![[left, base], [left, top], [right, top], [right, base]]
    };
    let rectangles = edges
        .windows(2)
        .zip(heights)
        .filter(|(_, height)| height.is_finite())
        .map(rectangle);
    let pen = Pen::solid(series(0), 1.0);
    path::polygons(canvas, rectangles, tint(pen.color), pen, watch)
}
