//! The names of layers and blocks, in any code page.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// The file without its byte order mark, and as UTF-8 if it has one.
pub fn without_byte_order_mark(bytes: Vec<u8>) -> Vec<u8> {
    match Encoding::for_bom(&bytes) {
        Some((encoding, _)) => encoding.decode(&bytes).0.into_owned().into_bytes(),
        None => bytes,
    }
}

/// What the header says of the file's text.
#[derive(Default)]
pub struct Spelling<'a> {
    pub version: &'a [u8],
    pub code_page: &'a [u8],
}

impl Spelling<'_> {
    fn encoding(&self, bytes: &[u8]) -> &'static Encoding {
        // UTF-8 is the rule from R2007 on. Older files that claim the default code page often hold it too.
        let page = String::from_utf8_lossy(self.code_page).to_lowercase();
        let number = page.trim_start_matches(|letter: char| !letter.is_ascii_digit());
        if (self.version >= b"AC1021".as_slice() || matches!(number, "" | "1252"))
            && str::from_utf8(bytes).is_ok()
        {
            return UTF_8;
        }
        match number {
            "874" => encoding_rs::WINDOWS_874,
            "932" => encoding_rs::SHIFT_JIS,
            "936" => encoding_rs::GBK,
            "949" => encoding_rs::EUC_KR,
            "950" => encoding_rs::BIG5,
            _ => Encoding::for_label(format!("cp{number}").as_bytes()).unwrap_or(WINDOWS_1252),
        }
    }

    /// The name, with each `\U+XXXX` as its character.
    pub fn decode(&self, bytes: &[u8]) -> String {
        let text = self.encoding(bytes).decode_without_bom_handling(bytes).0;
        let mut parts = text.split("\\U+");
        let mut name = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            match part
                .get(..4)
                .and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?))
            {
                Some(letter) => name.extend([letter].into_iter().chain(part[4..].chars())),
                None => name.extend(["\\U+", part]),
            }
        }
        name
    }
}
