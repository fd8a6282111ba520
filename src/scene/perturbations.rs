//! The `[[perturbation]]` tables of a scene.

use std::collections::BTreeSet;

use arago_formats::{Entry, SceneValue, parse_angle, parse_length};
use arago_study::{Dimension, Edges, Kind, Parameter, Perturbation, Petals, Spread};

use super::table::Table;
use crate::error::Result;
use crate::words::{no_such, suggestion};

/// The keys that every kind takes, beside its own quantities.
const COMMON_KEYS: [&str; 3] = ["kind", "petal", "edge"];

/// A draw of these that is negative counts as zero. A fixed value that is negative is a slip.
const SIZES: [&str; 3] = ["radius", "width", "length"];

pub fn read(table: Table) -> Result<Perturbation> {
    let kind = read_kind(table)?;
    let quantities: Vec<&str> = kind.parameters().iter().map(name_of).collect();
    table.check_keys(&[&COMMON_KEYS[..], &quantities].concat())?;
    if quantities.iter().all(|name| table.get(name).is_none()) {
        let names = quantities.join(", ");
        let problem = format!("{} has none of its quantities: {names}", kind.name());
        return Err(table.fault_at_heading(problem));
    }

    let mut perturbation = Perturbation::new(kind);
    if let Some(petals) = table.parse("petal", parse_petals)? {
        perturbation = perturbation.on(petals);
    }
    if let Some(edges) = table.parse("edge", parse_edges)? {
        perturbation = perturbation.along(edges);
    }
    for parameter in kind.parameters() {
        if let Some(entry) = table.get(parameter.name) {
            perturbation = with_quantity(perturbation, parameter, table, entry)?;
        }
    }
    Ok(perturbation)
}

fn name_of(parameter: &Parameter) -> &'static str {
    parameter.name
}

fn read_kind(table: Table) -> Result<&'static Kind> {
    let names = || Kind::all().iter().map(Kind::name);
    let parse = |name: &str| Kind::named(name).ok_or_else(|| no_such(name, names()));
    if let Some(kind) = table.parse("kind", parse)? {
        return Ok(kind);
    }

    // The key `kind` may be misspelt, which the check of the keys would say best.
    let parameters = Kind::all().iter().flat_map(Kind::parameters);
    let quantities: BTreeSet<&str> = parameters.map(name_of).collect();
    let keys: Vec<&str> = COMMON_KEYS.into_iter().chain(quantities).collect();
    table.check_keys(&keys)?;

    let problem = format!("a perturbation needs its kind; {}", suggestion("", names()));
    Err(table.fault_at_heading(problem))
}

fn parse_petals(text: &str) -> Result<Petals, &'static str> {
    match text {
        "each" => Ok(Petals::Each),
        "all" => Ok(Petals::All),
        number => match number.parse() {
            Ok(index) => Ok(Petals::One(index)),
            Err(_) => Err("it must be a petal's number from 0, \"each\" or \"all\""),
        },
    }
}

fn parse_edges(text: &str) -> Result<Edges, String> {
    match text.replace('-', "").as_str() {
        "both" => Ok(Edges::Both),
        "clockwise" => Ok(Edges::Clockwise),
        "counterclockwise" => Ok(Edges::CounterClockwise),
        _ => Err(no_such(text, ["both", "clockwise", "counterclockwise"])),
    }
}

/// The perturbation, with `parameter` as `entry` gives it.
fn with_quantity(
    perturbation: Perturbation,
    parameter: &Parameter,
    table: Table,
    entry: &Entry,
) -> Result<Perturbation> {
    let name = parameter.name;
    let spread_of = |value| read_spread(table, entry, value, parameter.dimension);
    let changed = if parameter.dimension == Dimension::Point {
        let [x, y] = match &entry.value {
            // One distribution serves both coordinates, each with a draw of its own.
            distribution @ SceneValue::Section(_) => [distribution; 2],
            _ => table.pair(entry)?,
        };
        perturbation.set_point(name, spread_of(x)?, spread_of(y)?)
    } else {
        let spread = spread_of(&entry.value)?;
        if SIZES.contains(&name) && matches!(spread, Spread::Fixed(size) if size < 0.0) {
            return Err(table.fault(entry.line, format!("{name} cannot be negative")));
        }
        perturbation.set(name, spread)
    };
    changed.map_err(|error| table.fault(entry.line, error.to_string()))
}

/// A quantity, `{ sigma = …, mean = … }` or `{ uniform = […, …] }`.
fn read_spread(
    table: Table,
    entry: &Entry,
    value: &SceneValue,
    dimension: Dimension,
) -> Result<Spread> {
    let parse = |text: &str| parse_quantity(text, dimension);
    let SceneValue::Section(section) = value else {
        return table.parse_value(entry, value, parse).map(Spread::Fixed);
    };

    let distribution = Table { section, ..table };
    distribution.check_keys(&["sigma", "mean", "uniform"])?;
    let sigma = distribution.parse("sigma", parse)?;
    let mean = distribution.parse("mean", parse)?;
    match (sigma, mean, distribution.get("uniform")) {
        (Some(sigma), _, None) => {
            let mean = mean.unwrap_or(0.0);
            Ok(Spread::Normal { mean, sigma })
        }
        (None, None, Some(range)) => {
            let [low, high] = distribution.pair(range)?;
            let low = distribution.parse_value(range, low, parse)?;
            let high = distribution.parse_value(range, high, parse)?;
            Ok(Spread::Uniform([low, high]))
        }
        _ => {
            let key = &entry.key;
            let problem =
                format!("{key} takes a sigma with an optional mean, or else a uniform range");
            Err(table.fault(entry.line, problem))
        }
    }
}

fn parse_quantity(text: &str, dimension: Dimension) -> Result<f64, String> {
    match dimension {
        Dimension::Number => parse_ratio(text).ok_or_else(|| {
            format!("'{text}' is not a number, such as 1e-5, \"10ppm\" or \"0.1%\"")
        }),
        Dimension::Angle => parse_angle(text).map_err(|error| error.to_string()),
        _ => parse_length(text).map_err(|error| error.to_string()),
    }
}

/// A plain number, or one in parts per million or per cent.
fn parse_ratio(text: &str) -> Option<f64> {
    let text = text.trim();
    let (digits, parts_in_one) = if let Some(digits) = text.strip_suffix("ppm") {
        (digits, 1e6)
    } else if let Some(digits) = text.strip_suffix('%') {
        (digits, 1e2)
    } else {
        (text, 1.0)
    };
    let ratio = digits.trim().parse::<f64>().ok()? / parts_in_one;
    ratio.is_finite().then_some(ratio)
}
