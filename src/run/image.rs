//! `image`: what a telescope behind the shape sees.

use arago_fresnel::Targets;
use arago_study::Camera;

use super::call::Call;
use super::request::Request;
use super::telescope::PupilSize;
use crate::error::{Error, ErrorKind, Result};
use crate::extremes::Range;
use crate::output::footprint::Footprint;
use crate::output::images::Images;
use crate::output::outcome::Outcome;
use crate::settings::key::Setting;
use crate::settings::required;

/// By default this many pixels span λ/D, which is twice as many as the image's band needs.
const PIXELS_PER_RESOLUTION: f64 = 4.0;

pub fn run(mut call: Call) -> Result<Outcome<Images>> {
    let pupil = PupilSize::of(&call.settings)?;
    let pixels = required(Setting::Pixels, call.settings.pixels)?;
    let is_spinning = call.settings.is_active(Setting::Spinning);
    let request = Request::of_one_trial(&mut call)?;
    request.required_distance()?;
    let dimensions = [request.wavelengths.count(), pixels, pixels];
    call.outputs.check_array::<f64>("contrast", &dimensions)?;
    let job = &mut call.job;

    let default_scale = request.wavelengths.shortest() / (PIXELS_PER_RESOLUTION * pupil.diameter);
    let scale = request.settings.pixel_scale.unwrap_or(default_scale);
    let mut camera = Camera::new(pupil.telescope()?, pixels, scale)?;
    if is_spinning {
        camera = camera.spinning();
    }

    let wavelengths = request.wavelengths.as_given();
    let footprint = Footprint::of::<f64>(&dimensions).drawn_as_maps(wavelengths.len(), [pixels; 2]);
    footprint.check_writing(&call.outputs, &job.memory)?;

    let propagator = job.memory.confine(request.propagator());
    let within_memory = camera.check_memory(&propagator, wavelengths.len());
    within_memory.map_err(|refusal| Error::new(ErrorKind::OverMemory, refusal.to_string()))?;
    let pupil_points = camera.pupil_points(&request.shade, &propagator, wavelengths)?;
    let point_bytes = size_of_val(&pupil_points[..]) as f64;
    job.memory
        .hold(point_bytes, "the pupil", "ask for fewer or finer pixels")?;
    let plan = request.nominal_plan(Targets::Points(&pupil_points), job)?;
    let propagator = job.memory.confine(request.propagator());
    // The camera counts all its work as one unit.
    request.meter.start(1);
    let advance = |share| request.meter.advance(share);
    let contrast = camera.contrast(&request.shade, &propagator, wavelengths, advance)?;

    let mut provenance = request.conclude(&plan, job)?;
    pupil.record(&mut provenance.record);
    provenance.record["spinning"] = is_spinning.into();
    let range = Range::of_measure(&contrast, |&value| value, &job.control)?;
    pupil.describe(&mut job.report);
    let sampling = format!("{pixels} × {pixels}, {scale:.3e} rad apart");
    job.report.line("pixels", sampling);
    // The reports of all commands have these two fields.
    job.report.set_range("intensity", range);
    job.report.range("contrast", range);
    drop(plan);
    drop(pupil_points);
    call.deliver(Images {
        provenance,
        angles: camera.angles(),
        contrast,
        range,
    })
}
