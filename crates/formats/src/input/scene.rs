//! A scene file: TOML as a plain tree that remembers its lines. The keys mean nothing here.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use arago_numerics::Cancellation;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::encoding::{DOS_END_OF_FILE, decode, is_text};
use super::fault::Fault;
use super::registry::refuse_other_format;
use crate::error::{Error, Place};
use crate::quantity::format_bytes;
use crate::wording::quoted;

/// Room for some 100,000 perturbations.
const MAX_BYTES: u64 = 10_000_000;
/// The most lists and tables around a value.
const MAX_DEPTH: usize = 16;
/// Up to here, a double holds every integer.
const MAX_INTEGER: u64 = 1 << f64::MANTISSA_DIGITS;

/// A table of a scene, or the whole file.
#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    /// The line of its header or opening brace, from 1. For the whole file it is 1.
    pub line: usize,
    /// In the order of the file.
    pub entries: Vec<Entry>,
}

/// A key and its value.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// The key, without quotes.
    pub key: String,
    /// The line of the key, from 1.
    pub line: usize,
    /// The value.
    pub value: SceneValue,
}

/// A value in a scene.
#[derive(Clone, Debug, PartialEq)]
pub enum SceneValue {
    /// A string.
    Text(String),
    /// A finite float, or an integer of at most 2⁵³, which is exact.
    Number(f64),
    /// `true` or `false`.
    Flag(bool),
    /// An array. The tables under a repeated `[[header]]` are a list of sections.
    List(Vec<SceneValue>),
    /// A table.
    Section(Section),
}

/// Reads a TOML file, in any of the encodings and line ends of a text table.
///
/// # Errors
/// The file is unreadable, is not TOML, is over 10 MB or 16 levels deep, or holds a date, a number
/// that is not finite, or an integer beyond 2⁵³.
pub fn read_scene(path: &Path) -> Result<Section, Error> {
    let mut bytes = Vec::new();
    // One byte more than the limit shows that the file is over it.
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::Unreadable {
            path: path.to_owned(),
            cause,
        })?;
    let scene = parse(&bytes);
    if scene.is_err() {
        refuse_other_format(path)?;
    }
    scene.map_err(|fault| fault.in_file(path))
}

/// [`read_scene`] for a text that is already in memory. The `path` only names it in errors.
///
/// # Errors
/// Those of [`read_scene`], but for an unreadable file.
#[doc(hidden)]
pub fn parse_scene(text: &str, path: &Path) -> Result<Section, Error> {
    parse(text.as_bytes()).map_err(|fault| fault.in_file(path))
}

fn parse(bytes: &[u8]) -> Result<Section, Fault> {
    if bytes.len() as u64 > MAX_BYTES {
        let limit = format_bytes(MAX_BYTES);
        return Err(Fault::new(format!(
            "the scene is over the limit of {limit}; keep outlines in files of their own"
        )));
    }
    if !is_text(bytes) {
        return Err(Fault::new(
            "the file holds binary data, but a scene is text in TOML",
        ));
    }
    // A scene is too short to need cancelling.
    let source = Source::new(&decode(bytes, &Cancellation::new())?);
    let root = DeTable::parse(&source.text).map_err(|error| source.syntax_error(&error))?;
    source.section(root.get_ref(), 1, 0)
}

/// A line without what pasting from a web page adds: a Markdown fence, or no-break spaces before
/// any quote.
fn unpasted(line: &str) -> String {
    if line.trim_start().starts_with("```") {
        return "\n".into();
    }
    let first_quote = line.find(['"', '\'']).unwrap_or(line.len());
    let (unquoted, rest) = line.split_at(first_quote);
    unquoted.replace('\u{A0}', " ") + rest
}

/// The fix for the usual slips on a line with a syntax error.
fn advice(line: &str) -> &'static str {
    let Some((_, after_key)) = line.split_once('=') else {
        return "";
    };
    let value = after_key.split('#').next().unwrap_or_default().trim();
    if value.contains(['“', '”', '‘', '’']) {
        "; use straight quotes"
    } else if value.starts_with('"') && value.contains('\\') {
        "; a path with backslashes goes in single quotes"
    } else if !value.contains(['"', '\'']) && value.contains(char::is_alphabetic) {
        "; a name or a quantity with a unit goes in quotes, as in \"1mm\""
    } else {
        ""
    }
}

