//! Words among the data, placed where they hide the least.

use crate::canvas::{Canvas, Rect, Rgb, WHITE};
use crate::text::{Anchor, Font};
use crate::{Curve, Panel};

const BORDER: Rgb = [200; 3];
// In ems.
const LINE: f64 = 1.45;
const SAMPLE: f64 = 2.0;
const PADDING: f64 = 0.5;
const INSET: f64 = 0.7;
/// Longer labels are set smaller.
const MAX_LABEL: f64 = 24.0;
/// Curves beyond this many columns of entries go unnamed.
const MAX_COLUMNS: usize = 3;

pub(crate) struct Legend<'a> {
    curves: Vec<&'a Curve>,
    rows: usize,
    column_width: f64,
    font: Font,
}

impl<'a> Legend<'a> {
    /// The legend of the labelled curves, if there are any, in columns no taller than `height`.
    pub fn new(panel: &'a Panel, height: f64, font: Font) -> Option<Self> {
        let rows = ((height / font.size - PADDING) / LINE).max(1.0) as usize;
        let labelled = panel.curves().filter(|curve| !curve.label.is_empty());
        let curves: Vec<_> = labelled.take(rows * MAX_COLUMNS).collect();
        let widest = curves
            .iter()
            .map(|curve| font.width(&curve.label))
            .reduce(f64::max)?;
        let column_width = widest.min(MAX_LABEL * font.size) + (SAMPLE + 3.0 * PADDING) * font.size;
        let rows = curves.len().div_ceil(curves.len().div_ceil(rows));
        Some(Self {
            curves,
            rows,
            column_width,
            font,
        })
    }

    pub fn size(&self) -> [f64; 2] {
        let columns = self.curves.len().div_ceil(self.rows);
        [
            columns as f64 * self.column_width,
            (self.rows as f64 * LINE + PADDING) * self.font.size,
        ]
    }

    /// A place on `canvas` with nothing drawn on it: a corner if possible, or else along a side.
    pub fn clear_spot(&self, canvas: &Canvas) -> Option<[f64; 2]> {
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
        let (inset, size, room) = (INSET * self.font.size, self.size(), canvas.size());
        let corners =
            SPOTS.map(|spot| [0, 1].map(|k| inset + spot[k] * (room[k] - size[k] - 2.0 * inset)));
        corners
            .into_iter()
            .find(|&corner| canvas.clutter(Rect::new(corner, size).grown(4)) == 0)
    }

    pub fn draw(&self, canvas: &mut Canvas, [left, top]: [f64; 2]) {
        let em = self.font.size;
        canvas.outline(Rect::new([left, top], self.size()), BORDER);
        for (index, curve) in self.curves.iter().enumerate() {
            let x = left + (index / self.rows) as f64 * self.column_width + PADDING * em;
            let y =
                (top + (0.5 * PADDING + ((index % self.rows) as f64 + 0.5) * LINE) * em).round();
            curve.draw_sample(canvas, [x, y], SAMPLE * em, self.font);
            let font = self.font.fitted(&curve.label, MAX_LABEL * em);
            font.draw(
                canvas,
                &curve.label,
                [x + (SAMPLE + PADDING) * em, y],
                Anchor::Start,
            );
        }
    }
}

/// Writes `label` along the vertical line at `column`, on its clearest side and end.
pub(crate) fn label_line(canvas: &mut Canvas, column: f64, label: &str, font: Font) {
    let [width, height] = canvas.size();
    if label.is_empty() || !(0.0..=width).contains(&column) {
        return;
    }
    let inset = INSET * font.size;
    let font = font.fitted(label, height - 3.0 * inset);
    let size = [1.3 * font.size, font.width(label) + PADDING * font.size];
    let spare = height - size[1] - 2.0 * inset;
    let sides = [column + 3.0, column - 3.0 - size[0]];
    let corners = [0.0, 1.0, 0.5]
        .into_iter()
        .flat_map(|end| sides.map(|left| [left, inset + end * spare]));
    let fitting = corners.filter(|&[left, _]| left >= 0.0 && left + size[0] <= width);
    if let Some([left, top]) = fitting.min_by_key(|&corner| canvas.clutter(Rect::new(corner, size)))
    {
        canvas.fill_rect(Rect::new([left, top], size), WHITE, 0.8);
        font.draw(
            canvas,
            label,
            [left + 0.5 * size[0], top + 0.5 * size[1]],
            Anchor::Upward,
        );
    }
}
