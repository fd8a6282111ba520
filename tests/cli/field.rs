//! `arago field`: its files, its report and its refusals.

use std::f64::consts::PI;

use arago_fresnel::Complex64;
use arago_numerics::Isa;

use crate::harness::{Folder, largest_difference, minus};

#[test]
fn the_npz_holds_the_field_with_its_coordinates() {
    let folder = Folder::new();
    let light = "--wavelength 400nm:600nm:3 --distance 1m";
    let targets = "--grid 5x4 --pitch 1mm --center 2mm,0";
    let field = folder.result(&format!("field disc:radius=1mm {light} {targets}"), "field");
    assert_eq!(field.shape, [3, 4, 5]);

    let stored = |name: &str| folder.array("out.npz", name);
    assert_eq!(stored("x").numbers, [0.0, 1e-3, 2e-3, 3e-3, 4e-3]);
    assert_eq!(stored("y").numbers, [-2e-3, -1e-3, 0.0, 1e-3]);
    // The distance is one metre.
    assert_eq!(stored("wavelength"), stored("lambda_z"));

    // The axis is the first target of the third row.
    for (u, wavelength) in field.complex().chunks(20).zip([400e-9, 500e-9, 600e-9]) {
        let on_axis = 1.0 - Complex64::cis(PI * 1e-6 / wavelength);
        assert!((u[10] - on_axis).norm() < 1e-8);
    }
}

#[test]
fn the_reports_say_what_was_computed() {
    let folder = Folder::new();
    let report = folder.report("field kite --lambda-z 0.1 --grid 50 --nodes 320,80");
    assert_eq!(report["method"], "nufft");
    assert_eq!(report["nodes"], 25_600);
    assert!((report["fresnel_number"].as_f64().unwrap() - 12.8).abs() < 0.2);
    for stage in ["read", "rule", "propagate", "write"] {
        assert!(report["seconds"][stage].is_f64(), "{stage}");
    }
    assert!(report["min_intensity"].as_f64() < report["max_intensity"].as_f64());

    let text = folder.printed("field hypergaussian --lambda-z 40 --grid 50");
    for phrase in [
        "petals=16 (occulter)",
        "Fresnel number  24.0",
        "method",
        "nodes",
        "intensity",
        "time",
    ] {
        assert!(text.contains(phrase), "no {phrase:?} in {text}");
    }
}

#[test]
fn outlines_and_profiles_from_files_match_the_shapes_that_they_describe() {
    let folder = Folder::new();
    let flags = "--aperture --lambda-z 0.2 --grid 30 --half-width 2 --tol 1e-10";
    let field = |shape: &str| folder.field(&format!("{shape} {flags}"));

    let outer = "-1000,-1000\n-1000,1000\n1000,1000\n1000,-1000\n";
    let hole = "-500,-500\n500,-500\n500,500\n-500,500\n";
    folder.write("frame.csv", format!("{outer}NaN,NaN\n{hole}"));
    let frame = minus(&field("rectangle:width=2,height=2"), &field("rectangle"));
    assert!(largest_difference(&field("frame.csv --unit mm"), &frame) < 3e-10);

    let mut profile = String::new();
    for step in (0..=4000).map(f64::from) {
        let radius = 0.5 + step / 4000.0;
        let value = (-(step / 2000.0).powi(2)).exp();
        profile += &format!("{radius} {value}\n");
    }
    folder.write("profile.txt", profile);
    let sampled = field("profile.txt --petals 7");
    let exact = field("hypergaussian:a=0.5,b=0.5,power=2,radius=1.5,petals=7");
    assert!(largest_difference(&sampled, &exact) < 2e-10);
}

#[test]
fn pictures_and_tables_are_written_for_every_kind_of_target() {
    let folder = Folder::new();
    folder.write("at.csv", "0,0\n0.5,0.1\n-1,2\n");
    for targets in [
        "--grid 20",
        "--grid 20x1",
        "--grid 1x20 --plot phase",
        "--grid 1 --plot log",
        "--points at.csv --plot amplitude",
    ] {
        let words = format!("field kite --lambda-z 1,2 {targets} -o u.png -o u.csv");
        let count = folder.report(&words)["targets"].as_u64().unwrap();
        folder.assert_png("u.png");

        // A header, and then a row for each target at each of the two values of λz.
        let table = folder.text("u.csv");
        let rows = table.lines().filter(|line| !line.starts_with('#'));
        assert_eq!(rows.count() as u64, 1 + 2 * count);
    }
}

#[test]
fn threads_do_not_change_a_byte_and_instruction_sets_agree() {
    let folder = Folder::new();
    let common = "field hypergaussian --lambda-z 10 --grid 150 --tol 1e-10";
    for method in ["grid", "nufft", "nsli"] {
        let words = format!("{common} --method {method}");
        let one = folder.result(&format!("{words} --threads 1"), "field");
        let five = folder.result(&format!("{words} --threads 5"), "field");
        assert!(one == five, "{method}");

        for isa in Isa::available() {
            let mut command = folder.command(&format!("{words} -o isa.npz"));
            let output = command.env("ARAGO_SIMD", isa.name()).output().unwrap();
            assert!(output.status.success(), "{method} on {isa:?}");
            let field = folder.array("isa.npz", "field");
            let difference = largest_difference(field.complex(), one.complex());
            assert!(difference < 1e-10, "{method} on {isa:?}");
        }
    }
}

#[test]
fn a_failed_run_leaves_an_older_file_as_it_was() {
    let folder = Folder::new();
    folder.write("u.npz", "older");
    folder.assert_refused("field disc --lambda-z 1e-9 -o u.npz", &[]);
    assert_eq!(folder.bytes("u.npz"), b"older");
    // No temporary file is left beside it.
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn bad_arguments_name_the_cause_and_the_fix() {
    for (words, phrases) in [
        ("disk --lambda-z 1", &["did you mean disc"][..]),
        ("disc:radios=2 --lambda-z 1", &["did you mean radius"]),
        ("disc:radius=-2 --lambda-z 1", &["radius", "positive"]),
        ("disc:radius=2kg --lambda-z 1", &["radius", "kg"]),
        ("disc --petals 3 --lambda-z 1", &["starshades"]),
        ("missing.csv --lambda-z 1", &["missing.csv"]),
        ("disc", &["--wavelength", "--lambda-z"]),
        ("disc --wavelength 1um", &["--distance"]),
        (
            "disc --lambda-z 1 --tilt 1mas,0",
            &["--tilt", "--wavelength"],
        ),
        ("disc --lambda-z 1 --tol 0", &["--tol"]),
        ("disc --lambda-z 1 --grid 0", &["--grid"]),
        ("disc --lambda-z 1 --grid 1000000", &["of memory"]),
        (
            "disc --lambda-z 1 --beam-waist 1 --method nsli",
            &["--method nsli"],
        ),
        ("disc --lambda-z 1 -o u.jpeg", &["u.jpeg", ".npz"]),
        ("disc --lambda-z 1e-9 -o nowhere/u.npz", &["nowhere"]),
    ] {
        Folder::new().assert_refused(&format!("field {words}"), phrases);
    }
}
