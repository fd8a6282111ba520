//! Whether targets or loops lie in clusters, and how to part them.
//!
//! They are halved across the longer side of their box, and the halves again. That finds no cluster
//! as such, but each half has a tight box of its own, so the gaps between clusters drop out.

use arago_numerics::{Cancellation, try_with_capacity};
use arago_quadrature::{Bounds, Point};

use crate::error::Error;
use crate::grid::{X, Y, coordinate};
use crate::runs::RUN;

/// Clusters are sought on a square grid of cells, with this many along the longer side of the box.
const CELLS: usize = 256;
/// Things lie in clusters if they take up less than this share of what they would if they were
/// spread evenly.
const SPARSE_SHARE: f64 = 0.25;

/// Whether `points`, whose box is `bounds`, leave most of it empty for lying close together.
pub(super) fn are_clustered(
    points: &[Point],
    bounds: Bounds,
    cancellation: &Cancellation,
) -> Result<bool, Error> {
    let size = bounds.size();
    let cells_per_metre = (CELLS - 1) as f64 / size.x.max(size.y);
    if !cells_per_metre.is_finite() {
        return Ok(false);
    }
    let cell = |offset: f64| ((offset * cells_per_metre) as usize).min(CELLS - 1);
    let cells_in_box = (cell(size.x) + 1) * (cell(size.y) + 1);
    let most_occupied = SPARSE_SHARE * points.len().min(cells_in_box) as f64;

    let mut is_occupied = vec![false; CELLS * CELLS];
    let mut occupied = 0.0;
    for run in points.chunks(RUN) {
        cancellation.check()?;
        for &point in run {
            let offset = point - bounds.min;
            let index = cell(offset.y) * CELLS + cell(offset.x);
            if !is_occupied[index] {
                is_occupied[index] = true;
                occupied += 1.0;
            }
        }
        if occupied >= most_occupied {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether `boxes` leave most of their common box empty.
pub(super) fn are_sparse(boxes: &[Bounds], bounds: Bounds) -> bool {
    boxes.iter().copied().map(area).sum::<f64>() < SPARSE_SHARE * area(bounds)
}

fn area(bounds: Bounds) -> f64 {
    bounds.size().x * bounds.size().y
}

/// The `label` of each of `points` on either side of the line that halves their box, unless they
/// all lie on one side.
pub(super) fn halves(
    points: &[Point],
    bounds: Bounds,
    label: impl Fn(usize) -> usize,
    cancellation: &Cancellation,
) -> Result<Option<[Vec<usize>; 2]>, Error> {
    let axis = if bounds.size().x >= bounds.size().y {
        X
    } else {
        Y
    };
    let middle = coordinate(bounds.center(), axis);
    let is_beyond = |point: &Point| coordinate(*point, axis) > middle;

    let beyond = points.iter().filter(|point| is_beyond(point)).count();
    if beyond == 0 || beyond == points.len() {
        return Ok(None);
    }
    let mut halves = [
        try_with_capacity(points.len() - beyond)?,
        try_with_capacity(beyond)?,
    ];
    for (index, point) in points.iter().enumerate() {
        if index % RUN == 0 {
            cancellation.check()?;
        }
        halves[usize::from(is_beyond(point))].push(label(index));
    }
    Ok(Some(halves))
}
