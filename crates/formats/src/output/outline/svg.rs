//! An outline as a picture.

use std::io::{self, Write};

use super::{Loop, corners, write_vertex};

/// The longer side of the picture.
const PIXELS: f64 = 800.0;
/// On each side, as a fraction of the shape's size.
const MARGIN: f64 = 0.02;

pub fn write(loops: &[Loop], title: &str, out: &mut dyn Write) -> io::Result<()> {
    // Viewers work in single precision or fixed point. So the unit is the power of ten that makes the shape 100 to
    // 1000 across, and the origin moves to a shape that is far from it.
    let [low, high] = corners(loops);
    let size = (high[0] - low[0]).max(high[1] - low[1]);
    let exponent = size.log10().floor().clamp(-300.0, 300.0) as i32 - 2;
    let scale = 10f64.powi(-exponent);
    let centre = [0, 1].map(|axis| low[axis].midpoint(high[axis]));
    let origin = centre.map(|centre| {
        if centre.abs() > 10.0 * size {
            centre
        } else {
            0.0
        }
    });
    let place = |[x, y]: [f64; 2]| [(x - origin[0]) * scale, (origin[1] - y) * scale];

    let margin = (MARGIN * size * scale).max(1.0);
    let [left, top] = place([low[0], high[1]]).map(|edge| (edge - margin).floor());
    let [right, bottom] = place([high[0], low[1]]).map(|edge| (edge + margin).ceil());
    let (width, height) = (right - left, bottom - top);
    let [across, down] = [width, height].map(|side| (PIXELS * side / width.max(height)).round());

    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{across}" height="{down}" "#
    )?;
    writeln!(out, r#"viewBox="{left} {top} {width} {height}">"#)?;
    writeln!(out, "<title>{}</title>", escape(title))?;
    writeln!(
        out,
        "<desc>One unit is 1e{exponent} m. The origin is at x = {:?} m, y = {:?} m.</desc>",
        origin[0], origin[1]
    )?;
    // Holes run the other way round, so in a single path they cancel.
    writeln!(out, r#"<path fill="black" fill-rule="nonzero" d=""#)?;
    for vertices in loops {
        for (index, &vertex) in vertices.iter().enumerate() {
            write_vertex(
                out,
                [if index == 0 { "M" } else { "L" }, " "],
                place(vertex),
            )?;
        }
        writeln!(out, "Z")?;
    }
    writeln!(out, "\"/>\n</svg>")
}

/// Characters that XML forbids even when escaped become spaces.
fn escape(text: &str) -> String {
    let text = text.replace(
        |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'),
        " ",
    );
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
