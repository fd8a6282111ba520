//! Small cases that diffraction codes tend to get wrong.

use std::f64::consts::PI;

use arago_fresnel::Complex64;

use crate::harness::{Folder, largest_difference, warns};

#[test]
fn nothing_depends_on_the_absolute_scale() {
    let u = Folder::new().field("disc:radius=800nm --wavelength 10nm --distance 12um --grid 64");
    // On the axis |u|² = 2 − 2 cos(πF), and the Fresnel number F is 16/3.
    assert!((u[32 * 64 + 32].norm_sqr() - 3.0).abs() < 4e-8);
}

#[test]
fn the_sign_convention_gives_one_minus_i() {
    let u = Folder::new().field("disc --lambda-z 2");
    // The default grid has 1000 targets a side.
    let on_axis = u[500 * 1000 + 500];
    assert!((on_axis - Complex64::new(1.0, -1.0)).norm() < 1e-8);
}

#[test]
fn the_spot_of_arago_is_as_bright_as_no_disc_and_babinet_holds() {
    let occulter = Folder::new().field("disc --occulter --lambda-z 0.03 --grid 200");
    let aperture = Folder::new().field("disc --aperture --lambda-z 0.03 --grid 200");
    assert!((occulter[100 * 200 + 100].norm_sqr() - 1.0).abs() < 2e-8);
    for (blocked, passed) in occulter.iter().zip(aperture) {
        assert!((blocked + passed - 1.0).norm() < 1e-15);
    }
}

#[test]
fn even_and_odd_grids_share_their_axis_and_their_pixels() {
    let folder = Folder::new();
    let shared_pixels = |side: usize| {
        let field = folder.field(&format!("kite --lambda-z 0.3 --grid {side} --pitch 0.05"));
        assert_eq!(folder.array("out.npz", "x").numbers[32], 0.0);
        assert_eq!(folder.array("out.npz", "y").numbers[32], 0.0);
        let mut pixels = Vec::new();
        for row in field.chunks(side).take(64) {
            pixels.extend_from_slice(&row[..64]);
        }
        pixels
    };
    assert!(largest_difference(&shared_pixels(64), &shared_pixels(65)) < 2e-8);
}

#[test]
fn the_default_grid_shows_the_first_dark_fringe_of_a_far_field() {
    let folder = Folder::new();
    let u = folder.field("rectangle:width=0.1mm,height=0.1mm --wavelength 500nm --distance 10m");
    let x = folder.array("out.npz", "x").numbers;
    let pitch = x[1] - x[0];
    let middle_row = &u[500_000..501_000];

    // The first minimum is at λz/width, which is 5 cm.
    let brightens_after = |&k: &usize| middle_row[k].norm() < middle_row[k + 1].norm();
    let dark = (501..999).find(brightens_after).unwrap();
    assert!((x[dark] - 0.05).abs() < pitch);
    assert!(x[999] > 0.075);
}

#[test]
fn targets_far_from_the_shape_keep_the_tolerance() {
    let words = "field disc --lambda-z 1 --center 40,0 --half-width 0.5 --verify";
    let report = Folder::new().report(words);
    assert!(report["verify"]["largest_difference"].as_f64().unwrap() < 1e-8);

    // Far out, the rings of a disc have the envelope 1/(π²r³).
    let envelope = 1.0 / (PI * PI * 40f64.powi(3));
    let brightest = report["max_intensity"].as_f64().unwrap();
    assert!((brightest / envelope - 1.0).abs() < 0.1);
}

#[test]
fn targets_on_an_edge_and_a_corner_keep_the_tolerance() {
    let folder = Folder::new();
    let at_center = |size: &str| {
        let words = format!("rectangle:{size} --lambda-z 0.07 --grid 1 --tol 1e-12");
        folder.field(&words)[0]
    };
    // A corner sees a quarter, and the middle of an edge a half, of what the centre of a larger
    // rectangle sees.
    let at_corner = at_center("width=2,height=2") / 4.0;
    let at_edge = at_center("width=2,height=1") / 2.0;

    folder.write("at.csv", "0.5,0.5\n-0.5,0\n");
    let words = "rectangle --lambda-z 0.07 --points at.csv --tol 1e-11";
    for method in ["grid", "nufft", "direct", "nsli"] {
        let u = folder.field(&format!("{words} --method {method}"));
        assert!(
            largest_difference(&u, &[at_corner, at_edge]) < 1e-11,
            "{method}"
        );
    }
}

