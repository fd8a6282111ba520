//! Bytes to text, and text to lines.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Fault;

/// The encoding that the start of a file declares or betrays, and the length of its byte-order mark.
fn marked_encoding(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or(match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

pub fn is_text(head: &[u8]) -> bool {
    let (encoding, mark) = marked_encoding(head).unwrap_or((UTF_8, 0));
    !encoding
        .decode_without_bom_handling(&head[mark..])
        .0
        .contains(|c| c < '\t')
}

/// Unmarked text is UTF-8 if it is valid as such, and else Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    match marked_encoding(bytes) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| {
                Fault::new(format!(
                    "the file is cut off or damaged: it is not valid {}",
                    encoding.name()
                ))
            }),
        None => Ok(str::from_utf8(bytes).map_or_else(
            |_| WINDOWS_1252.decode_without_bom_handling(bytes).0,
            Cow::from,
        )),
    }
}

#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// From 1.
    pub number: usize,
    /// Without its comment.
    pub content: &'a str,
    /// The text of a line that is all comment.
    pub comment: Option<&'a str>,
    /// Whether the file stops without ending this line.
    pub unterminated: bool,
}

/// The lines of a text, whether they end in LF, CRLF or CR.
pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    const DOS_END_OF_FILE: char = '\x1A';
    let mut rest = text.trim_end_matches(DOS_END_OF_FILE);
    (1..).map_while(move |number| {
        if rest.is_empty() {
            return None;
        }
        let end = rest
            .bytes()
            .position(|byte| matches!(byte, b'\n' | b'\r'))
            .unwrap_or(rest.len());
        let (line, ending) = rest.split_at(end);
        rest = ending
            .strip_prefix("\r\n")
            .or(ending.get(1..))
            .unwrap_or_default();
        // Files that were joined keep their byte-order marks.
        let (content, comment) = split_comment(line.trim_start_matches('\u{FEFF}'));
        Some(Line {
            number,
            content,
            comment,
            unterminated: ending.is_empty(),
        })
    })
}

fn split_comment(line: &str) -> (&str, Option<&str>) {
    let start = line.trim_start();
    if ["#", "%", "!", "//", "```"]
        .iter()
        .any(|mark| start.starts_with(mark))
        && !is_spreadsheet_error(start)
    {
        return (
            "",
            Some(start.trim_start_matches(['#', '%', '!', '/', '`'])),
        );
    }
    // After a number, a mark opens a comment, unless it is the last thing in the number's cell, as in `50 %`.
    let mark = line
        .as_bytes()
        .windows(2)
        .position(|pair| matches!(pair, [b' ' | b'\t', b'#' | b'%' | b'!']));
    let comment = mark.filter(|&at| {
        let (before, after) = (
            line[..at].trim_end(),
            line[at + 2..].trim_start_matches(' '),
        );
        let ends_cell = after.is_empty() || after.starts_with([',', ';', '\t']);
        let is_percentage = line[at + 1..].starts_with('%') && ends_cell;
        before.ends_with(|c: char| c.is_ascii_digit() || c == '.') && !is_percentage
    });
    (&line[..comment.unwrap_or(line.len())], None)
}

/// Whether the line starts with a cell such as `#DIV/0!`, `#N/A` or `#####`. To skip it would lose a row.
fn is_spreadsheet_error(line: &str) -> bool {
    let (cell, rest) = line.split_once([',', ';', '\t']).unwrap_or((line, ""));
    let Some(name) = cell
        .split(' ')
        .next()
        .and_then(|word| word.strip_prefix('#'))
    else {
        return false;
    };
    let overflowed = name.len() >= 2 && cell.bytes().all(|byte| byte == b'#');
    ["N/A", "N/D", "N/B", "NV"].contains(&name)
        || (name.len() > 3 && name.ends_with(['!', '?']) && !name.contains(char::is_lowercase))
        || (overflowed && rest.starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '#'))
}
