//! Round numbers along a scale, and how to write them.

mod decimal;
mod linear;
mod logarithmic;
mod room;
mod tick;

use std::f64::consts::PI;

pub(crate) use self::room::Room;
use self::tick::Tick;
use crate::axis::Axis;
use crate::scale::{Scale, Spacing};
use crate::text::Font;

/// A range shorter than this part of its distance from zero is shown as a difference.
const OFFSET_BELOW: f64 = 2e-4;
/// A log scale whose ends differ by less than this factor gets evenly spaced numbers. It may hold
/// too few of 1, 2 and 5 times a power of ten.
const LEAST_LOG_RATIO: f64 = 8.0;

/// The marks and words of one axis or colour bar. Positions are fractions of its length.
#[derive(Clone, Debug)]
pub(crate) struct Ticks {
    pub major: Vec<Tick>,
    /// The positions of the ticks that have no number.
    pub minor: Vec<f64>,
    pub label: String,
}

impl Ticks {
    /// The ticks of `axis` over `scale`, in the unit that suits `magnitude`.
    pub fn new(axis: &Axis, scale: &Scale, magnitude: f64, room: Room) -> Self {
        let mut label = axis.label.clone();
        let mut unit = axis.quantity.unit(magnitude);
        let Scale { mut lo, mut hi, .. } = *scale;
        if hi - lo < OFFSET_BELOW * scale.magnitude() {
            let offset = decimal::roundest(lo / unit.size, hi / unit.size);
            let sign = if offset < 0.0 { '+' } else { '−' };
            let digits = decimal::in_full(offset.abs());
            let difference = format!("{label} {sign} {digits} {}", unit.name);
            label = difference.trim().to_owned();
            lo -= offset * unit.size;
            hi -= offset * unit.size;
            unit = axis.quantity.unit(lo.abs().max(hi.abs()));
        }
        if !unit.name.is_empty() {
            label = format!("{label} ({})", unit.name);
        }

        // Over so short a range as needs an offset, a log scale is linear to well within a pixel.
        let has_offset = lo != scale.lo;
        let spacing = if has_offset {
            Spacing::Linear
        } else {
            scale.spacing
        };
        let shown = Scale::between(lo / unit.size, hi / unit.size, spacing);
        if spacing == Spacing::Log && shown.hi >= LEAST_LOG_RATIO * shown.lo {
            Self {
                major: logarithmic::major(&shown, room),
                minor: logarithmic::minor(&shown),
                label,
            }
        } else {
            Self {
                major: linear::major(&shown, room),
                minor: Vec::new(),
                label,
            }
        }
    }

    /// Multiples of π/2 from −π to π.
    pub fn phase(label: &str) -> Self {
        let scale = Scale::between(-PI, PI, Spacing::Linear);
        let tick = |(quarter_turns, text): (i32, &str)| Tick {
            at: scale.fraction(f64::from(quarter_turns) * PI / 2.0),
            text: text.into(),
        };
        let names = (-2..=2).zip(["−π", "−π/2", "0", "π/2", "π"]);
        Self {
            major: names.map(tick).collect(),
            minor: Vec::new(),
            label: label.into(),
        }
    }

    /// The width of the widest number.
    pub fn width(&self, font: Font) -> f64 {
        self.major
            .iter()
            .map(|tick| font.width(&tick.text))
            .fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests;
