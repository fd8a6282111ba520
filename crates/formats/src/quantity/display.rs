//! Quantities for people to read.

/// A length to five significant digits in a unit that suits it: `26 m`, `500 nm`, `37242 km`.
pub fn format_length(metres: f64) -> String {
    const UNITS: [(f64, &str); 6] = [
        (1e3, "km"),
        (1.0, "m"),
        (1e-3, "mm"),
        (1e-6, "µm"),
        (1e-9, "nm"),
        (1e-12, "pm"),
    ];
    if metres == 0.0 {
        return "0 m".into();
    }
    let metres = rounded(metres, 5);
    match UNITS
        .iter()
        .find(|(size, _)| (*size..1e10).contains(&metres.abs()))
    {
        Some((size, symbol)) => format!("{} {symbol}", rounded(metres / size, 5)),
        None => format!("{metres:e} m"),
    }
}

/// A size to three significant digits, in powers of 1000: `512 B`, `16 MB`, `1.5 GB`.
pub fn format_bytes(bytes: u64) -> String {
    const UNITS: [(f64, &str); 6] = [
        (1e18, "EB"),
        (1e15, "PB"),
        (1e12, "TB"),
        (1e9, "GB"),
        (1e6, "MB"),
        (1e3, "kB"),
    ];
    let bytes = rounded(bytes as f64, 3);
    let (size, symbol) = UNITS
        .into_iter()
        .find(|(size, _)| bytes >= *size)
        .unwrap_or((1.0, "B"));
    format!("{} {symbol}", rounded(bytes / size, 3))
}

fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
