use super::decimal::power_of_ten;
use super::*;

const FONT: Font = Font { size: 19.0 };
const WIDE: Room = Room::Horizontal(760.0, FONT);

fn ticks(axis: &Axis, lo: f64, hi: f64, room: Room) -> Ticks {
    let scale = Scale::between(lo, hi, axis.spacing);
    Ticks::new(axis, &scale, scale.magnitude(), room)
}

fn words(axis: Axis, lo: f64, hi: f64) -> String {
    let ticks = ticks(&axis, lo, hi, WIDE);
    let numbers: Vec<_> = ticks.major.into_iter().map(|tick| tick.text).collect();
    format!("{}: {}", ticks.label, numbers.join(" "))
}

/// Reads a tick label as a person would.
fn read(text: &str) -> f64 {
    let Some(start) = text.find(|c| "⁻⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c)) else {
        return text.replace('−', "-").parse().unwrap();
    };
    let lower = |raised| {
        let index = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|c| c == raised).unwrap();
        char::from(b"-0123456789"[index])
    };
    let exponent: String = text[start..].chars().map(lower).collect();
    let digits = text[..start]
        .strip_suffix("×10")
        .unwrap_or("1")
        .replace('−', "-");
    format!("{digits}e{exponent}").parse().unwrap()
}

#[test]
fn linear_ticks_are_round_and_use_a_true_minus() {
    assert_eq!(words(Axis::new("t"), -1.2, 1.2), "t: −1.0 −0.5 0 0.5 1.0");
    assert_eq!(words(Axis::new("t"), 0.0, 100.0), "t: 0 20 40 60 80 100");
    assert_eq!(
        words(Axis::new("t"), 0.0, 2.1e-9),
        "t: 0 0.5×10⁻⁹ 1.0×10⁻⁹ 1.5×10⁻⁹ 2.0×10⁻⁹"
    );
}

#[test]
fn lengths_and_angles_take_the_unit_that_suits_them() {
    assert_eq!(words(Axis::length("x"), -5e-3, 5e-3), "x (mm): −4 −2 0 2 4");
    assert_eq!(
        words(Axis::length("λ"), 4e-7, 9e-7),
        "λ (nm): 400 500 600 700 800 900"
    );
    assert_eq!(
        words(Axis::length("z"), 0.0, 5e4),
        "z (km): 0 10 20 30 40 50"
    );
    assert_eq!(
        words(Axis::angle("θ"), 0.0, 4.85e-7),
        "θ (mas): 0 20 40 60 80 100"
    );
    assert_eq!(
        words(Axis::angle("θ"), 0.0, PI),
        "θ (deg): 0 20 40 60 80 100 120 140 160 180"
    );
}

#[test]
fn short_range_far_from_zero_is_shown_as_a_difference() {
    assert_eq!(
        words(Axis::length("x"), 40.0 - 1e-6, 40.0 + 1e-6),
        "x − 40 m (µm): −1.0 −0.5 0 0.5 1.0"
    );
    assert_eq!(
        words(Axis::new("t"), -1e5 - 5.0, -1e5 + 5.0),
        "t + 100000: −4 −2 0 2 4"
    );
}

#[test]
fn log_ticks_are_powers_of_ten() {
    assert_eq!(
        words(Axis::new("I").log(), 1e-14, 1.3),
        "I: 10⁻¹⁴ 10⁻¹² 10⁻¹⁰ 10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻² 10⁰"
    );
    assert_eq!(
        words(Axis::new("n").log(), 9.0, 210.0),
        "n: 10 20 50 100 200"
    );
}

#[test]
fn every_range_has_ticks_that_sit_where_their_labels_say() {
    let rooms = [
        WIDE,
        Room::Horizontal(190.0, FONT),
        Room::Vertical(110.0, FONT),
    ];
    for axis in [Axis::new(""), Axis::new("").log()] {
        for size in (-300..300)
            .step_by(7)
            .map(|exponent| 1.37 * power_of_ten(exponent))
        {
            for (lo, hi) in [
                (-1.0, 1.0),
                (1.0, 1.001),
                (1.0, 1.0),
                (0.8, 6.5),
                (0.8, 7.2),
                (1e-4, 30.0),
            ] {
                let scale = Scale::between(lo * size, hi * size, axis.spacing);
                for room in rooms {
                    let major = Ticks::new(&axis, &scale, size, room).major;
                    assert!((2..=14).contains(&major.len()), "{scale:?} {major:?}");
                    for Tick { at, text } in major {
                        assert!(
                            (scale.fraction(read(&text)) - at).abs() < 1e-6,
                            "{scale:?} {text}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn extreme_ranges_have_distinct_ticks() {
    let ends = [
        -f64::MAX,
        -1.0,
        0.0,
        5e-324,
        1e-304,
        1.000_001e-304,
        1e-300,
        1.0,
        1.0 + 1e-14,
        1.0 + 1e-9,
        1e300,
        f64::MAX,
    ];
    for axis in [Axis::new(""), Axis::length(""), Axis::angle("").log()] {
        for (index, &lo) in ends.iter().enumerate() {
            for &hi in &ends[index..] {
                let major = ticks(&axis, lo, hi, WIDE).major;
                assert!(major.len() >= 2, "{lo:e} {hi:e}");
                assert!(
                    major.is_sorted_by(|a, b| read(&a.text) < read(&b.text)),
                    "{major:?}"
                );
            }
        }
    }
}
