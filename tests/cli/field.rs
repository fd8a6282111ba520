//! `arago field`: its files, its report and its refusals.

use std::f64::consts::PI;

use arago_fresnel::Complex64;
use arago_numerics::Isa;

use crate::harness::{Folder, largest_difference};

#[test]
fn the_npz_holds_the_field_with_its_coordinates() {
    let folder = Folder::new();
    let field = folder.result(
        "field disc:radius=1mm --wavelength 400nm:600nm:3 --distance 1m --grid 5x4 --pitch 1mm --center 2mm,0",
        "field",
    );
    assert_eq!(field.shape, [3, 4, 5]);
    assert_eq!(
        folder.array("out.npz", "x").numbers,
        [0.0, 1e-3, 2e-3, 3e-3, 4e-3]
    );
    assert_eq!(
        folder.array("out.npz", "y").numbers,
        [-2e-3, -1e-3, 0.0, 1e-3]
    );
    assert_eq!(
        folder.array("out.npz", "wavelength"),
        folder.array("out.npz", "lambda_z")
    );
    for (u, wavelength) in field.complex().chunks(20).zip([400e-9, 500e-9, 600e-9]) {
        assert!((u[10] - (1.0 - Complex64::cis(PI * 1e-6 / wavelength))).norm() < 1e-8);
    }
}

#[test]
fn the_reports_say_what_was_computed() {
    let folder = Folder::new();
    let report = folder.report("field kite --lambda-z 0.1 --grid 50 --nodes 320,80");
    assert_eq!(
        (&report["method"], &report["nodes"]),
        (&"nufft".into(), &25_600.into())
    );
    assert!((report["fresnel_number"].as_f64().unwrap() - 12.8).abs() < 0.2);
    assert!(
        ["read", "rule", "propagate", "write"]
            .iter()
            .all(|stage| report["seconds"][stage].is_f64())
    );
    assert!(report["min_intensity"].as_f64() < report["max_intensity"].as_f64());
    let text = String::from_utf8(
        folder
            .run("field hypergaussian --lambda-z 40 --grid 50")
            .stdout,
    )
    .unwrap();
    assert!(
        [
            "petals=16 (occulter)",
            "Fresnel number  24.0",
            "method",
            "nodes",
            "intensity",
            "time"
        ]
        .iter()
        .all(|word| text.contains(word)),
        "{text}"
    );
}

#[test]
fn outlines_and_profiles_from_files_match_the_shapes_that_they_describe() {
    let folder = Folder::new();
    let field = |shape: &str| {
        folder.field(&format!(
            "{shape} --aperture --lambda-z 0.2 --grid 30 --half-width 2 --tol 1e-10"
        ))
    };
    folder.write(
        "frame.csv",
        "-1000,-1000\n-1000,1000\n1000,1000\n1000,-1000\nNaN,NaN\n-500,-500\n500,-500\n500,500\n-500,500\n",
    );
    let frame: Vec<_> = field("rectangle:width=2,height=2")
        .iter()
        .zip(field("rectangle"))
        .map(|(outer, hole)| outer - hole)
        .collect();
    assert!(largest_difference(&field("frame.csv --unit mm"), &frame) < 3e-10);

    let row = |step: i32| {
        format!(
            "{} {}\n",
            0.5 + f64::from(step) / 4000.0,
            (-(f64::from(step) / 2000.0).powi(2)).exp()
        )
    };
    folder.write("profile.txt", (0..=4000).map(row).collect::<String>());
    assert!(
        largest_difference(
            &field("profile.txt --petals 7"),
            &field("hypergaussian:a=0.5,b=0.5,power=2,radius=1.5,petals=7")
        ) < 2e-10
    );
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
        let count = folder.report(&format!(
            "field kite --lambda-z 1,2 {targets} -o u.png -o u.csv"
        ))["targets"]
            .as_u64()
            .unwrap();
        assert!(folder.bytes("u.png").starts_with(b"\x89PNG"));
        let table = String::from_utf8(folder.bytes("u.csv")).unwrap();
        assert_eq!(
            table.lines().filter(|line| !line.starts_with('#')).count() as u64,
            1 + 2 * count
        );
    }
}

#[test]
fn threads_do_not_change_a_byte_and_instruction_sets_agree() {
    let (folder, words) = (
        Folder::new(),
        "field hypergaussian --lambda-z 10 --grid 150 --tol 1e-10",
    );
    for method in ["grid", "nufft", "nsli"] {
        let [one, five] = [1, 5].map(|threads| {
            folder.result(
                &format!("{words} --method {method} --threads {threads}"),
                "field",
            )
        });
        assert!(one == five, "{method}");
        for isa in Isa::available() {
            assert!(
                folder
                    .command(&format!("{words} --method {method} -o isa.npz"))
                    .env("ARAGO_SIMD", isa.name())
                    .output()
                    .unwrap()
                    .status
                    .success()
            );
            assert!(
                largest_difference(folder.array("isa.npz", "field").complex(), one.complex())
                    < 1e-10,
                "{method} on {isa:?}"
            );
        }
    }
}

#[test]
fn a_failed_run_leaves_an_older_file_as_it_was() {
    let folder = Folder::new();
    folder
        .write("u.npz", "older")
        .assert_refused("field disc --lambda-z 1e-9 -o u.npz", &[]);
    assert_eq!(folder.bytes("u.npz"), b"older");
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
