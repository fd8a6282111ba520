//! `arago image`.

use std::f64::consts::PI;

use crate::harness::Folder;

const MAS: f64 = PI / 180.0 / 3.6e6;
const VIEW: &str = "--wavelength 500nm --distance 80000km --telescope 2.4m";

/// `2 J₁(x)/x`, as the transform of a disc's chords. The midpoint rule is exact to rounding for small `x`.
fn airy_amplitude(x: f64) -> f64 {
    let angles = (0..100).map(|node| (f64::from(node) + 0.5) * PI / 100.0);
    angles
        .map(|angle| angle.sin().powi(2) * (x * angle.cos()).cos())
        .sum::<f64>()
        / 50.0
}

#[test]
fn an_unobstructed_star_gives_the_airy_pattern_with_peak_one() {
    let folder = Folder::new();
    for ratio in [0.0, 0.25] {
        // A speck of this size changes the field by 1e-13.
        let words = format!(
            "disc:radius=1um --occulter {VIEW} --obscuration {}",
            2.4 * ratio
        );
        let contrast = folder.result(
            &format!("image {words} --pixels 16 --pixel-scale 15mas"),
            "contrast",
        );
        assert_eq!(contrast.shape, [1, 16, 16]);
        for (pixel, value) in contrast.numbers.iter().enumerate() {
            let angle = 15.0 * MAS * ((pixel % 16) as f64 - 8.0).hypot((pixel / 16) as f64 - 8.0);
            let x = PI * 2.4 * angle / 500e-9;
            let amplitude = (airy_amplitude(x) - ratio * ratio * airy_amplitude(ratio * x))
                / (1.0 - ratio * ratio);
            assert!(
                (value.sqrt() - amplitude.abs()).abs() < 1e-8,
                "pixel {pixel}"
            );
        }
    }
}

#[test]
fn the_shade_hides_the_star_and_shows_a_planet_at_its_own_pixel() {
    let (folder, words) = (
        Folder::new(),
        format!("image hypergaussian {VIEW} --pixels 21 --pixel-scale 40mas"),
    );
    assert!(folder.report(&words)["max_contrast"].as_f64().unwrap() < 1e-9);
    let planet = folder
        .result(
            &format!("{words} --tilt 320mas,-120mas -o planet.png"),
            "contrast",
        )
        .numbers;
    let (pixel, peak) = planet
        .iter()
        .enumerate()
        .max_by(|a, b| a.1.total_cmp(b.1))
        .unwrap();
    assert_eq!([pixel % 21, pixel / 21], [18, 7]);
    assert!((peak - 1.0).abs() < 0.01);
    assert!((folder.array("out.npz", "x").numbers[18] / MAS - 320.0).abs() < 1e-9);
    assert!(folder.bytes("planet.png").starts_with(b"\x89PNG"));
}

#[test]
fn spinning_smears_a_leak_into_a_ring() {
    let folder = Folder::new();
    let words = format!(
        "image rectangle:width=20,height=1 {VIEW} --pixels 11 --pixel-scale 8mas --tol 1e-6"
    );
    // These pixels are all five from the middle.
    let ring = |flag: &str| {
        let contrast = folder
            .result(&format!("{words} {flag}"), "contrast")
            .numbers;
        [[10, 5], [5, 10], [8, 9]].map(|[x, y]| contrast[11 * y + x].sqrt())
    };
    let (still, spun) = (ring(""), ring("--spinning"));
    assert!((still[0] - still[1]).abs() > 1e-3);
    assert!(spun.iter().all(|value| (value - spun[0]).abs() < 2e-6));
    assert!((spun[0] - still[0]) * (spun[0] - still[1]) < 0.0);
}

#[test]
fn an_impossible_instrument_is_refused() {
    let folder = Folder::new();
    folder.assert_refused(
        "image disc --lambda-z 1 --telescope 1m",
        &["--wavelength and --distance"],
    );
    folder.assert_refused(
        &format!("image disc {VIEW} --obscuration 3m"),
        &["smaller than the telescope"],
    );
    folder.assert_refused(
        &format!("image disc {VIEW} --pixel-scale 10"),
        &["pixel scale"],
    );
}
