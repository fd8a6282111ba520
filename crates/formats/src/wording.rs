//! Phrases that many messages share.

/// Enough of a cell or a line to recognise it.
const QUOTED_CHARACTERS: usize = 40;

/// Text from the user as a message shows it: in quotes, short, and with no control characters.
pub fn quoted(text: &str) -> String {
    quoted_up_to(text, QUOTED_CHARACTERS)
}

/// [`quoted`], but cut after `longest` characters.
pub fn quoted_up_to(text: &str, longest: usize) -> String {
    let mut characters = text.chars();
    let start: String = characters.by_ref().take(longest).collect();
    let shown = start.replace(char::is_control, " ");
    let ellipsis = if characters.next().is_some() {
        "…"
    } else {
        ""
    };
    format!("\"{shown}{ellipsis}\"")
}

/// `1 loop` or `2 loops`.
pub fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{plural}")
}

/// The shape of an array, as `100 × 2`. A scalar is `1`.
pub fn dimensions(shape: &[usize]) -> String {
    if shape.is_empty() {
        return "1".into();
    }
    let lengths: Vec<_> = shape.iter().map(usize::to_string).collect();
    lengths.join(" × ")
}
