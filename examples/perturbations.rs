//! Draws each kind of perturbation, much exaggerated, for `docs/tolerancing.md`.
//!
//! `cargo run --example perturbations [FOLDER]`

use std::error::Error;
use std::path::PathBuf;

use arago_fresnel::{Point, Shape, Starshade};
use arago_plot::{Axis, Compression, Curve, Figure, Panel};
use arago_study::{Draw, Kind, Perturbation, Petals, Scene};

type Result<T> = std::result::Result<T, Box<dyn Error>>;
/// A kind, its quantities in metres and radians, and how they read in a title.
type Case = (&'static str, &'static [(&'static str, f64)], &'static str);

const ON_A_PETAL: [Case; 8] = [
    (
        "petal-shift",
        &[("radial", 2.0), ("tangential", 1.0)],
        "2 m out, 1 m across",
    ),
    ("petal-clocking", &[("angle", 0.15)], "0.15 rad"),
    ("petal-scale", &[("strain", 0.2)], "20%"),
    ("petal-bend", &[("height", 4.5)], "4.5 m, from the side"),
    ("tip-cut", &[("length", 7.0)], "7 m"),
    ("edge-offset", &[("distance", 0.5)], "0.5 m"),
    (
        "edge-ripple",
        &[("amplitude", 0.3), ("cycles", 6.0)],
        "0.3 m, 6 cycles",
    ),
    (
        "notch",
        &[("position", 20.0), ("width", 2.0), ("depth", 1.0)],
        "2 m by 1 m, at 20 m",
    ),
];
const ON_THE_WHOLE: [Case; 5] = [
    ("pinhole", &[("radius", 3.0)], "radius 3 m, at (6 m, 4 m)"),
    ("shift", &[("x", 6.0), ("y", 3.0)], "6 m in x, 3 m in y"),
    ("tilt", &[("angle", 0.8)], "0.8 rad about x"),
    ("spin", &[("angle", 0.2)], "0.2 rad"),
    ("scale", &[("strain", 0.2)], "20%"),
];
const PETALS: usize = 8;
/// The radius at which the petals start, in metres.
const ROOT: f64 = 12.5;
/// How far a drawn outline may stray, in metres.
const DEVIATION: f64 = 2e-3;

fn outline(shape: &Shape) -> Vec<Vec<[f64; 2]>> {
    let polygons = shape.polygons_within(DEVIATION).into_iter();
    polygons
        .map(|vertices| vertices.into_iter().map(Point::into).collect())
        .collect()
}

/// The perturbed shape under the nominal outline, between the `x` and `y` limits.
fn panel(
    shade: &Shape,
    (name, quantities, caption): Case,
    petal: Option<Petals>,
    view: [[f64; 2]; 2],
) -> Result<Panel> {
    let mut perturbation = Perturbation::new(Kind::named(name).ok_or(name)?);
    perturbation = petal.into_iter().fold(perturbation, Perturbation::on);
    for &(quantity, value) in quantities {
        perturbation = perturbation.set(quantity, value)?;
    }
    if name == "pinhole" {
        perturbation = perturbation.set_point("center", 6.0, 4.0)?;
    }
    let trial = Scene::new(shade).with(perturbation)?.realize(Draw::Mean)?;

    let frame = |upward: &str| {
        let [x, y] = [("x", view[0]), (upward, view[1])]
            .map(|(name, [from, to])| Axis::length(name).range(from, to));
        Panel::new(x, y)
            .equal_aspect()
            .title(format!("{name}: {caption}"))
    };
    let nominal = |points| Curve::new(points).color(1).dashed();
    if name == "petal-bend" {
        let mut pieces = trial.shape().loops().iter().flatten();
        let edge = pieces
            .find(|piece| piece.petal_part().is_some_and(|part| part.index == 0))
            .ok_or("no petal")?;
        let half_angle = std::f64::consts::PI / PETALS as f64;
        let on_petal = |&[x, y]: &[f64; 2]| y > 0.0 && y < x * half_angle.tan();
        let points = outline(trial.shape()).concat().into_iter().filter(on_petal);
        let mut side =
            Vec::from_iter(points.map(|[x, y]| [x, trial.height(edge, Point::new(x, y))]));
        side.extend([[0.0, 0.0], [ROOT * half_angle.cos(), 0.0]]);
        side.sort_by(|a, b| a[0].total_cmp(&b[0]));
        return Ok(frame("height")
            .curve(Curve::new(side))
            .curve(nominal(vec![[0.0, 0.0], [shade.radius(), 0.0]])));
    }
    let mut closed = outline(shade).concat();
    closed.push(closed[0]);
    Ok(frame("y")
        .region(&outline(trial.shape()), 0)
        .curve(nominal(closed)))
}

fn main() -> Result<()> {
    let folder = PathBuf::from(
        std::env::args_os()
            .nth(1)
            .unwrap_or("docs/images/tolerancing".into()),
    );
    let shade = Starshade::hypergaussian(ROOT, 12.5, 6.0)
        .radius(31.0)
        .petals(PETALS)
        .build()?;
    for (name, cases, petal, view) in [
        (
            "petal-errors.png",
            &ON_A_PETAL[..],
            Some(Petals::One(0)),
            [[9.0, 36.0], [-10.0, 10.0]],
        ),
        (
            "shade-errors.png",
            &ON_THE_WHOLE[..],
            None,
            [[-40.0, 40.0]; 2],
        ),
    ] {
        let mut figure = Figure::new()
            .title("Perturbed (blue) and nominal (dashed)")
            .columns(3);
        for &case in cases {
            figure = figure.panel(panel(&shade, case, petal, view)?);
        }
        std::fs::write(
            folder.join(name),
            figure.compression(Compression::Small).to_png()?,
        )?;
    }
    Ok(())
}
