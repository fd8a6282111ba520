//! `arago image`.

use std::f64::consts::PI;

use crate::harness::Folder;

const MAS: f64 = PI / 180.0 / 3.6e6;
const VIEW: &str = "--wavelength 500nm --distance 80000km --telescope 2.4m";

/// `2 J₁(x)/x`, as the transform of a disc's chords.
///
/// The midpoint rule is exact to rounding for small `x`.
fn airy_amplitude(x: f64) -> f64 {
    let mut sum = 0.0;
    for node in 0..100 {
        let angle = (f64::from(node) + 0.5) * PI / 100.0;
        sum += angle.sin().powi(2) * (x * angle.cos()).cos();
    }
    sum / 50.0
}

/// The same for a pupil whose obscuration is `ratio` of its diameter.
fn obscured_amplitude(x: f64, ratio: f64) -> f64 {
    let hidden = ratio * ratio;
    (airy_amplitude(x) - hidden * airy_amplitude(ratio * x)) / (1.0 - hidden)
}

#[test]
fn an_unobstructed_star_gives_the_airy_pattern_with_peak_one() {
    let folder = Folder::new();
    // A speck of this size changes the field by 1e-13.
    let speck = "disc:radius=1um --occulter";
    let camera = "--pixels 16 --pixel-scale 15mas";
    for ratio in [0.0, 0.25] {
        let obscuration = 2.4 * ratio;
        let words = format!("image {speck} {VIEW} --obscuration {obscuration} {camera}");
        let contrast = folder.result(&words, "contrast");
        assert_eq!(contrast.shape, [1, 16, 16]);
        for (pixel, value) in contrast.numbers.iter().enumerate() {
            let across = (pixel % 16) as f64 - 8.0;
            let up = (pixel / 16) as f64 - 8.0;
            let angle = 15.0 * MAS * across.hypot(up);
            let amplitude = obscured_amplitude(PI * 2.4 * angle / 500e-9, ratio);
            assert!(
                (value.sqrt() - amplitude.abs()).abs() < 1e-8,
                "pixel {pixel}"
            );
        }
    }
}

#[test]
fn the_shade_hides_the_star_and_shows_a_planet_at_its_own_pixel() {
    let folder = Folder::new();
    let star = format!("image hypergaussian {VIEW} --pixels 21 --pixel-scale 40mas");
    assert!(folder.report(&star)["max_contrast"].as_f64().unwrap() < 1e-9);

    // The planet is eight pixels to the right of the middle one, and three below it.
    let planet = format!("{star} --tilt 320mas,-120mas -o planet.png");
    let contrast = folder.result(&planet, "contrast").numbers;
    let pixels = contrast.iter().enumerate();
    let (pixel, peak) = pixels.max_by(|a, b| a.1.total_cmp(b.1)).unwrap();
    assert_eq!([pixel % 21, pixel / 21], [18, 7]);
    assert!((peak - 1.0).abs() < 0.01);

    let x = folder.array("out.npz", "x").numbers;
    assert!((x[18] / MAS - 320.0).abs() < 1e-9);
    folder.assert_png("planet.png");
}

#[test]
fn spinning_smears_a_leak_into_a_ring() {
    let folder = Folder::new();
    let camera = "--pixels 11 --pixel-scale 8mas";
    let words = format!("image rectangle:width=20,height=1 {VIEW} {camera} --tol 1e-6");
    let ring = |flag: &str| {
        let contrast = folder.result(&format!("{words} {flag}"), "contrast");
        // These pixels are all five from the middle.
        [[10, 5], [5, 10], [8, 9]].map(|[x, y]| contrast.numbers[11 * y + x].sqrt())
    };
    let still = ring("");
    let spun = ring("--spinning");
    assert!((still[0] - still[1]).abs() > 1e-3);
    for value in spun {
        assert!((value - spun[0]).abs() < 2e-6);
    }
    // The ring's brightness lies between those along the slit and across it.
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
