//! Pictures of fields.

use arago_fresnel::{Complex64, Targets};
use arago_plot::{Axis, Colors, Curve, Figure, Panel};
use rayon::prelude::*;

use crate::args::Quantity;
use crate::report::extremes;
use crate::setup::Setup;

/// More panels than this would be too small to read, so evenly spaced ones are shown.
const MOST_PANELS: usize = 36;
/// A log scale reaches no further below its greatest value than this.
const DEPTH: f64 = 1e-14;

/// Which of `count` things are shown.
pub fn shown(count: usize) -> impl Iterator<Item = usize> {
    let panels = count.min(MOST_PANELS);
    (0..panels).map(move |panel| panel * (count - 1) / (panels - 1).max(1))
}

/// A logarithmic colour bar for values between two extremes.
pub fn log_colors(label: &str, [least, most]: [f64; 2]) -> Colors {
    Colors::log(label).range(least.max(DEPTH * most), most)
}

impl Quantity {
    pub fn default_for(setup: &Setup) -> Self {
        if setup.is_occulter {
            Self::Log
        } else {
            Self::Intensity
        }
    }

    fn of(self, u: &Complex64) -> f64 {
        match self {
            Self::Intensity | Self::Log => u.norm_sqr(),
            Self::Amplitude => u.norm_sqr().sqrt(),
            Self::Phase => u.arg(),
        }
    }

    fn label(self) -> &'static str {
        match self {
            Self::Intensity | Self::Log => "intensity |u|²",
            Self::Amplitude => "amplitude |u|",
            Self::Phase => "phase (rad)",
        }
    }

    fn colors(self, range: [f64; 2]) -> Colors {
        match self {
            Self::Log => log_colors(self.label(), range),
            Self::Phase => Colors::cyclic(self.label()),
            _ => Colors::linear(self.label()).range(0.0, range[1]),
        }
    }
}

/// A panel for each of several fields at the same targets, on one scale; or a curve for each, if the targets are a cut.
pub fn fields(
    title: String,
    targets: Targets,
    fields: &[Complex64],
    label: impl Fn(usize) -> String,
    quantity: Quantity,
) -> Figure {
    let (count, range) = (targets.count(), extremes(fields, |u| quantity.of(u)));
    let values = |index: usize| {
        fields[index * count..][..count]
            .par_iter()
            .map(|u| quantity.of(u))
            .collect::<Vec<f64>>()
    };
    let (figure, indices) = (Figure::new().title(title), shown(fields.len() / count));
    let plane = |index| {
        Panel::new(Axis::length("x"), Axis::length("y"))
            .equal_aspect()
            .title(label(index))
    };

    let (x, y) = match targets {
        Targets::Grid(grid) => (grid.x(), grid.y()),
        Targets::Points(points) => {
            let dots = |index| {
                plane(index).dots(
                    bytemuck::cast_slice(points),
                    &values(index),
                    quantity.colors(range),
                )
            };
            return indices.map(dots).fold(figure, Figure::panel);
        }
        _ => return figure,
    };
    if x.len() > 1 && y.len() > 1 {
        return indices
            .map(|index| plane(index).map(values(index), &x, &y, quantity.colors(range)))
            .fold(figure, Figure::panel);
    }
    let (name, places) = if x.len() >= y.len() {
        ("x", x)
    } else {
        ("y", y)
    };
    let axis = Axis::new(quantity.label());
    let axis = if quantity == Quantity::Log {
        axis.log()
            .range(range[0].max(DEPTH * range[1]), f64::INFINITY)
    } else {
        axis
    };
    let curve = |index| {
        Curve::new(
            places
                .iter()
                .zip(values(index))
                .map(|(&place, value)| [place, value])
                .collect(),
        )
        .label(label(index))
    };
    figure.panel(
        indices
            .map(curve)
            .fold(Panel::new(Axis::length(name), axis), Panel::curve),
    )
}
