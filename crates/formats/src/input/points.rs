//! A table as target points, or as the directions of sources.

use arago_numerics::Cancellation;

use super::columns::Pair;
use super::fault::Fault;
use super::options::ReadOptions;
use super::table::Table;
use crate::bounds::Bounds;
use crate::quantity::format_length;
use crate::wording::counted;

/// Target points, and how their file was understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PointsFile {
    /// One or more finite points in metres, or tilts in radians, in the order of the file.
    pub points: Vec<[f64; 2]>,
    /// One line with the number of points, their extent and the unit.
    pub description: String,
    /// What had to be assumed.
    pub warnings: Vec<String>,
}

pub fn positions(mut table: Table, options: &ReadOptions) -> Result<PointsFile, Fault> {
    if table.named == Some(Pair::Profile) {
        return Err(Fault::new(
            "the header names a radius, but points need columns of x and y",
        ));
    }
    table.convert_to_metres(Pair::Coordinates, options)?;
    described(table, "point", &options.cancellation, |low, high| {
        format!("{} to {}", format_length(low), format_length(high))
    })
}

pub fn tilts(mut table: Table, cancellation: &Cancellation) -> Result<PointsFile, Fault> {
    table.convert_to_radians(cancellation)?;
    described(table, "tilt", cancellation, |low, high| {
        format!("{low:.3e} to {high:.3e} rad")
    })
}

/// The rows, if they are finite. `span` spells the least and the greatest value of a column.
fn described(
    table: Table,
    noun: &str,
    cancellation: &Cancellation,
    span: impl Fn(f64, f64) -> String,
) -> Result<PointsFile, Fault> {
    let bounds = Bounds::if_finite(&table.rows, cancellation)?;
    if bounds.is_none() {
        // This names the first row that is not.
        table.require_finite(cancellation)?;
    }
    let Bounds { low, high } = bounds.unwrap_or(Bounds::EMPTY);
    let count = counted(table.rows.len(), noun);
    let x = span(low[0], high[0]);
    let y = span(low[1], high[1]);
    Ok(PointsFile {
        description: table.describe(&format!("{count}, x from {x}, y from {y}")),
        points: table.rows,
        warnings: table.warnings,
    })
}
