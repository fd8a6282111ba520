//! What a run tells its user: warnings as they arise, and a report at the end.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::time::Instant;

use serde_json::{Map, Value, json};

use crate::failure::{Failure, Result};

/// Every moment of a run belongs to one of these.
#[derive(Clone, Copy)]
pub enum Stage {
    Read,
    Rule,
    Propagate,
    Write,
}

pub struct Report {
    lines: Vec<(&'static str, String)>,
    last_lines: Vec<(&'static str, String)>,
    tables: String,
    fields: Map<String, Value>,
    warnings: Vec<String>,
    seconds: [f64; 4],
    stage: (Stage, Instant),
}

impl Report {
    pub fn new() -> Self {
        let stage = (Stage::Rule, Instant::now());
        Self {
            lines: Vec::new(),
            last_lines: Vec::new(),
            tables: String::new(),
            fields: Map::new(),
            warnings: Vec::new(),
            seconds: [0.0; 4],
            stage,
        }
    }

    /// Books the time so far to the stage that was running, and starts another.
    pub fn enter(&mut self, stage: Stage) {
        let (previous, since) = std::mem::replace(&mut self.stage, (stage, Instant::now()));
        self.seconds[previous as usize] += (self.stage.1 - since).as_secs_f64();
    }

    pub fn warn(&mut self, warning: impl Display) {
        let warning = warning.to_string();
        if !self.warnings.contains(&warning) {
            // A warning that cannot be shown is no reason to stop.
            let _ = writeln!(std::io::stderr(), "warning: {warning}");
            self.warnings.push(warning);
        }
    }

    /// Adds a line to the report for people.
    pub fn line(&mut self, label: &'static str, text: impl Display) -> &mut Self {
        self.lines.push((label, text.to_string()));
        self
    }

    /// Adds a line that stays below those that are added later.
    pub fn last_line(&mut self, label: &'static str, text: impl Display) {
        self.last_lines.push((label, text.to_string()));
    }

    /// Adds a table below the lines. Its first column is set left, and the others right.
    pub fn table(&mut self, rows: Vec<Vec<String>>) -> &mut Self {
        let width = |column: usize| {
            rows.iter()
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
        for row in &rows {
            self.tables += &format!("\n{:<1$}", row[0], widths[0]);
            self.tables.extend(
                row.iter()
                    .zip(&widths)
                    .skip(1)
                    .map(|(cell, width)| format!("   {cell:>width$}")),
            );
        }
        self.tables.push('\n');
        self
    }

    /// Adds a field to the report for programs.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) -> &mut Self {
        self.fields.insert(key.to_owned(), value.into());
        self
    }

    /// Reports the least and the greatest value of a quantity, under `min_…` and `max_…`.
    pub fn range(&mut self, name: &'static str, [least, most]: [f64; 2]) {
        self.line(name, format!("{} to {}", number(least), number(most)));
        self.set(&format!("min_{name}"), least)
            .set(&format!("max_{name}"), most);
    }

    pub fn print(mut self, as_json: bool) -> Result<()> {
        self.enter(Stage::Write);
        let [read, rule, propagate, write] = self.seconds;
        let text = if as_json {
            self.set(
                "seconds",
                json!({ "read": read, "rule": rule, "propagate": propagate, "write": write }),
            );
            self.fields.insert("warnings".into(), self.warnings.into());
            format!("{}\n", Value::Object(self.fields))
        } else {
            self.lines.append(&mut self.last_lines);
            let total = read + rule + propagate + write;
            self.line(
                "time",
                format!("{total:.3} s (read {read:.3}, rule {rule:.3}, propagate {propagate:.3}, write {write:.3})"),
            );
            self.lines
                .iter()
                .map(|(label, text)| format!("{label:<16}{text}\n"))
                .chain([self.tables])
                .collect()
        };
        print(text.as_bytes())
    }
}

/// Writes to standard output. A reader that has left, as `head` does, is no failure.
pub fn print(text: &[u8]) -> Result<()> {
    match std::io::stdout()
        .write_all(text)
        .and_then(|()| std::io::stdout().flush())
    {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::other(error).about("standard output"))
        }
        _ => Ok(()),
    }
}

/// Three or four digits, with an exponent only where it helps.
pub fn number(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        0.1..10.0 => format!("{value:.3}"),
        10.0..1e4 => format!("{value:.1}"),
        _ => format!("{value:.2e}"),
    }
}

/// The least and the greatest of `measure` over `values`.
pub fn extremes<T: Sync>(values: &[T], measure: impl Fn(&T) -> f64 + Sync) -> [f64; 2] {
    use rayon::prelude::*;
    let join = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
    let none = [f64::INFINITY, f64::NEG_INFINITY];
    values
        .par_chunks(1 << 14)
        .map(|chunk| {
            chunk
                .iter()
                .map(|value| [measure(value); 2])
                .fold(none, join)
        })
        .reduce(|| none, join)
}
