//! Lines and polygons in pixels, clipped in `f64` and thinned before they reach the rasteriser.

use tiny_skia::{PathBuilder, StrokeDash};

use crate::canvas::{Canvas, Rgb};

type Point = [f64; 2];

/// Shapes are cut this many pixels outside the canvas, where the cut cannot show.
const BLEED: f64 = 8.0;
/// Detail finer than this, in pixels, is dropped.
const GRAIN: f64 = 0.25;
/// Segments stroked at once. The rasteriser's time is quadratic in those that cross one row.
const BATCH: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dashing {
    Solid,
    Dashed,
}

#[derive(Clone, Copy)]
pub(crate) struct Pen {
    pub color: Rgb,
    pub width: f64,
    pub dashing: Dashing,
}

/// The half-plane `sign · (point[axis] − limit) ≥ 0`.
struct Side {
    axis: usize,
    limit: f64,
    sign: f64,
}

impl Side {
    fn around(canvas: &Canvas) -> [Self; 4] {
        let [right, bottom] = canvas.size().map(|length| length + BLEED);
        [
            (0, -BLEED, 1.0),
            (0, right, -1.0),
            (1, -BLEED, 1.0),
            (1, bottom, -1.0),
        ]
        .map(|(axis, limit, sign)| Self { axis, limit, sign })
    }

    /// Replaces each excursion of a line beyond this side by a run along it (Sutherland–Hodgman).
    fn clip(&self, points: &[Point]) -> Vec<Point> {
        let depth = |point: Point| self.sign * (point[self.axis] - self.limit);
        let mut kept = Vec::new();
        let mut previous = None;
        for &point in points {
            if let Some(from) = previous.filter(|&from| (depth(from) < 0.0) != (depth(point) < 0.0))
            {
                let t = depth(from) / (depth(from) - depth(point));
                kept.push([0, 1].map(|axis| from[axis] + t * (point[axis] - from[axis])));
            }
            if depth(point) >= 0.0 {
                kept.push(point);
            }
            previous = Some(point);
        }
        kept
    }
}

/// The line as far as it shows on the canvas.
fn visible(canvas: &Canvas, points: &[Point]) -> Vec<Point> {
    Side::around(canvas)
        .iter()
        .fold(thinned(points), |points, side| side.clip(&points))
}

/// Keeps the first, highest, lowest and last of each run of points in one thin column.
fn thinned(points: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for run in points.chunk_by(|a, b| (a[0] / GRAIN) as i64 == (b[0] / GRAIN) as i64) {
        let by_height = |&i: &usize, &j: &usize| run[i][1].total_cmp(&run[j][1]);
        let extremes = [
            (0..run.len()).min_by(by_height),
            (0..run.len()).max_by(by_height),
        ];
        let [top, bottom] = extremes.map(Option::unwrap_or_default);
        kept.extend([0, top.min(bottom), top.max(bottom), run.len() - 1].map(|i| run[i]));
    }
    kept.dedup();
    kept
}

fn trace(builder: &mut PathBuilder, points: &[Point]) {
    for (index, &[x, y]) in points.iter().enumerate() {
        match index {
            0 => builder.move_to(x as f32, y as f32),
            _ => builder.line_to(x as f32, y as f32),
        }
    }
}

/// Draws a line through `points`. A line of no length shows as a dot.
pub(crate) fn stroke(canvas: &mut Canvas, points: &[Point], pen: Pen) {
    let points = visible(canvas, points);
    if let [[x, y]] = points[..]
        && let Some(dot) = PathBuilder::from_circle(x as f32, y as f32, pen.width as f32)
    {
        canvas.fill(&dot, pen.color);
    }
    let mut travelled = 0.0;
    for start in (0..points.len().saturating_sub(1)).step_by(BATCH) {
        let batch = &points[start..points.len().min(start + BATCH + 1)];
        let dash = match pen.dashing {
            Dashing::Solid => None,
            Dashing::Dashed => StrokeDash::new(
                vec![3.5 * pen.width as f32, 3.0 * pen.width as f32],
                travelled as f32,
            ),
        };
        let mut builder = PathBuilder::new();
        trace(&mut builder, batch);
        if let Some(path) = builder.finish() {
            canvas.stroke(&path, pen.color, pen.width, dash);
        }
        travelled += batch
            .windows(2)
            .map(|p| (p[1][0] - p[0][0]).hypot(p[1][1] - p[0][1]))
            .sum::<f64>();
    }
}

/// Fills `loops` by the non-zero winding rule, and outlines each.
pub(crate) fn polygons(
    canvas: &mut Canvas,
    loops: impl Iterator<Item = Vec<Point>>,
    inside: Rgb,
    pen: Pen,
) {
    let mut builder = PathBuilder::new();
    let mut outlines = Vec::new();
    for points in loops {
        let close = |mut points: Vec<Point>| {
            points.extend(points.first().copied());
            points
        };
        let sides = Side::around(canvas);
        let outline = sides.iter().fold(close(thinned(&points)), |points, side| {
            close(side.clip(&points))
        });
        trace(&mut builder, &outline);
        outlines.push(outline);
    }
    if let Some(path) = builder.finish() {
        canvas.fill(&path, inside);
    }
    outlines
        .iter()
        .for_each(|outline| stroke(canvas, outline, pen));
}
