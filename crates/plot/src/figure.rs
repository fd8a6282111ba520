//! Panels on a grid, under a title.

use crate::canvas::Canvas;
use crate::encode::{Compression, encode};
use crate::error::Error;
use crate::grid::Grid;
use crate::panel::Panel;
use crate::plot::Plot;
use crate::text::{Anchor, Font};
use crate::watch::{Cancelled, Watch};

/// At this many the picture is about 8000 pixels each way.
const MAX_PANELS: usize = 400;
/// Up to this many panels share one row by default.
const MAX_LONE_ROW: usize = 3;
/// The size of the title, relative to axis labels.
const TITLE_SIZE: f64 = 1.15;
/// The height kept for the title, in ems.
const TITLE_BAND: f64 = 2.1;
/// The blank on each side of a plot, in ems.
const BORDER: f64 = 0.6;

/// A picture of one or more [`Panel`]s, in rows from the top left.
///
/// A lone panel is about 1000 pixels wide. Panels shrink as they multiply, down to about 400.
///
/// ```
/// use arago_plot::{Axis, Figure, Panel};
///
/// let histogram = |counts: &[f64]| {
///     Panel::new(Axis::length("shift"), Axis::new("trials")).bars(&[0.0, 1e-3, 2e-3], counts)
/// };
/// let figure = Figure::new()
///     .title("Before and after")
///     .panel(histogram(&[40.0, 60.0]))
///     .panel(histogram(&[90.0, 10.0]));
/// assert!(figure.to_png()?.starts_with(b"\x89PNG"));
/// # Ok::<(), arago_plot::Error>(())
/// ```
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
        self.render(Watch::NEVER)
    }

    /// As [`to_png`](Self::to_png), but gives up once `is_cancelled` returns true.
    ///
    /// The fill of a large region and a slow encoding cannot be interrupted, so each runs on a
    /// thread of its own. A cancelled call returns at once, and leaves that thread to finish.
    ///
    /// # Errors
    /// Those of `to_png`, and [`Error::Cancelled`].
    #[doc(hidden)]
    pub fn to_png_unless(
        &self,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<u8>, Error> {
        self.render(Watch::new(is_cancelled))
    }

    fn render(&self, watch: Watch) -> Result<Vec<u8>, Error> {
        if self.panels.is_empty() {
            return Err(Error::NoPanels);
        }
        if self.panels.len() > MAX_PANELS {
            return Err(Error::TooManyPanels {
                panels: self.panels.len(),
                limit: MAX_PANELS,
            });
        }
        for (index, panel) in self.panels.iter().enumerate() {
            watch.check()?;
            panel.check(index + 1)?;
        }
        encode(self.draw(watch)?, self.compression, watch)
    }

    fn draw(&self, watch: Watch) -> Result<Canvas, Cancelled> {
        let count = self.panels.len();
        let square_side = (count as f64).sqrt().ceil() as usize;
        let default_columns = if count <= MAX_LONE_ROW {
            count
        } else {
            square_side
        };
        let columns = self.columns.unwrap_or(default_columns).clamp(1, count);
        // Many panels shrink even if they are stacked in few columns.
        let (panel_width, font) = panel_width_and_font(columns.max(square_side));

        let mut plots = Vec::with_capacity(count);
        for panel in &self.panels {
            plots.push(Plot::new(panel, panel_width, font, watch)?);
        }

        let border = (BORDER * font.size).round();
        let title_band = if self.title.is_empty() {
            0.0
        } else {
            (TITLE_BAND * font.size).round()
        };
        let grid = Grid::new(&plots, columns, title_band, border);
        let mut canvas = Canvas::white(grid.size());

        let [width, _] = grid.size();
        let title_font = font
            .scaled(TITLE_SIZE)
            .fitted(&self.title, width - 2.0 * border);
        // Centred over the frames, like the panels' own titles, as far as its length allows.
        let clearance = border + 0.5 * title_font.width(&self.title);
        let x = grid.middle().max(clearance).min(width - clearance);
        let y = border + 0.4 * title_band;
        title_font.draw(&mut canvas, &self.title, [x, y], Anchor::Middle);

        for (index, plot) in plots.iter().enumerate() {
            watch.check()?;
            plot.draw(&mut canvas, grid.corner(index), watch)?;
        }
        Ok(canvas)
    }
}

/// The width of a panel in pixels, and its font, where so many stand side by side. The font shrinks
/// less than the panel, to stay legible.
fn panel_width_and_font(across: usize) -> (f64, Font) {
    match across {
        1 => (1000.0, Font { size: 20.0 }),
        2 => (760.0, Font { size: 18.0 }),
        3 => (600.0, Font { size: 16.0 }),
        4 => (500.0, Font { size: 14.0 }),
        _ => (400.0, Font { size: 13.0 }),
    }
}
