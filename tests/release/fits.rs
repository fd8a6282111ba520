//! Results as FITS files. They may gain extensions, and their headers may gain cards.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::tolerance::Tolerance;
use crate::{Check, json, require, text};

/// Headers and data are both padded to a multiple of this many bytes.
const BLOCK: usize = 2880;
const CARD: usize = 80;

/// What FITS calls a header and data unit.
struct Unit {
    cards: BTreeMap<String, String>,
    data: Vec<u8>,
}

impl Unit {
    /// Reads the unit that `bytes` starts with, and moves past it.
    fn take(bytes: &mut &[u8]) -> Self {
        let lines = bytes.chunks(CARD).map(String::from_utf8_lossy);
        let lines: Vec<_> = lines.take_while(|line| line.trim_end() != "END").collect();
        let mut cards = BTreeMap::new();
        for (keyword, value) in lines.iter().filter_map(|line| line.split_once('=')) {
            cards.insert(keyword.trim().to_owned(), value.trim().to_owned());
        }

        let integer = |keyword: &str| cards[keyword].parse::<isize>().unwrap().unsigned_abs();
        let lengths = (1..=integer("NAXIS")).map(|axis| integer(&format!("NAXIS{axis}")));
        let elements = lengths.reduce(|a, b| a * b).unwrap_or(0);
        let size = elements * integer("BITPIX") / 8;
        let start = ((lines.len() + 1) * CARD).next_multiple_of(BLOCK);
        let data = bytes[start..start + size].to_vec();
        *bytes = &bytes[start + size.next_multiple_of(BLOCK)..];
        Self { cards, data }
    }

    fn name(&self) -> String {
        let name = self
            .cards
            .get("EXTNAME")
            .map_or("primary", |name| name.trim_matches(['\'', ' ']));
        name.to_lowercase()
    }

    fn numbers(&self) -> Vec<f64> {
        let number = |&bytes: &[u8; 8]| match &*self.cards["BITPIX"] {
            "64" => i64::from_be_bytes(bytes) as f64,
            _ => f64::from_be_bytes(bytes),
        };
        self.data.as_chunks().0.iter().map(number).collect()
    }
}

fn read(path: &Path) -> Vec<Unit> {
    let bytes = fs::read(path).unwrap();
    let mut rest = &bytes[..];
    let mut units = Vec::new();
    while !rest.is_empty() {
        units.push(Unit::take(&mut rest));
    }
    units
}

pub fn compare(stored: &Path, now: &Path, tolerance: Tolerance) -> Check {
    let mut units_now = read(now).into_iter();
    for was in read(stored) {
        let name = was.name();
        let is = units_now.find(|unit| unit.name() == name);
        let is = is.ok_or_else(|| format!("the extension {name} is gone, or out of order"))?;
        for (keyword, value) in &was.cards {
            let is_length_of_settings =
                name == "settings" && matches!(&**keyword, "NAXIS1" | "TFORM1");
            let card = is.cards.get(keyword);
            let is_kept = card.is_some_and(|now| is_same_card(value, now));
            require(is_kept || is_length_of_settings, || {
                format!("{keyword} of {name} is {card:?}, and was {value}")
            })?;
        }
        if name == "settings" {
            let text = String::from_utf8_lossy;
            json::compare_written_settings(&text(&was.data), &text(&is.data))?;
        } else {
            tolerance.compare(&name, &was.numbers(), &is.numbers())?;
        }
    }
    Ok(())
}

fn is_same_card(stored: &str, now: &str) -> bool {
    text::is_same_line(&stored.replace('E', "e"), &now.replace('E', "e"))
}
