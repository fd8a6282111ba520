//! Outlines as CSV files. A curve may get other vertices, so they are compared as figures.

use std::fs;
use std::path::Path;

use arago_formats::parse_length;

use crate::tolerance::ROUNDING;
use crate::{Check, require};

type Vertex = [f64; 2];

/// Each loop repeats its first vertex at its end.
fn loops(text: &str) -> Vec<Vec<Vertex>> {
    let vertex = |row: &str| {
        let (x, y) = row.split_once(',')?;
        Some([x.parse().ok()?, y.parse().ok()?])
    };
    let vertices = |rows: &str| rows.lines().filter_map(vertex).collect();
    text.split("NaN,NaN").map(vertices).collect()
}

fn distance_to_side(point: Vertex, side: &[Vertex]) -> f64 {
    let from_start = |vertex: Vertex| [vertex[0] - side[0][0], vertex[1] - side[0][1]];
    let [x, y] = from_start(point);
    let [dx, dy] = from_start(side[1]);
    let along = ((x * dx + y * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
    (x - along * dx).hypot(y - along * dy)
}

fn lies_along(vertices: &[Vertex], other: &[Vertex], allowed: f64) -> bool {
    let is_near = |&vertex| {
        other
            .windows(2)
            .any(|side| distance_to_side(vertex, side) <= allowed)
    };
    vertices.iter().all(is_near)
}

/// By the sign of the shoelace formula.
fn is_hole(vertices: &[Vertex]) -> bool {
    let cross = |side: &[Vertex]| side[0][0] * side[1][1] - side[0][1] * side[1][0];
    vertices.windows(2).map(cross).sum::<f64>() < 0.0
}

/// A case with no `--deviation` has straight edges, which must agree to rounding.
pub fn compare(stored: &Path, now: &Path, deviation: Option<&str>) -> Check {
    let stored = fs::read_to_string(stored).unwrap();
    let now = fs::read_to_string(now).unwrap();
    require(stored.lines().next() == now.lines().next(), || {
        "its header has changed".into()
    })?;
    let was = loops(&stored);
    let is = loops(&now);
    require(was.len() == is.len(), || {
        format!("it has {} loops, and had {}", is.len(), was.len())
    })?;

    // Vertices lie on the true curve, from which the other polygon strays by the deviation.
    let deviation = deviation.map_or(0.0, |length| parse_length(length).unwrap());
    let size = was
        .iter()
        .flatten()
        .flatten()
        .fold(0.0, |size, value| value.abs().max(size));
    let allowed = deviation + ROUNDING * size;
    for (index, old) in was.iter().enumerate() {
        let is_same = |new: &Vec<Vertex>| {
            new.first() == new.last()
                && is_hole(old) == is_hole(new)
                && lies_along(old, new, allowed)
                && lies_along(new, old, allowed)
        };
        require(is.iter().any(is_same), || format!("loop {index} has moved"))?;
    }
    Ok(())
}
