//! The names and units in a header.

use crate::Unit;
use crate::input::table::{Pair, Stated};

/// The heading of one column, such as `x (mm)`, `Y [µm]`, `x_mm`, `r/m` or `radius in mm`.
#[derive(Clone, Default)]
pub struct Label {
    /// The words of its name, in lower case.
    words: Vec<String>,
    pub unit: Stated,
}

impl Label {
    pub fn parse(cell: &str) -> Self {
        let (name, bracketed) = match cell.rfind(['(', '[', '{']).map(|at| cell.split_at(at)) {
            Some((name, brackets)) => (name, stated_unit(brackets)),
            None => cell
                .rsplit_once('/')
                .map_or((cell, Stated::Nothing), |(name, unit)| {
                    (name, stated_unit(unit))
                }),
        };
        let mut label = Self {
            words: words(name).map(str::to_lowercase).collect(),
            unit: bracketed,
        };
        if let (Stated::Nothing, [_, .., last]) = (&label.unit, &label.words[..]) {
            label.unit = match last.as_str() {
                // `x_in` may be inches or an input, and the others are no lengths.
                "in" | "px" | "pixels" | "deg" | "rad" | "mas" | "arcsec" | "arcmin" | "uas"
                | "mrad" | "urad" | "nrad" => Stated::Unknown(last.clone()),
                word => drawing_unit(word).map_or(Stated::Nothing, Stated::Unit),
            };
            if label.unit != Stated::Nothing {
                label.words.pop();
                label.words.pop_if(|word| word == "in");
            }
        }
        label
    }
}

/// The column that goes by one of `names`. A whole name, `x`, beats part of one, `x error`; a tie finds none.
fn find(labels: &[Label], names: &[&str]) -> Option<usize> {
    let is_name =
        |word: &String| names.contains(&word.trim_end_matches(|c: char| c.is_ascii_digit()));
    let matching = (0..labels.len()).filter(|&column| labels[column].words.iter().any(is_name));
    let whole: Vec<_> = matching
        .clone()
        .filter(|&column| labels[column].words.len() == 1)
        .collect();
    match if whole.is_empty() {
        matching.collect()
    } else {
        whole
    }[..]
    {
        [column] => Some(column),
        _ => None,
    }
}

/// The two columns that the labels name, preferring the `wanted` pair.
pub fn pick(labels: &[Label], wanted: Pair) -> Option<(Pair, [usize; 2])> {
    [wanted, Pair::Coordinates, Pair::Profile]
        .into_iter()
        .find_map(|pair| {
            let columns = match pair.names().map(|names| find(labels, names)) {
                [Some(first), Some(second)] if first != second => [first, second],
                // Profiles go by many names, but whatever stands beside a radius is one.
                [Some(radius), None]
                    if pair == Pair::Profile
                        && labels.len() == 2
                        && labels[radius].words.len() == 1 =>
                {
                    [radius, 1 - radius]
                }
                _ => return None,
            };
            Some((pair, columns))
        })
}

/// The unit in a cell that holds nothing else, with or without brackets.
pub fn stated_unit(cell: &str) -> Stated {
    let text = cell.trim_matches(|c: char| c.is_whitespace() || "()[]{}".contains(c));
    if text.chars().all(|c| "-=:".contains(c)) {
        return Stated::Nothing;
    }
    drawing_unit(text.strip_prefix("in ").unwrap_or(text))
        .map_or_else(|| Stated::Unknown(text.into()), Stated::Unit)
}

/// The unit of a line such as `units: mm`.
pub fn declared_unit(line: &str) -> Option<Unit> {
    let line = line.to_lowercase();
    match words(&line).collect::<Vec<_>>()[..] {
        ["unit" | "units", unit] | ["unit" | "units", "in" | "are", unit] => drawing_unit(unit),
        _ => None,
    }
}

/// A unit anywhere in a line of prose.
pub fn mentioned_unit(line: &str) -> Option<Unit> {
    words(line)
        .filter(|word| !["in", "m", "pm"].contains(&word.to_lowercase().as_str()))
        .find_map(drawing_unit)
}

/// A unit in any letter case. The astronomical ones are left out: in a table, `au` means arbitrary units.
fn drawing_unit(text: &str) -> Option<Unit> {
    text.to_lowercase()
        .parse::<Unit>()
        .ok()
        .filter(|unit| unit.metres() <= 1e3)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
}
