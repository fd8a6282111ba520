//! Parsers for the values of flags.

use arago_formats::{parse_length, parse_lengths};
use arago_fresnel::{Method, Model, Point};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// Positive lengths, and whether they were typed without a unit.
#[derive(Clone, Debug)]
pub struct Lengths {
    pub values: Vec<f64>,
    pub is_bare: bool,
}

/// A value's name, the value, and its line of help.
type Named<T> = (&'static str, T, &'static str);

pub const MODELS: [Named<Model>; 3] = [
    ("fresnel", Model::Fresnel, "paraxial"),
    (
        "fraunhofer",
        Model::Fraunhofer,
        "no quadratic phase across the shape",
    ),
    (
        "angular-spectrum",
        Model::AngularSpectrum,
        "not paraxial: the Rayleigh–Sommerfeld integral",
    ),
];

pub const METHODS: [Named<Method>; 8] = [
    (
        "auto",
        Method::Auto,
        "the quickest of grid, nufft, nsli and direct",
    ),
    (
        "grid",
        Method::Grid,
        "the grid rule and separable transforms",
    ),
    ("nufft", Method::Nufft, "an areal rule and a NUFFT"),
    (
        "direct",
        Method::Direct,
        "an areal rule, summed at each target",
    ),
    (
        "nsli",
        Method::NonSingular,
        "the non-singular line integral",
    ),
    ("line", Method::Line, "Cash's line integral"),
    ("angular", Method::Angular, "Dauger's angular integral"),
    ("bdw", Method::BoundaryWave, "the boundary diffraction wave"),
];

/// The row of `table` for `value`.
pub fn named<T: Copy + PartialEq>(table: &[Named<T>], value: T) -> Named<T> {
    table
        .iter()
        .copied()
        .find(|row| row.1 == value)
        .unwrap_or(("other", value, ""))
}

pub fn one_of<T: Copy + Send + Sync>(
    table: &'static [Named<T>],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(
        table
            .iter()
            .map(|(name, _, help)| PossibleValue::new(name).help(help)),
    )
    .try_map(|name| {
        table
            .iter()
            .find(|row| row.0 == name)
            .map(|row| row.1)
            .ok_or("it is not one of the choices")
    })
}

pub type Parsed<T> = Result<T, String>;

pub fn positive(value: f64) -> Parsed<f64> {
    match value {
        1e-40..=1e40 => Ok(value),
        _ if value > 0.0 => Err("it must lie between 1e-40 and 1e40".into()),
        _ => Err("it must be greater than zero".into()),
    }
}

pub fn positive_number(text: &str) -> Parsed<f64> {
    positive(text.trim().parse().map_err(|_| "it is not a number")?)
}

pub fn positive_length(text: &str) -> Parsed<f64> {
    positive(parse_length(text).map_err(|error| error.to_string())?)
}

pub fn nonzero_length(text: &str) -> Parsed<f64> {
    let length = parse_length(text).map_err(|error| error.to_string())?;
    positive(length.abs())
        .map(|_| length)
        .map_err(|_| "it must not be zero".into())
}

pub fn lengths(text: &str) -> Parsed<Lengths> {
    let values = parse_lengths(text).map_err(|error| error.to_string())?;
    let is_bare = text
        .split([',', ':'])
        .all(|part| part.trim().parse::<f64>().is_ok());
    Ok(Lengths {
        values: values.into_iter().map(positive).collect::<Parsed<_>>()?,
        is_bare,
    })
}

pub fn products(text: &str) -> Parsed<Lengths> {
    lengths(text).and_then(|lengths| {
        if lengths.is_bare {
            Ok(lengths)
        } else {
            Err("give plain numbers, in m²".into())
        }
    })
}

pub fn tolerance(text: &str) -> Parsed<f64> {
    let value = text
        .trim()
        .parse()
        .ok()
        .filter(|value| *value > 0.0 && *value <= 0.1);
    value.ok_or(
        "it must be a number above 0 and at most 0.1; 1e-2 to 1e-12 is the working range".into(),
    )
}

pub fn count(text: &str) -> Parsed<usize> {
    text.trim()
        .parse()
        .ok()
        .filter(|count| (1..=1 << 30).contains(count))
        .ok_or("it must be a whole number from 1 to 2³⁰".into())
}

pub fn pair<E: ToString>(text: &str, parse: fn(&str) -> Result<f64, E>) -> Parsed<Point> {
    let (x, y) = text
        .split_once(',')
        .ok_or("give two values with a comma between them")?;
    parse(x)
        .and_then(|x| Ok(Point::new(x, parse(y)?)))
        .map_err(|error| error.to_string())
}

pub fn node_counts(text: &str) -> Parsed<[usize; 2]> {
    let (along, radial) = text
        .split_once(',')
        .ok_or("give two counts with a comma between them")?;
    Ok([count(along)?, count(radial)?])
}

pub fn grid_size(text: &str) -> Parsed<[usize; 2]> {
    let (columns, rows) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    Ok([count(columns)?, count(rows)?])
}
