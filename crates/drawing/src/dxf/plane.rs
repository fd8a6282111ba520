//! DXF is three-dimensional, and an outline must lie in one plane parallel to xy.

use super::record::{Record, z_code};
use crate::error::Fault;
use crate::strand::{self, Strand};
use crate::words::rounded;

/// A tilt up to this is rounding. It shortens lengths by under 1e-12.
const FLAT: f64 = 1e-6;
/// Heights that differ by this fraction of themselves are the same.
const HEIGHT_ROUNDING: f64 = 1e-12;
/// The code of the extrusion direction, which is the normal of an entity's own plane.
const EXTRUSION: u16 = 210;

/// 1 if the extrusion direction is +z. It is −1 if that is −z, which reverses the entity's own x
/// and z axes. Any other direction is a fault.
pub fn facing(record: &Record) -> Result<f64, Fault> {
    let tilt = record.point_or_origin(EXTRUSION)?.norm();
    let z = record.number_or(z_code(EXTRUSION), 1.0)?;
    if tilt < FLAT * z.abs() {
        Ok(z.signum())
    } else {
        Err(record.out_of_plane())
    }
}

/// Checks that all strands are at one height, and gives a warning if that is not zero.
///
/// `heights` holds the extremes of z for each strand.
pub fn check_level(strands: &[Strand], heights: &[[f64; 2]]) -> Result<Option<String>, Fault> {
    // The height nearest to zero is the level, so that a raised stray is what the error names.
    let level = *heights
        .as_flattened()
        .iter()
        .min_by(|a, b| a.abs().total_cmp(&b.abs()))
        .unwrap_or(&0.0);
    let slack = FLAT * strand::bounds(strands).size().norm() + HEIGHT_ROUNDING * level.abs();
    for (strand, extremes) in strands.iter().zip(heights) {
        if !extremes.iter().all(|z| (z - level).abs() <= slack) {
            return Err(strand.source.out_of_plane());
        }
    }
    let warning = || format!("the outline is at z = {}, taken as 0", rounded(level, 6));
    Ok((level.abs() > slack).then(warning))
}
