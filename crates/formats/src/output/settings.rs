//! The settings as JSON that is safe where it is stored. Every spelling here parses to the same value.

use serde_json::Value;

/// JSON in printable ASCII, which is all that FITS allows, and which no reader of MAT files can decode wrongly.
pub fn in_ascii(settings: &Value) -> String {
    escaping(settings, |c, _| !matches!(c, ' '..='~'))
}

/// JSON for a comment in a CSV. A spreadsheet knows no comments and splits that line too, so text from the user
/// must not end a cell, a quotation or the line, nor start a formula.
pub fn in_comment(settings: &Value) -> String {
    escaping(settings, |c, position| {
        let is_structure = c.is_control() || matches!(c, ',' | ';' | '"' | '\u{2028}' | '\u{2029}');
        is_structure || position == 0 && matches!(c, '=' | '+' | '-' | '@' | ' ')
    })
}

/// Spells a character of a string as `\uXXXX` where `is_unsafe(character, position in the string)`.
fn escaping(settings: &Value, is_unsafe: impl Fn(char, usize) -> bool) -> String {
    let json = settings.to_string();
    let mut safe = String::with_capacity(json.len());
    let (mut position, mut after_backslash) = (None, false);
    for c in json.chars() {
        if c == '"' && !after_backslash {
            position = position.xor(Some(0));
            safe.push(c);
            continue;
        }
        if position.is_some_and(|position| is_unsafe(c, position)) {
            if after_backslash {
                safe.pop();
            }
            safe.extend(
                c.encode_utf16(&mut [0; 2])
                    .iter()
                    .map(|unit| format!("\\u{unit:04x}")),
            );
        } else {
            safe.push(c);
        }
        position = position.map(|position| position + 1);
        after_backslash = c == '\\' && !after_backslash;
    }
    safe
}
