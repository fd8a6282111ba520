//! The lines of a journal.
//!
//! The first is `arago-journal`, the version of the format, and the study's record. Each further
//! line is a trial's number, its values, and `#` with a checksum of all that stands before it. The
//! rows of version 1 have no checksum.

use serde_json::Value;

use crate::trials::checksum;

const NAME: &str = "arago-journal";
pub const VERSION: u64 = 2;
const CHECKSUM_MARK: &str = " #";
/// No number on a line takes more than this, with the space before it.
const MOST_BYTES_PER_NUMBER: usize = 32;

pub struct Header {
    pub version: u64,
    pub record: Value,
}

impl Header {
    pub fn line(record: &Value) -> String {
        format!("{NAME} {VERSION} {record}\n")
    }

    pub fn parse(line: &[u8]) -> Option<Self> {
        let text = std::str::from_utf8(line).ok()?;
        let (version, record) = text.strip_prefix(NAME)?.trim_start().split_once(' ')?;
        Some(Self {
            version: version.parse().ok()?,
            record: serde_json::from_str(record).ok()?,
        })
    }
}

pub struct Row {
    pub trial: usize,
    pub values: Vec<f64>,
    /// Whether a checksum vouches for it.
    pub is_checked: bool,
}

impl Row {
    pub fn line(trial: usize, values: &[f64]) -> String {
        let mut text = trial.to_string();
        for value in values {
            // This has the fewest digits that read back to the same bits.
            text += &format!(" {value:e}");
        }
        format!("{text}{CHECKSUM_MARK}{}\n", checksum::of_text(&text))
    }

    /// The longest that a line of `row_len` values can be.
    pub fn most_bytes(row_len: usize) -> usize {
        MOST_BYTES_PER_NUMBER * (row_len + 2)
    }

    /// The row on a line, unless its checksum is wrong or a value is no intensity.
    pub fn parse(line: &[u8]) -> Option<Self> {
        let line = std::str::from_utf8(line).ok()?;
        let (text, is_checked) = match line.split_once(CHECKSUM_MARK) {
            Some((text, sum)) if sum == checksum::of_text(text) => (text, true),
            Some(_) => return None,
            None => (line, false),
        };
        let (trial, values) = text.split_once(' ')?;
        let intensity = |word: &str| word.parse().ok().filter(|it| (0.0..=f64::MAX).contains(it));
        Some(Self {
            trial: trial.parse().ok()?,
            values: values.split(' ').map(intensity).collect::<Option<_>>()?,
            is_checked,
        })
    }

    /// The trials whose row this may really be, if it has no checksum. A write that stopped after
    /// a few digits leaves them before the number of the next row.
    pub fn possible_trials(&self) -> impl Iterator<Item = usize> {
        let powers = std::iter::successors(Some(10usize), |power| power.checked_mul(10));
        powers
            .take_while(|&power| power <= self.trial)
            .map(|power| self.trial % power)
    }
}
