//! The settings as JSON that is safe where it is stored. Each spelling parses to the same value.

use serde_json::Value;

/// JSON in printable ASCII, which is all that FITS allows, and which no reader of MAT files can
/// decode wrongly.
pub fn in_ascii(settings: &Value) -> String {
    escaping(settings, |c, _| !matches!(c, ' '..='~'))
}

/// JSON for a comment in a CSV. A spreadsheet knows no comments and splits that line too, so text
/// from the user must not end a cell, a quotation or the line, nor start a formula.
pub fn in_comment(settings: &Value) -> String {
    escaping(settings, |c, is_first| {
        let is_structure = c.is_control() || matches!(c, ',' | ';' | '"' | '\u{2028}' | '\u{2029}');
        let starts_formula = is_first && matches!(c, '=' | '+' | '-' | '@' | ' ');
        is_structure || starts_formula
    })
}

/// Spells a character of a string as `\uXXXX` where `is_unsafe` says so. That takes the character,
/// and whether it is the first of its string.
fn escaping(settings: &Value, is_unsafe: impl Fn(char, bool) -> bool) -> String {
    let json = settings.to_string();
    let mut safe = String::with_capacity(json.len());
    let mut in_string = false;
    let mut is_first = false;
    let mut after_backslash = false;
    for c in json.chars() {
        if c == '"' && !after_backslash {
            in_string = !in_string;
            is_first = true;
            safe.push(c);
            continue;
        }
        if in_string && is_unsafe(c, is_first) {
            // The long escape takes the place of a short one, such as `\"`.
            if after_backslash {
                safe.pop();
            }
            for unit in c.encode_utf16(&mut [0; 2]) {
                safe.push_str(&format!("\\u{unit:04x}"));
            }
        } else {
            safe.push(c);
        }
        is_first = false;
        after_backslash = c == '\\' && !after_backslash;
    }
    safe
}
