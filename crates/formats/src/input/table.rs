//! Two columns of numbers, with what their file says about them. Every format ends up here.

use super::MAX_ROWS;
use crate::error::{Fault, Place, quoted};
use crate::{Unit, format_length, parse_angle};

/// A shape this large in metres, from a file with no unit, was probably drawn in a smaller unit.
const SUSPICIOUS_RADIUS: f64 = 1e3;

/// The meaning of two columns.
#[derive(Clone, Copy, PartialEq)]
pub enum Pair {
    Coordinates,
    Profile,
}

impl Pair {
    /// The names that each of the two columns goes by, in lower case.
    pub fn names(self) -> [&'static [&'static str]; 2] {
        match self {
            Self::Coordinates => [
                &["x", "xs", "xvals", "xpos", "posx", "xcoord"],
                &["y", "ys", "yvals", "ypos", "posy", "ycoord"],
            ],
            Self::Profile => [
                &["r", "radius", "radii", "rho"],
                &[
                    "a",
                    "profile",
                    "apod",
                    "apodization",
                    "apodisation",
                    "opacity",
                    "value",
                ],
            ],
        }
    }
}

/// What a file says about the unit of a column.
#[derive(Clone, Default, PartialEq)]
pub enum Stated {
    #[default]
    Nothing,
    Unit(Unit),
    /// Text in the place of a unit, such as `px`.
    Unknown(String),
}

/// Where the rows of a table are in its file.
#[derive(Default)]
pub enum Origin {
    #[default]
    Rows,
    /// Along two rows, starting at this column.
    Columns(usize),
    Lines(Vec<u32>),
}

#[derive(Default)]
pub struct Table {
    /// At least one row.
    pub rows: Vec<[f64; 2]>,
    pub origin: Origin,
    /// The rows that follow a blank row or a comment, ascending.
    pub after_blank: Vec<usize>,
    /// What the names of the columns make them.
    pub named: Option<Pair>,
    pub units: [Stated; 2],
    /// A unit that a title or comment mentions in passing.
    pub mentioned_unit: Option<Unit>,
    /// How the file was read, for the description.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Table {
    /// The table in a matrix of two columns or two rows, or of three columns of which one carries nothing.
    pub fn from_matrix(
        rows: usize,
        columns: usize,
        entry: impl Fn(usize, usize) -> f64,
    ) -> Result<Self, Fault> {
        if rows == 0 || columns == 0 {
            return Err(Fault::new("the table is empty"));
        }
        if rows.max(columns) > MAX_ROWS {
            return Err(too_many_rows());
        }
        let steps_by = |column, step: f64| {
            let mut entries = (0..rows)
                .map(|row| (row as f64, entry(row, column)))
                .filter(|(_, value)| !value.is_nan());
            entries.all(|(row, value)| value == entry(0, column) + step * row)
        };
        let mut table = Self::default();
        let first = match (rows, columns) {
            (_, 2) => 0,
            (2, 3..) => {
                table.rows = (0..columns)
                    .map(|column| [entry(0, column), entry(1, column)])
                    .collect();
                table.origin = Origin::Columns(1);
                table.notes.push("two rows".into());
                return Ok(table);
            }
            (3.., 3) if steps_by(2, 0.0) => {
                table
                    .warnings
                    .push("the last of three columns is constant, so it was left out".into());
                0
            }
            (3.., 3) if [0.0, 1.0].contains(&entry(0, 0)) && steps_by(0, 1.0) => {
                table
                    .warnings
                    .push("the first of three columns counts the rows, so it was left out".into());
                1
            }
            _ => {
                return Err(Fault::new(format!(
                    "the table is {rows} × {columns}, but it needs two columns or two rows; \
                     in a text file, a header can pick two columns by the names x and y, or r and A"
                )));
            }
        };
        table.rows = (0..rows)
            .map(|row| [entry(row, first), entry(row, first + 1)])
            .collect();
        Ok(table)
    }

    pub fn place(&self, row: usize) -> Place {
        match &self.origin {
            Origin::Rows => Place::Row(row + 1),
            Origin::Columns(first) => Place::Column(first + row),
            Origin::Lines(lines) => Place::Line(lines[row] as usize),
        }
    }

    pub fn fault(&self, row: usize, reason: impl Into<String>) -> Fault {
        Fault::at(self.place(row), reason)
    }

    pub fn require_finite(&self) -> Result<(), Fault> {
        self.rows
            .iter()
            .position(|row| !is_finite(row))
            .map_or(Ok(()), |row| Err(self.not_finite(row)))
    }

