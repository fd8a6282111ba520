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
    const DIGITS: usize = 5;
    /// From here on even kilometres take too many digits, so the length gets an exponent.
    const HUGE: f64 = 1e10;
    if metres == 0.0 {
        return "0 m".into();
    }
    // Rounding comes before the choice of unit, so that 999.999 m is 1 km and not 1000 m.
    let metres = rounded(metres, DIGITS);
    for (size, symbol) in UNITS {
        if (size..HUGE).contains(&metres.abs()) {
            return format!("{} {symbol}", rounded(metres / size, DIGITS));
        }
    }
    format!("{metres:e} m")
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
    const DIGITS: usize = 3;
    let bytes = rounded(bytes as f64, DIGITS);
    for (size, symbol) in UNITS {
        if bytes >= size {
            return format!("{} {symbol}", rounded(bytes / size, DIGITS));
        }
    }
    format!("{bytes} B")
}

/// The double nearest to the value's first significant `digits`, which prints as just those.
fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
