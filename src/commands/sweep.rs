//! `arago sweep`: the greatest intensity on each ring about the axis, at each wavelength.

use std::f64::consts::TAU;

use arago_formats::{Results, format_length};
use arago_fresnel::{Complex64, Point, Targets};
use arago_plot::{Axis, Curve, Figure, Panel};

use crate::args::SweepArgs;
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;
use crate::pictures::log_colors;
use crate::report::{Report, Stage, extremes};
use crate::setup::Setup;

const MOST_TARGETS: usize = 200_000_000;
/// Fields are held this many values at a time, however many wavelengths there are.
const VALUES_AT_ONCE: usize = 1 << 19;
const LABEL: &str = "greatest intensity |u|² on the ring";

pub fn run(args: &SweepArgs) -> Result<()> {
    let outputs = Outputs::for_results(&args.common.output)?;
    let mut report = Report::new();
    let setup = Setup::new(&args.common, &args.trial, &mut report)?;
    if args.radii.saturating_mul(args.angles) > MOST_TARGETS {
        return Err(Failure::input(format!(
            "--radii times --angles must be at most {MOST_TARGETS}"
        )));
    }
    let radii: Vec<f64> = (0..args.radii)
        .map(|ring| args.radius * (ring as f64 / (args.radii - 1).max(1) as f64))
        .collect();
    let directions: Vec<Point> = (0..args.angles)
        .map(|k| Point::polar(1.0, TAU * k as f64 / args.angles as f64))
        .collect();
    let points: Vec<Point> = radii
        .iter()
        .flat_map(|&radius| directions.iter().map(move |&unit| unit * radius))
        .collect();

    let (propagator, progress) = setup.propagator_with_progress();
    let plan = setup.plan(propagator.clone(), Targets::Points(&points), &mut report)?;
    let mut intensity = Vec::new();
    for wavelengths in setup
        .wavelengths
        .chunks(VALUES_AT_ONCE.div_ceil(points.len()))
    {
        let brightest =
            |ring: &[Complex64]| ring.iter().map(Complex64::norm_sqr).fold(0.0, f64::max);
        let mut fields = plan.fields(wavelengths)?;
        setup.shade.add_change(
            &propagator,
            Targets::Points(&points),
            wavelengths,
            &mut fields,
        )?;
        setup.shade.add_relief(
            &propagator,
            Targets::Points(&points),
            wavelengths,
            &mut fields,
        )?;
        intensity.extend(fields.chunks(args.angles).map(brightest));
    }
    drop(progress);

    report.enter(Stage::Write);
    setup.describe(&plan, &mut report);
    report.line(
        "targets",
        format!(
            "{} rings out to {}, with {} angles",
            args.radii,
            format_length(args.radius),
            args.angles
        ),
    );
    report
        .set("targets", points.len())
        .range("intensity", extremes(&intensity, |&value| value));
    let mut settings = setup.settings("sweep");
    settings["angles"] = args.angles.into();
    let results = Results::new(settings).with(
        "intensity",
        &[setup.wavelengths.len(), radii.len()],
        &intensity,
    );
    outputs.save(
        &setup.with_wavelengths(results, 0).axis("radius", 1, &radii),
        || picture(&setup, &radii, &intensity),
        &mut report,
    )?;
    report.print(args.common.output.json)
}

/// The map over wavelength and radius, or a curve if there is one wavelength.
fn picture(setup: &Setup, radii: &[f64], intensity: &[f64]) -> Figure {
    let mut order: Vec<usize> = (0..setup.wavelengths.len()).collect();
    order.sort_by(|&a, &b| setup.wavelengths[a].total_cmp(&setup.wavelengths[b]));
    order.dedup_by_key(|index| setup.wavelengths[*index]);
    let panel = if order.len() == 1 {
        let curve = Curve::new(
            radii
                .iter()
                .zip(intensity)
                .map(|(&radius, &value)| [radius, value])
                .collect(),
        );
        Panel::new(Axis::length("radius"), Axis::new(LABEL).log())
            .title(setup.label(0))
            .curve(curve)
    } else {
        let wavelengths: Vec<f64> = order
            .iter()
            .map(|&index| setup.wavelengths[index])
            .collect();
        let values = (0..radii.len()).flat_map(|ring| {
            order
                .iter()
                .map(move |index| intensity[index * radii.len() + ring])
        });
        let axis = if setup.distance.is_some() {
            Axis::length("wavelength")
        } else {
            Axis::new("λz (m²)")
        };
        let colors = log_colors(LABEL, extremes(intensity, |&value| value));
        Panel::new(axis, Axis::length("radius")).map(values.collect(), &wavelengths, radii, colors)
    };
    Figure::new().title(setup.title()).panel(panel)
}
