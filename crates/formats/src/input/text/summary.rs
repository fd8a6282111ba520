//! The totals and means that a spreadsheet keeps under its data, which are no data themselves.

use arago_numerics::{Cancellation, Cancelled};

use crate::error::Place;
use crate::input::table::Table;
use crate::pieces;
use crate::wording::quoted;

/// Labels that no one gives to a point, as spreadsheets in several languages spell them.
const SUMMARIES: [&str; 44] = [
    "total",
    "totals",
    "subtotal",
    "grand total",
    "sum",
    "sums",
    "mean",
    "average",
    "avg",
    "median",
    "count",
    "std",
    "stdev",
    "std dev",
    "standard deviation",
    "variance",
    "σ",
    "summe",
    "zwischensumme",
    "gesamt",
    "gesamtergebnis",
    "ergebnis",
    "mittelwert",
    "durchschnitt",
    "somme",
    "total général",
    "moyenne",
    "suma",
    "total general",
    "promedio",
    "media",
    "média",
    "totale",
    "somma",
    "totaal",
    "gemiddelde",
    "summa",
    "итого",
    "сумма",
    "среднее",
    "合计",
    "总计",
    "合計",
    "平均",
];
/// These may also name the point where something is least or greatest.
const EXTREMES: [&str; 4] = ["min", "max", "minimum", "maximum"];
/// No label above is longer than this, with its punctuation.
const LONGEST_LABEL: usize = 40;

/// With fewer rows above it, a last row is often their sum by chance, as in a square of targets.
const FEWEST_SUMMED: usize = 4;
/// A sum is shown to fewer digits than a double has.
const SUM_ROUNDING: f64 = 1e-9;

fn is_among(cell: &str, labels: &[&str]) -> bool {
    let word = cell.trim_matches(|c: char| !c.is_alphanumeric());
    let could_be = word.len() <= LONGEST_LABEL && word.starts_with(char::is_alphabetic);
    could_be && labels.contains(&word.to_lowercase().as_str())
}

pub fn is_summary(cell: &str) -> bool {
    is_among(cell, &SUMMARIES)
}

pub fn is_extreme(cell: &str) -> bool {
    is_among(cell, &EXTREMES)
}

/// The rows of one kind that were met, for one warning about them all.
#[derive(Default)]
pub struct Sightings {
    /// The place and the label of the first.
    first: Option<String>,
    count: usize,
}

impl Sightings {
    pub fn add(&mut self, place: Place, label: &str) {
        let describe = || format!("{place}, labelled {}", quoted(label));
        self.first.get_or_insert_with(describe);
        self.count += 1;
    }

    pub fn warning(&self, what_was_done: &str) -> Option<String> {
        let first = self.first.as_ref()?;
        Some(match self.count - 1 {
            0 => format!("{first}, {what_was_done}"),
            more => format!("{first} (and {more} more), {what_was_done}"),
        })
    }
}

pub const LEFT_OUT: &str = "was left out as a summary; if it is data, give it another label";
pub const KEPT: &str = "was read as data; if it is a summary, delete it or start it with #";

/// A total with no label cannot be told from data, so it only brings a warning.
pub fn warn_of_unlabelled_sum(
    table: &mut Table,
    cancellation: &Cancellation,
) -> Result<(), Cancelled> {
    let Some((last, above)) = table.rows.split_last() else {
        return Ok(());
    };
    let mut sums = [0.0; 2];
    for range in pieces::ranges(above.len(), cancellation) {
        for row in above[range?].iter().filter(|row| !row[0].is_nan()) {
            sums = [sums[0] + row[0], sums[1] + row[1]];
        }
    }
    let is_sum =
        |column: usize| (sums[column] - last[column]).abs() < SUM_ROUNDING * last[column].abs();
    // A loop's closing vertex repeats its first, whatever else it may equal.
    if above.len() >= FEWEST_SUMMED && is_sum(0) && is_sum(1) && *last != above[0] {
        let place = table.place(above.len());
        table.warn(format!("{place} is the sum of those before it, and {KEPT}"));
    }
    Ok(())
}
