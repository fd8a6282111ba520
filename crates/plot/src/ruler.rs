//! An axis as it is drawn along a frame or a colour bar: ticks, their numbers, and a label.
//!
//! ```text
//! └────┬────┬────┬──   the frame, and its ticks
//!      0    5   10     numbers
//!       x (mm)         the label
//! ```

use crate::canvas::{Canvas, INK, Rect};
use crate::text::{Anchor, Font};
use crate::ticks::Ticks;

/// The size of the numbers and of legends, relative to axis labels.
pub(crate) const SMALL_PRINT: f64 = 0.9;

// Lengths in ems.
const TICK: f64 = 0.35;
const MINOR_TICK: f64 = 0.6 * TICK;
/// From the tip of a tick to its number.
const GAP: f64 = 0.3;
/// The band beyond the numbers that holds the label.
const LABEL_BAND: f64 = 1.9;
/// From the outer side of that band to the middle of an upright label.
const LABEL_INSET: f64 = 0.75;
/// How much longer than its axis a label may be before it is set smaller.
const LABEL_OVERHANG: f64 = 2.0;

/// The side of its line on which an upright ruler stands.
#[derive(Clone, Copy)]
pub(crate) enum Facing {
    Left,
    Right,
}

/// A tick, in whole pixels.
struct Mark {
    along: f64,
    length: f64,
}

pub(crate) struct Ruler {
    pub ticks: Ticks,
    /// The length of the axis, in pixels.
    pub length: f64,
    /// The font of the label.
    pub font: Font,
}

impl Ruler {
    fn number_font(&self) -> Font {
        self.font.scaled(SMALL_PRINT)
    }

    fn label_font(&self) -> Font {
        let room = self.length + LABEL_OVERHANG * self.font.size;
        self.font.fitted(&self.ticks.label, room)
    }

    /// The height that it takes below a frame.
    pub fn depth(&self) -> f64 {
        self.font.size * (TICK + GAP + SMALL_PRINT + LABEL_BAND - GAP)
    }

    /// How far a number at either end may stick out, when it lies below a frame.
    pub fn overhang(&self) -> f64 {
        0.5 * self.ticks.width(self.number_font())
    }

    /// The width that it takes when upright.
    pub fn breadth(&self) -> f64 {
        (TICK + GAP + LABEL_BAND) * self.font.size + self.ticks.width(self.number_font())
    }

    fn marks(&self) -> impl Iterator<Item = Mark> {
        let mark = |fraction: f64, ems: f64| Mark {
            // A tick at either end continues the line of the frame, which lies just outside it.
            along: (fraction * (self.length + 1.0)).round() - 1.0,
            length: (ems * self.font.size).round(),
        };
        let Ticks { major, minor, .. } = &self.ticks;
        let major = major.iter().map(move |tick| mark(tick.at, TICK));
        let minor = minor.iter().map(move |&at| mark(at, MINOR_TICK));
        major.chain(minor)
    }

    /// Draws it below a frame whose bottom left corner is `[left, bottom]`.
    pub fn draw_below(&self, canvas: &mut Canvas, [left, bottom]: [f64; 2]) {
        let em = self.font.size;
        for mark in self.marks() {
            let rect = Rect::new([left + mark.along, bottom], [1.0, mark.length]);
            canvas.fill_rect(rect, INK, 1.0);
        }

        let font = self.number_font();
        let numbers_y = bottom + (TICK + GAP + 0.5 * SMALL_PRINT) * em;
        for tick in &self.ticks.major {
            let x = left + tick.at * self.length;
            font.draw(canvas, &tick.text, [x, numbers_y], Anchor::Middle);
        }

        let x = left + 0.5 * self.length;
        let y = numbers_y + (LABEL_BAND - GAP) * em;
        let font = self.label_font();
        font.draw(canvas, &self.ticks.label, [x, y], Anchor::Middle);
    }

    /// Draws it beside the line that runs down from `[x, top]`. Its values rise upward.
    pub fn draw_upright(&self, canvas: &mut Canvas, [x, top]: [f64; 2], facing: Facing) {
        let em = self.font.size;
        let (outward, anchor) = match facing {
            Facing::Left => (-1.0, Anchor::End),
            Facing::Right => (1.0, Anchor::Start),
        };
        for mark in self.marks() {
            let left = x.min(x + outward * mark.length);
            let y = top + self.length - 1.0 - mark.along;
            canvas.fill_rect(Rect::new([left, y], [mark.length, 1.0]), INK, 1.0);
        }

        let font = self.number_font();
        let numbers_x = x + outward * (TICK + GAP) * em;
        for tick in &self.ticks.major {
            let y = top + (1.0 - tick.at) * self.length;
            font.draw(canvas, &tick.text, [numbers_x, y], anchor);
        }

        let label_x = x + outward * (self.breadth() - LABEL_INSET * em);
        let y = top + 0.5 * self.length;
        let font = self.label_font();
        font.draw(canvas, &self.ticks.label, [label_x, y], Anchor::Upward);
    }
}
