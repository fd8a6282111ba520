//! Lines through points, with markers.

use std::collections::HashSet;
use std::f64::consts::TAU;

use crate::canvas::{Canvas, Rgb};
use crate::colors::series;
use crate::frame::Frame;
use crate::path::{self, Dashing, Pen};
use crate::text::Font;
use crate::watch::{Cancelled, Watch};

/// The width of a curve's line, in ems.
const LINE_WIDTH: f64 = 0.12;

/// The symbol at each point of a [`Curve`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Marker {
    /// ●
    Circle,
    /// ■
    Square,
    /// ▲
    Triangle,
    /// ◆
    Diamond,
}

impl Marker {
    /// The corners of the symbol around the pixel position `[x, y]`.
    fn corners(self, [x, y]: [f64; 2], font: Font) -> Vec<[f64; 2]> {
        // Each is a regular polygon. The radii, in ems, give them about equal areas.
        let (count, radius) = match self {
            Self::Circle => (16, 0.22),
            Self::Square | Self::Diamond => (4, 0.27),
            Self::Triangle => (3, 0.30),
        };
        // All have a corner at the top but the square, which is an eighth of a turn from that.
        let first_turn = if self == Self::Square { 0.125 } else { 0.0 };
        let corner = |index| {
            let turn = first_turn + f64::from(index) / f64::from(count);
            let (sin, cos) = (TAU * turn).sin_cos();
            [x + radius * font.size * sin, y - radius * font.size * cos]
        };
        (0..count).map(corner).collect()
    }
}

/// A line through points `[x, y]`, broken at each point that the axes cannot show.
#[derive(Clone, Debug)]
#[must_use]
pub struct Curve {
    pub(crate) points: Vec<[f64; 2]>,
    pub(crate) label: String,
    pub(crate) color: Option<usize>,
    /// `None` for markers alone.
    line: Option<Dashing>,
    marker: Option<Marker>,
}

impl Curve {
    /// A solid line with no markers and no entry in the legend.
    pub fn new(points: Vec<[f64; 2]>) -> Self {
        Self {
            points,
            label: String::new(),
            color: None,
            line: Some(Dashing::Solid),
            marker: None,
        }
    }

    /// Names the curve in the legend.
    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.label = label.into();
        self
    }

    /// Picks blue, vermilion, green, pink, orange, sky blue, black or wine (0 to 7, then again).
    ///
    /// By default the index is the number of curves before this one in the panel.
    pub fn color(mut self, index: usize) -> Self {
        self.color = Some(index);
        self
    }

    /// Dashes the line.
    pub fn dashed(mut self) -> Self {
        self.line = Some(Dashing::Dashed);
        self
    }

    /// Marks every point.
    pub fn markers(mut self, marker: Marker) -> Self {
        self.marker = Some(marker);
        self
    }

    /// Leaves the points unjoined. They show as circles unless another marker is chosen.
    pub fn without_line(mut self) -> Self {
        self.line = None;
        self.marker.get_or_insert(Marker::Circle);
        self
    }

    /// Whether this is a bare line over rising x, whose ends can touch the frame and lose nothing.
    pub(crate) fn is_unmarked_graph(&self) -> bool {
        self.marker.is_none() && self.points.is_sorted_by(|a, b| a[0] < b[0])
    }

    pub(crate) fn draw(
        &self,
        canvas: &mut Canvas,
        frame: &Frame,
        font: Font,
        watch: Watch,
    ) -> Result<(), Cancelled> {
        let mut pixels = Vec::with_capacity(self.points.len());
        let mut run_start = 0;
        for batch in watch.batches(&self.points) {
            for &point in batch? {
                match frame.place(point) {
                    Some(pixel) => pixels.push(pixel),
                    None => {
                        self.draw_line(canvas, &pixels[run_start..], font, watch)?;
                        run_start = pixels.len();
                    }
                }
            }
        }
        self.draw_line(canvas, &pixels[run_start..], font, watch)?;
        self.draw_markers(canvas, &pixels, font, watch)
    }

    /// Draws the legend's sample of the curve, from `[x, y]` to the right.
    pub(crate) fn draw_sample(
        &self,
        canvas: &mut Canvas,
        [x, y]: [f64; 2],
        length: f64,
        font: Font,
        watch: Watch,
    ) -> Result<(), Cancelled> {
        self.draw_line(canvas, &[[x, y], [x + length, y]], font, watch)?;
        self.draw_markers(canvas, &[[x + 0.5 * length, y]], font, watch)
    }

    fn draw_line(
        &self,
        canvas: &mut Canvas,
        pixels: &[[f64; 2]],
        font: Font,
        watch: Watch,
    ) -> Result<(), Cancelled> {
        let Some(dashing) = self.line else {
            return Ok(());
        };
        let pen = Pen {
            color: self.rgb(),
            width: LINE_WIDTH * font.size,
            dashing,
        };
        path::stroke(canvas, pixels, pen, watch)
    }

    fn draw_markers(
        &self,
        canvas: &mut Canvas,
        pixels: &[[f64; 2]],
        font: Font,
        watch: Watch,
    ) -> Result<(), Cancelled> {
        let Some(marker) = self.marker else {
            return Ok(());
        };
        let pen = Pen::solid(self.rgb(), 1.0);
        // A second marker on one pixel would add nothing but time.
        let mut marked = HashSet::new();
        for batch in watch.batches(pixels) {
            for &pixel in batch? {
                if marked.insert(pixel.map(|coordinate| coordinate as i64)) {
                    let corners = marker.corners(pixel, font);
                    path::polygons(canvas, [corners], pen.color, pen, watch)?;
                }
            }
        }
        Ok(())
    }

    fn rgb(&self) -> Rgb {
        series(self.color.unwrap_or(0))
    }
}