/// Text whose lines end in LF. Offsets into it are in bytes.
struct Source {
    text: String,
    line_starts: Vec<usize>,
}

impl Source {
    fn new(text: &str) -> Self {
        let mut text = text
            .trim_end_matches(DOS_END_OF_FILE)
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        // Inside a string of several lines, nothing may change.
        let has_long_strings = text.contains("\"\"\"") || text.contains("'''");
        if !has_long_strings {
            text = text.split_inclusive('\n').map(unpasted).collect();
        }
        let mut line_starts = vec![0];
        line_starts.extend(text.match_indices('\n').map(|(end, _)| end + 1));
        Self { text, line_starts }
    }

    /// The number of the line at this offset, from 1.
    fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    fn line_start(&self, offset: usize) -> usize {
        self.line_starts[self.line(offset) - 1]
    }

    fn place(&self, offset: usize) -> Place {
        let start = self.line_start(offset);
        let characters_before = self.text[start..]
            .char_indices()
            .take_while(|(at, _)| start + at < offset)
            .count();
        Place::Character {
            line: self.line(offset),
            column: characters_before + 1,
        }
    }

    fn syntax_error(&self, error: &toml::de::Error) -> Fault {
        let reason = format!("this is not valid TOML: {}", error.message());
        let Some(span) = error.span() else {
            return Fault::new(reason);
        };
        let from_line_start = &self.text[self.line_start(span.start)..];
        let line = from_line_start.lines().next().unwrap_or_default();
        Fault::at(self.place(span.start), reason + advice(line))
    }

    fn section(&self, table: &DeTable, line: usize, depth: usize) -> Result<Section, Fault> {
        // The parser's table is not in the order of the file.
        let mut pairs: Vec<_> = table.iter().collect();
        pairs.sort_by_key(|(key, _)| key.span().start);
        let mut entries = Vec::new();
        for (key, value) in pairs {
            entries.push(Entry {
                key: key.get_ref().to_string(),
                line: self.line(key.span().start),
                value: self.value(key.get_ref(), value, depth)?,
            });
        }
        Ok(Section { line, entries })
    }

    fn value(
        &self,
        key: &str,
        value: &Spanned<DeValue>,
        depth: usize,
    ) -> Result<SceneValue, Fault> {
        let start = value.span().start;
        let fault =
            |reason: &str| Fault::at(self.place(start), format!("{} {reason}", quoted(key)));
        if depth > MAX_DEPTH {
            let reason = format!("is nested more than {MAX_DEPTH} levels deep");
            return Err(fault(&reason));
        }
        match value.get_ref() {
            DeValue::String(text) => Ok(SceneValue::Text(text.to_string())),
            DeValue::Boolean(flag) => Ok(SceneValue::Flag(*flag)),
            DeValue::Integer(integer) => {
                match i64::from_str_radix(integer.as_str(), integer.radix()) {
                    Ok(integer) if integer.unsigned_abs() <= MAX_INTEGER => {
                        Ok(SceneValue::Number(integer as f64))
                    }
                    _ => Err(fault(
                        "is an integer too large to keep exactly; \
                         stay within 2^53, or write it like 1e20",
                    )),
                }
            }
            DeValue::Float(float) => match float.as_str().parse::<f64>() {
                Ok(number) if number.is_finite() => Ok(SceneValue::Number(number)),
                _ => Err(fault("must be a finite number")),
            },
            DeValue::Datetime(_) => Err(fault(
                "is a date or time, which a scene cannot use; put text in quotes",
            )),
            DeValue::Array(items) => {
                let mut list = Vec::new();
                for item in items.iter() {
                    list.push(self.value(key, item, depth + 1)?);
                }
                Ok(SceneValue::List(list))
            }
            DeValue::Table(table) => {
                let section = self.section(table, self.line(start), depth + 1)?;
                Ok(SceneValue::Section(section))
            }
        }
    }
}
