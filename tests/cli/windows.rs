//! Small questions about shapes of a high Fresnel number.

use std::f64::consts::PI;

use arago_fresnel::Complex64;

use crate::harness::{Folder, warns};

const SOLAR: &str = "disc:radius=0.71 --occulter --wavelength 550nm --distance 144.3";

#[test]
fn a_solar_occulters_pupil_and_edge_take_the_window_method() {
    let folder = Folder::new();
    for window in ["--half-width 25mm", "--half-width 5mm --center 0.71,0"] {
        let report = folder.report(&format!("field {SOLAR} --grid 64 {window} --verify"));
        assert_eq!(report["method"], "window");
        assert!(report["nodes"].as_f64().unwrap() < 1e5);
        assert!(report["verify"]["largest_difference"].as_f64().unwrap() < 1e-8);
    }
    let spot = folder.field(&format!(
        "{SOLAR} --grid 64 --half-width 25mm --method window"
    ));
    let expected = Complex64::cis(PI * 0.71 * 0.71 / (550e-9 * 144.3));
    assert!((spot[32 * 64 + 32] - expected).norm() < 1e-8);
}

#[test]
fn five_thousand_zones_focus_within_200_mb() {
    let plate = "zone-plate:zones=5000,radius=50mm --wavelength 500nm --distance 1m";
    let u = Folder::new().field(&format!(
        "{plate} --grid 64 --half-width 30um --max-memory 200MB"
    ));
    // Each open zone adds 2.
    assert!((u[32 * 64 + 32] - 5000.0).norm() < 1e-8);
}

#[test]
fn a_beam_through_a_wide_stop_is_the_free_beam() {
    let words = "disc:radius=12.7mm --beam-waist 0.5mm --wavelength 633nm --distance 1mm --grid 1";
    let spreading = 633e-9 * 1e-3 / (PI * 0.5e-3 * 0.5e-3);
    let expected = Complex64::new(1.0, spreading).inv();
    assert!((Folder::new().field(words)[0] - expected).norm() < 1e-8);
}

#[test]
fn a_blade_passes_half_the_amplitude_of_a_beam_on_its_edge() {
    let folder = Folder::new();
    folder.write("blade.csv", "x,y\n0,-0.01\n0.02,-0.01\n0.02,0.01\n0,0.01\n");
    let beam = "--beam-waist 0.5mm --wavelength 633nm --distance 20cm";
    let words = format!("blade.csv --occulter {beam} --center 0,0 --half-width 2mm --grid 20");
    let spreading = 633e-9 * 0.2 / (PI * 0.5e-3 * 0.5e-3);
    let expected = 0.5 / Complex64::new(1.0, spreading);
    assert!((folder.field(&words)[10 * 20 + 10] - expected).norm() < 1e-8);
    // The far corners of the blade are not paraxial, but no light falls there.
    assert!(!warns(
        &folder.report(&format!("field {words}")),
        "Fresnel approximation"
    ));
}

#[test]
fn the_window_method_names_what_it_cannot_serve() {
    let words = "field disc --lambda-z 1 --beam-waist 1 --method window";
    Folder::new().assert_refused(words, &["window", "amplitude varies"]);
}

#[test]
fn a_serrated_disc_is_an_occulter_with_the_area_of_its_triangles() {
    let folder = Folder::new();
    let area = folder.report("shape serrated:teeth=12,radius=2,depth=0.5")["area"].as_f64();
    assert!((area.unwrap() - 12.0 * 2.0 * 1.5 * (PI / 12.0).sin()).abs() < 1e-13);
    assert_eq!(
        folder.report("field serrated --lambda-z 1 --grid 2")["role"],
        "occulter"
    );
    folder.assert_refused("shape serrated:depth=1", &["depth", "less than the radius"]);
    folder.assert_refused("shape serrated:teeth=1", &["teeth", "from 2"]);
}
