//! Text to lines, and the comments in them.

use arago_numerics::{Cancellation, Cancelled};

use crate::input::encoding::DOS_END_OF_FILE;
use crate::pieces;

/// What opens a line that is all comment. The last is the fence of a table pasted from Markdown.
const COMMENT_MARKS: [&str; 5] = ["#", "%", "!", "//", "```"];
/// The characters of those marks.
const MARK_CHARACTERS: [char; 5] = ['#', '%', '!', '/', '`'];
/// The separators of a spreadsheet's export.
const CELL_ENDS: [char; 3] = [',', ';', '\t'];
const BYTE_ORDER_MARK: char = '\u{FEFF}';

#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// From 1.
    pub number: usize,
    /// Without its comment.
    pub content: &'a str,
    /// The text of a line that is all comment.
    pub comment: Option<&'a str>,
    /// Whether the file stops without ending this line.
    pub is_unterminated: bool,
}

impl<'a> Line<'a> {
    /// What the line says, whether or not it is a comment.
    pub fn text(&self) -> &'a str {
        self.comment.unwrap_or(self.content)
    }
}

/// The lines of a text, whether they end in LF, CRLF or CR.
#[derive(Clone)]
pub struct Lines<'a> {
    rest: &'a str,
    /// The number of the line before `rest`.
    number: usize,
    cancellation: &'a Cancellation,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str, cancellation: &'a Cancellation) -> Self {
        Self {
            rest: text.trim_end_matches(DOS_END_OF_FILE),
            number: 0,
            cancellation,
        }
    }

    fn take_line(&mut self) -> Result<Line<'a>, Cancelled> {
        let length = first_line_length(self.rest, self.cancellation)?;
        let (text, ending) = self.rest.split_at(length);
        self.rest = match ending.as_bytes() {
            [] => "",
            [b'\r', b'\n', ..] => &ending[2..],
            _ => &ending[1..],
        };
        self.number += 1;

        // Files that were joined keep their byte-order marks.
        let text = text.trim_start_matches(BYTE_ORDER_MARK);
        let comment = whole_line_comment(text);
        let content = match comment {
            Some(_) => "",
            None => without_trailing_comment(text, self.cancellation)?,
        };
        Ok(Line {
            number: self.number,
            content,
            comment,
            is_unterminated: ending.is_empty(),
        })
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Result<Line<'a>, Cancelled>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.rest.is_empty()).then(|| self.take_line())
    }
}

/// The search goes in pieces, since a table of two rows has half of the file in each line.
fn first_line_length(text: &str, cancellation: &Cancellation) -> Result<usize, Cancelled> {
    let bytes = text.as_bytes();
    let end = pieces::find(bytes.len(), cancellation, |at| {
        matches!(bytes[at], b'\n' | b'\r')
    })?;
    Ok(end.unwrap_or(bytes.len()))
}

fn whole_line_comment(line: &str) -> Option<&str> {
    let start = line.trim_start();
    let is_marked = COMMENT_MARKS.iter().any(|mark| start.starts_with(mark));
    (is_marked && !is_spreadsheet_error(start)).then(|| start.trim_start_matches(MARK_CHARACTERS))
}

/// After a number and a blank, a mark opens a comment, unless it is a percent sign as in `50 %`.
fn without_trailing_comment<'a>(
    line: &'a str,
    cancellation: &Cancellation,
) -> Result<&'a str, Cancelled> {
    let bytes = line.as_bytes();
    let precedes_mark = |at: usize| matches!(bytes[at..], [b' ' | b'\t', b'#' | b'%' | b'!', ..]);
    let Some(blank) = pieces::find(bytes.len(), cancellation, precedes_mark)? else {
        return Ok(line);
    };
    let before = &line[..blank];
    let mark = bytes[blank + 1];
    let after = line[blank + 2..].trim_start_matches(' ');

    let follows_number = before
        .trim_end()
        .ends_with(|c: char| c.is_ascii_digit() || c == '.');
    let ends_cell = after.is_empty() || after.starts_with(CELL_ENDS);
    let is_percentage = mark == b'%' && ends_cell;
    if follows_number && !is_percentage {
        Ok(before)
    } else {
        Ok(line)
    }
}

/// Whether the line starts with a cell such as `#DIV/0!`, `#N/A` or `#####`. To skip it as a
/// comment would lose a row.
fn is_spreadsheet_error(line: &str) -> bool {
    /// "Not available", as spreadsheets in several languages shorten it.
    const NOT_AVAILABLE: [&str; 4] = ["N/A", "N/D", "N/B", "NV"];
    let (cell, rest) = line.split_once(CELL_ENDS).unwrap_or((line, ""));
    let first_word = cell.split(' ').next().unwrap_or_default();
    let Some(name) = first_word.strip_prefix('#') else {
        return false;
    };
    let is_error_name =
        name.len() > 3 && name.ends_with(['!', '?']) && !name.contains(char::is_lowercase);
    // A number too wide for its cell shows as hashes. Only the next cell tells that from a rule.
    let is_hashes = name.len() >= 2 && cell.bytes().all(|byte| byte == b'#');
    let precedes_data = rest.starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '#');
    NOT_AVAILABLE.contains(&name) || is_error_name || (is_hashes && precedes_data)
}
