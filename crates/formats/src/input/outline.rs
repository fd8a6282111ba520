//! A table as the loops of an outline.

use super::table::{Pair, Table, bounds, is_finite};
use super::{Geometry, ShapeFile, counted, profile};
use crate::error::Fault;
use crate::{Unit, format_length};

/// A last vertex this near the first, relative to the loop's size, closes it: sin 2π is not quite 0.
const CLOSING_GAP: f64 = 1e-12;

pub fn shape(mut table: Table, unit: Option<Unit>) -> Result<ShapeFile, Fault> {
    refuse_profile(&mut table)?;
    let unit_assumed = table.convert_to_metres(Pair::Coordinates, unit)?;
    let loops = split_loops(&mut table)?;
    let [width, height] = bounds(&table.rows).map(|[least, greatest]| greatest - least);
    if unit_assumed {
        table.warn_if_huge(width.max(height) / 2.0);
    }
    let description = table.describe(format!(
        "outline of {} vertices in {}, {} × {}",
        loops.iter().map(Vec::len).sum::<usize>(),
        counted(loops.len(), "loop"),
        format_length(width),
        format_length(height)
    ));
    let geometry = Geometry::Outline(loops);
    Ok(ShapeFile {
        geometry,
        distance: None,
        is_starshade: false,
        description,
        warnings: table.warnings,
    })
}

fn refuse_profile(table: &mut Table) -> Result<(), Fault> {
    const ADVICE: &str = "pass --petals N to read it as a starshade";
    if table.named == Some(Pair::Profile) {
        return Err(Fault::new(format!(
            "this looks like a profile, as its header names a radius; {ADVICE}, or give an outline as x and y"
        )));
    }
    let rows = &table.rows;
    let ordered = rows.is_sorted_by(|a, b| a[0] < b[0] || a == b)
        || rows.is_sorted_by(|a, b| a[0] > b[0] || a == b);
    if rows.len() < 3
        || !ordered
        || !rows
            .iter()
            .all(|&[radius, value]| radius >= 0.0 && profile::is_fraction(value))
    {
        return Ok(());
    }
    let reason =
        format!("this looks like a profile, with radii in order and values from 0 to 1; {ADVICE}");
    // A triangle or trapezium can pass the test above by chance, but seldom falls steadily as well.
    let falls = rows.is_sorted_by(|a, b| (b[0] - a[0]) * (b[1] - a[1]) <= 0.0);
    if table.named.is_none() && (rows.len() > 4 || falls) {
        return Err(Fault::new(format!(
            "{reason}, or repeat the first vertex at the end if it is an outline"
        )));
    }
    table
        .warnings
        .push(format!("read as an outline, but {reason}"));
    Ok(())
}

/// A NaN row ends a loop, and so does a blank row once the loop has closed.
fn split_loops(table: &mut Table) -> Result<Vec<Vec<[f64; 2]>>, Fault> {
    let mut loops = Vec::new();
    let mut current = Loop::default();
    let mut doubtful = Vec::new();
    let mut blanks = table.after_blank.iter().copied().peekable();
    for (row, vertex) in table.rows.iter().enumerate() {
        let follows_blank = blanks.next_if_eq(&row).is_some();
        if vertex[0].is_nan() && vertex[1].is_nan() {
            loops.extend(std::mem::take(&mut current).finish(table)?);
            continue;
        }
        if !is_finite(vertex) {
            return Err(table.not_finite(row));
        }
        if follows_blank && current.is_closed() {
            loops.extend(std::mem::take(&mut current).finish(table)?);
        } else if follows_blank && current.vertices.len() >= 3 {
            let next_blank = blanks.peek().copied().unwrap_or(table.rows.len());
            if next_blank - row >= 3 && table.rows[row..row + 3].iter().all(is_finite) {
                doubtful.push(row);
            }
        }
        current.push(row, *vertex);
    }
    loops.extend(current.finish(table)?);
    if loops.is_empty() {
        return Err(Fault::new("the outline has no vertices, only NaN rows"));
    }
    if let [first, others @ ..] = &doubtful[..] {
        let others = if others.is_empty() {
            String::new()
        } else {
            format!(" (and {} more)", others.len())
        };
        table.warnings.push(format!(
            "the blank row or comment before {}{others} lies in an open loop, so the loop was read as going on; \
             to start another, write a row of NaN there or repeat the loop's first vertex",
            table.place(*first)
        ));
    }
    Ok(loops)
}

#[derive(Default)]
struct Loop {
    first_row: usize,
    vertices: Vec<[f64; 2]>,
    /// The greatest distance from the first vertex.
    reach: f64,
}

impl Loop {
    fn push(&mut self, row: usize, vertex: [f64; 2]) {
        match self.vertices.first() {
            Some(&first) => self.reach = self.reach.max(distance(first, vertex)),
            None => self.first_row = row,
        }
        if self.vertices.last() != Some(&vertex) {
            self.vertices.push(vertex);
        }
    }

    fn is_closed(&self) -> bool {
        matches!(self.vertices[..], [first, _, .., last] if distance(first, last) <= CLOSING_GAP * self.reach)
    }

    fn finish(mut self, table: &Table) -> Result<Option<Vec<[f64; 2]>>, Fault> {
        while self.is_closed() {
            self.vertices.pop();
        }
        match self.vertices.len() {
            0 => Ok(None),
            count @ (1 | 2) => Err(table.fault(
                self.first_row,
                format!("a loop needs 3 distinct vertices, and the one that starts here has {count}; is it cut off?"),
            )),
            _ => Ok(Some(self.vertices)),
        }
    }
}

/// In the maximum norm.
fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).abs().max((a[1] - b[1]).abs())
}