#[test]
fn a_distance_or_wavelength_that_is_not_positive_names_its_flag() {
    for bad in ["0", "-1", "-500nm"] {
        Folder::new().assert_refused(
            &format!("field disc --wavelength {bad} --distance 1"),
            &["--wavelength", "greater than zero"],
        );
        Folder::new().assert_refused(
            &format!("field disc --wavelength 1um --distance {bad}"),
            &["--distance", "greater than zero"],
        );
    }
}

#[test]
fn a_bare_wavelength_is_read_as_metres_with_a_warning() {
    let report = Folder::new().report("field disc --wavelength 500 --distance 1");
    assert!(warns(&report, "read as 500 metres"));
}

#[test]
fn the_near_field_warns_that_fresnel_fails() {
    let folder = Folder::new();
    let disc = "field disc:radius=1mm --wavelength 500nm";
    let near = folder.report(&format!(
        "{disc} --distance 2mm --grid 16 --half-width 0.1mm"
    ));
    assert!(warns(&near, "--model angular-spectrum"));
    let far = folder.report(&format!("{disc} --distance 20cm --grid 200"));
    assert_eq!(far["warnings"], serde_json::json!([]));
}

#[test]
fn a_coarse_grid_and_a_tolerance_below_rounding_are_warned_of() {
    let report = Folder::new().report("field disc --lambda-z 0.05 --grid 20");
    assert!(warns(&report, "too coarse"));

    let report = Folder::new().report("field disc --lambda-z 0.05 --grid 20 --tol 1e-16");
    assert!(warns(&report, "out of reach"));
    let reached = report["tolerance"].as_f64().unwrap();
    assert!((1e-15..1e-11).contains(&reached), "{reached:e}");
}

#[test]
fn an_impossible_fresnel_number_is_refused_with_the_way_out() {
    Folder::new().assert_refused(
        "field disc --lambda-z 1e-9",
        &["Fresnel number 1.00e9", "of memory", "longer distance"],
    );
}

#[test]
fn a_point_source_magnifies_and_a_tilt_moves_the_shadow() {
    let light = "--wavelength 500nm --distance 1m --source-distance 2m --tilt 1mrad,-2mrad";
    let u = Folder::new().field(&format!(
        "disc:radius=1mm {light} --center 1mm,-2mm --grid 1"
    ));
    // The target is on the tilted axis. A magnification of 1.5 takes the Fresnel number from 2 to
    // 3, and divides the amplitude.
    let amplitude = (1.0 - Complex64::cis(PI * 3.0)).norm() / 1.5;
    assert!((u[0].norm() - amplitude).abs() < 1e-8);
}

#[test]
fn near_a_focus_the_tolerance_that_is_reported_counts_the_rounding_of_the_lengths() {
    // On the axis u = (1 − exp(iπMR²/λz))/M, here in exact arithmetic with M = −1/57600.
    let through = Complex64::new(-110_320.842_836_043_6, -23_200.705_391_370_9);
    let folder = Folder::new();
    let lens = "disc:radius=1.2 --wavelength 500nm --focal-length 57.6 --distance 57.601 --grid 1";
    for (role, exact) in [("--aperture", through), ("--occulter", -57600.0 - through)] {
        let report = folder.report(&format!("field {lens} {role} -o out.npz"));
        let error = (folder.array("out.npz", "field").complex()[0] - exact).norm();
        let promised = report["tolerance"].as_f64().unwrap();
        assert!(warns(&report, "out of reach"));
        assert!(
            error < promised && promised < 100.0 * error,
            "{role}: {error:e}, {promised:e}"
        );
    }
}

#[test]
fn rounding_does_not_add_up_over_ten_thousand_zones() {
    let folder = Folder::new();
    let plate = "zone-plate:radius=10mm,zones=10000 --wavelength 500nm --distance 1m";
    let words = format!("field {plate} --focal-length 1m --grid 100 --tol 1e-10 -o out.npz");
    let promised = folder.report(&words)["tolerance"].as_f64().unwrap();
    // The first target of the middle row, by a sum of Airy patterns.
    let exact = Complex64::new(-0.334_002_430_078_5, 21.273_237_106_57);
    let error = (folder.array("out.npz", "field").complex()[50 * 100] - exact).norm();
    assert!(error < 1e-10 && promised < 1e-9, "{error:e}, {promised:e}");
}
