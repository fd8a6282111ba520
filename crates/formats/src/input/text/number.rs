//! One number, as programs and spreadsheets spell it.

use arago_numerics::{Cancellation, Cancelled};

use crate::pieces::{self, PIECE_BYTES};

/// The two characters that can mark decimals. Each can also group thousands.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }

    fn character(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }
}

/// What a number's spelling reveals about the decimal mark of its file.
#[derive(Clone, Copy)]
pub enum Evidence {
    None,
    Decimal(Mark),
    /// `1.500` or `1,500`, provisionally read as 1.5.
    Ambiguous(Mark),
}

#[derive(Clone, Copy)]
pub struct Number {
    /// It may be NaN or infinite.
    pub value: f64,
    pub evidence: Evidence,
}

/// The number in a cell, if it holds one.
pub fn parse(cell: &str) -> Option<Number> {
    if let Ok(value) = cell.parse() {
        let evidence = evidence(cell, Mark::Point);
        return Some(Number { value, evidence });
    }
    // A cell this long is a whole row, split at the wrong separator. Respelling it would be slow.
    if cell.len() > PIECE_BYTES {
        return None;
    }
    let plain: String = cell.chars().map(plain_character).collect();
    // Where both marks fit, as in `1,500`, the reading without groups of thousands is taken.
    [Mark::Point, Mark::Comma]
        .into_iter()
        .filter_map(|mark| Reading::with_decimal_mark(&plain, mark))
        .min_by_key(|reading| reading.is_grouped)
        .map(|reading| reading.number)
}

pub fn is_number(cell: &str) -> bool {
    parse(cell).is_some()
}

pub fn count_numbers(cells: &[&str], cancellation: &Cancellation) -> Result<usize, Cancelled> {
    pieces::count(cells.len(), cancellation, |column| is_number(cells[column]))
}

/// A cell as it reads with one of the marks for decimals.
struct Reading {
    number: Number,
    /// Whether the other mark groups its thousands.
    is_grouped: bool,
}

impl Reading {
    fn with_decimal_mark(plain: &str, mark: Mark) -> Option<Self> {
        let sign = if plain.starts_with('-') { "-" } else { "" };
        let unsigned = plain.strip_prefix(['-', '+']).unwrap_or(plain);
        let mantissa_length = unsigned.find('e').unwrap_or(unsigned.len());
        let (mantissa, exponent) = unsigned.split_at(mantissa_length);
        let (whole, fraction) = mantissa
            .split_once(mark.character())
            .unwrap_or((mantissa, ""));

        let group_mark = mark.other().character();
        let digits = ungrouped(whole, group_mark)?;
        let value = format!("{sign}{digits}.{fraction}{exponent}")
            .parse()
            .ok()?;
        let is_grouped = whole.contains(group_mark);
        let evidence = if is_grouped {
            Evidence::Decimal(mark)
        } else {
            evidence(plain, mark)
        };
        Some(Self {
            number: Number { value, evidence },
            is_grouped,
        })
    }
}

/// The ASCII character that this one stands for in a number.
fn plain_character(c: char) -> char {
    /// How far Unicode's full-width forms lie above their ASCII characters.
    const FULL_WIDTH_OFFSET: u32 = '９' as u32 - '9' as u32;
    match c {
        // Fortran writes the exponent of a double with a D.
        'E' | 'D' | 'd' => 'e',
        '−' | '–' => '-',
        // No-break and thin spaces group thousands, as apostrophes do.
        '’' | '\u{A0}' | '\u{2009}' | '\u{202F}' => '\'',
        '＋'..='９' => char::from_u32(c as u32 - FULL_WIDTH_OFFSET).unwrap_or(c),
        _ => c,
    }
}

/// The digits of a whole number, if any separators in it stand between groups of three.
fn ungrouped(whole: &str, group_mark: char) -> Option<String> {
    let separators = [group_mark, '\''];
    if let Some((lead, groups)) = whole.split_once(separators) {
        let are_thousands = groups.split(separators).all(|group| group.len() == 3);
        if !(could_lead_groups(lead) && are_thousands) {
            return None;
        }
    }
    let digits = whole.replace(separators, "");
    let are_digits = digits.bytes().all(|byte| byte.is_ascii_digit());
    are_digits.then_some(digits)
}

/// Whether groups of thousands could follow these digits.
fn could_lead_groups(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && !digits.starts_with('0')
}

/// What a number without groups reveals, when it was read with this mark for decimals.
fn evidence(number: &str, mark: Mark) -> Evidence {
    let unsigned = number.trim_start_matches(['-', '+']);
    let Some((whole, fraction)) = unsigned.split_once(mark.character()) else {
        return Evidence::None;
    };
    if could_lead_groups(whole) && fraction.len() == 3 && !fraction.contains(['e', 'E']) {
        Evidence::Ambiguous(mark)
    } else {
        Evidence::Decimal(mark)
    }
}
