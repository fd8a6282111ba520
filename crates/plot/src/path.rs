//! Lines and polygons in pixels, clipped in `f64` and thinned before they reach the rasteriser.

use tiny_skia::{PathBuilder, StrokeDash};

use crate::canvas::{Canvas, Rgb};
use crate::watch::{Cancelled, Watch};

type Point = [f64; 2];

/// Shapes are cut this many pixels outside the canvas, where the cut cannot show.
const BLEED: f64 = 8.0;
/// Detail finer than this, in pixels, is dropped.
const GRAIN: f64 = 0.25;
/// A run of more points than this takes long enough to be worth a look at the cancellation.
const LONG_RUN: usize = 64;
/// Segments stroked at once. The rasteriser's time is quadratic in those that cross one row.
const SEGMENTS_PER_STROKE: usize = 64;
/// The length of a dash and of the gap after it, in widths of the pen.
const DASH_PATTERN: [f32; 2] = [3.5, 3.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dashing {
    Solid,
    Dashed,
}

#[derive(Clone, Copy)]
pub(crate) struct Pen {
    pub color: Rgb,
    /// In pixels.
    pub width: f64,
    pub dashing: Dashing,
}

impl Pen {
    pub fn solid(color: Rgb, width: f64) -> Self {
        Self {
            color,
            width,
            dashing: Dashing::Solid,
        }
    }

    /// The dashes, if any, for a stretch that starts this far along its line.
    fn dashes(self, travelled: f64) -> Option<StrokeDash> {
        match self.dashing {
            Dashing::Solid => None,
            Dashing::Dashed => {
                let pattern = DASH_PATTERN.map(|length| length * self.width as f32);
                StrokeDash::new(pattern.to_vec(), travelled as f32)
            }
        }
    }
}

/// Draws a line through `points`. A line of no length shows as a dot.
pub(crate) fn stroke(
    canvas: &mut Canvas,
    points: &[Point],
    pen: Pen,
    watch: Watch,
) -> Result<(), Cancelled> {
    let mut points = thinned(points, watch)?;
    for side in Side::around(canvas) {
        points = side.clip(&points, watch)?;
    }
    if let [[x, y]] = points[..]
        && let Some(dot) = PathBuilder::from_circle(x as f32, y as f32, pen.width as f32)
    {
        return canvas.fill(dot, pen.color, watch);
    }

    let segment_count = points.len().saturating_sub(1);
    let mut travelled = 0.0;
    for start in (0..segment_count).step_by(SEGMENTS_PER_STROKE) {
        watch.check()?;
        let end = segment_count.min(start + SEGMENTS_PER_STROKE);
        let stretch = &points[start..=end];
        let mut builder = PathBuilder::new();
        add_line(&mut builder, stretch);
        if let Some(path) = builder.finish() {
            canvas.stroke(&path, pen.color, pen.width, pen.dashes(travelled));
        }
        travelled += length(stretch);
    }
    Ok(())
}

/// Fills `loops` by the non-zero winding rule, and outlines each.
pub(crate) fn polygons(
    canvas: &mut Canvas,
    loops: impl IntoIterator<Item = Vec<Point>>,
    inside: Rgb,
    pen: Pen,
    watch: Watch,
) -> Result<(), Cancelled> {
    let mut builder = PathBuilder::new();
    let mut outlines = Vec::new();
    for points in loops {
        let mut outline = closed(thinned(&points, watch)?);
        for side in Side::around(canvas) {
            // Clipping opens a loop that starts beyond the side.
            outline = closed(side.clip(&outline, watch)?);
        }
        add_line(&mut builder, &outline);
        outlines.push(outline);
    }
    if let Some(path) = builder.finish() {
        canvas.fill(path, inside, watch)?;
    }
    for outline in &outlines {
        stroke(canvas, outline, pen, watch)?;
    }
    Ok(())
}

fn closed(mut points: Vec<Point>) -> Vec<Point> {
    points.extend(points.first().copied());
    points
}

fn add_line(builder: &mut PathBuilder, points: &[Point]) {
    let Some((&[x, y], rest)) = points.split_first() else {
        return;
    };
    builder.move_to(x as f32, y as f32);
    for &[x, y] in rest {
        builder.line_to(x as f32, y as f32);
    }
}

fn length(points: &[Point]) -> f64 {
    let mut length = 0.0;
    for (&[x0, y0], &[x1, y1]) in points.iter().zip(&points[1..]) {
        length += (x1 - x0).hypot(y1 - y0);
    }
    length
}

/// Keeps the first, highest, lowest and last of each run of points in one thin column, so that a
/// single spike among a million points still shows.
fn thinned(points: &[Point], watch: Watch) -> Result<Vec<Point>, Cancelled> {
    let column = |&[x, _]: &Point| (x / GRAIN) as i64;
    let mut kept = Vec::new();
    for (step, run) in points.chunk_by(|a, b| column(a) == column(b)).enumerate() {
        // Runs may be very many, or few and very long.
        watch.check_at(step)?;
        if run.len() > LONG_RUN {
            watch.check()?;
        }
        let by_height = |&i: &usize, &j: &usize| run[i][1].total_cmp(&run[j][1]);
        let top = (0..run.len()).min_by(by_height).unwrap_or(0);
        let bottom = (0..run.len()).max_by(by_height).unwrap_or(0);
        for index in [0, top.min(bottom), top.max(bottom), run.len() - 1] {
            if kept.last() != Some(&run[index]) {
                kept.push(run[index]);
            }
        }
    }
    Ok(kept)
}

/// The half-plane `sign · (point[axis] − limit) ≥ 0`.
struct Side {
    axis: usize,
    limit: f64,
    sign: f64,
}

impl Side {
    /// The left, right, top and bottom.
    fn around(canvas: &Canvas) -> [Self; 4] {
        let [right, bottom] = canvas.size().map(|length| length + BLEED);
        let side = |axis, limit, sign| Self { axis, limit, sign };
        [
            side(0, -BLEED, 1.0),
            side(0, right, -1.0),
            side(1, -BLEED, 1.0),
            side(1, bottom, -1.0),
        ]
    }

    /// How far inside a point lies.
    fn depth(&self, point: Point) -> f64 {
        self.sign * (point[self.axis] - self.limit)
    }

    /// Where the segment between two points crosses this side, if it does.
    fn crossing(&self, from: Point, to: Point) -> Option<Point> {
        if (self.depth(from) < 0.0) == (self.depth(to) < 0.0) {
            return None;
        }
        let fraction = self.depth(from) / (self.depth(from) - self.depth(to));
        Some([0, 1].map(|axis| from[axis] + fraction * (to[axis] - from[axis])))
    }

    /// Replaces each excursion of a line beyond this side by a run along it (Sutherland–Hodgman).
    fn clip(&self, points: &[Point], watch: Watch) -> Result<Vec<Point>, Cancelled> {
        let mut kept = Vec::new();
        let mut previous = None;
        for batch in watch.batches(points) {
            for &point in batch? {
                if let Some(from) = previous {
                    kept.extend(self.crossing(from, point));
                }
                if self.depth(point) >= 0.0 {
                    kept.push(point);
                }
                previous = Some(point);
            }
        }
        Ok(kept)
    }
}
