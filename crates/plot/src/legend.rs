//! Words among the data, placed where they hide the least.

use crate::canvas::{Canvas, Rect, Rgb, WHITE};
use crate::curve::Curve;
use crate::text::{Anchor, Font};
use crate::watch::{Cancelled, Watch};

const BORDER_GREY: Rgb = [200; 3];

// Lengths in ems.
/// From one entry to the next below it.
const LINE_HEIGHT: f64 = 1.45;
/// The stretch of curve before each label.
const SAMPLE: f64 = 2.0;
/// Before the sample, after it, and after the label.
const PADDING: f64 = 0.5;
/// From the frame to the words.
const INSET: f64 = 0.7;
/// Longer labels are set smaller.
const MAX_LABEL: f64 = 24.0;
/// The breadth of the patch behind the label of a vertical line.
const PATCH_BREADTH: f64 = 1.3;

// Lengths in pixels.
/// The blank that a legend needs around it.
const CLEARANCE: i64 = 4;
/// From a vertical line to the patch behind its label.
const PATCH_GAP: f64 = 3.0;

/// The data show faintly through that patch.
const PATCH_OPACITY: f32 = 0.8;
/// Curves beyond this many columns of entries go unnamed.
const MAX_COLUMNS: usize = 3;

/// Where a legend may go, best first, as fractions of the way right and down: the corners from the
/// top right, and then the middles of the sides.
const SPOTS: [[f64; 2]; 8] = [
    [1.0, 0.0],
    [0.0, 0.0],
    [1.0, 1.0],
    [0.0, 1.0],
    [0.5, 0.0],
    [0.5, 1.0],
    [1.0, 0.5],
    [0.0, 0.5],
];

pub(crate) struct Legend<'a> {
    /// Column by column.
    curves: Vec<&'a Curve>,
    rows: usize,
    column_width: f64,
    font: Font,
}

impl<'a> Legend<'a> {
    /// The legend of the labelled curves, if there are any, in columns no taller than `height`.
    pub fn new(curves: impl Iterator<Item = &'a Curve>, height: f64, font: Font) -> Option<Self> {
        let max_rows = ((height / font.size - PADDING) / LINE_HEIGHT).max(1.0) as usize;
        let labelled = curves.filter(|curve| !curve.label.is_empty());
        let curves: Vec<_> = labelled.take(max_rows * MAX_COLUMNS).collect();
        let widest = curves
            .iter()
            .map(|curve| font.width(&curve.label))
            .reduce(f64::max)?;
        let column_width = widest.min(MAX_LABEL * font.size) + (SAMPLE + 3.0 * PADDING) * font.size;
        // As few columns as will do, and as evenly filled as can be.
        let columns = curves.len().div_ceil(max_rows);
        Some(Self {
            rows: curves.len().div_ceil(columns),
            curves,
            column_width,
            font,
        })
    }

    pub fn size(&self) -> [f64; 2] {
        let columns = self.curves.len().div_ceil(self.rows);
        let width = columns as f64 * self.column_width;
        let height = (self.rows as f64 * LINE_HEIGHT + PADDING) * self.font.size;
        [width, height]
    }

    /// The top left corner of the best spot on `canvas` that has nothing drawn on it.
    pub fn clear_spot(&self, canvas: &Canvas) -> Option<[f64; 2]> {
        let inset = INSET * self.font.size;
        let [width, height] = self.size();
        let [canvas_width, canvas_height] = canvas.size();
        for [right, down] in SPOTS {
            let left = inset + right * (canvas_width - width - 2.0 * inset);
            let top = inset + down * (canvas_height - height - 2.0 * inset);
            let needed = Rect::new([left, top], [width, height]).grown(CLEARANCE);
            if canvas.clutter(needed) == 0 {
                return Some([left, top]);
            }
        }
        None
    }

    pub fn draw(
        &self,
        canvas: &mut Canvas,
        [left, top]: [f64; 2],
        watch: Watch,
    ) -> Result<(), Cancelled> {
        let em = self.font.size;
        canvas.outline(Rect::new([left, top], self.size()), BORDER_GREY);
        for (index, curve) in self.curves.iter().enumerate() {
            let column = (index / self.rows) as f64;
            let row = (index % self.rows) as f64;
            let x = left + column * self.column_width + PADDING * em;
            let y = (top + (0.5 * PADDING + (row + 0.5) * LINE_HEIGHT) * em).round();
            curve.draw_sample(canvas, [x, y], SAMPLE * em, self.font, watch)?;

            let label_x = x + (SAMPLE + PADDING) * em;
            let font = self.font.fitted(&curve.label, MAX_LABEL * em);
            font.draw(canvas, &curve.label, [label_x, y], Anchor::Start);
        }
        Ok(())
    }
}

/// Writes `label` along the vertical line at `column`, on its clearest side and end.
pub(crate) fn label_line(canvas: &mut Canvas, column: f64, label: &str, font: Font) {
    let [canvas_width, canvas_height] = canvas.size();
    if label.is_empty() || !(0.0..=canvas_width).contains(&column) {
        return;
    }
    let inset = INSET * font.size;
    let font = font.fitted(label, canvas_height - 3.0 * inset);
    let width = PATCH_BREADTH * font.size;
    let height = font.width(label) + PADDING * font.size;
    let patch = |corner| Rect::new(corner, [width, height]);

    // Of equally clear corners the first wins: top, bottom, then middle, and right before left.
    let spare_height = canvas_height - height - 2.0 * inset;
    let mut corners = Vec::new();
    for down in [0.0, 1.0, 0.5] {
        for left in [column + PATCH_GAP, column - PATCH_GAP - width] {
            if left >= 0.0 && left + width <= canvas_width {
                corners.push([left, inset + down * spare_height]);
            }
        }
    }
    let clutter = |corner: &[f64; 2]| canvas.clutter(patch(*corner));
    let Some([left, top]) = corners.into_iter().min_by_key(clutter) else {
        return;
    };
    canvas.fill_rect(patch([left, top]), WHITE, PATCH_OPACITY);
    let middle = [left + 0.5 * width, top + 0.5 * height];
    font.draw(canvas, label, middle, Anchor::Upward);
}
