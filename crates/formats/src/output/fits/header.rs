//! A FITS header: cards of 80 characters, in blocks of 36.

use std::io::{self, Write};

/// Headers and data are both padded to a multiple of this many bytes.
pub const BLOCK: usize = 2880;
const CARD: usize = 80;

/// Only the program's own words and checked names go into a header, never text from the user.
#[derive(Clone, Default)]
pub struct Header {
    cards: String,
}

impl Header {
    /// The cards that every extension starts with. FITS lists the fastest dimension first.
    pub fn extension(kind: &str, bits: i64, shape: &[usize]) -> Self {
        let header = Self::default()
            .text("XTENSION", kind)
            .integer("BITPIX", bits)
            .count("NAXIS", shape.len());
        (shape.iter().rev().zip(1..))
            .fold(header, |header, (&length, number)| {
                header.count(&format!("NAXIS{number}"), length)
            })
            .count("PCOUNT", 0)
            .count("GCOUNT", 1)
    }

    /// A logical keyword that is true.
    pub fn flag(self, keyword: &str) -> Self {
        self.card(keyword, "T")
    }

    pub fn integer(self, keyword: &str, value: i64) -> Self {
        self.card(keyword, &value.to_string())
    }

    pub fn count(self, keyword: &str, value: usize) -> Self {
        self.card(keyword, &value.to_string())
    }

    /// A finite number, with a decimal point and the fewest digits that read back to the same bits.
    pub fn real(self, keyword: &str, value: f64) -> Self {
        let digits = format!("{value:E}");
        self.card(
            keyword,
            &if digits.contains('.') {
                digits
            } else {
                digits.replace('E', ".0E")
            },
        )
    }

    pub fn text(self, keyword: &str, value: &str) -> Self {
        self.card(keyword, &format!("{:20}", format!("'{value:8}'")))
    }

    fn card(mut self, keyword: &str, value: &str) -> Self {
        self.cards += &format!("{:CARD$}", format!("{keyword:8}= {value:>20}"));
        self
    }

    /// These cards, and then those of `other`.
    pub fn followed_by(mut self, other: &Self) -> Self {
        self.cards += &other.cards;
        self
    }

    pub fn write(self, out: &mut dyn Write) -> io::Result<()> {
        let size = (self.cards.len() + CARD).next_multiple_of(BLOCK);
        write!(out, "{:size$}", self.cards + "END")
    }
}
