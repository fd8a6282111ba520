//! Figure 6: the Koch snowflake as an aperture.

use std::f64::consts::{FRAC_PI_2, TAU};

use arago_fresnel::{ArealRule, Bounds, Complex64, Point, Propagator, Shape};
use arago_plot::{Colors, Panel};

use crate::Result;
use crate::cases::{fresnel_band, square, square_grid};
use crate::measure::{Run, differences, largest};
use crate::output::{Output, blank, grouped, intensities, screen, seconds, target_map, with_nodes};

const LAMBDA_Z: f64 = 0.01;
const LEVEL: u32 = 13;
const TOLERANCE: f64 = 1e-6;
/// Levels are compared at this tolerance, far below their differences.
const FINE_TOLERANCE: f64 = 1e-10;
/// The level and the λz of the rule that is drawn, whose nodes can be told apart.
const DRAWN: (u32, f64) = (4, 0.1);
/// The level at which the triangles check the self-similar rule.
const CHECKED_LEVEL: u32 = 7;

pub fn run(output: &Output) -> Result {
    let grid = square_grid(1000);
    let run = |propagator: Propagator, tolerance| {
        Run::new(&propagator.tolerance(tolerance), LAMBDA_Z, (&grid).into())
    };
    let at_level =
        |level, tolerance| run(Propagator::aperture(&Shape::koch(level, 1.0)?), tolerance);
    let (quick, limit) = (
        at_level(LEVEL, TOLERANCE)?,
        at_level(u32::MAX, FINE_TOLERANCE)?.field,
    );
    let (before, last) = (
        at_level(LEVEL - 1, FINE_TOLERANCE)?.field,
        at_level(LEVEL, FINE_TOLERANCE)?.field,
    );
    // Each level adds 4/9 of what the one before did, so the rest add up to 4/5 of the last.
    let extrapolated: Vec<Complex64> = last
        .iter()
        .zip(before.iter())
        .map(|(u, v)| u + 0.8 * (u - v))
        .collect();
    let rule = ArealRule::on_triangles(
        &triangles(CHECKED_LEVEL),
        &fresnel_band(LAMBDA_Z),
        FINE_TOLERANCE,
    )?;
    let by_triangles = run(Propagator::aperture(&rule), FINE_TOLERANCE)?.field;

    // The paper's grid is finer, and its snowflake points along x.
    let on_papers_grid = |level| {
        let propagator = Propagator::aperture(&Shape::koch(level, 1.0)?.rotated(-FRAC_PI_2))
            .tolerance(FINE_TOLERANCE);
        Result::Ok(
            propagator
                .lambda_z(LAMBDA_Z)
                .plan(&grid.half_width(1.0))?
                .field(LAMBDA_Z)?,
        )
    };

    let change = |u: &[Complex64], v: &[Complex64]| format!("{:.2e}", largest(&differences(u, v)));
    let rows = [
        (
            "Nodes at level 13".to_owned(),
            "69 million".to_owned(),
            grouped(quick.node_count),
        ),
        (
            "Time for the rule and one field".into(),
            "4 min + 4.6 s".into(),
            seconds(quick.seconds),
        ),
        (
            "Error at tolerance 1e-6".into(),
            "6 digits".into(),
            change(&quick.field, &last),
        ),
        (
            "Level 13 against level 12".into(),
            blank(),
            change(&last, &before),
        ),
        (
            "The same on the paper's grid".into(),
            "1.6e-4".into(),
            change(&on_papers_grid(LEVEL)?, &on_papers_grid(LEVEL - 1)?),
        ),
        (
            "Level 13 against the limit".into(),
            "4/5 of the last change".into(),
            change(&last, &limit),
        ),
        (
            "Extrapolation from levels 12 and 13 against the limit".into(),
            blank(),
            change(&extrapolated, &limit),
        ),
        (
            format!("Triangles against the self-similar rule, at level {CHECKED_LEVEL}"),
            blank(),
            change(
                &by_triangles,
                &at_level(CHECKED_LEVEL, FINE_TOLERANCE)?.field,
            ),
        ),
    ];
    output.table("koch", ["Quantity", "Paper", "Ours"], &rows.map(Into::into))?;

    output.figure("koch-nodes", nodes()?)?;
    let panels = [
        target_map(
            &grid,
            intensities(&quick.field),
            Colors::log("intensity |u|²").range(1e-4, 4.0),
        )
        .title(format!("(a) Level {LEVEL}, λz = {LAMBDA_Z}")),
        target_map(
            &grid,
            differences(&last, &before),
            Colors::linear("change in u"),
        )
        .title(format!("(b) The change from level {}", LEVEL - 1)),
    ];
    output.figure("koch", panels)
}

fn nodes() -> Result<[Panel; 2]> {
    let (level, lambda_z) = DRAWN;
    let triangles = triangles(level);
    let rule = ArealRule::on_triangles(&triangles, &fresnel_band(lambda_z), TOLERANCE)?;
    let panel = |view| {
        with_nodes(
            screen(view),
            &rule,
            view,
            Colors::log("weight").range(1e-7, 3e-3),
        )
    };
    let zoom = Bounds::around([Point::new(0.25, 0.2), Point::new(0.9, 0.85)]);
    Ok([
        panel(square(1.05)).title(format!("(a) Level {level}: {} triangles", triangles.len())),
        panel(zoom).title("(b) The upper right arm"),
    ])
}

/// The snowflake of unit radius as 4^level triangles: each level sets one on the middle third of every side.
fn triangles(level: u32) -> Vec<[Point; 3]> {
    let [a, b, c] = [0.0, 1.0, 2.0].map(|third| Point::polar(1.0, FRAC_PI_2 + TAU * third / 3.0));
    let (mut triangles, mut sides) = (vec![[a, b, c]], vec![[a, b], [b, c], [c, a]]);
    for _ in 0..level {
        let split = |[start, end]: [Point; 2]| {
            let third = (end - start) * (1.0 / 3.0);
            let (left, right) = (start + third, end - third);
            let peak = left + third * 0.5 - third.turned_left() * 0.75f64.sqrt();
            triangles.push([peak, right, left]);
            [[start, left], [left, peak], [peak, right], [right, end]]
        };
        sides = sides.into_iter().flat_map(split).collect();
    }
    triangles
}
