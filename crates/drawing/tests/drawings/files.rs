use std::f64::consts::PI;

use arago_quadrature::Cancellation;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::*;

/// One of each entity, apart from each other.
fn sampler() -> String {
    let block = "0=BLOCK 2=B 10=1 20=0 0=CIRCLE 10=0 20=0 40=1 0=ENDBLK";
    file(
        &format!("{METRES} 0=SECTION 2=BLOCKS {block} 0=ENDSEC"),
        "0=INSERT 2=B 10=0 20=10 41=2 42=1 50=0 70=2 44=5 1001=APP 1040=2.5 1071=7
         0=ARC 10=0 20=0 40=1 50=0 51=180 0=LINE 10=-1 20=0 11=1 21=0
         0=ELLIPSE 10=5 20=0 11=2 21=0 40=0.5 230=-1
         0=LWPOLYLINE 90=2 70=1 10=10 20=0 42=1 10=12 20=0
         0=POLYLINE 70=1 0=VERTEX 10=15 20=0 42=1 0=VERTEX 10=17 20=0 0=SEQEND
         0=SPLINE 70=1 74=4 11=21 21=0 11=20 21=1 11=19 21=0 11=20 21=-1
         0=SPLINE 71=2 73=3 40=0 40=0 40=0 40=1 40=1 40=1 41=1 41=1 41=1
             10=25 20=0 10=26 20=3 10=27 20=0
         0=LINE 10=25 20=0 11=27 21=0",
    )
}
const SAMPLER_AREA: f64 = 7.5 * PI + 5.05;

fn binary(words: &str, code_bytes: usize) -> Vec<u8> {
    let mut bytes = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
    for (code, value) in groups(words) {
        let code: u16 = code.parse().unwrap();
        let is_escaped = code_bytes == 1 && code >= 255;
        bytes.extend(is_escaped.then_some(255));
        bytes.extend(&code.to_le_bytes()[..if is_escaped { 2 } else { code_bytes }]);
        match code {
            10..60 | 230 | 1040 => bytes.extend(value.parse::<f64>().unwrap().to_le_bytes()),
            60..80 => bytes.extend(value.parse::<i16>().unwrap().to_le_bytes()),
            90 | 1071 => bytes.extend(value.parse::<i32>().unwrap().to_le_bytes()),
            _ => bytes.extend(value.bytes().chain([0])),
        }
    }
    bytes
}

fn forms() -> [Vec<u8>; 3] {
    [
        ascii(&sampler()).into_bytes(),
        binary(&sampler(), 1),
        binary(&sampler(), 2),
    ]
}

#[test]
fn every_encoding_gives_the_same_shape() {
    let text = format!("\u{feff}999\nA comment\n{}", ascii(&sampler()));
    let endings = ["\r\n", "\r", "\r\r\n"].map(|ending| text.replace('\n', ending).into_bytes());
    let wide = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in forms().into_iter().chain(endings).chain([wide]) {
        assert_area(
            &read_bytes(bytes, &DrawingOptions::default()).unwrap(),
            SAMPLER_AREA,
        );
    }
}

#[test]
fn long_utf16_file_is_read_whole() {
    let comments = "999\n穴 𝄞\n".repeat(100_000);
    let text = format!("\u{feff}{comments}{}", ascii(&sampler()));
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let drawing = read_bytes(bytes, &DrawingOptions::default()).unwrap();
    assert_area(&drawing, SAMPLER_AREA);
}

#[test]
fn reading_is_cancelled_only_once_the_flag_is_raised() {
    for bytes in forms() {
        let flag = Cancellation::new();
        let options = DrawingOptions::default().cancellation(flag.clone());
        assert_area(&read_bytes(&bytes, &options).unwrap(), SAMPLER_AREA);
        flag.cancel();
        let fault = read_bytes(&bytes, &options).unwrap_err().fault;
        assert!(matches!(fault, Fault::Cancelled), "{fault}");
    }
}