    pub fn not_finite(&self, row: usize) -> Fault {
        let [first, second] = self.rows[row];
        self.fault(
            row,
            format!(
                "({first:?}, {second:?}) is not a pair of finite numbers; correct or remove it"
            ),
        )
    }

    /// Scales the columns that are lengths, by the file's own unit or else by `fallback`.
    /// Returns whether there was neither, so that metres were assumed.
    pub fn convert_to_metres(&mut self, pair: Pair, fallback: Option<Unit>) -> Result<bool, Fault> {
        let lengths = if pair == Pair::Profile { 1 } else { 2 };
        let mut known = Vec::new();
        for stated in &self.units[..lengths] {
            match (stated, fallback) {
                (Stated::Nothing, _) => {}
                (Stated::Unit(unit), _) => known.push(*unit),
                (Stated::Unknown(_), Some(unit)) => known.push(unit),
                (Stated::Unknown(text), None) => {
                    let text = quoted(text);
                    return Err(Fault::new(format!(
                        "{text} in the header is not a unit of length; give one with --unit"
                    )));
                }
            }
        }
        // A unit that is named once serves both coordinates.
        let units = [known.first(), known.last()]
            .map(|unit| unit.copied().or(fallback).unwrap_or(Unit::METRE));
        let used = if units[0] == units[1] {
            units[0].to_string()
        } else {
            format!("{} and {}", units[0], units[1])
        };
        let assumed = known.is_empty() && fallback.is_none();
        self.notes.push(if assumed {
            "no unit given, so in m".into()
        } else {
            format!("in {used}")
        });
        if let Some(unit) = fallback.filter(|&unit| units != [unit; 2]) {
            self.warnings.push(format!(
                "the file gives its lengths in {used}, so --unit {unit} does not apply"
            ));
        }
        if let Some(unit) = self
            .mentioned_unit
            .filter(|&unit| assumed && unit != Unit::METRE)
        {
            self.warnings.push(format!(
                "the file mentions {unit}, but was read in metres; --unit {unit} changes that"
            ));
        }
        if units != [Unit::METRE; 2] {
            for row in &mut self.rows {
                row[..lengths]
                    .iter_mut()
                    .zip(units)
                    .for_each(|(value, unit)| *value = unit.to_metres(*value));
            }
        }
        Ok(assumed)
    }

    /// Scales both columns by the unit of angle that the header names, if it names one.
    pub fn convert_to_radians(&mut self) -> Result<(), Fault> {
        let named = self.units.iter().filter_map(|stated| match stated {
            Stated::Nothing => None,
            Stated::Unit(unit) => Some(unit.to_string()),
            Stated::Unknown(text) => Some(text.to_lowercase()),
        });
        let named: Vec<String> = named.collect();
        for (column, unit) in [named.first(), named.last()]
            .into_iter()
            .flatten()
            .enumerate()
        {
            let radians = parse_angle(&format!("1 {unit}"))
                .map_err(|error| Fault::new(format!("in the header, {error}")))?;
            self.rows.iter_mut().for_each(|row| row[column] *= radians);
        }
        self.notes.push(
            named
                .first()
                .map_or("no unit given, so in rad".into(), |unit| {
                    format!("in {unit}")
                }),
        );
        Ok(())
    }

    pub fn warn_if_huge(&mut self, radius: f64) {
        if radius >= SUSPICIOUS_RADIUS {
            self.warnings.push(format!(
                "the file names no unit, so it was read in metres, which makes the radius {radius:.0} m ({}); \
                 if that is wrong, pass --unit um or --unit mm",
                format_length(radius)
            ));
        }
    }

    pub fn describe(&self, summary: String) -> String {
        format!("{summary} ({})", self.notes.join("; "))
    }
}

pub fn too_many_rows() -> Fault {
    Fault::new(format!("the table is over the limit of {MAX_ROWS} rows"))
}

pub fn is_finite(row: &[f64; 2]) -> bool {
    row[0].is_finite() && row[1].is_finite()
}

/// The least and greatest value in each column, NaN aside.
pub fn bounds(rows: &[[f64; 2]]) -> [[f64; 2]; 2] {
    rows.iter()
        .fold([[f64::INFINITY, f64::NEG_INFINITY]; 2], |bounds, row| {
            [0, 1].map(|column| {
                [
                    bounds[column][0].min(row[column]),
                    bounds[column][1].max(row[column]),
                ]
            })
        })
}
