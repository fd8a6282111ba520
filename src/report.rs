//! What a call tells of itself: how the input was understood, what was computed, and how quickly.

use std::fmt::{self, Display};
use std::path::PathBuf;

use serde_json::{Map, Value, json};

use crate::extremes::Range;
use crate::message::by_name;
use crate::printable::printable;
use crate::settings::key::Setting;
use crate::warning::Warning;
use crate::words::number;

/// The summary of a call. It displays as the table that the command line prints.
///
/// ```
/// let fields = arago::Setup::open("disc").lambda_z(0.5).grid(32).field()?;
/// assert!(fields.report().to_string().contains("Fresnel number  2.000"));
/// assert_eq!(fields.report().to_json()["role"], "aperture");
/// # Ok::<(), arago::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Report {
    lines: Vec<Line>,
    /// These stay below the lines that are added later.
    closing_lines: Vec<Line>,
    tables: Vec<Table>,
    fields: Map<String, Value>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) seconds: Seconds,
    /// The files that the result must not destroy, absolute and with no link in their paths.
    pub(crate) inputs: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
struct Line {
    label: &'static str,
    text: String,
}

impl Line {
    fn new(label: &'static str, text: impl Display) -> Self {
        let text = printable(&text.to_string());
        Self { label, text }
    }
}

/// Rows of cells, all as long as the first.
pub(crate) type Table = Vec<Vec<String>>;

/// Every moment of a call belongs to one of these.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stage {
    /// Reading input files.
    Read,
    /// Building shapes, and planning.
    Rule,
    Propagate,
    /// Summarising, checking and saving.
    Write,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Seconds {
    read: f64,
    rule: f64,
    propagate: f64,
    write: f64,
}

impl Seconds {
    pub fn add(&mut self, stage: Stage, seconds: f64) {
        match stage {
            Stage::Read => self.read += seconds,
            Stage::Rule => self.rule += seconds,
            Stage::Propagate => self.propagate += seconds,
            Stage::Write => self.write += seconds,
        }
    }
}

impl Report {
    /// The warnings, each once, in the order in which they arose.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The report as the JSON object of the command line's `--json`. The manual lists its fields.
    pub fn to_json(&self) -> Value {
        self.to_json_spelled(by_name)
    }

    /// The same, with its warnings in a front end's own terms.
    #[doc(hidden)]
    pub fn to_json_spelled(&self, spell: fn(Setting, Option<&str>) -> String) -> Value {
        let seconds = json!({
            "read": self.seconds.read,
            "rule": self.seconds.rule,
            "propagate": self.seconds.propagate,
            "write": self.seconds.write,
        });
        let sentence = |warning: &Warning| warning.exact(spell);
        let warnings = self.warnings.iter().map(sentence).collect();
        let mut fields = self.fields.clone();
        fields.insert("seconds".into(), seconds);
        fields.insert("warnings".into(), warnings);
        Value::Object(fields)
    }

    /// Adds a line for people.
    pub(crate) fn line(&mut self, label: &'static str, text: impl Display) {
        self.lines.push(Line::new(label, text));
    }

    pub(crate) fn closing_line(&mut self, label: &'static str, text: impl Display) {
        self.closing_lines.push(Line::new(label, text));
    }

    /// Adds a table for people, below the lines.
    pub(crate) fn table(&mut self, mut rows: Table) {
        for cell in rows.iter_mut().flatten() {
            *cell = printable(cell);
        }
        self.tables.push(rows);
    }

    /// Adds a field for programs.
    pub(crate) fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.fields.insert(key.to_owned(), value.into());
    }

    /// Adds the range of a quantity, as a line and as the fields `min_…` and `max_…`.
    pub(crate) fn range(&mut self, name: &'static str, range: Range) {
        let text = format!("{} to {}", number(range.least), number(range.greatest));
        self.line(name, text);
        self.set_range(name, range);
    }

    /// Adds only those fields.
    pub(crate) fn set_range(&mut self, name: &str, range: Range) {
        self.set(&format!("min_{name}"), range.least);
        self.set(&format!("max_{name}"), range.greatest);
    }
}

impl Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = Line::new("time", &self.seconds);
        for Line { label, text } in self.lines.iter().chain(&self.closing_lines).chain([&time]) {
            writeln!(formatter, "{label:<16}{text}")?;
        }
        for table in &self.tables {
            writeln!(formatter)?;
            write_table(formatter, table)?;
        }
        Ok(())
    }
}

impl Display for Seconds {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            read,
            rule,
            propagate,
            write,
        } = self;
        let total = read + rule + propagate + write;
        write!(
            formatter,
            "{total:.3} s (read {read:.3}, rule {rule:.3}, propagate {propagate:.3}, \
             write {write:.3})"
        )
    }
}

/// Sets the first column left, and the others right.
fn write_table(formatter: &mut fmt::Formatter<'_>, rows: &Table) -> fmt::Result {
    let mut widths = vec![0; rows.first().map_or(0, Vec::len)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().max(*width);
        }
    }
    for row in rows {
        for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
            if column == 0 {
                write!(formatter, "{cell:<width$}")?;
            } else {
                write!(formatter, "   {cell:>width$}")?;
            }
        }
        writeln!(formatter)?;
    }
    Ok(())
}
