//! Starshade designs from SISTER, which hold both an outline and a profile, in metres.

use super::table::Stated;
use super::variables::{Variables, side_by_side};
use super::{ReadOptions, ShapeFile, outline, profile};
use crate::Unit;
use crate::error::Fault;

const OUTLINE: [&str; 2] = ["xVals", "yVals"];
const PROFILE: [&str; 2] = ["r", "Profile"];

/// Whether the file is a design, and no other arrays than the design's own were picked.
pub fn applies(file: &Variables, options: &ReadOptions) -> bool {
    let has_all = |names: [&str; 2]| names.iter().all(|name| file.get(name).is_some());
    let own = if options.petals.is_some() {
        PROFILE
    } else {
        OUTLINE
    };
    (has_all(OUTLINE) || (has_all(PROFILE) && file.get("occulterDiameter").is_some()))
        && options
            .dataset
            .as_ref()
            .is_none_or(|names| names.split(',').map(str::trim).eq(own))
}

pub fn shape(design: &Variables, options: &ReadOptions) -> Result<ShapeFile, Fault> {
    let table = |[first, second]: [&str; 2], advice| {
        let (Some(a), Some(b)) = (design.get(first), design.get(second)) else {
            return Err(Fault::new(format!(
                "this SISTER design has no variables {first} and {second}; {advice}"
            )));
        };
        let mut table = side_by_side(a, b)?;
        table.units[0] = Stated::Unit(Unit::METRE);
        table.notes.insert(
            0,
            design
                .scalar("numPetals")?
                .map_or("SISTER design".into(), |count| {
                    format!("SISTER design for {count} petals")
                }),
        );
        Ok(table)
    };
    let mut shape = match options.petals {
        None => outline::shape(
            table(OUTLINE, "pass --petals N to use its profile")?,
            options.unit,
        )?,
        Some(petals) => {
            let table = table(PROFILE, "leave out --petals to use its outline")?;
            profile::shape(table, options.unit, petals, Some(petal_span(design)?))?
        }
    };
    shape.is_starshade = true;
    shape.distance = design
        .scalar("Z")?
        .filter(|distance| distance.is_finite() && *distance > 0.0);
    if shape.distance.is_none()
        && (design.get("Z").is_some() || design.others.iter().any(|name| name == "Z"))
    {
        shape
            .warnings
            .push("the file's Z is not one positive number, so it gives no distance".into());
    }
    Ok(shape)
}

/// The radii between which the petals run.
fn petal_span(design: &Variables) -> Result<[f64; 2], Fault> {
    match (
        design.scalar("occulterDiameter")?,
        design.scalar("petalLength")?,
    ) {
        (Some(diameter), Some(length))
            if diameter.is_finite() && 0.0 < length && length <= diameter / 2.0 =>
        {
            Ok([diameter / 2.0 - length, diameter / 2.0])
        }
        _ => Err(Fault::new(
            "a SISTER profile needs the numbers occulterDiameter and petalLength, \
             with 0 < petalLength ≤ occulterDiameter/2",
        )),
    }
}
