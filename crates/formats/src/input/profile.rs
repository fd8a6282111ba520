//! A table as the profile A(r) of a starshade.

use super::table::{Pair, Table};
use super::{Geometry, ShapeFile, counted};
use crate::error::Fault;
use crate::{Unit, format_length};

/// How far outside [0, 1] a value may be and count as rounding: a few units in the last place of an `f32`.
const ROUNDING: f64 = 1e-6;

pub fn is_fraction(value: f64) -> bool {
    (-ROUNDING..=1.0 + ROUNDING).contains(&value)
}

/// The petals run over `span` if the file gives one, and else from the last leading 1 to the first trailing 0.
pub fn shape(
    mut table: Table,
    unit: Option<Unit>,
    petals: usize,
    span: Option<[f64; 2]>,
) -> Result<ShapeFile, Fault> {
    let unit_assumed = table.convert_to_metres(Pair::Profile, unit)?;
    table.require_finite()?;
    let mut samples = ascending_samples(&table)?;
    match span {
        Some([inner, outer]) => samples.retain(|[radius, _]| (inner..=outer).contains(radius)),
        None => {
            let zeros = samples
                .iter()
                .rev()
                .take_while(|[_, value]| *value == 0.0)
                .count();
            samples.truncate(samples.len() - zeros.saturating_sub(1));
            let ones = samples
                .iter()
                .take_while(|[_, value]| *value == 1.0)
                .count();
            samples.drain(..ones.saturating_sub(1));
        }
    }
    let [[first, _], .., [last, _]] = samples[..] else {
        return Err(Fault::new(
            "the profile needs at least 2 samples from the edge of the disc to the petals' tips",
        ));
    };
    let [inner, outer] = span.unwrap_or([first, last]);
    if unit_assumed {
        table.warn_if_huge(outer);
    }
    let description = table.describe(format!(
        "profile of {} samples, for {} from radius {} to {}",
        samples.len(),
        counted(petals, "petal"),
        format_length(inner),
        format_length(outer)
    ));
    let (radii, values) = samples
        .into_iter()
        .map(|[radius, value]| (radius, value))
        .unzip();
    let geometry = Geometry::Profile {
        radii,
        values,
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

fn ascending_samples(table: &Table) -> Result<Vec<[f64; 2]>, Fault> {
    const IF_OUTLINE: &str = "if this is an outline, leave out --petals";
    let rows = &table.rows;
    // The majority sets the direction, so that the row blamed is the stray one.
    let steps = |test: fn(&f64, &f64) -> bool| {
        rows.windows(2)
            .filter(|pair| test(&pair[0][0], &pair[1][0]))
            .count()
    };
    let descends = steps(f64::gt) > steps(f64::lt);
    for (row, &[radius, value]) in rows.iter().enumerate() {
        if radius < 0.0 {
            return Err(table.fault(row, format!("the radius is negative; {IF_OUTLINE}")));
        }
        if !is_fraction(value) {
            return Err(table.fault(
                row,
                format!("the profile's value {value:?} is not from 0 to 1; {IF_OUTLINE}"),
            ));
        }
        let Some(&previous) = rows[..row].last() else {
            continue;
        };
        let advances = if descends {
            radius < previous[0]
        } else {
            radius > previous[0]
        };
        if !advances && previous != [radius, value] {
            let reason =
                format!("the radii are out of order: they must all rise or all fall; {IF_OUTLINE}");
            return Err(table.fault(row, reason));
        }
    }
    let mut samples: Vec<_> = rows
        .iter()
        .map(|&[radius, value]| [radius, value.clamp(0.0, 1.0)])
        .collect();
    samples.dedup();
    if descends {
        samples.reverse();
    }
    Ok(samples)
}
