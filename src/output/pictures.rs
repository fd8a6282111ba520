//! Pictures of fields, and what the other pictures share with them.

use arago_fresnel::{Complex64, Point};
use arago_plot::{Axis, Colors, Curve, Figure, Panel};

use crate::control::Control;
use crate::error::Result;
use crate::extremes::Range;
use crate::memory;
use crate::settings::values::Plot;

/// More panels than this would be too small to read.
const MOST_PANELS: usize = 36;
/// A logarithmic scale reaches no further below its greatest value than this.
const LOG_DEPTH: f64 = 1e-14;

/// Which of `count` things get a panel: all, or evenly spaced ones from the first to the last.
pub fn shown(count: usize) -> impl Iterator<Item = usize> {
    let panels = count.min(MOST_PANELS);
    (0..panels).map(move |panel| panel * (count - 1) / (panels - 1).max(1))
}

/// A logarithmic colour bar for values in `range`.
pub fn log_colors(label: &str, range: Range) -> Colors {
    Colors::log(label).range(log_floor(range), range.greatest)
}

fn log_floor(range: Range) -> f64 {
    range.least.max(LOG_DEPTH * range.greatest)
}

impl Plot {
    fn of(self, field: &Complex64) -> f64 {
        match self {
            Self::Intensity | Self::Log => field.norm_sqr(),
            Self::Amplitude => field.norm_sqr().sqrt(),
            Self::Phase => field.arg(),
        }
    }

    fn label(self) -> &'static str {
        match self {
            Self::Intensity | Self::Log => "intensity |u|²",
            Self::Amplitude => "amplitude |u|",
            Self::Phase => "phase (rad)",
        }
    }

    fn colors(self, range: Range) -> Colors {
        match self {
            Self::Log => log_colors(self.label(), range),
            Self::Phase => Colors::cyclic(self.label()),
            Self::Intensity | Self::Amplitude => {
                Colors::linear(self.label()).range(0.0, range.greatest)
            }
        }
    }
}

/// Several fields at the same targets, to be drawn on one scale.
pub struct FieldPicture<'a> {
    pub title: &'a str,
    pub plot: Plot,
    /// The fields, one after another.
    pub values: &'a [Complex64],
    /// The label of the field with an index.
    pub label: &'a dyn Fn(usize) -> String,
    pub control: &'a Control,
}

impl FieldPicture<'_> {
    /// A map for each field; or a curve for each, if the grid is a single row or column.
    pub fn on_grid(&self, x: &[f64], y: &[f64]) -> Result<Figure> {
        match (x.len(), y.len()) {
            (_, 1) => self.curves("x", x),
            (1, _) => self.curves("y", y),
            (columns, rows) => self.panels(columns * rows, |panel, values, colors| {
                panel.map(values, x, y, colors)
            }),
        }
    }

    /// A panel of dots for each field.
    pub fn at_points(&self, points: &[Point]) -> Result<Figure> {
        self.panels(points.len(), |panel, values, colors| {
            panel.dots(bytemuck::cast_slice(points), &values, colors)
        })
    }

    fn panels(
        &self,
        targets: usize,
        fill: impl Fn(Panel, Vec<f64>, Colors) -> Panel,
    ) -> Result<Figure> {
        let range = self.range()?;
        let mut figure = Figure::new().title(self.title);
        for index in shown(self.values.len() / targets) {
            let panel = Panel::new(Axis::length("x"), Axis::length("y"))
                .equal_aspect()
                .title((self.label)(index));
            let values = self.plotted(index, targets)?;
            figure = figure.panel(fill(panel, values, self.plot.colors(range)));
        }
        Ok(figure)
    }

    fn curves(&self, coordinate: &str, places: &[f64]) -> Result<Figure> {
        let mut value_axis = Axis::new(self.plot.label());
        if self.plot == Plot::Log {
            let floor = log_floor(self.range()?);
            value_axis = value_axis.log().range(floor, f64::INFINITY);
        }
        let mut panel = Panel::new(Axis::length(coordinate), value_axis);
        for index in shown(self.values.len() / places.len()) {
            let values = self.plotted(index, places.len())?;
            let curve = curve(places, &values)?;
            panel = panel.curve(curve.label((self.label)(index)));
        }
        Ok(Figure::new().title(self.title).panel(panel))
    }

    fn range(&self) -> Result<Range> {
        let plot = self.plot;
        Range::of_measure(self.values, |value| plot.of(value), self.control)
    }

    /// The plotted quantity at each target of one field.
    fn plotted(&self, index: usize, targets: usize) -> Result<Vec<f64>> {
        let plot = self.plot;
        let field = &self.values[index * targets..][..targets];
        memory::mapped(field, |value| plot.of(value), self.control)
    }
}

/// The curve of `values` over `places`.
pub fn curve(places: &[f64], values: &[f64]) -> Result<Curve> {
    let mut points = memory::with_room(places.len())?;
    points.extend(places.iter().zip(values).map(|(&x, &y)| [x, y]));
    Ok(Curve::new(points))
}
