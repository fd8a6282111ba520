//! Other people's files, from the folder that `ARAGO_DATA` names.

use serde_json::Value;

use crate::harness::Folder;

/// The report of `arago field`, whose field must agree with the edge integral.
fn assert_verified(folder: &Folder, words: &str) -> Value {
    let report = folder.report(&format!("field {words} --verify"));
    let difference = report["verify"]["largest_difference"].as_f64().unwrap();
    assert!(difference < 1e-8, "{report}");
    report
}

#[test]
#[ignore = "needs the data folder that ARAGO_DATA names"]
fn ni2_casts_its_deep_shadow_from_its_profile_and_from_its_outline() {
    let folder = Folder::with_data("NI2.mat");
    for shape in ["NI2.mat --petals 16", "NI2.mat"] {
        let words = format!("{shape} --wavelength 500nm --grid 40 --half-width 0.8");
        let report = assert_verified(&folder, &words);
        let brightest = report["max_intensity"].as_f64().unwrap();
        let fresnel_number = report["fresnel_number"].as_f64().unwrap();
        assert!(brightest < 1e-9, "{report}");
        assert!((fresnel_number - 9.08).abs() < 0.01, "{report}");
    }
}

#[test]
#[ignore = "needs the data folder that ARAGO_DATA names"]
fn the_laboratory_mask_matches_the_edge_integral_under_a_point_source() {
    let folder = Folder::with_data("lab_ss.dat");
    let mask = "lab_ss.dat --petals 12 --no-disc --unit um --aperture";
    let light = "--wavelength 641nm --distance 50m --source-distance 27.5m";
    let targets = "--grid 32 --half-width 2.5mm";
    assert_verified(&folder, &format!("{mask} {light} {targets}"));
}

#[test]
#[ignore = "needs the data folder that ARAGO_DATA names"]
fn every_file_loads_as_it_is() {
    for (file, flags, radius) in [
        ("NI2.mat", "", 13.0),
        ("wfirst.dat", "--petals 22 --unit um", 13.0),
        ("lab_ss.dat", "--petals 12 --no-disc --unit um", 0.02581),
        ("kite_loci_file.h5", "", 1.132),
        ("hg_apod_file.h5", "--petals 16", 13.0),
    ] {
        let report = Folder::with_data(file).report(&format!("shape {file} {flags}"));
        let found = report["radius"].as_f64().unwrap();
        assert!((found / radius - 1.0).abs() < 1e-3, "{report}");
    }
}

#[test]
#[ignore = "needs the data folder that ARAGO_DATA names"]
fn trials_of_real_designs_are_the_same_when_each_outline_is_made() {
    // These close some of the gaps between the petals.
    let on_petals = "[[perturbation]]\nkind = 'petal-shift'\npetal = 'each'\n\
                     radial = { sigma = '1mm' }\ntangential = { sigma = '1mm' }\n\
                     [[perturbation]]\nkind = 'edge-ripple'\npetal = 'each'\n\
                     cycles = 3\namplitude = { sigma = '0.2mm' }\n";
    let on_outline = "[[perturbation]]\nkind = 'edge-ripple'\ncycles = 150\namplitude = '1.2mm'\n\
                      [[perturbation]]\nkind = 'shift'\nx = { sigma = '0.2m' }\n";
    for (file, reading, errors) in [
        ("NI2.mat", "petals = 24", on_petals),
        ("TV3.mat", "petals = 24", on_petals),
        ("NI2.mat", "", on_outline),
    ] {
        let folder = Folder::with_data(file);
        folder.write("s.toml", format!("shape = '{file}'\n{reading}\n{errors}"));
        let study = "tolerance s.toml --wavelength 500nm --telescope 2.4m --trials 2";
        let quick = folder.result(study, "intensity");
        let long = folder.result(&format!("{study} --method grid"), "intensity");
        for (quick, long) in quick.numbers.iter().zip(long.numbers) {
            assert!((quick.sqrt() - long.sqrt()).abs() < 1e-8, "{quick} {long}");
        }
    }
}
