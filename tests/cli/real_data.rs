//! Other people's files, from the folder that `ARAGO_DATA` names. Without it these tests pass idly.

use crate::harness::Folder;

fn assert_verified(folder: &Folder, words: &str) -> serde_json::Value {
    let report = folder.report(&format!("field {words} --verify"));
    assert!(
        report["verify"]["largest_difference"].as_f64().unwrap() < 1e-8,
        "{report}"
    );
    report
}

#[test]
fn ni2_casts_its_deep_shadow_from_its_profile_and_from_its_outline() {
    let Some(folder) = Folder::with_data("NI2.mat") else {
        return;
    };
    for shape in ["NI2.mat --petals 16", "NI2.mat"] {
        let report = assert_verified(
            &folder,
            &format!("{shape} --wavelength 500nm --grid 40 --half-width 0.8"),
        );
        assert!(
            report["max_intensity"].as_f64().unwrap() < 1e-9
                && (report["fresnel_number"].as_f64().unwrap() - 9.08).abs() < 0.01
        );
    }
}

#[test]
fn the_laboratory_mask_matches_the_edge_integral_under_a_point_source() {
    let Some(folder) = Folder::with_data("lab_ss.dat") else {
        return;
    };
    let light = "--wavelength 641nm --distance 50m --source-distance 27.5m";
    assert_verified(
        &folder,
        &format!(
            "lab_ss.dat --petals 12 --no-disc --unit um --aperture {light} --grid 32 --half-width 2.5mm"
        ),
    );
}

#[test]
fn every_file_loads_as_it_is() {
    for (file, flags, radius) in [
        ("NI2.mat", "", 13.0),
        ("wfirst.dat", "--petals 22 --unit um", 13.0),
        ("lab_ss.dat", "--petals 12 --no-disc --unit um", 0.02581),
        ("kite_loci_file.h5", "", 1.132),
        ("hg_apod_file.h5", "--petals 16", 13.0),
    ] {
        let Some(folder) = Folder::with_data(file) else {
            return;
        };
        let report = folder.report(&format!("shape {file} {flags}"));
        assert!(
            (report["radius"].as_f64().unwrap() / radius - 1.0).abs() < 1e-3,
            "{report}"
        );
    }
}
