//! The rows of numbers in a text table.

use super::decode::Line;
use super::number::{self, Numbers};
use super::separator::Separator;
use crate::error::{Fault, Place, quoted};
use crate::input::MAX_ROWS;
use crate::input::table::too_many_rows;

/// Where the numbers stand in each line.
pub struct Layout {
    pub separator: Separator,
    /// The columns to read, from 0.
    pub columns: Vec<usize>,
    /// The most cells in a row.
    pub width: usize,
    /// The fewest cells in a row. Between blanks, a missing cell would shift the others unseen.
    pub least_width: usize,
}

#[derive(Default)]
pub struct Body<'a> {
    /// The chosen columns, row after row.
    pub numbers: Numbers<'a>,
    pub lines: Vec<u32>,
    pub after_blank: Vec<usize>,
}

impl Layout {
    pub fn read<'a>(&self, lines: impl Iterator<Item = Line<'a>>) -> Result<Body<'a>, Fault> {
        let mut body = Body::default();
        let mut cells = Vec::new();
        for line in lines {
            self.separator.split_into(line.content, &mut cells);
            let row = body.lines.len();
            if cells.is_empty() {
                if body.after_blank.last() != Some(&row) {
                    body.after_blank.push(row);
                }
                continue;
            }
            if (row + 1) * self.columns.len() > 2 * MAX_ROWS {
                return Err(too_many_rows());
            }
            self.read_row(&line, &cells, &mut body.numbers)?;
            body.lines.push(line.number as u32);
        }
        Ok(body)
    }

    fn read_row<'a>(
        &self,
        line: &Line,
        cells: &[&'a str],
        numbers: &mut Numbers<'a>,
    ) -> Result<(), Fault> {
        let place = |column: usize| Place::Cell {
            line: line.number,
            column: column + 1,
        };
        let cut_off = if line.unterminated {
            "; the file ends here, so it may be cut off"
        } else {
            ""
        };
        let missing = |column| Fault::at(place(column), format!("a number is missing{cut_off}"));
        // A lone NaN stands for a whole row of them.
        let lone_nan =
            self.columns.len() == 2 && matches!(cells, [cell] if cell.eq_ignore_ascii_case("nan"));
        for &column in &self.columns {
            let cell = if lone_nan {
                cells[0]
            } else {
                cells.get(column).copied().unwrap_or_default()
            };
            let reason = match number::parse(cell) {
                Some(number) if !number.0.is_infinite() => {
                    numbers.push(number, cell, place(column))?;
                    continue;
                }
                Some(_) => "is not a finite number".into(),
                None if cell.is_empty() => return Err(missing(column)),
                None => format!(
                    "is not a number; correct it, or start the line with # if it is no data{cut_off}"
                ),
            };
            return Err(Fault::at(
                place(column),
                format!("{} {reason}", quoted(cell)),
            ));
        }
        if cells.len() < self.least_width && !lone_nan {
            return Err(missing(cells.len()));
        }
        if cells.len() > self.width {
            let reason = format!(
                "this row has {} cells, and the table above it has {}; \
                 look for a missing cell there, or a comma or space inside a number here",
                cells.len(),
                self.width
            );
            return Err(Fault::at(place(self.width), reason));
        }
        Ok(())
    }
}
