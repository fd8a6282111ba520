//! The things that a panel stacks: what each needs, how far it reaches, and how it is drawn.

use crate::canvas::{Canvas, Rgb};
use crate::colors::{ColorScale, series, tint};
use crate::frame::Frame;
use crate::path::{self, Dashing, Pen};
use crate::scale::Extent;
use crate::text::Font;
use crate::{Colors, Curve, Error, dots, map};

const GUIDE: Rgb = [80; 3];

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

impl Layer {
    pub fn check(&self, panel: usize) -> Result<(), Error> {
        let count = |places, expected, values: &[f64]| match values.len() {
            found if found == expected => Ok(()),
            found => Err(Error::LengthMismatch {
                panel,
                places,
                expected,
                found,
            }),
        };
        let sorted = |coordinates, values: &[f64]| match first_disorder(values) {
            None => Ok(()),
            Some(index) => Err(Error::NotMonotone {
                panel,
                coordinates,
                index,
            }),
        };
        match self {
            Self::Map {
                values,
                centres: [x, y],
                colors,
            } => {
                count("map cells", x.len().saturating_mul(y.len()), values)?;
                sorted("map's x centres", x)?;
                sorted("map's y centres", y)?;
                colors.axis.check(panel)
            }
            Self::Dots {
                points,
                values,
                colors,
            } => {
                count("dots", points.len(), values)?;
                colors.axis.check(panel)
            }
            Self::Bars { edges, heights } => {
                count("bars", edges.len().saturating_sub(1), heights)?;
                sorted("bar edges", edges)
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

    /// Extends `loose` by what wants a margin around it, and `tight` by what may touch the frame.
    pub fn extend(&self, axis: usize, loose: &mut Extent, tight: &mut Extent) {
        let along = |point: &[f64; 2]| point[axis];
        match (self, axis) {
            (Self::Map { centres, .. }, _) => {
                tight.include(map::cell_edges(&centres[axis], tight.spacing))
            }
            (Self::Dots { points, .. }, _) => loose.include(points.iter().map(along)),
            (Self::Curve(curve), 0) if curve.is_unmarked_graph() => {
                tight.include(curve.points.iter().map(along))
            }
            (Self::Curve(curve), _) => loose.include(curve.points.iter().map(along)),
            (Self::Region { loops, .. }, _) => loose.include(loops.iter().flatten().map(along)),
            (Self::VerticalLine { x, .. }, 0) => loose.include([*x]),
            (Self::VerticalLine { .. }, _) => {}
            (Self::Bars { edges, .. }, 0) => loose.include(edges.iter().copied()),
            (Self::Bars { heights, .. }, _) => {
                tight.include([0.0]);
                loose.include(heights.iter().copied());
            }
        }
    }

    pub fn draw(&self, canvas: &mut Canvas, frame: &Frame, scales: &[ColorScale], font: Font) {
        let scale = |colors| {
            scales
                .iter()
                .find(|scale| scale.colors == colors)
                .expect("all colours have a scale")
        };
        let outline = |color| Pen {
            color,
            width: 0.075 * font.size,
            dashing: Dashing::Solid,
        };
        match self {
            Self::Map {
                values,
                centres: [x, y],
                colors,
            } => {
                let edges = [
                    map::cell_edges(x, frame.x.spacing),
                    map::cell_edges(y, frame.y.spacing),
                ];
                map::draw(canvas, frame, values, &edges, scale(colors));
            }
            Self::Dots {
                points,
                values,
                colors,
            } => {
                dots::draw(
                    canvas,
                    frame,
                    points,
                    values,
                    scale(colors),
                    0.35 * font.size,
                );
            }
            Self::Curve(curve) => curve.draw(canvas, frame, font),
            Self::Region { loops, color } => {
                let place = |points: &Vec<_>| {
                    points
                        .iter()
                        .filter_map(|&point| frame.place(point))
                        .collect()
                };
                path::polygons(
                    canvas,
                    loops.iter().map(place),
                    tint(series(*color)),
                    outline(series(*color)),
                );
            }
            Self::VerticalLine { x, .. } if frame.x.spacing.admits(*x) => {
                let column = frame.column(*x);
                let pen = Pen {
                    dashing: Dashing::Dashed,
                    ..outline(GUIDE)
                };
                path::stroke(canvas, &[[column, 0.0], [column, frame.size[1]]], pen);
            }
            Self::VerticalLine { .. } => {}
            Self::Bars { edges, heights } => {
                let bars = edges
                    .windows(2)
                    .zip(heights)
                    .filter(|(_, height)| height.is_finite());
                let rectangles = bars.map(|(sides, &height)| {
                    // Through the middles of pixels, where a thin line is sharp.
                    let [left, right, base, top] = [
                        frame.column(sides[0]),
                        frame.column(sides[1]),
                        frame.row(0.0),
                        frame.row(height),
                    ]
                    .map(|coordinate| coordinate.floor() + 0.5);
                    vec![[left, base], [left, top], [right, top], [right, base]]
                });
                path::polygons(
                    canvas,
                    rectangles,
                    tint(series(0)),
                    Pen {
                        width: 1.0,
                        ..outline(series(0))
                    },
                );
            }
        }
    }
}

/// The index of the first value that is not finite, or that goes against the overall direction.
fn first_disorder(values: &[f64]) -> Option<usize> {
    let rises = values.first() <= values.last();
    let turns_back = |pair: &[f64]| {
        if rises {
            pair[1] < pair[0]
        } else {
            pair[1] > pair[0]
        }
    };
    let not_finite = values.iter().position(|value| !value.is_finite());
    not_finite.or_else(|| {
        values
            .windows(2)
            .position(turns_back)
            .map(|index| index + 1)
    })
}
