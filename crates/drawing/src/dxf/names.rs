//! The names of layers and blocks, in any code page.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// The `$ACADVER` of R2007, from which on text is UTF-8. Later versions sort after it.
const R2007: &[u8] = b"AC1021";
/// Followed by four hexadecimal digits, this spells a character that the code page lacks.
const ESCAPE: &str = "\\U+";

/// What the header says of the file's text.
#[derive(Default)]
pub struct Spelling<'a> {
    /// Such as "AC1015".
    pub version: &'a [u8],
    /// Such as "ANSI_1252".
    pub code_page: &'a [u8],
}

impl Spelling<'_> {
    pub fn decode(&self, name: &[u8]) -> String {
        let (text, _) = self.encoding(name).decode_without_bom_handling(name);
        unescaped(&text)
    }

    fn encoding(&self, name: &[u8]) -> &'static Encoding {
        let page = String::from_utf8_lossy(self.code_page).to_lowercase();
        let number = page.trim_start_matches(|letter: char| !letter.is_ascii_digit());
        // Older files that claim the default code page often hold UTF-8 too.
        let may_be_utf8 = self.version >= R2007 || matches!(number, "" | "1252");
        if may_be_utf8 && str::from_utf8(name).is_ok() {
            return UTF_8;
        }
        match number {
            // These have no label of the form "cp" and a number.
            "874" => encoding_rs::WINDOWS_874,
            "932" => encoding_rs::SHIFT_JIS,
            "936" => encoding_rs::GBK,
            "949" => encoding_rs::EUC_KR,
            "950" => encoding_rs::BIG5,
            _ => Encoding::for_label(format!("cp{number}").as_bytes()).unwrap_or(WINDOWS_1252),
        }
    }
}

/// The text, with each `\U+XXXX` as its character.
fn unescaped(text: &str) -> String {
    let mut parts = text.split(ESCAPE);
    let mut name = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match split_code_point(part) {
            Some((letter, rest)) => {
                name.push(letter);
                name.push_str(rest);
            }
            None => name.extend([ESCAPE, part]),
        }
    }
    name
}

/// The character that four hexadecimal digits at the start of `text` spell, and what follows them.
fn split_code_point(text: &str) -> Option<(char, &str)> {
    let (digits, rest) = text.split_at_checked(4)?;
    let code_point = u32::from_str_radix(digits, 16).ok()?;
    Some((char::from_u32(code_point)?, rest))
}
