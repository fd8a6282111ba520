//! `arago pupils`: the field on a telescope's pupil for each of many source directions.

use arago_formats::{Results, read_tilts};
use arago_fresnel::{Complex64, Model, Point, Pupils, Targets};

use crate::args::{PupilsArgs, Quantity};
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;
use crate::pictures;
use crate::report::{Report, Stage, extremes, number};
use crate::setup::Setup;
use crate::subject::read_table;

const MILLIARCSECOND: f64 = std::f64::consts::PI / 648e6;

pub fn run(args: &PupilsArgs) -> Result<()> {
    let outputs = Outputs::for_results(&args.common.output)?;
    let mut report = Report::new();
    let setup = Setup::new(&args.common, &args.trial, &mut report)?;
    let distance = setup.required_distance("pupils")?;
    if setup.optics.model == Some(Model::AngularSpectrum) || !setup.shade.is_flat() {
        return Err(Failure::input(
            "pupils shares one field among its sources, which needs a flat shape and a paraxial model; run field with --tilt",
        ));
    }
    if args.grid.pitch.or(args.grid.half_width).is_none() {
        return Err(Failure::input(
            "give the size of the pupil, by --pitch or --half-width",
        ));
    }
    let dataset = ("--tilts-dataset", &args.tilts_dataset);
    let file = read_table(
        |options| read_tilts(&args.tilts, options),
        dataset,
        &args.common.shape,
        &mut report,
    )?;
    let tilts: &[Point] = bytemuck::cast_slice(&file.points);
    let grid = setup.grid(&args.grid, 16)?;
    let pupils = Pupils::new(grid, tilts.to_vec(), distance).map_err(|error| {
        Failure::from(error).about(format!(
            "{} (its angles are in radians, unless the header names a unit)",
            args.tilts.display()
        ))
    })?;

    let (propagator, progress) = setup.propagator_with_progress();
    let plan = setup.plan(propagator.clone(), pupils.targets(), &mut report)?;
    let mut fields = plan.fields(&setup.wavelengths)?;
    setup.shade.add_change(
        &propagator,
        pupils.targets(),
        &setup.wavelengths,
        &mut fields,
    )?;
    for (field, &wavelength) in fields
        .chunks_mut(pupils.targets().count())
        .zip(&setup.wavelengths)
    {
        pupils.apply_tilts(wavelength, field);
    }
    drop(progress);

    report.enter(Stage::Write);
    setup.describe(&plan, &mut report);
    let (x, y) = (grid.x(), grid.y());
    report.line("sources", &file.description).line(
        "targets",
        format!("{} pupils of {} × {}", tilts.len(), x.len(), y.len()),
    );
    report
        .set("targets", pupils.targets().count())
        .range("intensity", extremes(&fields, Complex64::norm_sqr));
    let shape = [setup.wavelengths.len(), tilts.len(), y.len(), x.len()];
    let results = setup.with_wavelengths(
        Results::new(setup.settings("pupils")).with("field", &shape, &fields[..]),
        0,
    );
    let angles = |of: fn(&Point) -> f64| tilts.iter().map(of).collect::<Vec<f64>>();
    let results =
        results
            .axis("tilt_x", 1, angles(|tilt| tilt.x))
            .axis("tilt_y", 1, angles(|tilt| tilt.y));

    let label = |index: usize| {
        let tilt = tilts[index % tilts.len()] * MILLIARCSECOND.recip();
        format!(
            "{}, ({}, {}) mas",
            setup.label(index / tilts.len()),
            number(tilt.x),
            number(tilt.y)
        )
    };
    let quantity = args.plot.unwrap_or(Quantity::default_for(&setup));
    let picture = || pictures::fields(setup.title(), Targets::Grid(grid), &fields, label, quantity);
    outputs.save(
        &results.axis("x", 3, x).axis("y", 2, y),
        picture,
        &mut report,
    )?;
    report.print(args.common.output.json)
}
