use std::collections::HashMap;

use crate::*;

/// A header and its data.
#[derive(Default)]
struct Unit {
    cards: HashMap<String, String>,
    data: Vec<u8>,
}

impl Unit {
    fn number(&self, keyword: &str) -> f64 {
        self.cards[keyword].parse().unwrap()
    }

    fn lengths(&self) -> Vec<usize> {
        (1..=self.number("NAXIS") as usize)
            .map(|axis| self.number(&format!("NAXIS{axis}")) as usize)
            .collect()
    }

    fn doubles(&self) -> Vec<f64> {
        numbers(&self.data, f64::from_be_bytes)
    }

    /// The type and unit of an axis, and the world coordinate of each pixel along it.
    fn world(&self, axis: usize) -> ([&str; 2], Vec<f64>) {
        let [pixel, value, step] =
            ["CRPIX", "CRVAL", "CDELT"].map(|stem| self.number(&format!("{stem}{axis}")));
        let places = (1..=self.lengths()[axis - 1]).map(|p| value + (p as f64 - pixel) * step);
        let labels = ["CTYPE", "CUNIT"].map(|stem| self.cards[&format!("{stem}{axis}")].as_str());
        (labels, places.collect())
    }
}

/// The units by name, where the primary one has the empty name.
fn units(results: &Results) -> HashMap<String, Unit> {
    let bytes = written(results, Format::Fits).unwrap();
    let mut units = HashMap::new();
    let mut offset = 0;
    while offset < bytes.len() {
        let mut unit = Unit::default();
        for card in bytes[offset..].chunks(80) {
            let card = str::from_utf8(card).unwrap();
            offset += 80;
            if card.trim_end() == "END" {
                break;
            }
            assert_eq!(&card[8..10], "= ");
            unit.cards.insert(
                card[..8].trim().into(),
                card[10..].trim_matches([' ', '\'']).into(),
            );
        }
        offset = offset.next_multiple_of(2880);
        let count = unit.lengths().into_iter().reduce(|a, b| a * b).unwrap_or(0);
        let pixel_bytes = unit.number("BITPIX").abs() as usize / 8;
        unit.data = bytes[offset..][..count * pixel_bytes].to_vec();
        offset += unit.data.len().next_multiple_of(2880);
        units.insert(unit.cards.get("EXTNAME").cloned().unwrap_or_default(), unit);
    }
    assert_eq!(offset, bytes.len());
    units
}

#[test]
fn complex_field_is_split_and_every_coordinate_is_kept_in_full() {
    let units = units(&field());
    assert_eq!(units["REAL"].lengths(), [4, 2, 3]);
    let pairs = units["REAL"]
        .doubles()
        .into_iter()
        .zip(units["IMAG"].doubles());
    assert_eq!(
        Vec::from_iter(pairs.map(|(re, im)| Complex64::new(re, im))),
        ramp(24)
    );
    assert_eq!(units["X"].doubles(), [0.1, 0.2, 0.1 + 0.2, 0.4]);
    assert_eq!(units["LAMBDA_Z"].doubles(), [4.0, 5.0, 7.0]);
    assert_eq!(units["LAMBDA_Z"].cards["BUNIT"], "m2");
    assert_eq!(units[""].number("FMTVERS"), 1.0);
}

#[test]
fn uniform_axes_have_world_coordinates_and_others_an_index() {
    for part in ["REAL", "IMAG"] {
        let unit = &units(&field())[part];
        let (labels, x) = unit.world(1);
        assert_eq!(labels, ["X", "m"]);
        assert!(
            x.iter()
                .zip([0.1, 0.2, 0.3, 0.4])
                .all(|(found, exact)| (found - exact).abs() < 1e-16),
            "{x:?}"
        );
        assert_eq!(unit.world(2), (["Y", "m"], vec![-1e-3, 0.0]));
        assert_eq!(unit.world(3), (["INDEX", ""], vec![0.0, 1.0, 2.0]));
    }
    assert_eq!(
        units(&shard(&[1, 4, 7]))["INTENSITY"].world(2),
        (["TRIAL", ""], vec![1.0, 4.0, 7.0])
    );
}

#[test]
fn only_a_finite_line_with_a_slope_is_uniform() {
    for x in [
        [0.0, 1.0, 2.0 + 1e-12],
        [1.0; 3],
        [0.0, f64::NAN, 2.0],
        [0.0, 1.0, f64::INFINITY],
    ] {
        let results = Results::new(json!({}))
            .with("field", &[3], ramp(3))
            .axis("x", 0, x.to_vec());
        assert_eq!(units(&results)["REAL"].cards["CTYPE1"], "INDEX", "{x:?}");
    }
}

#[test]
fn image_has_angles_for_coordinates() {
    let results = Results::new(json!({})).with("contrast", &[1, 2], vec![1.0, 0.5]);
    let units = units(
        &results
            .axis("wavelength", 0, vec![5e-7])
            .axis("x", 1, vec![-1e-7, 0.0]),
    );
    assert_eq!(units["CONTRAST"].world(1), (["X", "rad"], vec![-1e-7, 0.0]));
    assert_eq!(units["CONTRAST"].world(2), (["WAVE", "m"], vec![5e-7]));
}

#[test]
fn empty_array_keeps_its_shape() {
    assert_eq!(units(&shard(&[]))["INTENSITY"].lengths(), [2, 0]);
}

#[test]
fn settings_are_printable_ascii_and_parse_to_the_same_value() {
    let text = &units(&field())["SETTINGS"].data;
    assert!(text.iter().all(|byte| (b' '..=b'~').contains(byte)));
    assert_eq!(
        serde_json::from_slice::<Value>(text).unwrap(),
        awkward_settings()
    );
}

#[test]
fn only_settings_too_long_for_cfitsio_are_declared_as_several_strings() {
    for (length, form) in [
        (28_799, "28799A"),
        (28_800, "28800A2880"),
        (100_000, "100800A2880"),
    ] {
        // The quotes count too.
        let settings = json!("a".repeat(length - 2));
        let results = Results::new(settings.clone()).with("intensity", &[1], vec![1.0]);
        let table = &units(&results)["SETTINGS"];
        assert_eq!(table.cards["TFORM1"], form);
        assert!(form.starts_with(&format!("{}A", table.data.len())));
        let read: Value = serde_json::from_slice(&table.data).unwrap();
        assert_eq!(read, settings);
    }
}
