//! `arago image`: what a telescope behind the shape sees.

use arago_formats::Results;
use arago_fresnel::Targets;
use arago_plot::{Axis, Figure, Panel};
use arago_study::Camera;

use crate::args::ImageArgs;
use crate::failure::Result;
use crate::outputs::Outputs;
use crate::pictures::{log_colors, shown};
use crate::progress::Progress;
use crate::report::{Report, Stage, extremes};
use crate::setup::Setup;

/// The rings of an Airy pattern are worth seeing this far below its peak, and its zeros are not.
const DEPTH: f64 = 1e-7;

pub fn run(args: &ImageArgs) -> Result<()> {
    let outputs = Outputs::for_results(&args.common.output)?;
    let mut report = Report::new();
    let setup = Setup::new(&args.common, &args.trial, &mut report)?;
    setup.required_distance("image")?;
    let scale = args
        .pixel_scale
        .unwrap_or(setup.shortest_wavelength() / (4.0 * args.telescope.telescope));
    let camera = Camera::new(args.telescope.build()?, args.pixels, scale)?;
    let camera = if args.spinning {
        camera.spinning()
    } else {
        camera
    };

    let (progress, propagator) = (Progress::new(1), setup.propagator());
    let pupil = camera.pupil_points(&setup.shade, &propagator, &setup.wavelengths)?;
    let plan = setup.plan(propagator.clone(), Targets::Points(&pupil), &mut report)?;
    let contrast = camera.contrast(
        &setup.shade,
        &propagator,
        &setup.wavelengths,
        progress.advancer(),
    )?;
    drop(progress);

    report.enter(Stage::Write);
    setup.describe(&plan, &mut report);
    let (angles, range) = (camera.angles(), extremes(&contrast, |&value| value));
    report.line("telescope", args.telescope.describe()).line(
        "pixels",
        format!("{0} × {0}, {scale:.3e} rad apart", args.pixels),
    );
    report
        .set("min_intensity", range[0])
        .set("max_intensity", range[1])
        .range("contrast", range);
    let mut settings = args.telescope.added_to(setup.settings("image"));
    settings["spinning"] = args.spinning.into();
    let results = Results::new(settings).with(
        "contrast",
        &[setup.wavelengths.len(), args.pixels, args.pixels],
        &contrast,
    );

    let panel = |index: usize| {
        let values = contrast[index * angles.len().pow(2)..][..angles.len().pow(2)].to_vec();
        let colors = log_colors("contrast", [range[0].max(DEPTH * range[1]), range[1]]);
        Panel::new(Axis::angle("θx"), Axis::angle("θy"))
            .equal_aspect()
            .title(setup.label(index))
            .map(values, &angles, &angles, colors)
    };
    let picture = || {
        shown(setup.wavelengths.len())
            .map(panel)
            .fold(Figure::new().title(setup.title()), Figure::panel)
    };
    outputs.save(
        &setup
            .with_wavelengths(results, 0)
            .axis("x", 2, &angles)
            .axis("y", 1, &angles),
        picture,
        &mut report,
    )?;
    report.print(args.common.output.json)
}
