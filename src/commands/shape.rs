//! `arago shape`: the outline, as a table or a drawing.

use std::path::Path;

use arago_formats::{OutlineFormat, format_length, write_outline};
use arago_fresnel::Point;
use arago_plot::{Axis, Figure, Panel};

use crate::args::OutlineArgs;
use crate::failure::Result;
use crate::outputs::{Outputs, write_picture};
use crate::report::{Report, Stage};
use crate::subject::Loader;

/// How far the exported polygon may stray from a curve by default, relative to the shape's size.
const DEVIATION: f64 = 1e-8;
/// The same for a picture: a small part of a pixel.
const PICTURE_DEVIATION: f64 = 5e-5;

pub fn run(args: &OutlineArgs) -> Result<()> {
    let outputs = Outputs::new(
        &args.output,
        &OutlineFormat::extensions()
            .chain(["png"])
            .collect::<Vec<_>>(),
    )?;
    let mut report = Report::new();
    let subject =
        Loader::new(&mut report).load(&args.shape.shape, Path::new(""), &args.shape.reading)?;
    report
        .line("shape", &subject.description)
        .set("shape", &*subject.description);
    let shade = subject.realize(&args.trial, &mut report)?;

    report.enter(Stage::Write);
    let shape = shade.shape();
    let (area, radius, loops, size) = (
        shape.area(),
        shape.radius(),
        shape.loops().len(),
        shape.bounds().size().norm(),
    );
    report
        .line("area", format!("{area:.12e} m²"))
        .line("radius", format_length(radius))
        .line("loops", loops);
    report
        .set("area", area)
        .set("radius", radius)
        .set("loops", loops);
    if shape.is_coarsened() && !args.output.output.is_empty() {
        report.warn(
            "the outline shows the fractal at level 7; the area is that of the level asked for",
        );
    }
    let polygons = |deviation: f64| -> Vec<Vec<[f64; 2]>> {
        shape
            .polygons_within(deviation)
            .into_iter()
            .map(|vertices| vertices.into_iter().map(Point::into).collect())
            .collect()
    };
    outputs.save_with(&mut report, |path, file| {
        match OutlineFormat::from_path(path) {
            Some(format) => Ok(write_outline(
                &polygons(args.deviation.unwrap_or(DEVIATION * size)),
                &subject.name,
                format,
                file,
            )?),
            None => {
                let panel = Panel::new(Axis::length("x"), Axis::length("y"))
                    .equal_aspect()
                    .region(&polygons(PICTURE_DEVIATION * size), 0);
                write_picture(&Figure::new().title(&subject.name).panel(panel), file)
            }
        }
    })?;
    report.print(args.output.json)
}
