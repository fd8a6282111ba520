//! Round numbers along a scale, and how to write them.

use std::f64::consts::PI;

use crate::Axis;
use crate::scale::{Scale, Spacing};
use crate::text::{Font, superscript};

/// A range shorter than this part of its distance from zero is shown as a difference.
const OFFSET_BELOW: f64 = 2e-4;
/// A tick that rounding has put this far outside the range (as a fraction of it) still counts.
const SLACK: f64 = 1e-6;

/// The marks and words of one axis or colour bar. Positions are fractions of its length.
#[derive(Clone, Debug)]
pub(crate) struct Ticks {
    pub major: Vec<(f64, String)>,
    pub minor: Vec<f64>,
    pub label: String,
}

/// The space that the tick labels have to share.
#[derive(Clone, Copy)]
pub(crate) enum Room {
    Horizontal(f64, Font),
    Vertical(f64, Font),
}

impl Room {
    /// The most intervals that look uncrowded.
    fn intervals(self) -> f64 {
        let (Self::Horizontal(length, font) | Self::Vertical(length, font)) = self;
        (length / (3.0 * font.size)).clamp(2.0, 9.0)
    }

    fn fits(self, ticks: &Ticks) -> bool {
        ticks.major.windows(2).all(|pair| {
            let gap = pair[1].0 - pair[0].0;
            match self {
                Self::Horizontal(length, font) => {
                    gap * length
                        >= 0.5 * (font.width(&pair[0].1) + font.width(&pair[1].1)) + font.size
                }
                Self::Vertical(length, font) => gap * length >= 1.5 * font.size,
            }
        })
    }

    /// The first candidate that fits, or the last with two ticks. They run from fine to coarse.
    fn choose(self, candidates: impl Iterator<Item = Ticks>) -> Ticks {
        let mut chosen = Ticks::none();
        for ticks in candidates {
            if ticks.major.len() >= 2 || chosen.major.is_empty() {
                chosen = ticks;
                if self.fits(&chosen) {
                    break;
                }
            }
        }
        chosen
    }
}

impl Ticks {
    fn none() -> Self {
        Self {
            major: Vec::new(),
            minor: Vec::new(),
            label: String::new(),
        }
    }

    /// The ticks of `axis` over `scale`, in the unit that suits `magnitude`.
    pub fn new(axis: &Axis, scale: &Scale, magnitude: f64, room: Room) -> Self {
        let mut label = axis.label.clone();
        let mut unit = axis.quantity.unit(magnitude);
        let (mut lo, mut hi) = (scale.lo, scale.hi);
        if hi - lo < OFFSET_BELOW * scale.magnitude() {
            let (offset, digits) = roundest(lo / unit.size, hi / unit.size);
            let sign = if offset < 0.0 { '+' } else { '−' };
            label = format!("{label} {sign} {digits} {}", unit.name)
                .trim()
                .to_owned();
            (lo, hi) = (lo - offset * unit.size, hi - offset * unit.size);
            unit = axis.quantity.unit(lo.abs().max(hi.abs()));
        }
        if !unit.name.is_empty() {
            label = format!("{label} ({})", unit.name);
        }
        // Over so short a range as needs an offset, a log scale is linear to well within a pixel.
        let spacing = if lo == scale.lo {
            scale.spacing
        } else {
            Spacing::Linear
        };
        let shown = Scale::between(lo / unit.size, hi / unit.size, spacing);
        let ticks = match spacing {
            Spacing::Log if shown.hi >= 8.0 * shown.lo => logarithmic(&shown, room),
            _ => linear(&shown, room),
        };
        Self { label, ..ticks }
    }

    /// Multiples of π/2 from −π to π.
    pub fn phase(label: &str) -> Self {
        let scale = Scale::between(-PI, PI, Spacing::Linear);
        let names = (-2..=2).zip(["−π", "−π/2", "0", "π/2", "π"]);
        let major = names.map(|(k, name)| (scale.fraction(f64::from(k) * PI / 2.0), name.into()));
        Self {
            major: major.collect(),
            minor: Vec::new(),
            label: label.into(),
        }
    }

    /// The width of the widest tick label.
    pub fn width(&self, font: Font) -> f64 {
        self.major
            .iter()
            .map(|(_, text)| font.width(text))
            .fold(0.0, f64::max)
    }
}

/// 10ⁿ, correctly rounded on every platform, which `powi` is not.
fn power_of_ten(n: i32) -> f64 {
    format!("1e{n}").parse().unwrap_or(f64::NAN)
}

fn decade(value: f64) -> i32 {
    (value.abs().log10() + 1e-9).floor() as i32
}

fn is_inside(fraction: f64) -> bool {
    (-SLACK..=1.0 + SLACK).contains(&fraction)
}

