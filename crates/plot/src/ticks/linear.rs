//! Ticks at the multiples of 1, 2 or 5 times a power of ten.

use std::ops::RangeInclusive;

use super::decimal::{RoundNumber, decade, power_of_ten};
use super::room::Room;
use super::tick::{Tick, position};
use crate::scale::Scale;
use crate::text::superscript;

/// The numbers of a scale whose magnitude is in these decades are written without a power of ten.
const PLAIN_DECADES: RangeInclusive<i32> = -3..=4;
/// So many steps are tried, which spans a factor of ten.
const CANDIDATES: usize = 4;

pub(super) fn major(scale: &Scale, room: Room) -> Vec<Tick> {
    let span = scale.hi - scale.lo;
    let uncrowded = span / room.intervals();
    // In little room the step must still be short enough to fall in the range twice.
    let finest = uncrowded.min(0.2 * span);
    // A step that misses the finest only by rounding is kept.
    let steps = RoundNumber::series(&[1, 2, 5], decade(uncrowded)..)
        .skip_while(|step| step.value() < 0.999 * finest)
        .take(CANDIDATES);
    room.choose(steps.map(|step| multiples(scale, step)))
}

/// The multiples of `step`, all written down to its digit and with the same power of ten.
fn multiples(scale: &Scale, step: RoundNumber) -> Vec<Tick> {
    let exponent = match decade(scale.magnitude()) {
        plain if PLAIN_DECADES.contains(&plain) => 0,
        exponent => exponent,
    };
    let decimals = (exponent - step.exponent).max(0) as usize;

    let step = step.value();
    let first = (scale.lo / step).floor() as i64;
    let last = (scale.hi / step).ceil() as i64;
    let mut ticks = Vec::new();
    for multiple in first..=last {
        let value = multiple as f64 * step;
        if let Some(at) = position(scale, value) {
            let text = write(value, exponent, decimals);
            ticks.push(Tick { at, text });
        }
    }
    ticks
}

fn write(value: f64, exponent: i32, decimals: usize) -> String {
    if value == 0.0 {
        return "0".to_owned();
    }
    let digits = format!("{:.decimals$}", value / power_of_ten(exponent)).replace('-', "−");
    match exponent {
        0 => digits,
        _ => format!("{digits}×10{}", superscript(exponent)),
    }
}
