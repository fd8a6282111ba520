//! Where the plots of a figure go. The frames of a column share their left side, and those of a row
//! their top, whatever their margins.

use crate::plot::Plot;

/// The room that a column or a row needs on either side of where its frames start.
#[derive(Clone, Copy, Default)]
struct Track {
    before: f64,
    after: f64,
}

impl Track {
    fn make_room(&mut self, margin_before: f64, frame: f64, margin_after: f64) {
        self.before = self.before.max(margin_before);
        self.after = self.after.max(frame + margin_after);
    }
}

/// Columns or rows, laid end to end.
struct Stack {
    /// Where the frames of each begin.
    starts: Vec<f64>,
    end: f64,
}

impl Stack {
    fn new(tracks: &[Track], start: f64, border: f64) -> Self {
        let mut starts = Vec::new();
        let mut end = start;
        for track in tracks {
            starts.push(end + border + track.before);
            end += track.before + track.after + 2.0 * border;
        }
        Self { starts, end }
    }
}

pub(crate) struct Grid {
    columns: Stack,
    rows: Stack,
    /// The width of the last frame in the first row.
    last_width: f64,
}

impl Grid {
    /// Lays out plots that fill at least one row, below `top` and with `border` around each.
    pub fn new(plots: &[Plot], column_count: usize, top: f64, border: f64) -> Self {
        let mut columns = vec![Track::default(); column_count];
        let mut rows = vec![Track::default(); plots.len().div_ceil(column_count)];
        for (index, plot) in plots.iter().enumerate() {
            let margins = plot.margins();
            let [width, height] = plot.frame_size();
            columns[index % column_count].make_room(margins.left, width, margins.right);
            rows[index / column_count].make_room(margins.top, height, margins.bottom);
        }
        let [last_width, _] = plots[column_count - 1].frame_size();
        Self {
            columns: Stack::new(&columns, 0.0, border),
            rows: Stack::new(&rows, top, border),
            last_width,
        }
    }

    /// The width and height of the whole picture.
    pub fn size(&self) -> [f64; 2] {
        [self.columns.end, self.rows.end]
    }

    /// The top left corner of the frame of the plot with this index.
    pub fn corner(&self, index: usize) -> [f64; 2] {
        let column_count = self.columns.starts.len();
        let left = self.columns.starts[index % column_count];
        let top = self.rows.starts[index / column_count];
        [left, top]
    }

    /// Halfway across the frames of the first row.
    pub fn middle(&self) -> f64 {
        let lefts = &self.columns.starts;
        0.5 * (lefts[0] + lefts[lefts.len() - 1] + self.last_width)
    }
}