/// The number in `lo..=hi` with the fewest digits, and its absolute value as text.
fn roundest(lo: f64, hi: f64) -> (f64, String) {
    let middle = 0.5 * (lo + hi);
    let mut rounded = (0..17).filter_map(|digits| format!("{middle:.digits$e}").parse().ok());
    let value = rounded
        .find(|value| (lo..=hi).contains(value))
        .unwrap_or(middle);
    let size = value.abs();
    let text = match format!("{size:e}").split_once('e') {
        Some((digits, _)) if !(1e-3..1e6).contains(&size) => scientific(digits, decade(size)),
        _ => size.to_string(),
    };
    (value, text)
}

fn scientific(digits: &str, exponent: i32) -> String {
    match digits {
        "1" => format!("10{}", superscript(exponent)),
        _ => format!("{digits}×10{}", superscript(exponent)),
    }
}

/// Multiples of 1, 2 or 5 times a power of ten.
fn linear(scale: &Scale, room: Room) -> Ticks {
    let finest = (scale.hi - scale.lo) / room.intervals();
    let steps = (decade(finest)..).flat_map(|exponent| [1, 2, 5].map(|digit| (digit, exponent)));
    let size = |(digit, exponent): (i32, i32)| f64::from(digit) * power_of_ten(exponent);
    // In little room the step must still be short enough to fall in the range twice.
    let finest = finest.min(0.2 * (scale.hi - scale.lo));
    let steps = steps
        .skip_while(|&step| size(step) < 0.999 * finest)
        .take(4);
    room.choose(steps.map(|step| multiples(scale, size(step), step.1)))
}

/// The multiples of `step`, written down to the digit 10^`last_digit`.
fn multiples(scale: &Scale, step: f64, last_digit: i32) -> Ticks {
    let exponent = match decade(scale.magnitude()) {
        -3..=4 => 0,
        exponent => exponent,
    };
    let decimals = (exponent - last_digit).max(0) as usize;
    let write = |value: f64| {
        let digits = format!("{:.decimals$}", value / power_of_ten(exponent)).replace('-', "−");
        match (value == 0.0, exponent) {
            (true, _) => "0".to_owned(),
            (false, 0) => digits,
            (false, _) => format!("{digits}×10{}", superscript(exponent)),
        }
    };
    let indices = (scale.lo / step).floor() as i64..=(scale.hi / step).ceil() as i64;
    let values = indices
        .map(|k| k as f64 * step)
        .filter(|&value| is_inside(scale.fraction(value)));
    Ticks {
        major: values
            .map(|value| (scale.fraction(value), write(value)))
            .collect(),
        ..Ticks::none()
    }
}

/// Powers of ten, with 2 and 5 between them if there are few.
fn logarithmic(scale: &Scale, room: Room) -> Ticks {
    let decades = decade(scale.lo)..=decade(scale.hi);
    let marks = |digits: &[i32], stride: i32| -> Vec<(f64, i32, i32)> {
        let exponents = decades.clone().filter(|exponent| exponent % stride == 0);
        let numbers =
            exponents.flat_map(|exponent| digits.iter().map(move |&digit| (digit, exponent)));
        let place = |(digit, exponent)| {
            (
                scale.fraction(f64::from(digit) * power_of_ten(exponent)),
                digit,
                exponent,
            )
        };
        numbers
            .map(place)
            .filter(|mark| is_inside(mark.0))
            .collect()
    };
    let count = (scale.hi.log10() - scale.lo.log10()).abs();
    let is_short = count < 1.999;
    let write = |digit: i32, exponent: i32| {
        if is_short && scale.lo >= 1e-3 && scale.hi < 1e5 {
            let decimals = (-exponent).max(0) as usize;
            format!("{:.decimals$}", f64::from(digit) * power_of_ten(exponent))
        } else {
            scientific(&digit.to_string(), exponent)
        }
    };
    let minor = match count {
        ..8.5 => marks(&[1, 2, 3, 4, 5, 6, 7, 8, 9], 1),
        ..40.0 => marks(&[1], 1),
        _ => Vec::new(),
    };
    let strides = [1, 2, 3, 5, 10, 20, 50, 100, 200].into_iter();
    let strides =
        strides.filter(|&stride| count / f64::from(stride) <= 1.2 * room.intervals().max(4.0));
    let fine = is_short.then(|| marks(&[1, 2, 5], 1));
    let candidates = fine
        .into_iter()
        .chain(strides.map(|stride| marks(&[1], stride)));
    room.choose(candidates.map(|major| {
        Ticks {
            major: major
                .into_iter()
                .map(|(at, digit, exponent)| (at, write(digit, exponent)))
                .collect(),
            minor: minor.iter().map(|mark| mark.0).collect(),
            label: String::new(),
        }
    }))
}

#[cfg(test)]
mod tests;
