//! The `[[perturbation]]` tables of a scene.

use std::collections::BTreeSet;

use arago_formats::{Entry, SceneValue, parse_angle, parse_length};
use arago_study::{Dimension, Edges, Kind, Perturbation, Petals, Spread};

use super::Table;
use crate::failure::{Result, suggestion};

const EDGES: [(&str, Edges); 3] = [
    ("both", Edges::Both),
    ("clockwise", Edges::Clockwise),
    ("counterclockwise", Edges::CounterClockwise),
];

/// A draw of these that is negative counts as zero. A fixed value that is negative is a slip.
const SIZES: [&str; 3] = ["radius", "width", "length"];

pub(super) fn read(table: Table) -> Result<Perturbation> {
    let kinds = Kind::all().iter().map(Kind::name);
    let named = |name: &str| {
        Kind::named(name)
            .ok_or_else(|| format!("there is no '{name}'; {}", suggestion(name, kinds.clone())))
    };
    let Some(kind) = table.parse("kind", named)? else {
        let parameters = Kind::all()
            .iter()
            .flat_map(Kind::parameters)
            .map(|parameter| parameter.name);
        let parameters = Vec::from_iter(BTreeSet::from_iter(parameters));
        table.check_keys(["kind", "petal", "edge"].into_iter().chain(parameters))?;
        return Err(table.fault(
            table.section.line,
            format!("a perturbation needs its kind; {}", suggestion("", kinds)),
        ));
    };
    let names = kind.parameters().iter().map(|parameter| parameter.name);
    table.check_keys(["kind", "petal", "edge"].into_iter().chain(names.clone()))?;
    if names.clone().all(|name| table.get(name).is_none()) {
        let names = Vec::from_iter(names).join(", ");
        return Err(table.fault(
            table.section.line,
            format!("{} has none of its quantities: {names}", kind.name()),
        ));
    }

    let petals = |text: &str| match text {
        "each" => Ok(Petals::Each),
        "all" => Ok(Petals::All),
        _ => text
            .parse()
            .map(Petals::One)
            .map_err(|_| "it must be a petal's number from 0, \"each\" or \"all\""),
    };
    let edges = |text: &str| {
        let found = EDGES
            .iter()
            .find(|(name, _)| *name == text.replace('-', ""))
            .map(|row| row.1);
        found.ok_or_else(|| {
            format!(
                "there is no '{text}'; {}",
                suggestion(text, EDGES.iter().map(|row| row.0))
            )
        })
    };
    let perturbation = table
        .parse("petal", petals)?
        .into_iter()
        .fold(Perturbation::new(kind), Perturbation::on);
    let mut perturbation = perturbation.along(table.parse("edge", edges)?.unwrap_or_default());
    for (parameter, entry) in kind
        .parameters()
        .iter()
        .filter_map(|parameter| Some((parameter, table.get(parameter.name)?)))
    {
        let spread = |value| spread(table, entry, value, parameter.dimension);
        let set = if parameter.dimension == Dimension::Point {
            // One distribution serves both coordinates, each with a draw of its own.
            let [x, y] = if matches!(entry.value, SceneValue::Section(_)) {
                [&entry.value; 2]
            } else {
                table.pair(entry)?
            };
            perturbation.set_point(parameter.name, spread(x)?, spread(y)?)
        } else {
            let spread = spread(&entry.value)?;
            if SIZES.contains(&parameter.name)
                && matches!(spread, Spread::Fixed(size) if size < 0.0)
            {
                return Err(
                    table.fault(entry.line, format!("{} cannot be negative", parameter.name))
                );
            }
            perturbation.set(parameter.name, spread)
        };
        perturbation = set.map_err(|error| table.fault(entry.line, error))?;
    }
    Ok(perturbation)
}

/// A quantity, `{ sigma = …, mean = … }` or `{ uniform = […, …] }`.
fn spread(table: Table, entry: &Entry, value: &SceneValue, dimension: Dimension) -> Result<Spread> {
    let parse = |text: &str| match dimension {
        Dimension::Angle => parse_angle(text).map_err(|error| error.to_string()),
        Dimension::Number => ratio(text).ok_or_else(|| {
            format!("'{text}' is not a number, such as 1e-5, \"10ppm\" or \"0.1%\"")
        }),
        _ => parse_length(text).map_err(|error| error.to_string()),
    };
    let SceneValue::Section(section) = value else {
        return table.parse_value(entry, value, parse).map(Spread::Fixed);
    };
    let inner = Table { section, ..table };
    inner.check_keys(["sigma", "mean", "uniform"].into_iter())?;
    match (
        inner.parse("sigma", parse)?,
        inner.parse("mean", parse)?,
        inner.get("uniform"),
    ) {
        (Some(sigma), mean, None) => Ok(Spread::Normal {
            mean: mean.unwrap_or(0.0),
            sigma,
        }),
        (None, None, Some(ends)) => {
            let [low, high] = inner.pair(ends)?;
            Ok(Spread::Uniform([
                inner.parse_value(ends, low, parse)?,
                inner.parse_value(ends, high, parse)?,
            ]))
        }
        _ => Err(table.fault(
            entry.line,
            format!(
                "{} takes a sigma with an optional mean, or else a uniform range",
                entry.key
            ),
        )),
    }
}

fn ratio(text: &str) -> Option<f64> {
    let parse = |(suffix, scale): (&str, f64)| {
        Some(
            text.trim()
                .strip_suffix(suffix)?
                .trim()
                .parse::<f64>()
                .ok()?
                / scale,
        )
    };
    [("ppm", 1e6), ("%", 1e2), ("", 1.0)]
        .into_iter()
        .find_map(parse)
        .filter(|ratio| ratio.is_finite())
}
