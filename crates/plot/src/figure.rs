//! Panels on a grid, under a title.

use crate::canvas::Canvas;
use crate::encode::encode;
use crate::plot::{Margins, Plot};
use crate::text::{Anchor, Font};
use crate::{Compression, Error, Panel};

/// At this many the picture is about 8000 pixels each way.
const MAX_PANELS: usize = 400;
/// The size of the title, relative to axis labels.
const TITLE_SIZE: f64 = 1.15;
// In ems.
const TITLE_BAND: f64 = 2.1;
const BORDER: f64 = 0.6;

/// A picture of one or more [`Panel`]s, in rows from the top left.
///
/// A lone panel is about 1000 pixels wide. Panels shrink as they multiply, down to about 400.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Figure {
    title: String,
    columns: Option<usize>,
    panels: Vec<Panel>,
    compression: Compression,
}

impl Figure {
    /// A figure with no panels yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the line of text at the top. It is set smaller if it would not fit.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Sets the panels in a row, at least one. By default up to three share a row, and more form
    /// a nearly square grid.
    pub fn columns(mut self, count: usize) -> Self {
        self.columns = Some(count);
        self
    }

    /// Adds a panel.
    pub fn panel(mut self, panel: Panel) -> Self {
        self.panels.push(panel);
        self
    }

    /// Chooses between a quick encoding, the default, and a small file.
    pub fn compression(mut self, compression: Compression) -> Self {
        self.compression = compression;
        self
    }

    /// Draws the figure, and returns the bytes of an 8-bit RGB PNG.
    ///
    /// # Errors
    /// If there are no panels or more than 400, if a layer's lengths disagree, if cell centres or
    /// bar edges are not finite and sorted, or if a range is reversed.
    pub fn to_png(&self) -> Result<Vec<u8>, Error> {
        match self.panels.len() {
            0 => return Err(Error::NoPanels),
            1..=MAX_PANELS => {}
            panels => {
                return Err(Error::TooManyPanels {
                    panels,
                    limit: MAX_PANELS,
                });
            }
        }
        self.panels
            .iter()
            .zip(1..)
            .try_for_each(|(panel, number)| panel.check(number))?;
        encode(&self.draw(), self.compression)
    }

    /// As [`to_png`](Self::to_png), but gives up once `is_cancelled` returns true.
    ///
    /// # Errors
    /// Those of `to_png`, and [`Error::Cancelled`].
    #[doc(hidden)]
    pub fn to_png_unless(
        &self,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<u8>, Error> {
        if is_cancelled() {
            return Err(Error::Cancelled);
        }
        self.to_png()
    }

    fn draw(&self) -> Canvas {
        let count = self.panels.len();
        let square = (count as f64).sqrt().ceil() as usize;
        let columns = self
            .columns
            .unwrap_or(if count <= 3 { count } else { square })
            .clamp(1, count);
        let (width, size) = match columns.max(square) {
            1 => (1000.0, 20.0),
            2 => (760.0, 18.0),
            3 => (600.0, 16.0),
            4 => (500.0, 14.0),
            _ => (400.0, 13.0),
        };
        let font = Font { size };
        let plots: Vec<Plot> = self
            .panels
            .iter()
            .map(|panel| Plot::new(panel, width, font))
            .collect();

        let border = (BORDER * size).round();
        let title_band = if self.title.is_empty() {
            0.0
        } else {
            (TITLE_BAND * size).round()
        };
        let across = (0..columns).map(|column| {
            track(plots[column..].iter().step_by(columns), 0, |margins| {
                [margins.left, margins.right]
            })
        });
        let down = plots
            .chunks(columns)
            .map(|row| track(row.iter(), 1, |margins| [margins.top, margins.bottom]));
        let (lefts, width) = stack(across, 0.0, border);
        let (tops, height) = stack(down, title_band, border);

        let mut canvas = Canvas::white([width, height]);
        let title_font = font
            .scaled(TITLE_SIZE)
            .fitted(&self.title, width - 2.0 * border);
        // Centred over the frames, like the panels' own titles, as far as its length allows.
        let middle = 0.5 * (lefts[0] + lefts[columns - 1] + plots[columns - 1].frame_size()[0]);
        let reach = border + 0.5 * title_font.width(&self.title);
        let middle = middle.max(reach).min(width - reach);
        title_font.draw(
            &mut canvas,
            &self.title,
            [middle, border + 0.4 * title_band],
            Anchor::Middle,
        );
        for (index, plot) in plots.iter().enumerate() {
            plot.draw(&mut canvas, [lefts[index % columns], tops[index / columns]]);
        }
        canvas
    }
}

/// The room that a column (`axis` 0) or row (1) of plots needs before and after its frames start.
fn track<'a>(
    plots: impl Iterator<Item = &'a Plot<'a>>,
    axis: usize,
    sides: impl Fn(Margins) -> [f64; 2],
) -> [f64; 2] {
    plots.fold([0.0; 2], |room, plot| {
        let [before, after] = sides(plot.margins());
        [
            room[0].max(before),
            room[1].max(plot.frame_size()[axis] + after),
        ]
    })
}

/// Lays tracks end to end from `start`: where the frames of each begin, and where the last ends.
fn stack(tracks: impl Iterator<Item = [f64; 2]>, start: f64, border: f64) -> (Vec<f64>, f64) {
    let mut starts = Vec::new();
    let mut end = start;
    for [before, after] in tracks {
        starts.push(end + border + before);
        end += before + after + 2.0 * border;
    }
    (starts, end)
}
