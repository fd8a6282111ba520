//! The description of one pair of axes and what they hold.

use crate::axis::Axis;
use crate::colors::Colors;
use crate::curve::Curve;
use crate::error::Error;
use crate::layer::Layer;

/// Whether the two axes have one scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Aspect {
    Free,
    Equal,
}

/// A pair of axes, with x to the right and y up, and layers that are drawn in the order added.
///
/// Mistakes in the layers are reported by [`Figure::to_png`](crate::Figure::to_png).
///
/// ```
/// use arago_plot::{Axis, Curve, Marker, Panel};
///
/// let errors = vec![[8.0, 1e-2], [16.0, 1e-5], [32.0, 1e-11]];
/// let panel = Panel::new(Axis::new("nodes"), Axis::new("error").log())
///     .title("Convergence")
///     .curve(Curve::new(errors).label("disc").markers(Marker::Circle))
///     .vertical_line(24.0, "chosen");
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Panel {
    pub(crate) x_axis: Axis,
    pub(crate) y_axis: Axis,
    pub(crate) title: String,
    pub(crate) aspect: Aspect,
    pub(crate) layers: Vec<Layer>,
}

impl Panel {
    /// An empty panel.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self {
            x_axis: x,
            y_axis: y,
            title: String::new(),
            aspect: Aspect::Free,
            layers: Vec::new(),
        }
    }

    /// Sets the line of text above the panel.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Gives both axes one scale and one unit, so that a circle looks round.
    ///
    /// The shorter range is widened to at least a quarter of the longer.
    pub fn equal_aspect(mut self) -> Self {
        self.aspect = Aspect::Equal;
        self
    }

    /// Adds a grid of coloured cells: `values[j * x.len() + i]` belongs at `[x[i], y[j]]`.
    ///
    /// `x` and `y` are cell centres. They rise or fall, evenly or not.
    /// Cells that share a pixel are averaged by area before they are coloured.
    pub fn map(self, values: Vec<f64>, x: &[f64], y: &[f64], colors: Colors) -> Self {
        self.with(Layer::Map {
            values,
            centres: [x.to_vec(), y.to_vec()],
            colors,
        })
    }

    /// Adds a dot at each point, coloured by its value. The more dots, the smaller they are.
    pub fn dots(self, points: &[[f64; 2]], values: &[f64], colors: Colors) -> Self {
        self.with(Layer::Dots {
            points: points.to_vec(),
            values: values.to_vec(),
            colors,
        })
    }

    /// Adds a curve. The legend goes where it hides nothing, or else beside the panel.
    pub fn curve(self, mut curve: Curve) -> Self {
        curve.color.get_or_insert(self.curves().count());
        self.with(Layer::Curve(curve))
    }

    /// Adds closed loops, outlined and filled by the non-zero winding rule.
    ///
    /// `color` is an index, as in [`Curve::color`].
    pub fn region(self, loops: &[Vec<[f64; 2]>], color: usize) -> Self {
        self.with(Layer::Region {
            loops: loops.to_vec(),
            color,
        })
    }

    /// Adds a dashed line across the panel at `x`, with `label` written along it.
    pub fn vertical_line(self, x: f64, label: impl Into<String>) -> Self {
        self.with(Layer::VerticalLine {
            x,
            label: label.into(),
        })
    }

    /// Adds a histogram: bar `i` spans `edges[i]` to `edges[i + 1]`, from zero to `heights[i]`.
    pub fn bars(self, edges: &[f64], heights: &[f64]) -> Self {
        self.with(Layer::Bars {
            edges: edges.to_vec(),
            heights: heights.to_vec(),
        })
    }

    fn with(mut self, layer: Layer) -> Self {
        self.layers.push(layer);
        self
    }

    pub(crate) fn curves(&self) -> impl Iterator<Item = &Curve> {
        self.layers.iter().filter_map(|layer| match layer {
            Layer::Curve(curve) => Some(curve),
            _ => None,
        })
    }

    /// Finds the first mistake, and reports it under this panel's `number`.
    pub(crate) fn check(&self, number: usize) -> Result<(), Error> {
        self.x_axis.check(number)?;
        self.y_axis.check(number)?;
        for layer in &self.layers {
            layer.check(number)?;
        }
        Ok(())
    }
}
