//! Values on a grid, averaged onto pixels.

use crate::canvas::Canvas;
use crate::colors::ColorScale;
use crate::frame::Frame;
use crate::scale::{Scale, Spacing, is_constant};
use crate::watch::{Cancelled, Watch};

/// A cell at least this many pixels wide is not blended with its neighbours, so it has sharp sides.
const SHARP_WIDTH: f64 = 2.0;

/// The boundaries of the cells with these monotone centres: halfway between them on the axis.
pub(crate) fn cell_edges(centres: &[f64], spacing: Spacing) -> Vec<f64> {
    let (Some(&first), Some(&last)) = (centres.first(), centres.last()) else {
        return Vec::new();
    };
    let count = centres.len();
    if is_constant(first.min(last), first.max(last)) {
        // Cells with no spacing of their own share the range that an axis gives to a constant.
        let Scale { lo, hi, .. } = Scale::between(first, first, spacing);
        let edge = |index| lo + (hi - lo) * (index as f64 / count as f64);
        return (0..=count).map(edge).collect();
    }
    if spacing == Spacing::Log && first.min(last) > 0.0 {
        let logarithms: Vec<f64> = centres.iter().map(|centre| centre.ln()).collect();
        let edges = cell_edges(&logarithms, Spacing::Linear);
        return edges.into_iter().map(f64::exp).collect();
    }
    let mut edges = vec![outer_edge(first, centres[1])];
    edges.extend(centres.windows(2).map(|pair| pair[0].midpoint(pair[1])));
    edges.push(outer_edge(last, centres[count - 2]));
    edges
}

/// Half a step beyond the centre at an end.
fn outer_edge(end: f64, neighbour: f64) -> f64 {
    // Halved before they are subtracted, so that the step cannot overflow.
    let half_step = 0.5 * end - 0.5 * neighbour;
    (end + half_step).clamp(f64::MIN, f64::MAX)
}

/// A cell that shows in a pixel, along one axis.
#[derive(Clone, Copy)]
struct Overlap {
    cell: usize,
    /// The part of the pixel that it covers.
    share: f64,
}

/// For each of `pixel_count` pixels along one axis, the cells that it shows.
fn footprints(
    edges: &[f64],
    to_pixels: impl Fn(f64) -> f64,
    pixel_count: usize,
    watch: Watch,
) -> Result<Vec<Vec<Overlap>>, Cancelled> {
    let mut footprints = vec![Vec::new(); pixel_count];
    let pixels_between = |start: f64, end: f64| start as usize..(end as usize).min(pixel_count);
    let mut sharp_cells = Vec::new();
    for (cell, sides) in edges.windows(2).enumerate() {
        watch.check_at(cell)?;
        let [one, other] = [sides[0], sides[1]].map(&to_pixels);
        let start = one.min(other);
        let end = one.max(other);
        for pixel in pixels_between(start, end.ceil()) {
            let share = end.min(pixel as f64 + 1.0) - start.max(pixel as f64);
            if share > 0.0 {
                footprints[pixel].push(Overlap { cell, share });
            }
        }
        if end - start >= SHARP_WIDTH {
            sharp_cells.push((cell, pixels_between(start.round(), end.round())));
        }
    }
    // A wide cell has to itself the pixels whose centres it holds.
    for (cell, pixels) in sharp_cells {
        for pixel in pixels {
            footprints[pixel] = vec![Overlap { cell, share: 1.0 }];
        }
    }
    Ok(footprints)
}

/// The weighted mean of the finite values that it is given.
#[derive(Clone, Copy, Default)]
struct Mean {
    first: f64,
    sum: f64,
    weight: f64,
}

impl Mean {
    fn add(&mut self, mut value: f64, weight: f64, period: Option<f64>) {
        if !value.is_finite() {
            return;
        }
        // Phases are unwrapped about the first, so that −π and π average to π and not to 0.
        if let Some(period) = period {
            if self.weight == 0.0 {
                self.first = value;
            } else if (value - self.first).abs() > 0.5 * period {
                value -= period * ((value - self.first) / period).round();
            }
        }
        self.sum += value * weight;
        self.weight += weight;
    }

    /// NaN if there were no values.
    fn value(self) -> f64 {
        self.sum / self.weight
    }
}

/// Draws the cells with these centres along x and y, whose `values` run along x first.
pub(crate) fn draw(
    canvas: &mut Canvas,
    frame: &Frame,
    values: &[f64],
    [x_centres, y_centres]: &[Vec<f64>; 2],
    colors: &ColorScale,
    watch: Watch,
) -> Result<(), Cancelled> {
    let [width, height] = frame.size.map(|length| length as usize);
    let x_edges = cell_edges(x_centres, frame.x.spacing);
    let columns = footprints(&x_edges, |x| frame.column(x), width, watch)?;
    let y_edges = cell_edges(y_centres, frame.y.spacing);
    let rows = footprints(&y_edges, |y| frame.row(y), height, watch)?;

    let stride = x_centres.len();
    let period = colors.period();
    let mut means = vec![Mean::default(); width];
    for (pixels, row) in canvas.pixels_mut().chunks_exact_mut(width).zip(&rows) {
        means.fill(Mean::default());
        for along_y in row {
            watch.check()?;
            let values = &values[along_y.cell * stride..][..stride];
            for (mean, column) in means.iter_mut().zip(&columns) {
                for along_x in column {
                    mean.add(values[along_x.cell], along_x.share * along_y.share, period);
                }
            }
        }
        for (pixel, mean) in pixels.iter_mut().zip(&means) {
            if let Some([red, green, blue]) = colors.color(mean.value()) {
                *pixel = [red, green, blue, u8::MAX];
            }
        }
    }
    Ok(())
}
