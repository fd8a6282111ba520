//! Scattered values as coloured discs.

use crate::canvas::Canvas;
use crate::colors::ColorScale;
use crate::frame::Frame;

/// The radius of a dot over the spacing that the dots would have if spread evenly.
const RADIUS_PER_SPACING: f64 = 0.28;
/// In pixels. Smaller dots let the ground show through even where they are dense.
const MIN_RADIUS: f64 = 1.0;

pub(crate) fn draw(
    canvas: &mut Canvas,
    frame: &Frame,
    points: &[[f64; 2]],
    values: &[f64],
    colors: &ColorScale,
    max_radius: f64,
) {
    let [width, height] = frame.size;
    let spacing = (width * height / points.len() as f64).sqrt();
    // Coverage falls from 1 to 0 across the pixel that straddles the rim.
    let reach = (RADIUS_PER_SPACING * spacing).clamp(MIN_RADIUS, max_radius) + 0.5;
    let pixels = |centre: f64| (centre - reach + 0.5) as i64..(centre + reach + 0.5) as i64;
    for (&point, &value) in points.iter().zip(values) {
        let (Some([x, y]), Some(color)) = (frame.place(point), colors.color(value)) else {
            continue;
        };
        for row in pixels(y) {
            for column in pixels(x) {
                let (dx, dy) = (column as f64 + 0.5 - x, row as f64 + 0.5 - y);
                canvas.blend(
                    column,
                    row,
                    color,
                    reach as f32 - ((dx * dx + dy * dy) as f32).sqrt(),
                );
            }
        }
    }
}
