//! `shape`: the outline, with its measures.

use arago_formats::format_length;

use super::call::Call;
use crate::error::Result;
use crate::output::outcome::Outcome;
use crate::output::outline::Outline;
use crate::report::Stage;
use crate::settings::key::Setting;
use crate::warning::{Warning, WarningKind};

pub fn run(mut call: Call) -> Result<Outcome<Outline>> {
    call.job.report.line("shape", call.shape.description());
    call.job.report.set("shape", call.shape.description());
    let outline = Outline {
        shape: call.realize()?.shape().clone(),
        name: call.shape.described.name.clone(),
        deviation: call.settings.deviation,
    };
    let shape = outline.shape();
    let job = &mut call.job;
    outline.check_vertices(&call.outputs, job)?;

    job.enter(Stage::Write);
    let area = shape.area_cancellable(job.control.cancellation())?;
    job.report.line("area", format!("{area:.12e} m²"));
    job.report.set("area", area);
    let radius = shape.radius_cancellable(job.control.cancellation())?;
    job.report.line("radius", format_length(radius));
    job.report.set("radius", radius);
    let loops = shape.loops().len();
    job.report.line("loops", loops);
    job.report.set("loops", loops);

    if shape.is_coarsened() && call.settings.has(Setting::Output) {
        let caveat =
            "the outline shows the fractal at level 7; the area is that of the level asked for";
        job.warn(Warning::new(WarningKind::Output, caveat));
    }
    call.deliver(outline)
}
