//! Values on a grid, averaged onto pixels.

use crate::canvas::Canvas;
use crate::colors::ColorScale;
use crate::frame::Frame;
use crate::scale::{Scale, Spacing, is_constant};

/// The boundaries of the cells with these monotone centres: halfway between them on the axis.
pub(crate) fn cell_edges(centres: &[f64], spacing: Spacing) -> Vec<f64> {
    let (Some(&first), Some(&last)) = (centres.first(), centres.last()) else {
        return Vec::new();
    };
    let count = centres.len();
    if is_constant(first.min(last), first.max(last)) {
        let Scale { lo, hi, .. } = Scale::between(first, first, spacing);
        return (0..=count)
            .map(|i| lo + (hi - lo) * (i as f64 / count as f64))
            .collect();
    }
    if spacing == Spacing::Log && first.min(last) > 0.0 {
        let logarithms: Vec<f64> = centres.iter().map(|centre| centre.ln()).collect();
        return cell_edges(&logarithms, Spacing::Linear)
            .into_iter()
            .map(f64::exp)
            .collect();
    }
    let beyond =
        |end: f64, neighbour: f64| (end + (0.5 * end - 0.5 * neighbour)).clamp(f64::MIN, f64::MAX);
    let mut edges = vec![beyond(first, centres[1])];
    edges.extend(centres.windows(2).map(|pair| pair[0].midpoint(pair[1])));
    edges.push(beyond(last, centres[count - 2]));
    edges
}

/// For each pixel along one axis, the cells that it shows and their shares of it.
///
/// A cell at least two pixels wide owns the pixels whose centres it holds, so it keeps sharp sides.
fn footprints(edges: impl Iterator<Item = f64>, pixels: usize) -> Vec<Vec<(usize, f64)>> {
    let edges: Vec<f64> = edges.collect();
    let mut footprints = vec![Vec::new(); pixels];
    let cells = edges
        .windows(2)
        .map(|pair| (pair[0].min(pair[1]), pair[0].max(pair[1])))
        .enumerate();
    let between = |start: f64, end: f64| start as usize..(end as usize).min(pixels);
    for (cell, (start, end)) in cells.clone() {
        for pixel in between(start, end.ceil()) {
            let share = end.min(pixel as f64 + 1.0) - start.max(pixel as f64);
            if share > 0.0 {
                footprints[pixel].push((cell, share));
            }
        }
    }
    for (cell, (start, end)) in cells.filter(|(_, (start, end))| end - start >= 2.0) {
        for pixel in between(start.round(), end.round()) {
            footprints[pixel] = vec![(cell, 1.0)];
        }
    }
    footprints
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

pub(crate) fn draw(
    canvas: &mut Canvas,
    frame: &Frame,
    values: &[f64],
    [x, y]: &[Vec<f64>; 2],
    colors: &ColorScale,
) {
    let [width, height] = frame.size.map(|length| length as usize);
    let columns = footprints(x.iter().map(|&edge| frame.column(edge)), width);
    let rows = footprints(y.iter().map(|&edge| frame.row(edge)), height);
    let stride = x.len().saturating_sub(1);
    let period = colors.period();
    let mut means = vec![Mean::default(); width];
    for (pixels, row) in canvas.pixels_mut().chunks_exact_mut(width).zip(&rows) {
        means.fill(Mean::default());
        for &(j, y_share) in row {
            let values = &values[j * stride..][..stride];
            for (mean, column) in means.iter_mut().zip(&columns) {
                for &(i, x_share) in column {
                    mean.add(values[i], x_share * y_share, period);
                }
            }
        }
        for (pixel, mean) in pixels.iter_mut().zip(&means) {
            if let Some([red, green, blue]) = colors.color(mean.value()) {
                *pixel = [red, green, blue, u8::MAX];
            }
        }
    }
}
