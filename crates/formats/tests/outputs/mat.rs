use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::*;

/// The type and data of each element in `bytes`.
fn elements(mut bytes: &[u8]) -> Vec<(u32, &[u8])> {
    let mut found = Vec::new();
    while let Some((tag, rest)) = bytes.split_at_checked(8) {
        let tag = numbers(tag, u32::from_le_bytes);
        found.push((tag[0], &rest[..tag[1] as usize]));
        bytes = &rest[tag[1].next_multiple_of(8) as usize..];
    }
    assert!(bytes.is_empty());
    found
}

struct Variable {
    flags: u32,
    shape: Vec<u32>,
    parts: Vec<Vec<u8>>,
}

fn variable(results: &Results, name: &str) -> Variable {
    let bytes = written(results, Format::Mat).unwrap();
    assert!(bytes.starts_with(b"MATLAB 5.0") && &bytes[124..128] == b"\x00\x01IM");
    for (_, matrix) in elements(&bytes[128..]) {
        let fields: Vec<_> = elements(matrix).into_iter().map(|(_, data)| data).collect();
        let [flags, shape, found_name, parts @ ..] = &fields[..] else {
            panic!("a variable has flags, a shape and a name");
        };
        if *found_name == name.as_bytes() {
            return Variable {
                flags: numbers(flags, u32::from_le_bytes)[0],
                shape: numbers(shape, u32::from_le_bytes),
                parts: parts.iter().map(|part| part.to_vec()).collect(),
            };
        }
    }
    panic!("there is no variable {name}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(1),
        ..ProptestConfig::default()
    })]

    #[test]
    fn element_keeps_its_indices(a in 0..4usize, b in 1..4usize, c in 1..6usize, d in 0..100usize) {
        let values = ramp(a * b * c * d);
        let results = Results::new(json!({})).with("field", &[a, b, c, d], &values);
        let found = variable(&results, "field");
        prop_assert_eq!(found.flags, 0x806);
        prop_assert_eq!(found.shape, [a, b, c, d].map(|length| length as u32));

        let real = numbers(&found.parts[0], f64::from_le_bytes);
        let imaginary = numbers(&found.parts[1], f64::from_le_bytes);
        prop_assert_eq!(real.len(), values.len());
        for place in 0..values.len() {
            let i = place % a;
            let j = place / a % b;
            let k = place / (a * b) % c;
            let l = place / (a * b * c);
            let stored = Complex64::new(real[place], imaginary[place]);
            prop_assert_eq!(stored, values[((i * b + j) * c + k) * d + l]);
        }
    }
}

#[test]
fn vectors_are_rows_and_integers_stay_whole() {
    let trial = variable(&shard(&[1, i64::MAX]), "trial");
    assert_eq!((trial.flags, trial.shape), (14, vec![1, 2]));
    assert_eq!(numbers(&trial.parts[0], i64::from_le_bytes), [1, i64::MAX]);
    assert_eq!(variable(&field(), "format_version").shape, [1, 1]);
}

#[test]
fn settings_have_one_byte_for_each_character() {
    let Variable { shape, parts, .. } = variable(&field(), "settings");
    assert!(parts[0].is_ascii() && shape == [1, parts[0].len() as u32]);
    assert_eq!(
        serde_json::from_slice::<Value>(&parts[0]).unwrap(),
        awkward_settings()
    );
}

#[cfg(target_pointer_width = "64")]
#[test]
fn array_of_two_gibibytes_is_refused_with_another_format_named() {
    // Zeros that nothing reads take no memory.
    let results =
        Results::new(json!({})).with("intensity", &[1 << 14, 1 << 14], vec![0.0; 1 << 28]);
    let message = written(&results, Format::Mat).unwrap_err().to_string();
    assert!(
        ["intensity", "2 GiB", ".h5"]
            .iter()
            .all(|word| message.contains(word)),
        "{message}"
    );
}

#[test]
fn the_size_that_is_checked_beforehand_is_that_of_the_variable() {
    // Its flags take 16 bytes, its three dimensions 24, its name 16, and the tags of its parts 16.
    let most = (i32::MAX as usize - 72) / 16;
    let check = |shape: &[usize]| Format::Mat.check_size("field", shape, 16);
    assert!(check(&[1, 1, most]).is_ok());
    assert!(check(&[1, 1, most + 1]).is_err());
    assert!(check(&[usize::MAX; 3]).is_err());
    assert!(check(&[0, 1 << 31]).is_err());
}
