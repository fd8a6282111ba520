use std::f64::consts::PI;

use arago_formats::{
    Unit, format_bytes, format_length, parse_angle, parse_bytes, parse_length, parse_lengths,
};

#[test]
fn metric_lengths_have_the_bits_of_their_literals() {
    for text in [
        "500nm",
        "0.5um",
        "0.5µm",
        "0.5 μm",
        "5e2 nm",
        "5000Å",
        "5E-7",
        " +.0005mm ",
        "0.5 microns",
    ] {
        assert_eq!(parse_length(text), Ok(5e-7), "{text}");
    }
    for nanometres in 1..2000 {
        let literal: f64 = format!("{nanometres}.1e-9").parse().unwrap();
        assert_eq!(parse_length(&format!("{nanometres}.1nm")), Ok(literal));
    }
}

#[test]
fn other_lengths_match_their_definitions() {
    assert_eq!(parse_length("1in"), Ok(0.0254));
    assert_eq!(parse_length("1 AU"), Ok(149_597_870_700.0));
    assert!((parse_length("1pc").unwrap() / 3.085_677_581_491_367e16 - 1.0).abs() < 1e-15);
    let unit: Unit = "um".parse().unwrap();
    assert_eq!(unit.metres(), 1e-6);
    assert_eq!(unit.to_string().parse(), Ok(unit));
}

#[test]
fn malformed_lengths_are_refused() {
    for text in [
        "",
        "nm",
        "nan",
        "inf",
        "1e999",
        "1e308km",
        "1e-999",
        "1,5mm",
        "1Mm",
        "2deg",
        "1e",
        "1 2",
        "1e99999999999",
    ] {
        assert!(parse_length(text).is_err(), "{text}");
    }
}

#[test]
fn lists_and_ranges_keep_both_ends() {
    assert_eq!(parse_lengths("425nm, 550nm"), Ok(vec![425e-9, 550e-9]));
    assert_eq!(parse_lengths("0:2m:5"), Ok(vec![0.0, 0.5, 1.0, 1.5, 2.0]));
    let range = parse_lengths("400nm:600nm:50").unwrap();
    assert_eq!(range.len(), 50);
    assert_eq!(range[0], 4e-7);
    assert_eq!(range[49], 6e-7);
    for text in [
        "1:2",
        "1:2:1",
        "1:2:2.5",
        "1:2:1000000000",
        "400:600nm:5",
        "425,550nm",
        "0,5um",
        "1,,2",
    ] {
        assert!(parse_lengths(text).is_err(), "{text}");
    }
}

#[test]
fn half_a_turn_is_pi_in_every_unit() {
    for text in [
        "180deg",
        "10800 arcmin",
        "648000arcsec",
        "648e6mas",
        "648e9µas",
        "3141.592653589793mrad",
    ] {
        assert!((parse_angle(text).unwrap() - PI).abs() < 1e-15, "{text}");
    }
    assert!(parse_angle("1mm").is_err());
}

#[test]
fn sizes_are_decimal_unless_marked_binary() {
    assert_eq!(parse_bytes("2GB"), Ok(2_000_000_000));
    assert_eq!(parse_bytes("512MiB"), Ok(512 << 20));
    assert_eq!(parse_bytes("1.5G"), Ok(1_500_000_000));
    assert_eq!(parse_bytes("7"), Ok(7));
    for text in ["-1GB", "1e30", "2 GX"] {
        assert!(parse_bytes(text).is_err(), "{text}");
    }
}

#[test]
fn quantities_print_in_a_fitting_unit() {
    assert_eq!(format_length(26.0), "26 m");
    assert_eq!(format_length(5e-7), "500 nm");
    assert_eq!(format_length(37_242_256.68), "37242 km");
    assert_eq!(format_length(-0.999_999_9), "-1 m");
    assert_eq!(format_length(0.0), "0 m");
    assert_eq!(format_length(3e16), "3e16 m");

    assert_eq!(format_bytes(0), "0 B");
    assert_eq!(format_bytes(512), "512 B");
    assert_eq!(format_bytes(999_999), "1 MB");
    assert_eq!(format_bytes(1_500_000_000), "1.5 GB");
}
