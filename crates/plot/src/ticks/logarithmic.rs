//! Ticks at the powers of ten, with 2 and 5 between them if there are few.

use super::decimal::{RoundNumber, decade, scientific};
use super::room::Room;
use super::tick::{Tick, position};
use crate::scale::Scale;

/// A scale of fewer decades than this is short. It is two, less an allowance for rounding.
const SHORT: f64 = 1.999;
/// The decades from one number to the next, from fine to coarse.
const STRIDES: [i32; 9] = [1, 2, 3, 5, 10, 20, 50, 100, 200];

pub(super) fn major(scale: &Scale, room: Room) -> Vec<Tick> {
    let decades = decade_count(scale);
    let is_short = decades < SHORT;
    let is_plain = is_short && scale.lo >= 1e-3 && scale.hi < 1e5;
    let ticks = |digits, stride| {
        let tick = |(at, number)| Tick {
            at,
            text: write(number, is_plain),
        };
        marks(scale, digits, stride).map(tick).collect()
    };

    let mut candidates = Vec::new();
    if is_short {
        candidates.push(ticks(&[1, 2, 5], 1));
    }
    // Powers of ten may stand a little closer than the numbers of a linear scale.
    let most_intervals = 1.2 * room.intervals().max(4.0);
    for stride in STRIDES {
        if decades / f64::from(stride) <= most_intervals {
            candidates.push(ticks(&[1], stride));
        }
    }
    room.choose(candidates)
}

/// The positions of the ticks without numbers, which thin out as the decades crowd.
pub(super) fn minor(scale: &Scale) -> Vec<f64> {
    let digits: &[i32] = match decade_count(scale) {
        ..8.5 => &[1, 2, 3, 4, 5, 6, 7, 8, 9],
        ..40.0 => &[1],
        _ => &[],
    };
    marks(scale, digits, 1).map(|(at, _)| at).collect()
}

fn decade_count(scale: &Scale) -> f64 {
    (scale.hi.log10() - scale.lo.log10()).abs()
}

/// The positions and numbers of `digits` in each decade whose exponent is a multiple of `stride`.
fn marks(scale: &Scale, digits: &[i32], stride: i32) -> impl Iterator<Item = (f64, RoundNumber)> {
    let decades = decade(scale.lo)..=decade(scale.hi);
    let exponents = decades.filter(move |exponent| exponent % stride == 0);
    RoundNumber::series(digits, exponents).filter_map(|number| {
        let at = position(scale, number.value())?;
        Some((at, number))
    })
}

fn write(number: RoundNumber, is_plain: bool) -> String {
    if is_plain {
        let decimals = (-number.exponent).max(0) as usize;
        format!("{:.decimals$}", number.value())
    } else {
        scientific(&number.digit.to_string(), number.exponent)
    }
}
