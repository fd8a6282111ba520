//! Where the numbers stand in each line, as the header and the first rows show it.

use arago_numerics::{Cancellation, Cancelled};

use super::line::Line;
use super::number::is_number;
use super::preamble::Preamble;
use super::separator::Separator;
use super::summary::Sightings;
use crate::error::Place;
use crate::pieces;

/// How far from the left a row may have its label.
const LABEL_COLUMNS: usize = 16;

pub struct Layout {
    pub separator: Separator,
    /// The columns to read, from 0. There are two or more, unless the header has only one.
    pub columns: Vec<usize>,
    /// The most cells in a row.
    pub width: usize,
    /// The columns of totals and means, which are left out.
    pub summaries: Sightings,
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
        // Of just two columns, the second may well be data under the heading `mean`.
        let mut summaries = Sightings::default();
        for (column, label) in &preamble.summaries {
            if columns.len() > 2
                && let Ok(index) = columns.binary_search(column)
            {
                cancellation.check()?;
                columns.remove(index);
                summaries.add(Place::Column(column + 1), label);
            }
        }
        // Reading every column makes the error name the first cell that is no number.
        if columns.len() < 2 {
            columns = (0..width).collect();
        }
        Ok(Self {
            separator,
            columns,
            width,
            summaries,
        })
    }

    /// The first of a row's cells that is not read as a number, and passes the test.
    pub fn label_in<'a>(&self, cells: &[&'a str], test: fn(&str) -> bool) -> Option<&'a str> {
        if cells.len() <= self.columns.len() && self.width == self.columns.len() {
            return None;
        }
        // Labels stand at the side, so a very long row need not be searched.
        let is_label =
            |(column, cell): &(usize, &&str)| test(cell) && !self.columns.contains(column);
        let mut near_start = cells.iter().enumerate().take(LABEL_COLUMNS);
        near_start.find(is_label).map(|(_, cell)| *cell)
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
