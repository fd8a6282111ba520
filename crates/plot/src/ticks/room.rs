//! How many numbers fit along an axis.

use super::tick::Tick;
use crate::text::Font;

/// Ticks about this many ems apart look uncrowded.
const EASY_SPACING: f64 = 3.0;
/// The least distance, in ems, between numbers that stand above each other.
const LEAST_LINE_HEIGHT: f64 = 1.5;

/// The length in pixels that the numbers have to share, and their font.
#[derive(Clone, Copy)]
pub(crate) enum Room {
    Horizontal(f64, Font),
    Vertical(f64, Font),
}

impl Room {
    /// The most intervals that look uncrowded.
    pub(super) fn intervals(self) -> f64 {
        let (Self::Horizontal(length, font) | Self::Vertical(length, font)) = self;
        (length / (EASY_SPACING * font.size)).clamp(2.0, 9.0)
    }

    /// The first candidate that fits, or the last with two ticks. They run from fine to coarse.
    pub(super) fn choose(self, candidates: impl IntoIterator<Item = Vec<Tick>>) -> Vec<Tick> {
        let mut chosen = Vec::new();
        for ticks in candidates {
            if ticks.len() >= 2 || chosen.is_empty() {
                chosen = ticks;
                if chosen.windows(2).all(|pair| self.fits(&pair[0], &pair[1])) {
                    break;
                }
            }
        }
        chosen
    }

    /// Whether the numbers of two neighbouring ticks stand clear of each other.
    fn fits(self, tick: &Tick, next: &Tick) -> bool {
        let gap = next.at - tick.at;
        match self {
            Self::Horizontal(length, font) => {
                let half_widths = 0.5 * (font.width(&tick.text) + font.width(&next.text));
                gap * length >= half_widths + font.size
            }
            Self::Vertical(length, font) => gap * length >= LEAST_LINE_HEIGHT * font.size,
        }
    }
}
