//! Damaged files give an error or finite numbers, and never a panic.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::*;

fn assert_harmless(bytes: &[u8]) {
    for options in [ReadOptions::default(), ReadOptions::default().petals(4)] {
        match shape("damaged", bytes, &options).map(|shape| shape.geometry) {
            Ok(Geometry::Outline(loops)) => {
                let mut coordinates = loops.iter().flatten().flatten();
                assert!(coordinates.all(|value| value.is_finite()));
            }
            Ok(Geometry::Profile { radii, .. }) => assert!(radii.is_sorted_by(|a, b| a < b)),
            Err(error) => assert!(error.is_bad_input()),
        }
    }
}

#[test]
fn array_or_design_cut_inside_its_data_is_refused() {
    let design_size = std::fs::metadata(fixture("design.mat")).unwrap().len();
    for (name, shortest) in [("plain.npy", 6), ("design.mat", design_size - 20)] {
        let bytes = std::fs::read(fixture(name)).unwrap();
        for length in shortest as usize..bytes.len() {
            assert_refused(
                shape(name, &bytes[..length], &ReadOptions::default()),
                "cut off",
            );
        }
    }
}

const TOKENS: &[&str] = &[
    "0", "1", "0.5", "-2", "1,500", "1e308", "nan", "x", "y", "r", "(mm)", "µ", "−", ",", ",", ";",
    " ", "\t", "\n", "\n", "\r", "\"", "#", "%", "\u{A0}", "1,2\n", "0 1 2\n",
];

const SEPARATORS_AND_MARKS: &[(&str, &str)] = &[
    (",", "."),
    (" ", "."),
    (";", ","),
    ("\t", ","),
    (" ", ","),
    (" | ", "."),
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn mutated_binary_files_are_harmless(
        name in select(&["plain.npy", "matrix.mat", "design.mat"][..]),
        changes in prop::collection::vec(any::<(Index, u8)>(), 0..4),
        cut in any::<Option<Index>>(),
    ) {
        let mut bytes = std::fs::read(fixture(name)).unwrap();
        for (at, byte) in changes {
            *at.get_mut(&mut bytes) = byte;
        }
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        assert_harmless(&bytes);
    }

    #[test]
    fn jumbled_text_is_harmless(tokens in prop::collection::vec(select(TOKENS), 0..24)) {
        assert_harmless(tokens.concat().as_bytes());
    }

    #[test]
    fn printed_points_come_back_to_the_bit(
        points in prop::collection::vec([-1e6..1e6f64, -1e-6..1e-6f64], 1..8),
        (separator, mark) in select(SEPARATORS_AND_MARKS),
    ) {
        let mut text = String::new();
        for [x, y] in &points {
            text += &format!("{x}{separator}{y:e}\n").replace('.', mark);
        }
        let read = |path: &Path| arago_formats::read_points(path, &ReadOptions::default());
        let file = with_file("points.txt", text, read);
        prop_assert_eq!(file.unwrap().points, points);
    }
}
