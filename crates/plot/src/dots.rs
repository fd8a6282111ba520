//! Scattered values as coloured discs.

use crate::canvas::{Canvas, Rgb};
use crate::colors::ColorScale;
use crate::frame::Frame;
use crate::text::Font;
use crate::watch::{Cancelled, Watch};

/// The radius of a dot over the spacing that the dots would have if spread evenly.
const RADIUS_PER_SPACING: f64 = 0.28;
/// In pixels. Smaller dots let the ground show through even where they are dense.
const MIN_RADIUS: f64 = 1.0;
/// In ems. A few dots should still look like points.
const MAX_RADIUS: f64 = 0.35;

pub(crate) fn draw(
    canvas: &mut Canvas,
    frame: &Frame,
    points: &[[f64; 2]],
    values: &[f64],
    colors: &ColorScale,
    font: Font,
    watch: Watch,
) -> Result<(), Cancelled> {
    let [width, height] = frame.size;
    let spacing = (width * height / points.len() as f64).sqrt();
    let radius = (RADIUS_PER_SPACING * spacing).clamp(MIN_RADIUS, MAX_RADIUS * font.size);
    for (index, (&point, &value)) in points.iter().zip(values).enumerate() {
        watch.check_at(index)?;
        if let Some(centre) = frame.place(point)
            && let Some(color) = colors.color(value)
        {
            draw_disc(canvas, centre, radius, color);
        }
    }
    Ok(())
}

fn draw_disc(canvas: &mut Canvas, [x, y]: [f64; 2], radius: f64, color: Rgb) {
    // Coverage falls from 1 to 0 across the pixel that straddles the rim.
    let reach = radius + 0.5;
    // The pixels whose centres are within reach along one axis.
    let pixels = |centre: f64| (centre - reach + 0.5) as i64..(centre + reach + 0.5) as i64;
    for row in pixels(y) {
        for column in pixels(x) {
            let dx = column as f64 + 0.5 - x;
            let dy = row as f64 + 0.5 - y;
            let distance = ((dx * dx + dy * dy) as f32).sqrt();
            canvas.blend(column, row, color, reach as f32 - distance);
        }
    }
}
