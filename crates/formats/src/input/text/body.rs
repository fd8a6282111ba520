//! The rows of numbers in a text table.

use arago_numerics::{Cancellation, Cancelled};

use super::layout::Layout;
use super::line::Line;
use super::number;
use super::numbers::Numbers;
use super::summary::{Sightings, is_extreme, is_summary};
use crate::error::Place;
use crate::input::fault::Fault;
use crate::input::limits::{MAX_ROWS, too_many_rows};
use crate::pieces;
use crate::wording::quoted;

#[derive(Default)]
pub struct Body<'a> {
    /// The chosen columns, row after row.
    pub numbers: Numbers<'a>,
    /// The line of each row.
    pub line_numbers: Vec<u32>,
    /// The rows that follow a blank row or a comment, ascending.
    pub after_blank: Vec<usize>,
    /// The rows of totals and means, which are left out.
    pub summaries: Sightings,
    /// The rows that may be summaries or data, which are kept.
    pub extremes: Sightings,
}

impl<'a> Body<'a> {
    pub fn read(
        lines: impl Iterator<Item = Result<Line<'a>, Cancelled>>,
        layout: &Layout,
        cancellation: &Cancellation,
    ) -> Result<Self, Fault> {
        let mut body = Self::default();
        let mut cells = Vec::new();
        for line in lines {
            let line = line?;
            layout
                .separator
                .split_into(line.content, &mut cells, cancellation)?;
            let row = body.line_numbers.len();
            if cells.is_empty() {
                if body.after_blank.last() != Some(&row) {
                    body.after_blank.push(row);
                }
                continue;
            }
            if let Some(label) = layout.label_in(&cells, is_summary) {
                body.summaries.add(Place::Line(line.number), label);
                continue;
            }
            if let Some(label) = layout.label_in(&cells, is_extreme) {
                body.extremes.add(Place::Line(line.number), label);
            }
            // Counting the numbers holds a table of two long rows to the limit as well.
            if (row + 1) * layout.columns.len() > 2 * MAX_ROWS {
                return Err(too_many_rows());
            }
            body.push_row(&line, &cells, layout, cancellation)?;
        }
        Ok(body)
    }

    fn push_row(
        &mut self,
        line: &Line,
        cells: &[&'a str],
        layout: &Layout,
        cancellation: &Cancellation,
    ) -> Result<(), Fault> {
        // A lone NaN stands for a whole row of them.
        let is_lone_nan = layout.columns.len() == 2
            && matches!(cells, [cell] if cell.eq_ignore_ascii_case("nan"));
        for (step, &column) in layout.columns.iter().enumerate() {
            pieces::checkpoint(step, cancellation)?;
            let source = if is_lone_nan { 0 } else { column };
            let cell = cells.get(source).copied().unwrap_or_default();
            match number::parse(cell) {
                Some(number) if number.value.is_infinite() => {
                    return Err(not_finite(line, column, cell));
                }
                Some(number) => self.numbers.push(number, cell, place(line, column))?,
                None if cell.is_empty() => return Err(missing(line, column)),
                None => return Err(not_a_number(line, column, cell)),
            }
        }
        if cells.len() < layout.least_width() && !is_lone_nan {
            return Err(missing(line, cells.len()));
        }
        if cells.len() > layout.width {
            return Err(too_wide(line, cells.len(), layout.width));
        }
        self.line_numbers.push(line.number as u32);
        Ok(())
    }
}

/// The place of a cell, whose `column` counts from 0.
fn place(line: &Line, column: usize) -> Place {
    Place::Cell {
        line: line.number,
        column: column + 1,
    }
}

fn hint_if_cut_off(line: &Line) -> &'static str {
    if line.is_unterminated {
        "; the file ends here, so it may be cut off"
    } else {
        ""
    }
}

fn missing(line: &Line, column: usize) -> Fault {
    let reason = format!("a number is missing{}", hint_if_cut_off(line));
    Fault::at(place(line, column), reason)
}

fn not_finite(line: &Line, column: usize, cell: &str) -> Fault {
    let reason = format!("{} is not a finite number", quoted(cell));
    Fault::at(place(line, column), reason)
}

fn not_a_number(line: &Line, column: usize, cell: &str) -> Fault {
    let reason = format!(
        "{} is not a number; correct it, or start the line with # if it is no data{}",
        quoted(cell),
        hint_if_cut_off(line)
    );
    Fault::at(place(line, column), reason)
}

fn too_wide(line: &Line, cells: usize, width: usize) -> Fault {
    let reason = format!(
        "this row has {cells} cells, and the table above it has {width}; \
         look for a missing cell there, or a comma or space inside a number here"
    );
    Fault::at(place(line, width), reason)
}
