//! The names of the rows, in a table that is laid out in two of them.
//!
//! ```text
//! y  0 0 3        # y         # y, x
//! x  0 4 4        0 0 3       0 0 3
//!                 # x         0 4 4
//!                 0 4 4
//! ```

use arago_numerics::{Cancellation, Cancelled};

use super::layout::Layout;
use super::line::{Line, Lines};
use super::preamble::headings;
use super::separator::Separator;
use crate::input::columns::Pair;
use crate::input::label::{Label, named_columns};

/// A row of numbers, and the last line above it that says anything.
struct Row<'a> {
    line: Line<'a>,
    caption: Option<&'a str>,
}

/// The labels of the two rows that are on these lines, if they have any.
pub fn labels(
    lines: Lines,
    line_numbers: &[u32],
    layout: &Layout,
    wanted: Pair,
    cancellation: &Cancellation,
) -> Result<Option<Vec<Label>>, Cancelled> {
    let rows = rows_on(lines, line_numbers)?;
    if layout.columns[0] > 0 {
        let mut labels = Vec::new();
        for row in &rows {
            let cells = layout.separator.split(row.line.content, cancellation)?;
            labels.push(Label::parse(cells[0]));
        }
        return Ok(Some(labels));
    }

    let mut candidates: Vec<Vec<String>> = Vec::new();
    candidates.push(
        rows.iter()
            .flat_map(|row| row.caption)
            .map(Into::into)
            .collect(),
    );
    for separator in Separator::ALL {
        let caption = rows[0].caption.unwrap_or_default();
        candidates.push(headings(caption, separator, cancellation)?);
    }
    let parsed = candidates
        .iter()
        .filter(|cells| cells.len() == 2)
        .map(|cells| Vec::from_iter(cells.iter().map(|cell| Label::parse(cell.trim()))));
    // Prose that only mentions x and y says nothing of their order.
    let are_names = |labels: &Vec<Label>| {
        labels.iter().all(Label::is_one_word) && named_columns(labels, wanted).is_some()
    };
    Ok(parsed.into_iter().find(are_names))
}

fn rows_on<'a>(lines: Lines<'a>, line_numbers: &[u32]) -> Result<Vec<Row<'a>>, Cancelled> {
    let mut rows = Vec::new();
    let mut caption = None;
    for line in lines {
        let line = line?;
        if line_numbers.contains(&(line.number as u32)) {
            let caption = caption.take();
            rows.push(Row { line, caption });
        } else if !line.text().trim().is_empty() {
            caption = Some(line.text());
        }
    }
    Ok(rows)
}
