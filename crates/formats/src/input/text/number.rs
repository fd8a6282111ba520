//! Numbers as programs and spreadsheets spell them.

use crate::error::{Fault, Place, quoted};

/// The two characters that can mark decimals. Each can also group thousands.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Point,
    Comma,
}

/// What a number's spelling reveals about its file.
#[derive(Clone, Copy)]
pub enum Evidence {
    None,
    Decimal(Mark),
    /// `1.500` or `1,500`, provisionally read as 1.5.
    Ambiguous(Mark),
}

/// The value of a cell, which may be NaN or infinite, or `None` if it is not a number.
pub fn parse(cell: &str) -> Option<(f64, Evidence)> {
    if let Ok(value) = cell.parse() {
        return Some((value, evidence(cell, Mark::Point)));
    }
    let plain: String = cell.chars().map(plain_character).collect();
    let unsigned = plain.strip_prefix(['-', '+']).unwrap_or(&plain);
    let sign = if plain.starts_with('-') { "-" } else { "" };
    let (mantissa, exponent) = unsigned.split_at(unsigned.find('e').unwrap_or(unsigned.len()));
    [(Mark::Point, '.', ','), (Mark::Comma, ',', '.')]
        .into_iter()
        .filter_map(|(mark, decimal, group)| {
            let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
            let digits = ungrouped(whole, group)?;
            let value = format!("{sign}{digits}.{fraction}{exponent}")
                .parse()
                .ok()?;
            let grouped = whole.contains(group);
            Some((
                grouped,
                value,
                if grouped {
                    Evidence::Decimal(mark)
                } else {
                    evidence(&plain, mark)
                },
            ))
        })
        .min_by_key(|&(grouped, ..)| grouped)
        .map(|(_, value, evidence)| (value, evidence))
}

pub fn is_number(cell: &str) -> bool {
    parse(cell).is_some()
}

fn plain_character(c: char) -> char {
    match c {
        'E' | 'D' | 'd' => 'e',
        '−' | '–' => '-',
        '’' | '\u{A0}' | '\u{2009}' | '\u{202F}' => '\'',
        // Full-width signs, marks and digits.
        '＋'..='９' => char::from_u32(c as u32 - 0xFEE0).unwrap_or(c),
        _ => c,
    }
}

/// The digits of a whole number, if any separators in it stand between groups of three.
fn ungrouped(whole: &str, group: char) -> Option<String> {
    let mut groups = whole.split([group, '\'']);
    let lead = groups.next()?;
    let well_formed = lead.len() == whole.len()
        || (could_lead_groups(lead) && groups.all(|digits| digits.len() == 3));
    let digits = whole.replace([group, '\''], "");
    (well_formed && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

fn could_lead_groups(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && !digits.starts_with('0')
}

fn evidence(number: &str, mark: Mark) -> Evidence {
    match number
        .trim_start_matches(['-', '+'])
        .split_once(if mark == Mark::Point { '.' } else { ',' })
    {
        None => Evidence::None,
        Some((whole, fraction))
            if could_lead_groups(whole)
                && fraction.len() == 3
                && !fraction.contains(['e', 'E']) =>
        {
            Evidence::Ambiguous(mark)
        }
        Some(_) => Evidence::Decimal(mark),
    }
}

/// The numbers of one file, which settle between them what `1,500` means.
#[derive(Default)]
pub struct Numbers<'a> {
    values: Vec<f64>,
    /// The first number whose decimal mark is beyond doubt.
    decimal: Option<(Mark, Place)>,
    /// For each mark, the indices of the ambiguous values, and the first of them as written.
    ambiguous: [Vec<usize>; 2],
    examples: [Option<(&'a str, Place)>; 2],
}

impl<'a> Numbers<'a> {
    pub fn push(
        &mut self,
        (value, evidence): (f64, Evidence),
        cell: &'a str,
        place: Place,
    ) -> Result<(), Fault> {
        match (evidence, self.decimal) {
            (Evidence::Decimal(mark), None) => self.decimal = Some((mark, place)),
            (Evidence::Decimal(mark), Some((settled, first))) if mark != settled => {
                let reason = format!(
                    "{} has another decimal mark than the number at {first}; use one",
                    quoted(cell)
                );
                return Err(Fault::at(place, reason));
            }
            (Evidence::Ambiguous(mark), _) => {
                self.ambiguous[mark as usize].push(self.values.len());
                self.examples[mark as usize].get_or_insert((cell, place));
            }
            _ => {}
        }
        self.values.push(value);
        Ok(())
    }

    /// The values. `customary` is the mark that usually goes with the file's separator, if one does.
    pub fn finish(
        mut self,
        customary: Option<Mark>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<f64>, Fault> {
        let decimal = match (self.decimal, self.examples) {
            (Some((mark, _)), _) => mark,
            (None, [None, None]) => Mark::Point,
            (None, [Some(_), None]) if customary != Some(Mark::Comma) => Mark::Point,
            (None, [None, Some((cell, place))]) if customary == Some(Mark::Comma) => {
                warnings.push(format!(
                    "{} at {place} was read as having decimals, not thousands",
                    quoted(cell)
                ));
                return Ok(self.values);
            }
            (None, [_, Some((cell, place))] | [Some((cell, place)), _]) => {
                let reason = "could have decimals or thousands; remove the grouping, or add a fourth decimal to one number";
                return Err(Fault::at(place, format!("{} {reason}", quoted(cell))));
            }
        };
        let grouping = if decimal == Mark::Point {
            Mark::Comma
        } else {
            Mark::Point
        } as usize;
        if let Some((cell, place)) = self.examples[grouping] {
            warnings.push(format!(
                "{} at {place} was read as having thousands, not decimals",
                quoted(cell)
            ));
        }
        for &index in &self.ambiguous[grouping] {
            self.values[index] = (self.values[index] * 1000.0).round();
        }
        Ok(self.values)
    }
}
