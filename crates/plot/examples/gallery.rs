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
    let mut many = Figure::new();
    for count in [16, 32, 64, 128, 256, 512] {
        many = many.panel(rings(count).title(format!("n = {count}")));
    }
    let mixed = Figure::new()
        .panel(sunflower(900))
        .panel(flower())
        .panel(histogram())
        .panel(cut());
    let figures = [
        ("map", map.clone()),
        ("map-small", map.compression(Compression::Small)),
        ("phase", Figure::new().panel(phase())),
        ("dots", Figure::new().panel(sunflower(1_000_000))),
        ("curves", Figure::new().panel(convergence())),
        ("many", many),
        ("degenerate", degenerate()),
        ("mixed", mixed),
    ];
    for (name, figure) in figures {
        let start = Instant::now();
        let png = figure.to_png()?;
        let milliseconds = start.elapsed().as_millis();
        let kilobytes = png.len() / 1000;
        println!("{name:10} {milliseconds:4} ms {kilobytes:5} kB");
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

/// A map of `value(x, y)` on a square grid about the origin.
fn sampled(half_width: f64, count: u32, colors: Colors, value: impl Fn(f64, f64) -> f64) -> Panel {
    let centres = linspace(-half_width, half_width, count);
    let mut values = Vec::new();
    for &y in &centres {
        values.extend(centres.iter().map(|&x| value(x, y)));
    }
    plane().map(values, &centres, &centres, colors)
}

/// A made-up shadow: fringes that fade by eleven decades towards the centre.
fn shadow(r: f64) -> f64 {
    let fringes = 1.02 + (r * r).cos();
    let decades = -11.0 / (1.0 + (r / 6.0).powi(6));
    fringes * 10f64.powf(decades)
}

fn rings(count: u32) -> Panel {
    let intensity = |x: f64, y: f64| {
        let ripple = 1.0 + 0.02 * (16.0 * y.atan2(x)).cos();
        shadow(x.hypot(y) * ripple)
    };
    sampled(10.0, count, Colors::log("intensity |u|²"), intensity)
}

/// A spiral: a paraboloid with a vortex on its axis.
fn phase() -> Panel {
    let angle = |x: f64, y: f64| (2e6 * (x * x + y * y) + y.atan2(x)).rem_euclid(TAU) - PI;
    sampled(3e-3, 1000, Colors::cyclic("phase (rad)"), angle)
}

/// Dots that fill a disc evenly, each a golden angle on from the last.
fn sunflower(count: u32) -> Panel {
    let seed = |index| {
        let (sin, cos) = (f64::from(index) * PI * (3.0 - 5f64.sqrt())).sin_cos();
        let outward = (f64::from(index) / f64::from(count)).sqrt();
        [5e-5 * cos * outward, 5e-5 * sin * outward]
    };
    let points: Vec<_> = (0..count).map(seed).collect();
    let values: Vec<_> = points.iter().map(|[x, y]| x * y).collect();
    plane().dots(&points, &values, Colors::diverging("xy (m²)"))
}

fn convergence() -> Panel {
    let curve = |label: &str, error: fn(f64) -> f64| {
        let node_counts = (2..12).map(|power| f64::from(1 << power));
        Curve::new(node_counts.map(|n| [n, error(n)]).collect()).label(label)
    };
    Panel::new(Axis::new("nodes").log(), Axis::new("error").log())
        .curve(curve("spectral", |n| (-n / 8.0).exp() + 2e-15).markers(Marker::Circle))
        .curve(curve("midpoint", |n| n.powi(-2)).markers(Marker::Square))
        .curve(curve("Simpson", |n| n.powi(-4)).markers(Marker::Triangle))
        .curve(curve("n⁻³", |n| n.powi(-3)).color(6).dashed())
        .vertical_line(300.0, "chosen")
}

fn flower() -> Panel {
    let ring = |radius: fn(f64) -> f64, sweep| {
        let point = |angle: f64| [radius(angle) * angle.cos(), radius(angle) * angle.sin()];
        linspace(0.0, sweep, 2000).into_iter().map(point).collect()
    };
    let petals = ring(|angle| 20.0 + 8.0 * (12.0 * angle).cos(), TAU);
    // A loop that runs the other way is a hole.
    let hole = ring(|_| 5.0, -TAU);
    plane().region(&[petals, hole], 0)
}

fn histogram() -> Panel {
    let edges = linspace(40.0 - 1e-6, 40.0 + 1e-6, 25);
    let bell = |t: f64| 90.0 * (-t * t).exp();
    let heights: Vec<_> = linspace(-2.0, 2.0, 24).into_iter().map(bell).collect();
    Panel::new(Axis::length("radius"), Axis::new("trials"))
        .bars(&edges, &heights)
        .vertical_line(40.000_000_7, "95%")
}

/// Curves with far more points than there are pixels.
fn cut() -> Panel {
    let mut panel = Panel::new(Axis::angle("θ"), Axis::new("intensity").log());
    for hundreds in 4..7 {
        let point = |r| [r * 5e-8, shadow(r * 5.0 / f64::from(hundreds))];
        let points = linspace(-10.0, 10.0, 100_000).into_iter().map(point);
        panel = panel.curve(Curve::new(points.collect()).label(format!("{hundreds}00 nm")));
    }
    panel
}

/// Data that leave an axis, a colour bar or a legend with little to go on.
fn degenerate() -> Figure {
    let one_cell = plane().map(vec![0.0], &[2.0], &[0.0], Colors::log("zero"));

    let near_40 = [40.0 - 1e-6, 40.0 + 1e-6];
    let near_1 = vec![1.0, f64::NAN, 1.0, 1.0 + 1e-9];
    let far_from_zero = plane().map(near_1, &near_40, &near_40, Colors::log("I"));

    let strip = linspace(-1.0, 1.0, 50);
    let one_row = plane().map(strip.clone(), &strip, &[0.3], Colors::linear("x"));

    let empty = || Panel::new(Axis::length("x"), Axis::new("value"));
    let extreme = empty().curve(Curve::new(vec![[0.0, -1e300], [1e-200, 1e300]]));

    let mut crowded = empty();
    for phase in 0..5 {
        let point = |x: f64| [x, (9.0 * x + f64::from(phase)).sin()];
        let points = linspace(0.0, 1.0, 99).into_iter().map(point);
        crowded = crowded.curve(Curve::new(points.collect()).label(format!("φ = {phase}")));
    }

    Figure::new()
        .panel(one_cell.title("one cell"))
        .panel(far_from_zero.title("far from zero"))
        .panel(one_row.title("one row"))
        .panel(empty().title("empty"))
        .panel(extreme.title("extreme"))
        .panel(crowded.title("crowded"))
}
