//! Lengths, angles and sizes of memory.

#![no_main]

use arago::formats::{format_bytes, format_length};
use arago::formats::{parse_angle, parse_bytes, parse_length, parse_lengths};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    if let Ok(length) = parse_length(&text) {
        assert!(length.is_finite() && !format_length(length).is_empty());
    }
    if let Ok(lengths) = parse_lengths(&text) {
        assert!(lengths.iter().all(|length| length.is_finite()));
    }
    if let Ok(angle) = parse_angle(&text) {
        assert!(angle.is_finite());
    }
    if let Ok(count) = parse_bytes(&text) {
        assert!(format_bytes(count).ends_with('B'));
    }
});
