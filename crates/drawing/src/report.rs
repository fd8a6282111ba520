//! Words for descriptions, warnings and errors.

use std::collections::{BTreeMap, BTreeSet};

use arago_quadrature::{Point, Shape};

use crate::unit::Unit;

const LONGEST_LIST: usize = 50;

/// How many entities there are of each kind.
pub type Counts<'a> = BTreeMap<&'a str, usize>;

/// What went into the outline.
#[derive(Default)]
pub struct Tally<'a> {
    pub kinds: Counts<'a>,
    pub layers: BTreeSet<&'a str>,
}

pub fn describe(tally: &Tally, shape: &Shape, unit: &Unit) -> String {
    let (loops, size) = (shape.loops().len(), shape.bounds().size());
    let layers: Vec<String> = tally.layers.iter().map(|name| clipped(name)).collect();
    let plural = |count| if count == 1 { "" } else { "s" };
    format!(
        "DXF drawing: {loops} loop{} from {} on layer{} {}; in {} ({}); {} m by {} m",
        plural(loops),
        counted(&tally.kinds),
        plural(layers.len()),
        list(&layers),
        unit.name(),
        unit.source,
        rounded(size.x, 3),
        rounded(size.y, 3),
    )
}

pub fn counted(counts: &Counts) -> String {
    list(&Vec::from_iter(
        counts.iter().map(|(kind, count)| format!("{count} {kind}")),
    ))
}

pub fn list(items: &[String]) -> String {
    let shown = items[..items.len().min(LONGEST_LIST)].join(", ");
    if items.len() > LONGEST_LIST {
        format!("{shown} and {} more", items.len() - LONGEST_LIST)
    } else {
        shown
    }
}

/// Text from a file, made safe and short enough to print.
pub fn clipped(text: &str) -> String {
    text.chars()
        .take(255)
        .map(|letter| if letter.is_control() { '?' } else { letter })
        .collect()
}

pub fn quoted(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes[..bytes.len().min(40)].escape_ascii())
}

/// The number to so many significant digits.
pub fn rounded(number: f64, digits: usize) -> String {
    let number: f64 = format!("{number:.*e}", digits - 1)
        .parse()
        .unwrap_or(number);
    if number == 0.0 || (1e-4..1e9).contains(&number.abs()) {
        (number + 0.0).to_string()
    } else {
        format!("{number:e}")
    }
}

pub fn coordinates(point: Point) -> String {
    let tidy = |value: f64| {
        rounded(
            if value.abs() < 1e-12 * point.norm() {
                0.0
            } else {
                value
            },
            9,
        )
    };
    format!("({}, {})", tidy(point.x), tidy(point.y))
}