#[test]
fn layer_names_follow_the_code_page() {
    for (page, bytes, name) in [
        ("ANSI_1252", b"\xd6l".as_slice(), "öl"),
        ("ANSI_1251", b"\xd0\xe5\xe7", "Рез"),
        ("ANSI_932", b"\x8c\x8a", "穴"),
        ("ANSI_1252", b"\\U+03A9x", "Ωx"),
    ] {
        let header = format!("0=SECTION 2=HEADER 9=$DWGCODEPAGE 3={page} 0=ENDSEC");
        let text = ascii(&file(&header, &(circle([0.0; 2], 1.0) + "8=@")));
        let (before, after) = text.split_once('@').unwrap();
        let options = DrawingOptions::default().layer(name);
        let contents = [before.as_bytes(), bytes, after.as_bytes()].concat();
        assert_area(&read_bytes(contents, &options).unwrap(), PI);
    }
}

#[test]
fn unit_comes_from_the_drawing_then_the_option() {
    let read = |code: u8, options: DrawingOptions| {
        let header = format!("0=SECTION 2=HEADER 9=$INSUNITS 70={code} 0=ENDSEC");
        read_bytes(ascii(&file(&header, &circle([0.0; 2], 1.0))), &options)
    };
    let inches = read(1, DrawingOptions::default().unit(1e-6)).unwrap();
    assert_area(&inches, PI * 0.0254 * 0.0254);
    assert_warns(&inches, "--unit is ignored");
    assert_area(
        &read(0, DrawingOptions::default().unit(1e-6)).unwrap(),
        PI * 1e-12,
    );
    assert_warns(
        &read(0, DrawingOptions::default()).unwrap(),
        "names no unit",
    );
    let error = read(0, DrawingOptions::default().unit(f64::NAN)).unwrap_err();
    assert!(matches!(error.fault, Fault::Unit(_)));
}

#[test]
fn damage_is_named_by_line() {
    let message = read("0=CIRCLE 10=0 20=0 40=1,5").unwrap_err().to_string();
    assert!(message.starts_with("line 22: group 40 holds \"1,5\""));
    assert!(matches!(
        read("0=LWPOLYLINE 90=2000000000 10=0 20=0"),
        Err(Fault::Damaged { .. })
    ));
    let error = read_bytes("AC1032\0", &DrawingOptions::default()).unwrap_err();
    assert!(matches!(error.fault, Fault::NotDxf));
}

#[test]
fn cut_off_file_is_refused_or_whole() {
    for bytes in forms() {
        for length in 0..bytes.len() {
            if let Ok(drawing) = read_bytes(&bytes[..length], &DrawingOptions::default()) {
                assert_area(&drawing, SAMPLER_AREA);
            }
        }
    }
}

fn is_refused_or_finite(bytes: impl AsRef<[u8]>) -> bool {
    match read_bytes(bytes, &DrawingOptions::default()) {
        Ok(drawing) => drawing.shape.area().is_finite(),
        Err(error) => error.to_string().contains("mask.dxf"),
    }
}

const EXTREMES: &[&str] = &[
    "0", "-1", "2", "0.5", "1e-9", "1e9", "1e14", "1e-150", "1e150", "1e-320", "1e308", "-1e308",
    "nan", "B", "",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn changed_bytes_never_panic(
        form in 0..3_usize,
        edits in prop::collection::vec(any::<(Index, u8)>(), 1..4),
    ) {
        let mut bytes = forms()[form].clone();
        for (place, byte) in edits {
            *place.get_mut(&mut bytes) = byte;
        }
        prop_assert!(is_refused_or_finite(bytes));
    }

    #[test]
    fn extreme_values_never_panic(
        edits in prop::collection::vec((any::<Index>(), select(EXTREMES)), 1..4),
    ) {
        let words = sampler();
        let mut groups = Vec::from_iter(groups(&words));
        for (place, extreme) in edits {
            let (_, value) = place.get_mut(&mut groups);
            *value = extreme;
        }
        let write = |(code, value)| format!("{code}\n{value}\n");
        let text: String = groups.into_iter().map(write).collect();
        prop_assert!(is_refused_or_finite(text));
    }
}
