//! Figure 5: the brightest point on each circle about the axis, over wavelength.

use std::f64::consts::TAU;

use arago_fresnel::{Point, Propagator};
use arago_plot::{Axis, Colors, Curve, Panel};

use crate::Result;
use crate::cases::{Design, linspace};
use crate::measure::{largest, timed};
use crate::output::{Output, blank, intensities, letter, seconds};

const WAVELENGTHS: usize = 50;
const RADII: usize = 200;
const ANGLES: usize = 300;
/// The shadow is deep if the intensity is below this, out to the radius of a telescope.
const DEEP: f64 = 1e-9;
const TELESCOPE_RADIUS: f64 = 1.2;
const SKY_BLUE: usize = 5;

pub fn run(output: &Output, designs: &[Design]) -> Result {
    let (mut panels, mut rows, mut total) = (Vec::new(), Vec::new(), 0.0);
    for design in designs {
        let (wavelengths, radii) = (
            linspace(design.sweep, WAVELENGTHS),
            linspace([0.0, design.sweep_radius], RADII),
        );
        let (peaks, time) = timed(|| sweep(design, &wavelengths, &radii))?;
        total += time;

        let on_telescope =
            &peaks[..WAVELENGTHS * radii.partition_point(|&radius| radius <= TELESCOPE_RADIUS)];
        let is_deep = |&index: &usize| {
            on_telescope[index..]
                .iter()
                .step_by(WAVELENGTHS)
                .all(|&peak| peak < DEEP)
        };
        let deep: Vec<f64> = (0..WAVELENGTHS)
            .filter(is_deep)
            .map(|index| wavelengths[index])
            .collect();
        let span = |ends: &[f64]| match ends {
            [first, .., last] => format!("{:.0}–{:.0} nm", 1e9 * first, 1e9 * last),
            _ => blank(),
        };
        rows.push([
            design.name.to_owned(),
            span(&design.sweep),
            span(&deep),
            blank(),
            seconds(time),
        ]);

        let panel = Panel::new(
            Axis::length("wavelength λ"),
            Axis::length("radius ρ").range(0.0, design.sweep_radius),
        )
        .title(format!("{} {}", letter(panels.len()), design.name))
        .map(
            peaks,
            &wavelengths,
            &radii,
            Colors::log("largest intensity |u|²").range(1e-13, 1e-4),
        );
        let limit = |&wavelength: &f64| {
            Curve::new(vec![[wavelength, 0.0], [wavelength, design.sweep_radius]])
        };
        panels.push(design.band.iter().map(limit).fold(panel, |panel, line| {
            panel.curve(line.dashed().color(SKY_BLUE))
        }));
    }
    if designs.len() > 1 {
        rows.push([
            "Both".to_owned(),
            blank(),
            blank(),
            "6 s".to_owned(),
            seconds(total),
        ]);
    }
    output.figure("sweeps", panels)?;
    output.table(
        "sweeps",
        [
            "Design",
            "Sweep",
            "Below 1e-9 out to 1.2 m",
            "Paper's time",
            "Our time",
        ],
        &rows,
    )
}

/// The largest intensity on each circle, with the wavelength running fastest.
fn sweep(design: &Design, wavelengths: &[f64], radii: &[f64]) -> Result<Vec<f64>> {
    let circle = |&radius: &f64| {
        (0..ANGLES).map(move |step| Point::polar(radius, TAU * step as f64 / ANGLES as f64))
    };
    let targets: Vec<Point> = radii.iter().flat_map(circle).collect();
    let propagator = Propagator::occulter(&design.shape)
        .distance(design.distance)
        .shortest_wavelength(wavelengths[0]);
    let fields = propagator
        .tolerance(1e-8)
        .plan(&targets)?
        .fields(wavelengths)?;
    let peaks: Vec<f64> = fields
        .chunks(ANGLES)
        .map(|circle| largest(&intensities(circle)))
        .collect();
    Ok((0..radii.len())
        .flat_map(|radius| peaks[radius..].iter().copied().step_by(radii.len()))
        .collect())
}
