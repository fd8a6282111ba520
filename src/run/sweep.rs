//! `sweep`: the greatest intensity on each ring about the axis, at each wavelength.

use std::f64::consts::TAU;

use arago_formats::format_length;
use arago_fresnel::{Complex64, Point, Targets};

use super::call::Call;
use super::request::Request;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::extremes::Range;
use crate::ledger::Ledger;
use crate::memory;
use crate::message::message;
use crate::output::footprint::Footprint;
use crate::output::outcome::Outcome;
use crate::output::sweep::Sweep;
use crate::settings::key::Setting;
use crate::settings::required;

/// The targets alone then take 3.2 GB.
const MOST_TARGETS: usize = 200_000_000;
/// Fields are held about this many values at a time, however many wavelengths there are.
const VALUES_AT_ONCE: usize = 1 << 19;

pub fn run(mut call: Call) -> Result<Outcome<Sweep>> {
    let largest_radius = required(Setting::Radius, call.settings.radius)?;
    let rings = required(Setting::Radii, call.settings.radii)?;
    let angles = required(Setting::Angles, call.settings.angles)?;
    let request = Request::of_one_trial(&mut call)?;
    if rings.saturating_mul(angles) > MOST_TARGETS {
        let limit = format!(" must be at most {MOST_TARGETS}");
        let problem = message![Setting::Radii, " times ", Setting::Angles, limit];
        return Err(Error::setting(problem));
    }
    let dimensions = [request.wavelengths.count(), rings];
    call.outputs.check_array::<f64>("intensity", &dimensions)?;
    let job = &mut call.job;
    let wavelengths = request.wavelengths.as_given();
    let footprint = Footprint::of::<f64>(&dimensions).drawn_as_maps(1, dimensions);
    footprint.check_writing(&call.outputs, &job.memory)?;
    hold_memory(&footprint, [rings, angles], &mut job.memory)?;

    let last_ring = (rings - 1).max(1) as f64;
    let radius = |ring: usize| largest_radius * (ring as f64 / last_ring);
    let radii = memory::tabulated(rings, radius, &job.control)?;
    let points = points_on_rings(&radii, angles, &job.control)?;

    let batch_len = VALUES_AT_ONCE.div_ceil(points.len()).min(wavelengths.len());
    let plan = request.plan(Targets::Points(&points), batch_len, job)?;
    request.start_meter(&plan);
    let mut intensity = memory::with_room(wavelengths.len() * rings)?;
    for batch in wavelengths.chunks(batch_len) {
        for ring in plan.fields(batch)?.chunks(angles) {
            job.control.check()?;
            intensity.push(ring.iter().map(Complex64::norm_sqr).fold(0.0, f64::max));
        }
    }

    let mut provenance = request.conclude(plan.nominal(), job)?;
    provenance.record["angles"] = angles.into();
    let range = Range::of_measure(&intensity, |&value| value, &job.control)?;
    let reach = format_length(largest_radius);
    let targets = format!("{rings} rings out to {reach}, with {angles} angles");
    job.report.line("targets", targets);
    job.report.set("targets", points.len());
    job.report.range("intensity", range);
    drop(plan);
    drop(points);
    call.deliver(Sweep {
        provenance,
        radii,
        intensity,
        range,
    })
}

/// Enters the result and the targets in the ledger, if there is room for one field beside them.
fn hold_memory(result: &Footprint, [rings, angles]: [usize; 2], memory: &mut Ledger) -> Result<()> {
    let targets = (rings * angles) as f64;
    let point_bytes = size_of::<Point>() as f64 * (targets + (rings + angles) as f64);
    let field_bytes = size_of::<Complex64>() as f64 * targets;
    let held_bytes = result.bytes() + point_bytes;

    let advice = message![
        "lower ",
        Setting::Radii,
        " or ",
        Setting::Angles,
        ", or give fewer wavelengths"
    ];
    memory.hold_beside(held_bytes, field_bytes, "this sweep", advice)
}

/// Ring after ring, each counter-clockwise from +x.
fn points_on_rings(radii: &[f64], angles: usize, control: &Control) -> Result<Vec<Point>> {
    let direction = |step: usize| Point::polar(1.0, TAU * step as f64 / angles as f64);
    let directions = memory::tabulated(angles, direction, control)?;
    let point = |index: usize| directions[index % angles] * radii[index / angles];
    memory::tabulated(radii.len() * angles, point, control)
}
