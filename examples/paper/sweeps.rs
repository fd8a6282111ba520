//! Figure 5: the brightest point on each circle about the axis, over wavelength.

use std::f64::consts::TAU;

use arago_fresnel::{Point, Propagator};
use arago_plot::{Axis, Colors, Curve, Panel};

use crate::Result;
use crate::cases::{Design, linspace};
use crate::measure::{largest, timed};
use crate::output::{Output, SKY_BLUE, blank, intensities, letter, seconds};

const WAVELENGTHS: usize = 50;
const RADII: usize = 200;
const ANGLES: usize = 300;
/// The shadow is deep if the intensity is below this, out to the radius of a telescope.
const DEEP: f64 = 1e-9;
const TELESCOPE_RADIUS: f64 = 1.2;

const HEADER: [&str; 5] = [
    "Design",
    "Sweep",
    "Below 1e-9 out to 1.2 m",
    "Paper's time",
    "Our time",
];

pub fn run(output: &Output, designs: &[Design]) -> Result {
    let mut panels = Vec::new();
    let mut rows = Vec::new();
    let mut total_time = 0.0;
    for (index, design) in designs.iter().enumerate() {
        let (sweep, time) = timed(|| Sweep::new(design))?;
        total_time += time;
        rows.push([
            design.name.to_owned(),
            span(&design.sweep),
            span(&sweep.deep_wavelengths()),
            blank(),
            seconds(time),
        ]);
        let title = format!("{} {}", letter(index), design.name);
        panels.push(sweep.panel(design).title(title));
    }
    // The paper times only the two designs together.
    if designs.len() > 1 {
        rows.push([
            "Both".to_owned(),
            blank(),
            blank(),
            "6 s".to_owned(),
            seconds(total_time),
        ]);
    }
    output.figure("sweeps", panels)?;
    output.table("sweeps", HEADER, &rows)
}

/// The range from the first wavelength to the last, if there are two.
fn span(wavelengths: &[f64]) -> String {
    match wavelengths {
        [first, .., last] => format!("{:.0}–{:.0} nm", 1e9 * first, 1e9 * last),
        _ => blank(),
    }
}

struct Sweep {
    wavelengths: Vec<f64>,
    radii: Vec<f64>,
    /// The largest intensity on each circle, as `[radius][wavelength]`.
    peaks: Vec<f64>,
}

impl Sweep {
    fn new(design: &Design) -> Result<Self> {
        let wavelengths = linspace(design.sweep, WAVELENGTHS);
        let radii = linspace([0.0, design.sweep_radius], RADII);
        let mut targets = Vec::new();
        for &radius in &radii {
            let on_circle = |step| Point::polar(radius, TAU * step as f64 / ANGLES as f64);
            targets.extend((0..ANGLES).map(on_circle));
        }

        let fields = Propagator::occulter(&design.shape)
            .distance(design.distance)
            .shortest_wavelength(wavelengths[0])
            .tolerance(1e-8)
            .plan(&targets)?
            .fields(&wavelengths)?;

        let mut peaks = vec![0.0; RADII * WAVELENGTHS];
        for (column, field) in fields.chunks(targets.len()).enumerate() {
            for (row, circle) in field.chunks(ANGLES).enumerate() {
                peaks[row * WAVELENGTHS + column] = largest(&intensities(circle));
            }
        }
        Ok(Self {
            wavelengths,
            radii,
            peaks,
        })
    }

    /// The wavelengths at which the shadow is deep over the whole telescope.
    fn deep_wavelengths(&self) -> Vec<f64> {
        let rows = self
            .radii
            .partition_point(|&radius| radius <= TELESCOPE_RADIUS);
        let is_deep =
            |column: usize| (0..rows).all(|row| self.peaks[row * WAVELENGTHS + column] < DEEP);
        (0..WAVELENGTHS)
            .filter(|&column| is_deep(column))
            .map(|column| self.wavelengths[column])
            .collect()
    }

    /// The map of the peaks, with a line at each end of the design's band.
    fn panel(self, design: &Design) -> Panel {
        let colors = Colors::log("largest intensity |u|²").range(1e-13, 1e-4);
        let mut panel = Panel::new(
            Axis::length("wavelength λ"),
            Axis::length("radius ρ").range(0.0, design.sweep_radius),
        )
        .map(self.peaks, &self.wavelengths, &self.radii, colors);
        for wavelength in design.band {
            let line = Curve::new(vec![[wavelength, 0.0], [wavelength, design.sweep_radius]]);
            panel = panel.curve(line.dashed().color(SKY_BLUE));
        }
        panel
    }
}
