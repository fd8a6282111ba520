//! A mutator for text. Changes of single bytes mostly break the syntax, and so seldom bring odd
//! numbers as far as the geometry. This one also replaces whole numbers.

use libfuzzer_sys::fuzzer_mutate;

/// Numbers that make shapes coincide, degenerate, overflow or underflow.
const NUMBERS: &str = "0 -0 1 -1 2 -2 3 4 0.5 1.0000000000000002 1e-3 1e-9 1e-16 1e-100 1e-162 \
    1e-320 1e3 1e9 1e17 1e100 1e154 1e308 -1e308 4294967295 180 360 6.283185307179586 nan inf";

/// Changes the first `size` bytes of `data`, and returns their new number, at most `max_size`.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    match with_other_number(&data[..size], seed as usize / 2) {
        Some(text) if seed.is_multiple_of(2) && text.len() <= max_size => {
            data[..text.len()].copy_from_slice(&text);
            text.len()
        }
        _ => fuzzer_mutate(data, size, max_size),
    }
}

/// The text with one of its numbers replaced, if it has any. `choice` picks which, and by what.
fn with_other_number(text: &[u8], choice: usize) -> Option<Vec<u8>> {
    let numbers: Vec<_> = NUMBERS.split_whitespace().collect();
    let number = numbers[choice % numbers.len()];

    let is_in_number = |byte: &u8| byte.is_ascii_digit() || b"-.e".contains(byte);
    let mut runs = Vec::new();
    let mut start = 0;
    for run in text.split(|byte| !is_in_number(byte)) {
        if run.iter().any(u8::is_ascii_digit) {
            runs.push(start..start + run.len());
        }
        start += run.len() + 1;
    }
    let run = &runs[(choice / numbers.len()).checked_rem(runs.len())?];
    Some([&text[..run.start], number.as_bytes(), &text[run.end..]].concat())
}
