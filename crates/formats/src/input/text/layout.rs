//! Where the numbers stand in each line, as the header and the first rows show it.

use arago_numerics::{Cancellation, Cancelled};

use super::line::Line;
use super::number::is_number;
use super::preamble::Preamble;
use super::separator::Separator;
use crate::pieces;

pub struct Layout {
    pub separator: Separator,
    /// The columns to read, from 0. There are two or more, unless the header has only one.
    pub columns: Vec<usize>,
    /// The most cells in a row.
    pub width: usize,
}

impl Layout {
    /// The named columns, or else those that hold numbers in the first rows.
    pub fn new(
        preamble: &Preamble,
        mut separator: Separator,
        first_rows: &[Line],
        cancellation: &Cancellation,
    ) -> Result<Self, Cancelled> {
        if separator == Separator::Character('\t')
            && preamble.labels.is_empty()
            && is_aligned_with_tabs(first_rows, cancellation)?
        {
            separator = Separator::Blanks;
        }
        let mut rows = Vec::new();
        for line in first_rows {
            rows.push(separator.split(line.content, cancellation)?);
        }
        let width = match preamble.labels.len() {
            0 => rows.iter().map(Vec::len).fold(2, usize::max),
            labelled => labelled,
        };
        let mut columns = match preamble.named {
            Some(named) => named.columns.to_vec(),
            None => numeric_columns(&rows, width, cancellation)?,
        };
        // Reading every column makes the error name the first cell that is no number.
        if columns.len() < 2 {
            columns = (0..width).collect();
        }
        Ok(Self {
            separator,
            columns,
            width,
        })
    }

    /// The fewest cells in a row. Between blanks, a missing cell would shift the others unseen.
    pub fn least_width(&self) -> usize {
        match self.separator {
            Separator::Blanks => self.width,
            Separator::Character(_) => 0,
        }
    }
}

/// Whether tabs only pad the columns, so that two in a row enclose no cell.
fn is_aligned_with_tabs(rows: &[Line], cancellation: &Cancellation) -> Result<bool, Cancelled> {
    for line in rows {
        if Separator::Blanks.split(line.content, cancellation)?.len() != 2 {
            return Ok(false);
        }
    }
    Ok(rows.iter().any(|line| line.content.contains("\t\t")))
}

/// The columns with a number in any of the rows.
fn numeric_columns(
    rows: &[Vec<&str>],
    width: usize,
    cancellation: &Cancellation,
) -> Result<Vec<usize>, Cancelled> {
    let mut columns = Vec::new();
    for column in 0..width {
        pieces::checkpoint(column, cancellation)?;
        let mut cells = rows.iter().filter_map(|row| row.get(column));
        if cells.any(|cell| is_number(cell)) {
            columns.push(column);
        }
    }
    Ok(columns)
}
