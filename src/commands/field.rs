//! `arago field`: the field on a grid or at scattered points.

use arago_formats::{Results, format_length, read_points};
use arago_fresnel::{Complex64, Plan, Point, Targets};

use crate::args::{FieldArgs, METHODS, Quantity, named};
use crate::failure::Result;
use crate::outputs::Outputs;
use crate::pictures;
use crate::report::{Report, Stage, extremes};
use crate::setup::Setup;
use crate::subject::read_table;

pub fn run(args: &FieldArgs) -> Result<()> {
    let outputs = Outputs::for_results(&args.common.output)?;
    let mut report = Report::new();
    let setup = Setup::new(&args.common, &args.trial, &mut report)?;

    let dataset = ("--points-dataset", &args.points_dataset);
    let read = |path| {
        read_table(
            |options| read_points(path, options),
            dataset,
            &args.common.shape,
            &mut report,
        )
    };
    let file = args.points.as_deref().map(read).transpose()?;
    if file.is_some() && args.common.shape.reading.unit.is_some() {
        report.warn("--unit applies to the shape; the targets are in metres, unless their header names a unit");
    }
    let points: &[Point] = file
        .as_ref()
        .map_or(&[], |file| bytemuck::cast_slice(&file.points));
    let grid = if file.is_none() {
        Some(setup.grid(&args.grid, 1000)?)
    } else {
        None
    };
    let targets = grid.map_or(Targets::Points(points), Targets::Grid);

    let (propagator, progress) = setup.propagator_with_progress();
    let plan = setup.plan(propagator.clone(), targets, &mut report)?;
    let mut fields = plan.fields(&setup.wavelengths)?;
    setup
        .shade
        .add_change(&propagator, targets, &setup.wavelengths, &mut fields)?;
    if args.verify {
        report.enter(Stage::Write);
        verify(
            &setup,
            &setup
                .propagator()
                .screen(setup.shade.shape())
                .plan(targets)?,
            &fields,
            &mut report,
        )?;
        report.enter(Stage::Propagate);
    }
    setup
        .shade
        .add_relief(&propagator, targets, &setup.wavelengths, &mut fields)?;
    drop(progress);

    report.enter(Stage::Write);
    setup.describe(&plan, &mut report);
    let results = Results::new(setup.settings("field"));
    let results = if let Some(grid) = grid {
        let (x, y) = (grid.x(), grid.y());
        let span = |axis: &[f64]| {
            format!(
                "{} to {}",
                format_length(axis[0]),
                format_length(axis[axis.len() - 1])
            )
        };
        report.line(
            "targets",
            format!(
                "{} × {} grid, x from {}, y from {}",
                x.len(),
                y.len(),
                span(&x),
                span(&y)
            ),
        );
        let results = results.with(
            "field",
            &[setup.wavelengths.len(), y.len(), x.len()],
            &fields[..],
        );
        setup
            .with_wavelengths(results, 0)
            .axis("x", 2, x)
            .axis("y", 1, y)
    } else {
        report.line(
            "targets",
            file.as_ref().map_or("", |file| &file.description),
        );
        let results = setup.with_wavelengths(
            results.with(
                "field",
                &[setup.wavelengths.len(), points.len()],
                &fields[..],
            ),
            0,
        );
        let column = |of: fn(&Point) -> f64| {
            if args.common.output.output.is_empty() {
                Vec::new()
            } else {
                points.iter().map(of).collect()
            }
        };
        results
            .axis("x", 1, column(|point| point.x))
            .axis("y", 1, column(|point| point.y))
    };
    report
        .set("targets", targets.count())
        .range("intensity", extremes(&fields, Complex64::norm_sqr));
    let quantity = args.plot.unwrap_or(Quantity::default_for(&setup));
    outputs.save(
        &results,
        || {
            pictures::fields(
                setup.title(),
                targets,
                &fields,
                |index| setup.label(index),
                quantity,
            )
        },
        &mut report,
    )?;
    report.print(args.common.output.json)
}

/// Checks the shortest wavelength, which is the hardest, and the first and the last.
fn verify(setup: &Setup, plan: &Plan, fields: &[Complex64], report: &mut Report) -> Result<()> {
    let (wavelengths, shortest) = (&setup.wavelengths, setup.shortest_wavelength());
    let (mut samples, mut largest, mut reference) = (0, 0.0f64, "");
    for (index, field) in fields.chunks(fields.len() / wavelengths.len()).enumerate() {
        if index == 0 || index + 1 == wavelengths.len() || wavelengths[index] == shortest {
            let check = plan.verify(wavelengths[index], field)?;
            (samples, largest) = (
                samples + check.samples,
                largest.max(check.largest_difference),
            );
            reference = named(&METHODS, check.reference).0;
        }
    }
    if largest > setup.tolerance() {
        report.warn(format!(
            "--verify found a difference of {largest:.1e}, which is over --tol {:e}",
            setup.tolerance()
        ));
    }
    report.last_line(
        "verified",
        format!("{samples} targets against {reference}; the largest difference is {largest:.1e}"),
    );
    report.set(
        "verify",
        serde_json::json!({ "reference": reference, "samples": samples, "largest_difference": largest }),
    );
    Ok(())
}
