//! Bytes to text, for tables and scenes alike.

use std::borrow::Cow;

use arago_numerics::Cancellation;
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::fault::Fault;
use crate::pieces::PIECE_BYTES;

/// DOS programs end a text with this character.
pub const DOS_END_OF_FILE: char = '\x1A';

/// The encoding that the start of a file declares or betrays, and the bytes after its byte-order
/// mark.
fn marked_encoding(bytes: &[u8]) -> Option<(&'static Encoding, &[u8])> {
    if let Some((encoding, mark_length)) = Encoding::for_bom(bytes) {
        return Some((encoding, &bytes[mark_length..]));
    }
    // In UTF-16, every other byte of Latin text is zero.
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, bytes)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, bytes)),
        _ => None,
    }
}

/// The start of a file as text, as far as it is any. It may end inside a character.
pub fn decode_head(head: &[u8]) -> Cow<'_, str> {
    let (encoding, bytes) = marked_encoding(head).unwrap_or((UTF_8, head));
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    text
}

/// Binary data nearly always has one of the control characters below the tab, and text has none.
pub fn is_text(head: &[u8]) -> bool {
    !decode_head(head).contains(|c| c < '\t')
}

/// Unmarked text is UTF-8 if it is valid as such, and else Windows-1252.
pub fn decode<'a>(bytes: &'a [u8], cancellation: &Cancellation) -> Result<Cow<'a, str>, Fault> {
    let marked = marked_encoding(bytes);
    let (encoding, bytes) = marked.unwrap_or((UTF_8, bytes));
    if encoding != UTF_8 {
        return transcode(bytes, encoding, cancellation).map(Cow::Owned);
    }
    // Borrowing the text takes one unbroken pass, but that runs at the speed of memory.
    match str::from_utf8(bytes) {
        Ok(text) => Ok(Cow::Borrowed(text)),
        Err(_) if marked.is_some() => Err(malformed(UTF_8)),
        Err(_) => transcode(bytes, WINDOWS_1252, cancellation).map(Cow::Owned),
    }
}

fn transcode(
    bytes: &[u8],
    encoding: &'static Encoding,
    cancellation: &Cancellation,
) -> Result<String, Fault> {
    // A byte of these encodings takes at most three in UTF-8, so the buffer never fills up.
    const INPUT_BYTES: usize = PIECE_BYTES / 4;
    let mut decoder = encoding.new_decoder_without_bom_handling();
    // The decoder touches all the room that it is given, so it gets a small buffer and not `text`.
    let mut decoded = String::with_capacity(PIECE_BYTES);
    let mut text = String::new();
    let mut rest = bytes;
    while !rest.is_empty() {
        cancellation.check()?;
        let piece = &rest[..rest.len().min(INPUT_BYTES)];
        let is_last = piece.len() == rest.len();
        decoded.clear();
        let (outcome, consumed) =
            decoder.decode_to_string_without_replacement(piece, &mut decoded, is_last);
        if let DecoderResult::Malformed(..) = outcome {
            return Err(malformed(encoding));
        }
        text.push_str(&decoded);
        rest = &rest[consumed..];
    }
    Ok(text)
}

fn malformed(encoding: &'static Encoding) -> Fault {
    Fault::new(format!(
        "the file is cut off or damaged: it is not valid {}",
        encoding.name()
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn character_that_spans_two_pieces_is_decoded_whole() {
        let text = "x".repeat(PIECE_BYTES / 2 - 1) + "🌑y";
        let bytes: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert!(decode(&bytes, &Cancellation::new()).unwrap() == text);
    }
}
