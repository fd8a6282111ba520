//! The things that a panel stacks: what each needs, how far it reaches, and how it is drawn.

use crate::canvas::{Canvas, Rgb};
use crate::colors::{ColorScale, Colors, series, tint};
use crate::curve::Curve;
use crate::error::Error;
use crate::frame::Frame;
use crate::path::{self, Dashing, Pen};
use crate::scale::Extent;
use crate::text::Font;
use crate::watch::{Cancelled, Watch};
use crate::{bars, dots, map};

const VERTICAL_LINE_GREY: Rgb = [80; 3];
/// The width of a region's outline and of a vertical line, in ems.
const THIN_LINE: f64 = 0.075;

#[derive(Clone, Debug)]
pub(crate) enum Layer {
    Map {
        values: Vec<f64>,
        centres: [Vec<f64>; 2],
        colors: Colors,
    },
    Dots {
        points: Vec<[f64; 2]>,
        values: Vec<f64>,
        colors: Colors,
    },
    Curve(Curve),
    Region {
        loops: Vec<Vec<[f64; 2]>>,
        color: usize,
    },
    VerticalLine {
        x: f64,
        label: String,
    },
    Bars {
        edges: Vec<f64>,
        heights: Vec<f64>,
    },
}

/// One of the two axes. As a number, it is the index into a point.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    X = 0,
    Y = 1,
}

/// How far the layers reach along one axis.
pub(crate) struct Reach {
    /// What wants a margin around it.
    pub loose: Extent,
    /// What may touch the frame.
    pub tight: Extent,
}

impl Layer {
    /// Finds the first mistake, and reports it under the number `panel`.
    pub fn check(&self, panel: usize) -> Result<(), Error> {
        match self {
            Self::Map {
                values,
                centres: [x, y],
                colors,
            } => {
                check_count(panel, "map cells", x.len().saturating_mul(y.len()), values)?;
                check_sorted(panel, "map's x centres", x)?;
                check_sorted(panel, "map's y centres", y)?;
                colors.axis.check(panel)
            }
            Self::Dots {
                points,
                values,
                colors,
            } => {
                check_count(panel, "dots", points.len(), values)?;
                colors.axis.check(panel)
            }
            Self::Bars { edges, heights } => {
                check_count(panel, "bars", edges.len().saturating_sub(1), heights)?;
                check_sorted(panel, "bar edges", edges)
            }
            Self::Curve(_) | Self::Region { .. } | Self::VerticalLine { .. } => Ok(()),
        }
    }

    /// The values that the layer shows as colours.
    pub fn colored(&self) -> Option<(&Colors, &[f64])> {
        match self {
            Self::Map { values, colors, .. } | Self::Dots { values, colors, .. } => {
                Some((colors, values))
            }
            _ => None,
        }
    }

    /// Extends `reach` to hold the layer along one axis.
    pub fn extend(
        &self,
        reach: &mut Reach,
        direction: Direction,
        watch: Watch,
    ) -> Result<(), Cancelled> {
        let Reach { loose, tight } = reach;
        let along = |point: [f64; 2]| point[direction as usize];
        let is_x = direction == Direction::X;
        match self {
            Self::Map { centres, .. } => {
                let edges = map::cell_edges(&centres[direction as usize], tight.spacing);
                tight.include_all(&edges, |edge| edge, watch)?;
            }
            Self::Dots { points, .. } => loose.include_all(points, along, watch)?,
            Self::Curve(curve) if is_x && curve.is_unmarked_graph() => {
                tight.include_all(&curve.points, along, watch)?;
            }
            Self::Curve(curve) => loose.include_all(&curve.points, along, watch)?,
            Self::Region { loops, .. } => {
                for points in loops {
                    loose.include_all(points, along, watch)?;
                }
            }
            Self::VerticalLine { x, .. } if is_x => loose.include([*x]),
            Self::VerticalLine { .. } => {}
            Self::Bars { edges, .. } if is_x => loose.include_all(edges, |edge| edge, watch)?,
            Self::Bars { heights, .. } => {
                // The bars stand on the frame.
                tight.include([0.0]);
                loose.include_all(heights, |height| height, watch)?;
            }
        }
        Ok(())
    }

    /// Draws the layer on a canvas of the frame's size. `scales` has one for each of its colours.
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        frame: &Frame,
        scales: &[ColorScale],
        font: Font,
        watch: Watch,
    ) -> Result<(), Cancelled> {
        let scale_of = |colors| {
            let scale = scales.iter().find(|scale| scale.colors == colors);
            scale.expect("all colours have a scale")
        };
        match self {
            Self::Map {
                values,
                centres,
                colors,
            } => map::draw(canvas, frame, values, centres, scale_of(colors), watch),
            Self::Dots {
                points,
                values,
                colors,
            } => dots::draw(canvas, frame, points, values, scale_of(colors), font, watch),
            Self::Curve(curve) => curve.draw(canvas, frame, font, watch),
            Self::Region { loops, color } => {
                draw_region(canvas, frame, loops, series(*color), font, watch)
            }
            Self::VerticalLine { x, .. } => draw_vertical_line(canvas, frame, *x, font, watch),
            Self::Bars { edges, heights } => bars::draw(canvas, frame, edges, heights, watch),
        }
    }
}

fn draw_region(
    canvas: &mut Canvas,
    frame: &Frame,
    loops: &[Vec<[f64; 2]>],
    color: Rgb,
    font: Font,
    watch: Watch,
) -> Result<(), Cancelled> {
    let mut placed_loops = Vec::with_capacity(loops.len());
    for points in loops {
        let mut pixels = Vec::with_capacity(points.len());
        for batch in watch.batches(points) {
            pixels.extend(batch?.iter().filter_map(|&point| frame.place(point)));
        }
        placed_loops.push(pixels);
    }
    let pen = Pen::solid(color, THIN_LINE * font.size);
    path::polygons(canvas, placed_loops, tint(color), pen, watch)
}

fn draw_vertical_line(
    canvas: &mut Canvas,
    frame: &Frame,
    x: f64,
    font: Font,
    watch: Watch,
) -> Result<(), Cancelled> {
    if !frame.x.spacing.admits(x) {
        return Ok(());
    }
    let column = frame.column(x);
    let [_, height] = frame.size;
    let pen = Pen {
        color: VERTICAL_LINE_GREY,
        width: THIN_LINE * font.size,
        dashing: Dashing::Dashed,
    };
    path::stroke(canvas, &[[column, 0.0], [column, height]], pen, watch)
}

fn check_count(
    panel: usize,
    places: &'static str,
    expected: usize,
    values: &[f64],
) -> Result<(), Error> {
    if values.len() == expected {
        return Ok(());
    }
    Err(Error::LengthMismatch {
        panel,
        places,
        expected,
        found: values.len(),
    })
}

fn check_sorted(panel: usize, coordinates: &'static str, values: &[f64]) -> Result<(), Error> {
    match first_disorder(values) {
        None => Ok(()),
        Some(index) => Err(Error::NotMonotone {
            panel,
            coordinates,
            index,
        }),
    }
}

/// The index of the first value that is not finite, or else of the first that goes against the
/// overall direction.
fn first_disorder(values: &[f64]) -> Option<usize> {
    if let Some(index) = values.iter().position(|value| !value.is_finite()) {
        return Some(index);
    }
    let rises = values.first() <= values.last();
    (1..values.len()).find(|&index| {
        if rises {
            values[index] < values[index - 1]
        } else {
            values[index] > values[index - 1]
        }
    })
}
