//! Everything above the numbers: titles, comments, the header and a row of units.

use super::decode::Line;
use super::label::{Label, declared_unit, mentioned_unit, pick, stated_unit};
use super::number::is_number;
use super::separator::Separator;
use crate::Unit;
use crate::error::{Fault, Place, quoted};
use crate::input::table::{Pair, Stated};

/// How far down the numbers may start.
const MAX_LINES: usize = 10_000;

#[derive(Default)]
pub struct Preamble {
    /// The number of lines before the first row of data.
    pub length: usize,
    /// One for each column, or none without a header.
    pub labels: Vec<Label>,
    /// The columns that the header names.
    pub picked: Option<(Pair, [usize; 2])>,
    pub declared_unit: Option<Unit>,
    pub mentioned_unit: Option<Unit>,
    pub warnings: Vec<String>,
}

impl Preamble {
    pub fn read<'a>(
        lines: impl Iterator<Item = Line<'a>>,
        separator: Separator,
        wanted: Pair,
    ) -> Result<Self, Fault> {
        let head = head(lines, separator, wanted)?;
        let width = separator.split(head[head.len() - 1].content).len();
        let above = &head[..head.len() - 1];
        let header = above
            .iter()
            .rev()
            .find_map(|line| named_header(line, separator, width, wanted));
        let mut preamble = match header {
            Some(header) => header.with_units_row(above, separator),
            None => Self::unnamed(&head, separator),
        };
        let prose = head[..preamble.length]
            .iter()
            .map(|line| line.comment.unwrap_or(line.content));
        preamble.declared_unit = prose.clone().find_map(declared_unit);
        preamble.mentioned_unit = prose.clone().find_map(mentioned_unit);
        Ok(preamble)
    }

    /// Takes in the row below the header, if it holds no number.
    fn with_units_row(mut self, above: &[Line], separator: Separator) -> Self {
        let mut below = above[self.length..]
            .iter()
            .map(|line| (line.number, separator.split(line.content)));
        if let Some((number, cells)) = below.find(|(_, cells)| !cells.is_empty())
            && !cells
                .iter()
                .any(|cell| starts_like_number(cell) || is_number(cell))
        {
            for (label, cell) in self
                .labels
                .iter_mut()
                .zip(cells)
                .filter(|(label, _)| label.unit == Stated::Nothing)
            {
                label.unit = stated_unit(cell);
            }
            self.length = number;
        }
        self
    }

    /// With no names to go by, a damaged first row must not pass for a title.
    fn unnamed(head: &[Line], separator: Separator) -> Self {
        let cells = |line: &Line<'_>| {
            separator
                .split(line.content)
                .into_iter()
                .map(str::to_owned)
                .collect::<Vec<_>>()
        };
        let last = cells(&head[head.len() - 1]);
        let mut preamble = Self {
            length: head.len() - 1,
            ..Self::default()
        };
        // pandas numbers the columns of a frame that has no names, above its own row numbers.
        if last == ["", "0", "1"] {
            return Self {
                length: head.len(),
                ..preamble
            };
        }
        let mut adjoins_data = true;
        for line in head[..head.len() - 1].iter().rev() {
            let cells = cells(line);
            let numbers = cells.iter().filter(|cell| is_number(cell)).count();
            let numeric =
                numbers > 0 || cells.iter().filter(|cell| starts_like_number(cell)).count() >= 2;
            if cells.is_empty() {
                adjoins_data &= line.comment.is_some();
            } else if !numeric {
                if cells.len() == last.len() {
                    let is_units_row = cells
                        .iter()
                        .any(|cell| matches!(stated_unit(cell), Stated::Unit(_)));
                    preamble.labels = cells.iter().map(|cell| Label::parse(cell)).collect();
                    if is_units_row {
                        preamble
                            .labels
                            .iter_mut()
                            .zip(&cells)
                            .for_each(|(label, cell)| label.unit = stated_unit(cell));
                    }
                }
                break;
            } else if adjoins_data && (cells.len() <= last.len() || numbers >= 2) {
                preamble.length = line.number - 1;
            } else {
                let (place, text) = (Place::Line(line.number), quoted(line.content));
                preamble.warnings.push(format!(
                    "{place}, {text}, was read as a title and not as data"
                ));
                break;
            }
        }
        preamble
    }
}

/// The lines up to the first that is surely data, with that one.
fn head<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    separator: Separator,
    wanted: Pair,
) -> Result<Vec<Line<'a>>, Fault> {
    let mut head = Vec::new();
    let (mut first_pair, mut first_number) = (None, None);
    let mut has_header = false;
    for line in lines.take(MAX_LINES) {
        head.push(line);
        let cells = separator.split(line.content);
        let numbers = cells.iter().filter(|cell| is_number(cell)).count();
        // A line that starts with a word may be `size,3,4` above the header, or a labelled row.
        if numbers >= 2
            && cells
                .iter()
                .find(|cell| !cell.is_empty())
                .is_some_and(|cell| is_number(cell))
        {
            return Ok(head);
        }
        if !has_header
            && named_header(&line, separator, cells.len(), wanted).is_some()
            && line.comment.is_none()
        {
            (has_header, first_pair, first_number) = (true, None, None);
        }
        first_pair = first_pair.or((numbers >= 2).then_some(head.len()));
        first_number = first_number.or((numbers >= 1).then_some(head.len()));
    }
    let blank = head
        .iter()
        .all(|line| line.comment.is_none() && line.content.trim().is_empty());
    match first_pair.or(first_number) {
        Some(length) => {
            head.truncate(length);
            Ok(head)
        }
        None if blank && head.len() < MAX_LINES => {
            Err(Fault::new("the file is empty but for blank lines"))
        }
        None => Err(Fault::new(
            "the file has no rows of numbers; expected two columns, separated by commas, semicolons, tabs or spaces",
        )),
    }
}

/// The line as a header, if it names the columns. A comment can, as in the files of `numpy.savetxt`.
fn named_header(line: &Line, separator: Separator, width: usize, wanted: Pair) -> Option<Preamble> {
    [separator]
        .into_iter()
        .chain(Separator::ALL)
        .find_map(|candidate| {
            let mut cells: Vec<String> = Vec::new();
            for cell in candidate.split(line.comment.unwrap_or(line.content)) {
                match cells.last_mut() {
                    Some(name)
                        if candidate == Separator::Blanks && cell.starts_with(['(', '[']) =>
                    {
                        name.push_str(cell)
                    }
                    _ => cells.push(cell.into()),
                }
            }
            // Prose has words too, so only a header with the table's own separator may differ from it in width.
            let is_delimited =
                candidate == separator && candidate != Separator::Blanks && line.comment.is_none();
            if !(is_delimited || cells.len() == width) || cells.iter().any(|cell| is_number(cell)) {
                return None;
            }
            let labels: Vec<_> = cells.iter().map(|cell| Label::parse(cell)).collect();
            let picked = Some(pick(&labels, wanted)?);
            Some(Preamble {
                length: line.number,
                labels,
                picked,
                ..Preamble::default()
            })
        })
}

fn starts_like_number(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '−', '.', '('])
        .starts_with(char::is_numeric)
}
