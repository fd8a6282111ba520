//! Small phrases that messages and reports share.

/// Advice for a name that is not among `names`: the nearest one, if any is near, and all of them.
pub fn suggestion(given: &str, names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let names: Vec<String> = names.into_iter().map(|name| name.as_ref().into()).collect();
    let edits = |name: &&String| strsim::damerau_levenshtein(given, name);
    let nearest = names.iter().min_by_key(edits);
    let choices = names.join(", ");
    match nearest.filter(|name| edits(name) <= name.len() / 2) {
        Some(name) => format!("did you mean {name}? The choices are {choices}"),
        None => format!("the choices are {choices}"),
    }
}

/// The complaint about a value that is not among `names`.
pub fn no_such(given: &str, names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    format!("there is no '{given}'; {}", suggestion(given, names))
}

/// A count with its noun, such as "1 part" or "2 parts".
pub fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// Three or four digits, with an exponent only where it helps.
pub fn number(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        0.1..10.0 => format!("{value:.3}"),
        10.0..1e4 => format!("{value:.1}"),
        _ => format!("{value:.2e}"),
    }
}
