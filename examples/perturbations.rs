//! Draws each kind of perturbation, much exaggerated, for `docs/tolerancing.md`.
//!
//! `cargo run --example perturbations [FOLDER]`

use std::error::Error;
use std::f64::consts::PI;
use std::path::PathBuf;

use arago_fresnel::{Point, Shape, Starshade};
use arago_plot::{Axis, Compression, Curve, Figure, Panel};
use arago_study::{Draw, Kind, Perturbation, Petals, Realization, Scene};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// One panel: a kind, its quantities in metres and radians, and how they read in the title.
struct Case {
    kind: &'static str,
    quantities: &'static [(&'static str, f64)],
    caption: &'static str,
}

/// One picture, whose panels all show the same part of the shade.
struct Sheet {
    file: &'static str,
    petals: Option<Petals>,
    x_range: [f64; 2],
    y_range: [f64; 2],
    cases: &'static [Case],
}

const ON_A_PETAL: Sheet = Sheet {
    file: "petal-errors.png",
    petals: Some(Petals::One(0)),
    x_range: [9.0, 36.0],
    y_range: [-10.0, 10.0],
    cases: &[
        Case {
            kind: "petal-shift",
            quantities: &[("radial", 2.0), ("tangential", 1.0)],
            caption: "2 m out, 1 m across",
        },
        Case {
            kind: "petal-clocking",
            quantities: &[("angle", 0.15)],
            caption: "0.15 rad",
        },
        Case {
            kind: "petal-scale",
            quantities: &[("strain", 0.2)],
            caption: "20%",
        },
        Case {
            kind: "petal-bend",
            quantities: &[("height", 4.5)],
            caption: "4.5 m, from the side",
        },
        Case {
            kind: "tip-cut",
            quantities: &[("length", 7.0)],
            caption: "7 m",
        },
        Case {
            kind: "edge-offset",
            quantities: &[("distance", 0.5)],
            caption: "0.5 m",
        },
        Case {
            kind: "edge-ripple",
            quantities: &[("amplitude", 0.3), ("cycles", 6.0)],
            caption: "0.3 m, 6 cycles",
        },
        Case {
            kind: "notch",
            quantities: &[("position", 20.0), ("width", 2.0), ("depth", 1.0)],
            caption: "2 m by 1 m, at 20 m",
        },
    ],
};

const ON_THE_WHOLE: Sheet = Sheet {
    file: "shade-errors.png",
    petals: None,
    x_range: [-40.0, 40.0],
    y_range: [-40.0, 40.0],
    cases: &[
        Case {
            kind: "pinhole",
            quantities: &[("radius", 3.0)],
            caption: "radius 3 m, at (6 m, 4 m)",
        },
        Case {
            kind: "shift",
            quantities: &[("x", 6.0), ("y", 3.0)],
            caption: "6 m in x, 3 m in y",
        },
        Case {
            kind: "tilt",
            quantities: &[("angle", 0.8)],
            caption: "0.8 rad about x",
        },
        Case {
            kind: "spin",
            quantities: &[("angle", 0.2)],
            caption: "0.2 rad",
        },
        Case {
            kind: "scale",
            quantities: &[("strain", 0.2)],
            caption: "20%",
        },
    ],
};

const PETALS: usize = 8;
/// The radius at which the petals start, in metres.
const ROOT: f64 = 12.5;
/// How far a drawn outline may stray, in metres.
const DEVIATION: f64 = 2e-3;
// Places in the palette of `arago_plot`.
const BLUE: usize = 0;
const VERMILION: usize = 1;

fn main() -> Result<()> {
    let folder = std::env::args_os().nth(1);
    let folder = PathBuf::from(folder.unwrap_or("docs/images/tolerancing".into()));
    let shade = Starshade::hypergaussian(ROOT, 12.5, 6.0)
        .radius(31.0)
        .petals(PETALS)
        .build()?;
    for sheet in [ON_A_PETAL, ON_THE_WHOLE] {
        let mut figure = Figure::new()
            .title("Perturbed (blue) and nominal (dashed)")
            .columns(3)
            .compression(Compression::Small);
        for case in sheet.cases {
            figure = figure.panel(panel(&shade, &sheet, case)?);
        }
        std::fs::write(folder.join(sheet.file), figure.to_png()?)?;
    }
    Ok(())
}

fn perturbed(shade: &Shape, petals: Option<Petals>, case: &Case) -> Result<Realization> {
    let mut perturbation = Perturbation::new(Kind::named(case.kind).ok_or(case.kind)?);
    if let Some(petals) = petals {
        perturbation = perturbation.on(petals);
    }
    for &(quantity, value) in case.quantities {
        perturbation = perturbation.set(quantity, value)?;
    }
    if case.kind == "pinhole" {
        perturbation = perturbation.set_point("center", 6.0, 4.0)?;
    }
    Ok(Scene::new(shade).with(perturbation)?.realize(Draw::Mean)?)
}

/// The perturbed shape under the nominal outline.
fn panel(shade: &Shape, sheet: &Sheet, case: &Case) -> Result<Panel> {
    let perturbed = perturbed(shade, sheet.petals, case)?;
    let axis = |name: &str, [from, to]: [f64; 2]| Axis::length(name).range(from, to);
    let frame = |upward: &str| {
        Panel::new(axis("x", sheet.x_range), axis(upward, sheet.y_range))
            .equal_aspect()
            .title(format!("{}: {}", case.kind, case.caption))
    };
    let nominal = |points| Curve::new(points).color(VERMILION).dashed();

    // A bend hardly shows from the front.
    if case.kind == "petal-bend" {
        let flat = vec![[0.0, 0.0], [shade.radius(), 0.0]];
        let bent = Curve::new(side_view(&perturbed)?);
        return Ok(frame("height").curve(bent).curve(nominal(flat)));
    }
    let mut closed = outline(shade).concat();
    closed.push(closed[0]);
    Ok(frame("y")
        .region(&outline(perturbed.shape()), BLUE)
        .curve(nominal(closed)))
}

/// The height against x, across the disc and along the upper edge of the first petal.
fn side_view(shade: &Realization) -> Result<Vec<[f64; 2]>> {
    let mut pieces = shade.shape().loops().iter().flatten();
    let of_first_petal = pieces
        .find(|piece| piece.petal_part().is_some_and(|part| part.index == 0))
        .ok_or("no petal")?;
    let half_angle = PI / PETALS as f64;

    let mut points = Vec::new();
    for [x, y] in outline(shade.shape()).concat() {
        if y > 0.0 && y < x * half_angle.tan() {
            points.push([x, shade.height(of_first_petal, Point::new(x, y))]);
        }
    }
    points.extend([[0.0, 0.0], [ROOT * half_angle.cos(), 0.0]]);
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Ok(points)
}

fn outline(shape: &Shape) -> Vec<Vec<[f64; 2]>> {
    let polygons = shape.polygons_within(DEVIATION).into_iter();
    polygons
        .map(|vertices| vertices.into_iter().map(Point::into).collect())
        .collect()
}
