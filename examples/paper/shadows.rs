//! Figure 4 and table 2: the starshades' shadows by three methods.

use arago_edge::NonSingular;
use arago_fresnel::{Complex64, Grid, Point, Propagator};
use arago_plot::{Axis, Curve, Panel};
use arago_quadrature::BoundaryRule;

use crate::Result;
use crate::cases::{Design, WAVELENGTH, by_hand, grid_points};
use crate::measure::{Run, differences, largest, reference, sample, timed};
use crate::midpoint::Midpoints;
use crate::output::{Output, blank, grouped, letter, seconds};

const SIDE: usize = 1000;
const TOLERANCE: f64 = 1e-8;
/// The boundary wave is timed on about this many pairs of a node and a target, and its time is scaled up.
const TIMED_PAIRS: usize = 200_000_000;
/// The shadow is deep out to where the amplitude first exceeds this.
const DEEP: f64 = 1e-4;
/// An edge of fewer vertices than this gets the paper's high-order rule, and a low-order one of ten times as many.
const FEW_VERTICES: usize = 100;

const HEADER: [&str; 8] = [
    "Design",
    "Fresnel number",
    "Method",
    "Nodes",
    "Largest error in the deep shadow",
    "On the whole slice",
    "Paper's time",
    "Ours",
];

pub fn run(output: &Output, designs: &[Design]) -> Result {
    let (mut panels, mut rows) = (Vec::new(), Vec::new());
    for design in designs {
        let panel = compare(design, &mut rows)?;
        panels.push(panel.title(format!(
            "{} {} at 500 nm",
            letter(panels.len()),
            design.name
        )));
    }
    output.figure("shadows", panels)?;
    output.table("shadows", HEADER, &rows)
}

/// Draws the slice from the axis along ξ, and adds the design's rows to the table.
fn compare(design: &Design, rows: &mut Vec<[String; 8]>) -> Result<Panel> {
    let (shape, lambda_z) = (&design.shape, WAVELENGTH * design.distance);
    let grid = Grid::square(SIDE).half_width(design.reach);
    let (targets, on_slice) = (
        grid_points(&grid),
        SIDE * SIDE / 2 + SIDE / 2..SIDE * SIDE / 2 + SIDE,
    );
    let slice: &[Point] = &targets[on_slice.clone()];

    let propagator = Propagator::aperture(shape).tolerance(TOLERANCE);
    let nufft = Run::new(
        &by_hand(propagator.clone(), design.counts),
        lambda_z,
        (&grid).into(),
    )?;
    let automatic = Run::new(&propagator, lambda_z, (&grid).into())?;
    let midpoints = Midpoints::starshade(design, design.edge_count)?;
    let timed_targets = sample(&targets, TIMED_PAIRS / midpoints.rule.node_count());
    let (_, sample_time) = timed(|| Ok(midpoints.wave.fields(lambda_z, &timed_targets)))?;
    let wave_time = sample_time * targets.len() as f64 / timed_targets.len() as f64;
    let (by_nufft, by_wave) = (
        &nufft.field[on_slice.clone()],
        midpoints.wave.fields(lambda_z, slice),
    );

    let exact = reference(shape, lambda_z, slice)?;
    let deep = exact
        .iter()
        .take_while(|&&u| (1.0 - u).norm() <= DEEP)
        .count();
    let mut add_row = |method: &str, nodes, field: &[Complex64], paper_time: &str, time| {
        let errors = differences(field, &exact);
        let [in_shadow, overall] =
            [&errors[..deep], &errors].map(|errors| format!("{:.1e}", largest(errors)));
        let fresnel_number = format!("{:.1}", design.radii[1].powi(2) / lambda_z);
        let (name, method, paper_time) = (
            design.name.to_owned(),
            method.to_owned(),
            paper_time.to_owned(),
        );
        rows.push([
            name,
            fresnel_number,
            method,
            grouped(nodes),
            in_shadow,
            overall,
            paper_time,
            time,
        ]);
    };
    let scaled = format!("{}, scaled", seconds(wave_time));
    add_row(
        "BDW",
        midpoints.rule.node_count(),
        &by_wave,
        design.paper_times[0],
        scaled,
    );
    add_row(
        "NUFFT t1",
        nufft.node_count,
        by_nufft,
        design.paper_times[1],
        seconds(nufft.seconds),
    );
    let chosen = format!("automatic: `{}`", automatic.method);
    add_row(
        &chosen,
        automatic.node_count,
        &automatic.field[on_slice.clone()],
        &blank(),
        seconds(automatic.seconds),
    );

    let curve = |values: Vec<f64>| {
        Curve::new(
            slice
                .iter()
                .zip(values)
                .map(|(target, value)| [target.x, value])
                .collect(),
        )
    };
    let from_nufft = |field: &[Complex64]| curve(differences(field, by_nufft));
    let non_singular =
        |rule: &BoundaryRule| from_nufft(&NonSingular::new(rule).fields(lambda_z, slice));
    let panel = Panel::new(
        Axis::length("ξ"),
        Axis::new("|u|, or difference in u").log().range(1e-15, 1e2),
    )
    .curve(
        curve(by_nufft.iter().map(|u| (1.0 - u).norm()).collect())
            .color(6)
            .label("|u|, by t1"),
    )
    .curve(from_nufft(&by_wave).color(1).label("t1 − BDW"));
    let panel = if design.edge_count < FEW_VERTICES {
        let low_order = Midpoints::starshade(design, 10 * design.edge_count)?;
        panel
            .curve(
                non_singular(&BoundaryRule::with_count(shape, design.edge_count)?)
                    .color(2)
                    .label("t1 − NSLI"),
            )
            .curve(
                non_singular(&low_order.rule)
                    .color(2)
                    .dashed()
                    .label("t1 − NSLIlo"),
            )
    } else {
        panel.curve(
            non_singular(&midpoints.rule)
                .color(2)
                .dashed()
                .label("t1 − NSLI"),
        )
    };
    let errors = differences(&automatic.field[on_slice], &exact);
    Ok(panel.curve(curve(errors).color(0).label("automatic − exact")))
}
