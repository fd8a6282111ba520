//! An outline as a picture.

use std::io::{self, Write};

use super::figure::{Figure, write_vertex};
use crate::bounds::Bounds;

/// The longer side of the picture.
const PIXELS: f64 = 800.0;
/// On each side, as a fraction of the shape's size.
const MARGIN: f64 = 0.02;
/// A shape is far from the origin if its centre is more than this many times its size away.
const FAR: f64 = 10.0;
/// Up to here, a power of ten stays well within the range of a double.
const MAX_EXPONENT: f64 = 300.0;

/// The picture's coordinates, in which y points down.
///
/// Viewers work in single precision or fixed point. So the unit is the power of ten that makes the
/// shape 100 to 1000 across, and the origin moves to a shape that is far from it.
struct Frame {
    /// In metres.
    origin: [f64; 2],
    /// One unit is 10^`exponent` metres.
    exponent: i32,
    units_per_metre: f64,
    /// In units.
    margin: f64,
}

impl Frame {
    fn around(bounds: &Bounds) -> Self {
        let size = bounds.width().max(bounds.height());
        let decade = size.log10().floor().clamp(-MAX_EXPONENT, MAX_EXPONENT);
        let exponent = decade as i32 - 2;
        let units_per_metre = 10f64.powi(-exponent);
        let origin = [0, 1].map(|axis| {
            let centre = bounds.low[axis].midpoint(bounds.high[axis]);
            let is_far = centre.abs() > FAR * size;
            if is_far { centre } else { 0.0 }
        });
        Self {
            origin,
            exponent,
            units_per_metre,
            margin: (MARGIN * size * units_per_metre).max(1.0),
        }
    }

    fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let across = (x - self.origin[0]) * self.units_per_metre;
        let down = (self.origin[1] - y) * self.units_per_metre;
        [across, down]
    }
}

pub fn write(figure: &Figure, out: &mut dyn Write) -> io::Result<()> {
    let frame = Frame::around(&figure.bounds);
    write_opening(&frame, &figure.bounds, out)?;
    writeln!(out, "<title>{}</title>", escape(figure.title))?;
    writeln!(
        out,
        "<desc>One unit is 1e{} m. The origin is at x = {:?} m, y = {:?} m.</desc>",
        frame.exponent, frame.origin[0], frame.origin[1]
    )?;
    // Holes run the other way round, so in a single path they cancel.
    writeln!(out, r#"<path fill="black" fill-rule="nonzero" d=""#)?;
    for vertices in figure.loops {
        for (index, &vertex) in vertices.iter().enumerate() {
            let command = if index == 0 { "M" } else { "L" };
            write_vertex(out, [command, " "], frame.place(vertex))?;
        }
        writeln!(out, "Z")?;
    }
    writeln!(out, "\"/>\n</svg>")
}

/// Opens a picture that shows the bounds and their margin, rounded outward to whole units.
fn write_opening(frame: &Frame, bounds: &Bounds, out: &mut dyn Write) -> io::Result<()> {
    let top_left = frame.place([bounds.low[0], bounds.high[1]]);
    let bottom_right = frame.place([bounds.high[0], bounds.low[1]]);
    let [left, top] = top_left.map(|edge| (edge - frame.margin).floor());
    let [right, bottom] = bottom_right.map(|edge| (edge + frame.margin).ceil());
    let width = right - left;
    let height = bottom - top;
    let pixels = |side: f64| (PIXELS * side / width.max(height)).round();

    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" "#)?;
    write!(out, r#"width="{}" "#, pixels(width))?;
    write!(out, r#"height="{}" "#, pixels(height))?;
    writeln!(out, r#"viewBox="{left} {top} {width} {height}">"#)
}

/// Characters that XML forbids even when escaped become spaces.
fn escape(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    text.replace(is_forbidden, " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
