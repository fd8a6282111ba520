//! Writes one picture of each kind into the folder given as the argument, and times each.

use std::f64::consts::{PI, TAU};
use std::path::PathBuf;
use std::time::Instant;

use arago_plot::{Axis, Colors, Compression, Curve, Figure, Marker, Panel};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("usage: gallery FOLDER")?);
    std::fs::create_dir_all(&folder)?;
    let map = Figure::new()
        .title("Rings on a 1000 × 1000 grid")
        .panel(rings(1000).title("λ = 0.5 µm"));
    let many = (1..=6).fold(Figure::new(), |figure, k| {
        figure.panel(rings(8 << k).title(format!("n = {}", 8 << k)))
    });
    let figures = [
        ("map", map.clone()),
        ("map-small", map.compression(Compression::Small)),
        ("phase", Figure::new().panel(phase())),
        ("dots", Figure::new().panel(sunflower(1_000_000))),
        ("curves", Figure::new().panel(convergence())),
        ("many", many),
        ("degenerate", degenerate()),
        (
            "mixed",
            [sunflower(900), flower(), histogram(), cut()]
                .into_iter()
                .fold(Figure::new(), Figure::panel),
        ),
    ];
    for (name, figure) in figures {
        let start = Instant::now();
        let png = figure.to_png()?;
        println!(
            "{name:10} {:4} ms {:5} kB",
            start.elapsed().as_millis(),
            png.len() / 1000
        );
        std::fs::write(folder.join(name).with_extension("png"), png)?;
    }
    Ok(())
}

fn linspace(lo: f64, hi: f64, count: u32) -> Vec<f64> {
    (0..count)
        .map(|i| lo + (hi - lo) * f64::from(i) / f64::from(count - 1))
        .collect()
}

fn plane() -> Panel {
    Panel::new(Axis::length("x"), Axis::length("y")).equal_aspect()
}

fn sampled(half_width: f64, count: u32, colors: Colors, f: impl Fn(f64, f64) -> f64) -> Panel {
    let x = linspace(-half_width, half_width, count);
    let values = x
        .iter()
        .flat_map(|&y| x.iter().map(move |&x| (x, y)))
        .map(|(x, y)| f(x, y));
    plane().map(values.collect(), &x, &x, colors)
}

fn shadow(r: f64) -> f64 {
    (1.02 + (r * r).cos()) * 10f64.powf(-11.0 / (1.0 + (r / 6.0).powi(6)))
}

fn rings(count: u32) -> Panel {
    let intensity = |x: f64, y: f64| shadow(x.hypot(y) * (1.0 + 0.02 * (16.0 * y.atan2(x)).cos()));
    sampled(10.0, count, Colors::log("intensity |u|²"), intensity)
}

fn phase() -> Panel {
    let angle = |x: f64, y: f64| (2e6 * (x * x + y * y) + y.atan2(x)).rem_euclid(TAU) - PI;
    sampled(3e-3, 1000, Colors::cyclic("phase (rad)"), angle)
}

fn sunflower(count: u32) -> Panel {
    let seed = |k| {
        let (sin, cos) = (f64::from(k) * PI * (3.0 - 5f64.sqrt())).sin_cos();
        [cos, sin].map(|c| 5e-5 * c * (f64::from(k) / f64::from(count)).sqrt())
    };
    let points: Vec<_> = (0..count).map(seed).collect();
    let values: Vec<_> = points.iter().map(|[x, y]| x * y).collect();
    plane().dots(&points, &values, Colors::diverging("xy (m²)"))
}

fn convergence() -> Panel {
    let curve = |error: fn(f64) -> f64| {
        Curve::new(
            (2..12)
                .map(|k| f64::from(1 << k))
                .map(|n| [n, error(n)])
                .collect(),
        )
    };
    Panel::new(Axis::new("nodes").log(), Axis::new("error").log())
        .curve(
            curve(|n| (-n / 8.0).exp() + 2e-15)
                .label("spectral")
                .markers(Marker::Circle),
        )
        .curve(
            curve(|n| n.powi(-2))
                .label("midpoint")
                .markers(Marker::Square),
        )
        .curve(
            curve(|n| n.powi(-4))
                .label("Simpson")
                .markers(Marker::Triangle),
        )
        .curve(curve(|n| n.powi(-3)).label("n⁻³").color(6).dashed())
        .vertical_line(300.0, "chosen")
}

fn flower() -> Panel {
    let ring = |radius: fn(f64) -> f64, turn| {
        linspace(0.0, turn, 2000)
            .iter()
            .map(|&t| [radius(t) * t.cos(), radius(t) * t.sin()])
            .collect()
    };
    plane().region(
        &[
            ring(|t| 20.0 + 8.0 * (12.0 * t).cos(), TAU),
            ring(|_| 5.0, -TAU),
        ],
        0,
    )
}

fn histogram() -> Panel {
    let edges = linspace(40.0 - 1e-6, 40.0 + 1e-6, 25);
    let heights: Vec<_> = linspace(-2.0, 2.0, 24)
        .iter()
        .map(|t| 90.0 * (-t * t).exp())
        .collect();
    Panel::new(Axis::length("radius"), Axis::new("trials"))
        .bars(&edges, &heights)
        .vertical_line(40.000_000_7, "95%")
}

fn cut() -> Panel {
    (4..7).fold(
        Panel::new(Axis::angle("θ"), Axis::new("intensity").log()),
        |panel, k| {
            let points = linspace(-10.0, 10.0, 100_000)
                .into_iter()
                .map(|r| [r * 5e-8, shadow(r * 5.0 / f64::from(k))]);
            panel.curve(Curve::new(points.collect()).label(format!("{k}00 nm")))
        },
    )
}

fn degenerate() -> Figure {
    let line = |k| {
        Curve::new(
            linspace(0.0, 1.0, 99)
                .iter()
                .map(|&x| [x, (9.0 * x + f64::from(k)).sin()])
                .collect(),
        )
    };
    let free = || Panel::new(Axis::length("x"), Axis::new("value"));
    let (near, strip) = ([40.0 - 1e-6, 40.0 + 1e-6], linspace(-1.0, 1.0, 50));
    Figure::new()
        .panel(
            plane()
                .title("one cell")
                .map(vec![0.0], &[2.0], &[0.0], Colors::log("zero")),
        )
        .panel(plane().title("far from zero").map(
            vec![1.0, f64::NAN, 1.0, 1.0 + 1e-9],
            &near,
            &near,
            Colors::log("I"),
        ))
        .panel(
            plane()
                .title("one row")
                .map(strip.clone(), &strip, &[0.3], Colors::linear("x")),
        )
        .panel(free().title("empty"))
        .panel(
            free()
                .title("extreme")
                .curve(Curve::new(vec![[0.0, -1e300], [1e-200, 1e300]])),
        )
        .panel((0..5).fold(free().title("crowded"), |panel, k| {
            panel.curve(line(k).label(format!("φ = {k}")))
        }))
}
