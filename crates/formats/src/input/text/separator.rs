//! What separates the cells of a line.

use std::cmp::Reverse;

use super::decode::Line;
use super::number::{Mark, is_number};

/// How many lines with digits vote on the separator.
const SAMPLE_LINES: usize = 500;

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    /// Each of these ends a cell, so cells can be empty.
    Character(char),
    /// Any run of spaces and tabs.
    Blanks,
}

impl Separator {
    pub const ALL: [Self; 5] = [
        Self::Character(';'),
        Self::Character('\t'),
        Self::Character(','),
        Self::Character('|'),
        Self::Blanks,
    ];

    /// The separator that makes the most lines into rows of numbers, and leaves the fewest other cells in them.
    pub fn detect<'a>(lines: impl Iterator<Item = Line<'a>>) -> Self {
        let has_digits = |line: &Line| line.content.contains(char::is_numeric);
        let sample: Vec<_> = lines.filter(has_digits).take(SAMPLE_LINES).collect();
        let cost = |separator: &Self| {
            let (mut rows, mut words, mut lone_numbers) = (0, 0, 0);
            for line in &sample {
                let cells = separator.split(line.content);
                match cells.iter().filter(|cell| is_number(cell)).count() {
                    0 => {}
                    1 => lone_numbers += 1,
                    // Between tabs, a word and a number make one bad cell, which is no reason to split at spaces.
                    numbers
                        if *separator == Self::Blanks
                            && numbers < cells.len()
                            && line.content.contains('\t') => {}
                    numbers => {
                        rows += 1;
                        words += cells.iter().filter(|cell| !cell.is_empty()).count() - numbers;
                    }
                }
            }
            (Reverse(rows), words, Reverse(lone_numbers))
        };
        Self::ALL
            .into_iter()
            .min_by_key(cost)
            .unwrap_or(Self::Blanks)
    }

    pub fn customary_mark(self) -> Option<Mark> {
        (self == Self::Character(';')).then_some(Mark::Comma)
    }

    pub fn split(self, line: &str) -> Vec<&str> {
        let mut cells = Vec::new();
        self.split_into(line, &mut cells);
        cells
    }

    /// The cells, without their quotes and padding, and without the empty ones at the end.
    pub fn split_into<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        cells.clear();
        // MATLAB ends the rows of a matrix with a semicolon.
        let line = line.trim_end().trim_end_matches(';');
        let (mut start, mut in_quotes) = (0, false);
        for (at, c) in line.char_indices() {
            let separates = match self {
                Self::Character(separator) => c == separator,
                Self::Blanks => c == ' ' || c == '\t',
            };
            if c == '"' {
                // A quote that opens no cell is an inch sign.
                in_quotes = !in_quotes
                    && (line[..at].ends_with('"') || line[start..at].trim_end().is_empty());
            } else if separates && !in_quotes {
                self.keep(&line[start..at], cells);
                start = at + 1;
            }
        }
        self.keep(&line[start..], cells);
        while cells.last() == Some(&"") {
            cells.pop();
        }
    }

    fn keep<'a>(self, cell: &'a str, cells: &mut Vec<&'a str>) {
        let cell = cell.trim();
        if self != Self::Blanks || !cell.is_empty() {
            cells.push(
                cell.strip_prefix('"')
                    .and_then(|cell| cell.strip_suffix('"'))
                    .map_or(cell, str::trim),
            );
        }
    }
}
