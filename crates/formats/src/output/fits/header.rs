//! A FITS header: cards of 80 characters, in blocks of 36.

use std::io::{self, Write};

/// Headers and data are both padded to a multiple of this many bytes.
pub const BLOCK: usize = 2880;
const CARD: usize = 80;
const KEYWORD_WIDTH: usize = 8;
/// In the fixed format, a number ends in column 30.
const VALUE_WIDTH: usize = 20;

/// Only the program's own words and checked names go into a header, never text from the user.
#[derive(Clone, Default)]
pub struct Header {
    cards: String,
}

impl Header {
    /// The cards that every extension starts with. FITS lists the fastest dimension first.
    pub fn extension(kind: &str, bits: i64, shape: &[usize]) -> Self {
        let mut header = Self::default()
            .text("XTENSION", kind)
            .integer("BITPIX", bits)
            .count("NAXIS", shape.len());
        for (number, &length) in (1..).zip(shape.iter().rev()) {
            header = header.count(&format!("NAXIS{number}"), length);
        }
        header.count("PCOUNT", 0).count("GCOUNT", 1)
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

    /// A finite number, with a decimal point, in the fewest digits that read back to the same bits.
    pub fn real(self, keyword: &str, value: f64) -> Self {
        let mut digits = format!("{value:E}");
        if !digits.contains('.') {
            digits = digits.replace('E', ".0E");
        }
        self.card(keyword, &digits)
    }

    /// A string, which has at least 8 characters and starts at the left of its field.
    pub fn text(self, keyword: &str, value: &str) -> Self {
        let string = format!("'{value:8}'");
        self.card(keyword, &format!("{string:VALUE_WIDTH$}"))
    }

    fn card(mut self, keyword: &str, value: &str) -> Self {
        let card = format!("{keyword:KEYWORD_WIDTH$}= {value:>VALUE_WIDTH$}");
        self.cards += &format!("{card:CARD$}");
        self
    }

    /// These cards, and then those of `other`.
    pub fn followed_by(mut self, other: &Self) -> Self {
        self.cards += &other.cards;
        self
    }

    /// Writes the cards, the card `END`, and blanks to the end of the block.
    pub fn write(self, out: &mut dyn Write) -> io::Result<()> {
        let size = (self.cards.len() + CARD).next_multiple_of(BLOCK);
        write!(out, "{:size$}", self.cards + "END")
    }
}
