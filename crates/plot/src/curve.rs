//! Lines through points, with markers.

use std::collections::HashSet;
use std::f64::consts::TAU;

use crate::canvas::{Canvas, Rgb};
use crate::frame::Frame;
use crate::path::{self, Dashing, Pen};
use crate::text::Font;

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
    fn draw(self, canvas: &mut Canvas, [x, y]: [f64; 2], color: Rgb, font: Font) {
        // Regular polygons of about equal area: corners, radius in ems, and turns from upright.
        let (corners, radius, turn) = match self {
            Self::Circle => (16, 0.22, 0.0),
            Self::Square => (4, 0.27, 0.125),
            Self::Triangle => (3, 0.30, 0.0),
            Self::Diamond => (4, 0.27, 0.0),
        };
        let corner = |k| {
            let (sin, cos) = (TAU * (turn + f64::from(k) / f64::from(corners))).sin_cos();
            [x + radius * font.size * sin, y - radius * font.size * cos]
        };
        let pen = Pen {
            color,
            width: 1.0,
            dashing: Dashing::Solid,
        };
        path::polygons(
            canvas,
            [(0..corners).map(corner).collect()].into_iter(),
            color,
            pen,
        );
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

    pub(crate) fn draw(&self, canvas: &mut Canvas, frame: &Frame, font: Font) {
        let placed: Vec<_> = self
            .points
            .iter()
            .map(|&point| frame.place(point))
            .collect();
        for run in placed.split(Option::is_none) {
            self.draw_line(
                canvas,
                &run.iter().flatten().copied().collect::<Vec<_>>(),
                font,
            );
        }
        if let Some(marker) = self.marker {
            let mut marked = HashSet::new();
            for point in placed.into_iter().flatten() {
                if marked.insert(point.map(|coordinate| coordinate as i64)) {
                    marker.draw(canvas, point, self.rgb(), font);
                }
            }
        }
    }

    /// Draws the legend's sample of the curve, from `[x, y]` to the right.
    pub(crate) fn draw_sample(
        &self,
        canvas: &mut Canvas,
        [x, y]: [f64; 2],
        length: f64,
        font: Font,
    ) {
        self.draw_line(canvas, &[[x, y], [x + length, y]], font);
        if let Some(marker) = self.marker {
            marker.draw(canvas, [x + 0.5 * length, y], self.rgb(), font);
        }
    }

    fn draw_line(&self, canvas: &mut Canvas, points: &[[f64; 2]], font: Font) {
        if let Some(dashing) = self.line {
            path::stroke(
                canvas,
                points,
                Pen {
                    color: self.rgb(),
                    width: 0.12 * font.size,
                    dashing,
                },
            );
        }
    }

    fn rgb(&self) -> Rgb {
        crate::colors::series(self.color.unwrap_or(0))
    }
}
