//! Text from names and files, made safe to show on a terminal.

/// `text`, with each character that would command a terminal spelled out, as `\n` or `\u{1b}`.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_command(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// `json` on one line, with those characters in JSON's own escapes, so that it parses the same.
pub fn printable_json(json: &serde_json::Value) -> String {
    let mut shown = String::new();
    // Compact JSON has them only inside strings, and each has a code of four digits.
    for character in json.to_string().chars() {
        if is_command(character) {
            shown += &format!("\\u{:04x}", u32::from(character));
        } else {
            shown.push(character);
        }
    }
    shown
}

fn is_command(character: char) -> bool {
    let ends_line = matches!(character, '\u{2028}' | '\u{2029}');
    // These turn the direction of all the text that follows.
    let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || ends_line || reorders
}
