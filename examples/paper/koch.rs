//! Figure 6: the Koch snowflake as an aperture.

use std::f64::consts::{FRAC_PI_2, TAU};

use arago_fresnel::{ArealRule, Bounds, Complex64, Field, Grid, Point, Propagator, Screen, Shape};
use arago_plot::{Colors, Panel};

use crate::Result;
use crate::cases::{fresnel_band, square, square_grid};
use crate::measure::{Run, differences, field, largest_difference};
use crate::output::{Output, blank, grouped, intensities, screen, seconds, target_map, with_nodes};

const LAMBDA_Z: f64 = 0.01;
const LEVEL: u32 = 13;
/// The level that stands for the limit of them all.
const LIMIT: u32 = u32::MAX;
const TOLERANCE: f64 = 1e-6;
/// Levels are compared at this tolerance, far below their differences.
const FINE_TOLERANCE: f64 = 1e-10;
/// The rule that is drawn has a low level and a large λz, so that its nodes can be told apart.
const DRAWN_LEVEL: u32 = 4;
const DRAWN_LAMBDA_Z: f64 = 0.1;
/// The level at which the triangles check the self-similar rule.
const CHECKED_LEVEL: u32 = 7;

pub fn run(output: &Output) -> Result {
    let grid = square_grid(1000);
    let propagator = Propagator::aperture(&Shape::koch(LEVEL, 1.0)?).tolerance(TOLERANCE);
    let quick = Run::new(&propagator, LAMBDA_Z, (&grid).into())?;
    let previous = at_level(LEVEL - 1, &grid)?;
    let last = at_level(LEVEL, &grid)?;

    let rows = rows(&grid, &quick, &previous, &last)?;
    output.table("koch", ["Quantity", "Paper", "Ours"], &rows)?;
    output.figure("koch-nodes", nodes()?)?;

    let colors = Colors::log("intensity |u|²").range(1e-4, 4.0);
    let intensity = target_map(&grid, intensities(&quick.field), colors);
    let colors = Colors::linear("change in u");
    let change = target_map(&grid, differences(&last, &previous), colors);
    let panels = [
        intensity.title(format!("(a) Level {LEVEL}, λz = {LAMBDA_Z}")),
        change.title(format!("(b) The change from level {}", LEVEL - 1)),
    ];
    output.figure("koch", panels)
}

fn fine_field(screen: impl Into<Screen>, grid: &Grid) -> Result<Field> {
    let propagator = Propagator::aperture(screen).tolerance(FINE_TOLERANCE);
    field(propagator, LAMBDA_Z, grid)
}

fn at_level(level: u32, grid: &Grid) -> Result<Field> {
    fine_field(&Shape::koch(level, 1.0)?, grid)
}

/// The paper's grid is finer, and its snowflake points along x.
fn on_papers_grid(level: u32, grid: &Grid) -> Result<Field> {
    let snowflake = Shape::koch(level, 1.0)?.rotated(-FRAC_PI_2);
    fine_field(&snowflake, &grid.half_width(1.0))
}

fn by_triangles(level: u32, grid: &Grid) -> Result<Field> {
    let rule = ArealRule::on_triangles(&triangles(level), &fresnel_band(LAMBDA_Z), FINE_TOLERANCE)?;
    fine_field(&rule, grid)
}

/// The table, given the fine fields of the last level and of the previous one.
fn rows(grid: &Grid, quick: &Run, previous: &Field, last: &Field) -> Result<Vec<[String; 3]>> {
    let limit = at_level(LIMIT, grid)?;
    // Each level adds 4/9 of what the one before did, so the rest add up to 4/5 of the last.
    let extrapolated: Vec<Complex64> = last
        .iter()
        .zip(previous.iter())
        .map(|(u, v)| u + 0.8 * (u - v))
        .collect();

    let row = |quantity: &str, paper: &str, ours: String| [quantity.into(), paper.into(), ours];
    let change = |u: &[Complex64], v: &[Complex64]| format!("{:.2e}", largest_difference(u, v));
    Ok(vec![
        row("Nodes at level 13", "69 million", grouped(quick.node_count)),
        row(
            "Time for the rule and one field",
            "4 min + 4.6 s",
            seconds(quick.seconds),
        ),
        row(
            "Error at tolerance 1e-6",
            "6 digits",
            change(&quick.field, last),
        ),
        row(
            "Level 13 against level 12",
            &blank(),
            change(last, previous),
        ),
        row(
            "The same on the paper's grid",
            "1.6e-4",
            change(
                &on_papers_grid(LEVEL, grid)?,
                &on_papers_grid(LEVEL - 1, grid)?,
            ),
        ),
        row(
            "Level 13 against the limit",
            "4/5 of the last change",
            change(last, &limit),
        ),
        row(
            "Extrapolation from levels 12 and 13 against the limit",
            &blank(),
            change(&extrapolated, &limit),
        ),
        row(
            &format!("Triangles against the self-similar rule, at level {CHECKED_LEVEL}"),
            &blank(),
            change(
                &by_triangles(CHECKED_LEVEL, grid)?,
                &at_level(CHECKED_LEVEL, grid)?,
            ),
        ),
    ])
}

fn nodes() -> Result<[Panel; 2]> {
    let triangles = triangles(DRAWN_LEVEL);
    let rule = ArealRule::on_triangles(&triangles, &fresnel_band(DRAWN_LAMBDA_Z), TOLERANCE)?;
    let panel = |view| {
        let colors = Colors::log("weight").range(1e-7, 3e-3);
        with_nodes(screen(view), &rule, view, colors)
    };
    let title = format!("(a) Level {DRAWN_LEVEL}: {} triangles", triangles.len());
    let zoom = Bounds::around([Point::new(0.25, 0.2), Point::new(0.9, 0.85)]);
    Ok([
        panel(square(1.05)).title(title),
        panel(zoom).title("(b) The upper right arm"),
    ])
}

/// The snowflake of unit radius as 4^level triangles. Each level sets one on the middle third of
/// every side:
///
/// ```text
/// start ── left    right ── end
///              \  /
///              peak
/// ```
fn triangles(level: u32) -> Vec<[Point; 3]> {
    let [a, b, c] = [0.0, 1.0, 2.0].map(|third| Point::polar(1.0, FRAC_PI_2 + TAU * third / 3.0));
    let mut triangles = vec![[a, b, c]];
    let mut sides = vec![[a, b], [b, c], [c, a]];
    for _ in 0..level {
        for [start, end] in std::mem::take(&mut sides) {
            let third = (end - start) * (1.0 / 3.0);
            let left = start + third;
            let right = end - third;
            // The outside is on the right, and an equilateral triangle is √3/2 of its side high.
            let peak = left + third * 0.5 - third.turned_left() * 0.75f64.sqrt();
            triangles.push([peak, right, left]);
            sides.extend([[start, left], [left, peak], [peak, right], [right, end]]);
        }
    }
    triangles
}
