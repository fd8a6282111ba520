//! What separates the cells of a line.

use std::cmp::Reverse;

use arago_numerics::{Cancellation, Cancelled};

use super::line::Lines;
use super::number::{Mark, count_numbers};
use crate::pieces;

/// How many lines with digits vote on the separator.
const SAMPLE_LINES: usize = 500;

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    /// Each of these ends a cell, so cells can be empty.
    Character(char),
    /// Any run of spaces and tabs.
    Blanks,
}

/// How badly a separator splits the sample. The least is best, and earlier fields count first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Misfit {
    /// The lines with two or more numbers.
    rows: Reverse<usize>,
    /// The other cells in those lines.
    words: usize,
    /// The lines with one number.
    lone_numbers: Reverse<usize>,
}

impl Separator {
    /// The first wins a tie. A comma may also be inside a number, so it yields to `;` and the tab.
    pub const ALL: [Self; 5] = [
        Self::Character(';'),
        Self::Character('\t'),
        Self::Character(','),
        Self::Character('|'),
        Self::Blanks,
    ];

    /// The separator that makes the most lines into rows of numbers, and leaves the fewest other
    /// cells in them.
    pub fn detect(lines: Lines, cancellation: &Cancellation) -> Result<Self, Cancelled> {
        let mut sample = Vec::new();
        for line in lines {
            let content = line?.content;
            if content.contains(char::is_numeric) {
                sample.push(content);
            }
            if sample.len() == SAMPLE_LINES {
                break;
            }
        }
        let [mut best, others @ ..] = Self::ALL;
        let mut least_misfit = best.misfit(&sample, cancellation)?;
        for separator in others {
            let misfit = separator.misfit(&sample, cancellation)?;
            if misfit < least_misfit {
                best = separator;
                least_misfit = misfit;
            }
        }
        Ok(best)
    }

    fn misfit(self, sample: &[&str], cancellation: &Cancellation) -> Result<Misfit, Cancelled> {
        let mut rows = 0;
        let mut words = 0;
        let mut lone_numbers = 0;
        for line in sample {
            let cells = self.split(line, cancellation)?;
            match count_numbers(&cells, cancellation)? {
                0 => {}
                1 => lone_numbers += 1,
                // Between tabs, a word and a number make one bad cell, which is no reason to
                // split at spaces.
                numbers if self == Self::Blanks && numbers < cells.len() && line.contains('\t') => {
                }
                numbers => {
                    let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
                    rows += 1;
                    words += filled - numbers;
                }
            }
        }
        Ok(Misfit {
            rows: Reverse(rows),
            words,
            lone_numbers: Reverse(lone_numbers),
        })
    }

    /// Spreadsheets separate with semicolons where the comma marks decimals.
    pub fn customary_mark(self) -> Mark {
        match self {
            Self::Character(';') => Mark::Comma,
            _ => Mark::Point,
        }
    }

    pub fn split<'a>(
        self,
        line: &'a str,
        cancellation: &Cancellation,
    ) -> Result<Vec<&'a str>, Cancelled> {
        let mut cells = Vec::new();
        self.split_into(line, &mut cells, cancellation)?;
        Ok(cells)
    }

    /// The cells, without their quotes and padding, and without the empty ones at the end.
    pub fn split_into<'a>(
        self,
        line: &'a str,
        cells: &mut Vec<&'a str>,
        cancellation: &Cancellation,
    ) -> Result<(), Cancelled> {
        cells.clear();
        // MATLAB ends the rows of a matrix with a semicolon.
        let line = line.trim_end().trim_end_matches(';');
        let mut cell_start = 0;
        let mut in_quotes = false;
        // Quotes and separators are ASCII, so no byte of another character can pass for one.
        for range in pieces::ranges(line.len(), cancellation) {
            for at in range? {
                let byte = line.as_bytes()[at];
                if byte == b'"' {
                    // A quote that neither opens a cell nor doubles another is an inch sign.
                    let is_doubled = line[..at].ends_with('"');
                    let opens_cell = line[cell_start..at].trim_end().is_empty();
                    in_quotes = !in_quotes && (is_doubled || opens_cell);
                } else if self.separates(byte) && !in_quotes {
                    self.push_cell(&line[cell_start..at], cells);
                    cell_start = at + 1;
                }
            }
        }
        self.push_cell(&line[cell_start..], cells);
        while cells.last() == Some(&"") {
            cells.pop();
        }
        Ok(())
    }

    fn separates(self, byte: u8) -> bool {
        match self {
            Self::Character(separator) => char::from(byte) == separator,
            Self::Blanks => byte == b' ' || byte == b'\t',
        }
    }

    fn push_cell<'a>(self, padded: &'a str, cells: &mut Vec<&'a str>) {
        let cell = padded.trim();
        if self == Self::Blanks && cell.is_empty() {
            return;
        }
        let unquoted = cell
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        cells.push(unquoted.map_or(cell, str::trim));
    }
}
