//! A scene file: TOML as a plain tree that remembers its lines. The keys mean nothing here.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::text::decode::{decode, is_text};
use crate::error::{Error, Fault, Place, quoted};
use crate::format_bytes;

/// Room for some 100,000 perturbations.
const MAX_BYTES: u64 = 10_000_000;
/// The most lists and tables around a value.
const MAX_DEPTH: usize = 16;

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
/// The file is unreadable, is not TOML, is over 10 MB or 16 levels deep, or holds a date, a number that is not
/// finite, or an integer beyond 2⁵³.
pub fn read_scene(path: &Path) -> Result<Section, Error> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::Unreadable {
            path: path.to_owned(),
            cause,
        })?;
    parse(&bytes).map_err(|fault| fault.in_file(path))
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
    let source = Source::new(&decode(bytes)?);
    let root = DeTable::parse(&source.text).map_err(|error| {
        let reason = format!("this is not valid TOML: {}", error.message());
        match error.span() {
            Some(span) => Fault::at(source.place(span.start), reason + source.advice(span.start)),
            None => Fault::new(reason),
        }
    })?;
    source.section(root.get_ref(), 1, 0)
}

/// A line without what pasting from a web page adds: a Markdown fence, or no-break spaces before any quote.
fn unpasted(line: &str) -> String {
    if line.trim_start().starts_with("```") {
        return "\n".into();
    }
    let (bare, rest) = line.split_at(line.find(['"', '\'']).unwrap_or(line.len()));
    bare.replace('\u{A0}', " ") + rest
}

/// Text whose lines end in LF. Offsets into it are in bytes.
struct Source {
    text: String,
    line_starts: Vec<usize>,
}

impl Source {
    fn new(text: &str) -> Self {
        const DOS_END_OF_FILE: char = '\x1A';
        let text = text
            .trim_end_matches(DOS_END_OF_FILE)
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        // Inside a string of several lines, nothing may change.
        let has_long_strings = text.contains("\"\"\"") || text.contains("'''");
        let text = if has_long_strings {
            text
        } else {
            text.split_inclusive('\n').map(unpasted).collect()
        };
        let line_starts = [0]
            .into_iter()
            .chain(text.match_indices('\n').map(|(at, _)| at + 1))
            .collect();
        Self { text, line_starts }
    }

    fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    fn place(&self, offset: usize) -> Place {
        let line = self.line(offset);
        let start = self.line_starts[line - 1];
        let before = self.text[start..]
            .char_indices()
            .take_while(|(at, _)| start + at < offset)
            .count();
        Place::Character {
            line,
            column: before + 1,
        }
    }

    /// The fix for the usual slips on the line of a syntax error.
    fn advice(&self, offset: usize) -> &'static str {
        let line = self.text[self.line_starts[self.line(offset) - 1]..]
            .lines()
            .next()
            .unwrap_or_default();
        let value = line.split_once('=').map_or("", |(_, value)| {
            value.split('#').next().unwrap_or(value).trim()
        });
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

    fn section(&self, table: &DeTable, line: usize, depth: usize) -> Result<Section, Fault> {
        let mut pairs: Vec<_> = table.iter().collect();
        pairs.sort_by_key(|(key, _)| key.span().start);
        let entries = pairs.into_iter().map(|(key, value)| {
            let (line, key) = (self.line(key.span().start), key.get_ref().to_string());
            Ok(Entry {
                value: self.value(&key, value, depth)?,
                key,
                line,
            })
        });
        Ok(Section {
            line,
            entries: entries.collect::<Result<_, Fault>>()?,
        })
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
            return Err(fault(&format!(
                "is nested more than {MAX_DEPTH} levels deep"
            )));
        }
        match value.get_ref() {
            DeValue::String(text) => Ok(SceneValue::Text(text.to_string())),
            DeValue::Boolean(flag) => Ok(SceneValue::Flag(*flag)),
            DeValue::Integer(integer) => {
                match i64::from_str_radix(integer.as_str(), integer.radix()) {
                    Ok(integer) if integer.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS => {
                        Ok(SceneValue::Number(integer as f64))
                    }
                    _ => Err(fault(
                        "is an integer too large to keep exactly; stay within 2^53, or write it like 1e20",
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
                let items = items.iter().map(|item| self.value(key, item, depth + 1));
                items.collect::<Result<_, _>>().map(SceneValue::List)
            }
            DeValue::Table(table) => self
                .section(table, self.line(start), depth + 1)
                .map(SceneValue::Section),
        }
    }
}
