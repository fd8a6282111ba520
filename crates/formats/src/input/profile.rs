//! A table as the profile A(r) of a starshade.

use arago_numerics::{Cancellation, Cancelled};

use super::columns::Pair;
use super::fault::Fault;
use super::options::ReadOptions;
use super::shape::{Geometry, ShapeFile};
use super::table::Table;
use crate::pieces;
use crate::quantity::format_length;
use crate::wording::counted;

/// How far outside [0, 1] a value may be and count as rounding: a few units in the last place of
/// an `f32`.
const ROUNDING: f64 = 1e-6;

/// The radii between which the petals run.
#[derive(Clone, Copy)]
pub struct PetalSpan {
    pub inner: f64,
    pub outer: f64,
}

#[derive(Clone, Copy, PartialEq)]
struct Sample {
    radius: f64,
    value: f64,
}

/// Whether a value is from 0 to 1, but for rounding.
pub fn is_fraction(value: f64) -> bool {
    (-ROUNDING..=1.0 + ROUNDING).contains(&value)
}

/// The petals run over `span` if the file gives one, and else from the last leading 1 to the first
/// trailing 0.
pub fn shape(
    mut table: Table,
    petals: usize,
    span: Option<PetalSpan>,
    options: &ReadOptions,
) -> Result<ShapeFile, Fault> {
    let cancellation = &options.cancellation;
    let is_unit_assumed = table.convert_to_metres(Pair::Profile, options)?;
    table.require_finite(cancellation)?;

    let all_samples = ascending_samples(&table, cancellation)?;
    let samples = match span {
        Some(span) => within(&all_samples, span),
        None => without_flat_ends(&all_samples, cancellation)?,
    };
    let [first, .., last] = samples else {
        return Err(Fault::new(
            "the profile needs at least 2 samples from the edge of the disc to the petals' tips",
        ));
    };
    let inner = span.map_or(first.radius, |span| span.inner);
    let outer = span.map_or(last.radius, |span| span.outer);
    if is_unit_assumed {
        table.warn_if_huge(outer);
    }

    let count = samples.len();
    let description = table.describe(&format!(
        "profile of {count} samples, for {} from radius {} to {}",
        counted(petals, "petal"),
        format_length(inner),
        format_length(outer)
    ));
    let geometry = Geometry::Profile {
        radii: pieces::tabulate(count, cancellation, |index| samples[index].radius)?,
        values: pieces::tabulate(count, cancellation, |index| samples[index].value)?,
        inner,
        outer,
    };
    Ok(ShapeFile {
        geometry,
        distance: None,
        is_starshade: true,
        description,
        warnings: table.warnings,
    })
}

/// The ascending samples that lie in the span, or on its ends.
fn within(samples: &[Sample], span: PetalSpan) -> &[Sample] {
    let start = samples.partition_point(|sample| sample.radius < span.inner);
    let end = samples.partition_point(|sample| sample.radius <= span.outer);
    &samples[start..end]
}

/// The samples from the last of the leading 1s to the first of the trailing 0s.
fn without_flat_ends<'a>(
    samples: &'a [Sample],
    cancellation: &Cancellation,
) -> Result<&'a [Sample], Cancelled> {
    let count = samples.len();
    let leaves_one = |index: usize| samples[index].value != 1.0;
    let leaves_zero = |from_end: usize| samples[count - 1 - from_end].value != 0.0;
    let ones = pieces::find(count, cancellation, leaves_one)?.unwrap_or(count);
    let zeros = pieces::find(count, cancellation, leaves_zero)?.unwrap_or(count);
    Ok(&samples[ones.saturating_sub(1)..count - zeros.saturating_sub(1)])
}

/// The rows by rising radius, without repeats, and with their values clamped to [0, 1].
fn ascending_samples(table: &Table, cancellation: &Cancellation) -> Result<Vec<Sample>, Fault> {
    let descends = mostly_descends(&table.rows, cancellation)?;
    let mut samples = Vec::with_capacity(table.rows.len());
    for (row, &[radius, value]) in table.rows.iter().enumerate() {
        pieces::checkpoint(row, cancellation)?;
        if let Some(problem) = objection(&table.rows, row, descends) {
            let reason = format!("{problem}; if this is an outline, leave out --petals");
            return Err(table.fault(row, reason));
        }
        let value = value.clamp(0.0, 1.0);
        let sample = Sample { radius, value };
        if samples.last() != Some(&sample) {
            samples.push(sample);
        }
    }
    if descends {
        let count = samples.len();
        samples = pieces::tabulate(count, cancellation, |index| samples[count - 1 - index])?;
    }
    Ok(samples)
}

/// The majority of the steps sets the direction, so that the row blamed is the stray one.
fn mostly_descends(rows: &[[f64; 2]], cancellation: &Cancellation) -> Result<bool, Cancelled> {
    let radius = |row: usize| rows[row][0];
    let steps = rows.len() - 1;
    let falls = pieces::count(steps, cancellation, |row| radius(row) > radius(row + 1))?;
    let rises = pieces::count(steps, cancellation, |row| radius(row) < radius(row + 1))?;
    Ok(falls > rises)
}

/// Why this row cannot be part of a profile, if it cannot.
fn objection(rows: &[[f64; 2]], row: usize, descends: bool) -> Option<String> {
    let [radius, value] = rows[row];
    if radius < 0.0 {
        return Some("the radius is negative".into());
    }
    if !is_fraction(value) {
        return Some(format!("the profile's value {value:?} is not from 0 to 1"));
    }
    if row == 0 || rows[row - 1] == rows[row] {
        return None;
    }
    let [previous_radius, _] = rows[row - 1];
    let advances = if descends {
        radius < previous_radius
    } else {
        radius > previous_radius
    };
    (!advances).then(|| "the radii are out of order: they must all rise or all fall".into())
}
