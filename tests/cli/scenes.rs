//! Scene files, and `arago shape`.

use std::f64::consts::PI;

use arago_fresnel::Complex64;

use crate::harness::{Folder, largest_difference, warns};

const EXAMPLE: &str = r#"
version = 1
shape = "hypergaussian"

[[part]]
shape = "rectangle:width=2m,height=5cm"
operation = "add"
rotate = "30deg"
center = ["1m", "0m"]

[[perturbation]]
kind = "petal-shift"
petal = 3
radial = "1mm"
tangential = "0mm"

[[perturbation]]
kind = "pinhole"
center = ["3m", "0m"]
radius = "1cm"
"#;

fn area(folder: &Folder, words: &str) -> f64 {
    let report = folder.report(&format!("shape {words}"));
    report["area"].as_f64().unwrap()
}

/// Checks the message for a scene whose lines are parted by semicolons.
#[track_caller]
fn assert_fault(scene: &str, line: usize, phrase: &str) {
    let folder = Folder::new();
    folder.write("s.toml", scene.replace("; ", "\n"));
    let place = format!("s.toml, line {line}");
    folder.assert_refused("field s.toml", &[&place, phrase]);
}

/// The same for a perturbation, whose heading is on line 2.
#[track_caller]
fn assert_perturbation_fault(keys: &str, line: usize, phrase: &str) {
    let scene = format!("shape = 'hypergaussian'; [[perturbation]]; {keys}");
    assert_fault(&scene, line, phrase);
}

#[test]
fn an_unknown_name_gets_its_line_and_the_nearest_valid_one() {
    assert_fault(
        "shape = 'disc'; wavelenght = '1um'",
        2,
        "did you mean wavelength?",
    );
    assert_fault("shape = 'disc'; method = 'nuft'", 2, "did you mean nufft?");
    assert_fault(
        "# a comment; shape = 'hypergausian'",
        2,
        "did you mean hypergaussian?",
    );
    assert_fault(
        "[[part]]; shape = 'disc'; centre = [0, 0]",
        3,
        "did you mean center?",
    );
    assert_fault(
        "[[part]]; shape = 'disc'; operation = 'substract'",
        3,
        "did you mean subtract?",
    );
    assert_fault(
        "shape = 'disc'; [[perturbations]]; kind = 'spin'",
        2,
        "did you mean perturbation?",
    );
    assert_perturbation_fault("kind = 'petal-shfit'", 3, "did you mean petal-shift?");
    assert_perturbation_fault("knid = 'spin'", 3, "did you mean kind?");
    assert_perturbation_fault(
        "kind = 'petal-shift'; petal = 1; radail = 1",
        5,
        "did you mean radial?",
    );
    assert_perturbation_fault(
        "kind = 'shift'; x = { sgima = 1 }",
        4,
        "did you mean sigma?",
    );
    assert_perturbation_fault(
        "kind = 'shift'; [perturbation.x]; sigma = 1; maen = 1",
        6,
        "did you mean mean?",
    );
    assert_perturbation_fault(
        "kind = 'shift'; x = 1; distance = '1km'",
        5,
        "above the first [[",
    );
}

#[test]
fn a_bad_value_gets_its_line() {
    assert_fault(
        "shape = 'disc'; wavelength = '1 parsnip'",
        2,
        "wavelength: \"parsnip\" is not a unit",
    );
    assert_fault("shape = 'disc'; occulter = 'yes'", 2, "true or false");
    assert_fault(
        "shape = 'disc'; seed = 9007199254740993",
        2,
        "too large to keep exactly",
    );
    assert_fault(
        "shape = 'disc'; wavelength = '1um'; lambda_z = 1",
        3,
        "cannot go with wavelength on line 2",
    );
    assert_fault(
        "shape = 'disc'; lambda-z = 1; lambda_z = 2",
        3,
        "given twice",
    );
    assert_fault("lambda-z = 1; shape = 'disc", 2, "not valid TOML");
    assert_fault("lambda-z = 1", 1, "needs a shape");
    assert_fault("[[part]]; shape = 'disc'; center = 1", 3, "two values");
    assert_fault(
        "shape = 'disc'; [[perturbation]]; kind = 'tip-cut'; petal = 0; length = 1",
        2,
        "with petals",
    );
    assert_perturbation_fault("kind = 'spin'; angle = '2mm'", 4, "angle");
    assert_perturbation_fault("kind = 'shift'", 2, "none of its quantities: x, y");
    assert_perturbation_fault(
        "kind = 'shift'; x = { sigma = -1 }",
        4,
        "sigma of 0 or more",
    );
    assert_perturbation_fault(
        "kind = 'shift'; x = { sigma = 1, uniform = [0, 1] }",
        4,
        "or else a uniform range",
    );
    assert_perturbation_fault("kind = 'pinhole'; radius = 1", 2, "needs its center");
    assert_perturbation_fault(
        "kind = 'pinhole'; center = [0, 0]; radius = -1",
        5,
        "cannot be negative",
    );
    assert_perturbation_fault(
        "kind = 'tip-cut'; petal = 16; length = 1",
        2,
        "the petals are 0 to 15",
    );
}

#[test]
fn only_version_one_is_read() {
    assert_fault(
        "shape = 'disc'; version = 2; novelty = 1",
        2,
        "needs a newer arago",
    );
    assert_fault("shape = 'disc'; version = '1'", 2, "write version = 1");
}

#[test]
fn a_scene_cannot_contain_itself() {
    assert_fault("shape = './s.toml'", 1, "names itself");
    assert_fault(
        "shape = 'disc'; [[part]]; shape = 's.toml'",
        3,
        "names itself",
    );
    let folder = Folder::new();
    folder
        .write("a.toml", "shape = 'b.toml'")
        .write("b.toml", "shape = 'a.toml'");
    folder.assert_refused(
        "shape a.toml",
        &["a.toml, line 1: b.toml, line 1", "itself"],
    );
}

#[test]
fn settings_stand_in_for_flags_and_flags_override_them() {
    let folder = Folder::new();
    let scene = [
        "shape = 'kite'",
        "wavelength = ['1um', '2um']",
        "distance = '100km'",
        "grid = [4, 3]",
        "pitch = 0.1",
        "occulter = true",
    ];
    folder.write("s.toml", scene.join("\n"));
    for (flags, in_full) in [
        (
            "",
            "--wavelength 1um,2um --distance 100km --pitch 0.1 --occulter",
        ),
        (
            "--wavelength 3um --aperture",
            "--wavelength 3um --distance 100km --pitch 0.1",
        ),
        (
            "--lambda-z 0.5 --half-width 1",
            "--lambda-z 0.5 --half-width 1 --occulter",
        ),
    ] {
        let by_scene = folder.field(&format!("s.toml {flags}"));
        let by_flags = folder.field(&format!("kite --grid 4x3 {in_full}"));
        assert_eq!(by_scene, by_flags);
    }
}

#[test]
fn paths_start_from_the_scene_that_holds_them() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("a/b")).unwrap();
    folder.write("a/b/outline.csv", "0,0\n4,0\n0,3\n");
    folder.write("a/b/inner.toml", "shape = 'outline.csv'\nunit = 'mm'");
    folder.write("a/targets.csv", "0,0\n0.001,0\n");
    let outer = "shape = 'b/inner.toml'\npoints = 'targets.csv'\nlambda-z = 1e-5";
    folder.write("a/outer.toml", outer);

    let by_flags = folder.field("a/b/outline.csv --unit mm --points a/targets.csv --lambda-z 1e-5");
    assert_eq!(folder.field("a/outer.toml"), by_flags);
    assert!((area(&folder, "a/outer.toml") - 6e-6).abs() < 1e-18);
    assert!((area(&folder, "a/outer.toml --unit m") - 6.0).abs() < 1e-12);
}

#[test]
fn the_example_scene_has_a_buried_part_a_moved_petal_and_a_pinhole() {
    let part_start = EXAMPLE.find("[[part]]").unwrap();
    let shift_start = EXAMPLE.find("[[perturbation]]").unwrap();
    let pinhole_start = EXAMPLE.rfind("[[perturbation]]").unwrap();
    let head = &EXAMPLE[..part_start];
    let part = &EXAMPLE[part_start..shift_start];
    let shift = &EXAMPLE[shift_start..pinhole_start];

    let folder = Folder::new();
    folder.write("s.toml", EXAMPLE);
    folder.write("part.toml", [head, part].concat());
    folder.write("shift.toml", [head, shift].concat());
    folder.write("whole.toml", [head, part, shift].concat());

    let gain = |after: &str, before: &str| area(&folder, after) - area(&folder, before);
    assert!(gain("part.toml", "hypergaussian").abs() < 1e-9);
    // The petal's root sweeps out its chord times the shift.
    let swept = 25.0 * (PI / 16.0).sin() * 1e-3;
    assert!((gain("shift.toml", "hypergaussian") - swept).abs() < 1e-9);
    let pinhole_area = PI * 1e-4;
    assert!((gain("s.toml", "whole.toml") + pinhole_area).abs() < 1e-9);

    // Straight behind it, the pinhole adds the field on the axis of a round aperture.
    folder.write("hole.csv", "3,0\n");
    let flags = "--lambda-z 40 --points hole.csv --tol 1e-10";
    let with = folder.field(&format!("s.toml {flags}"))[0];
    let without = folder.field(&format!("whole.toml {flags}"))[0];
    let leak = 1.0 - Complex64::cis(pinhole_area / 40.0);
    assert!((with - without - leak).norm() < 2e-10);
}

#[test]
fn parts_act_in_order_and_overlaps_count_once() {
    let folder = Folder::new();
    let bar = "[[part]]\nshape = 'rectangle:width=4,height=1'\nrotate = '90deg'\ncenter = [0, 1]\n";
    let hole = "[[part]]\nshape = 'disc:radius=0.25'\noperation = 'subtract'\n";
    let base = "shape = 'rectangle:width=3,height=1'\n";
    folder
        .write("open.toml", [base, bar, hole].concat())
        .write("filled.toml", [base, hole, bar].concat());
    let report = folder.report("shape open.toml");
    assert!((report["area"].as_f64().unwrap() - (6.0 - PI / 16.0)).abs() < 1e-12);
    assert!((report["radius"].as_f64().unwrap() - 3f64.hypot(0.5)).abs() < 1e-9);
    assert_eq!(report["loops"], 2);
    assert!((area(&folder, "filled.toml") - 6.0).abs() < 1e-12);
}

#[test]
fn an_exported_trial_reads_back_to_the_same_field() {
    let folder = Folder::new();
    let pinhole =
        "[[perturbation]]\nkind = 'pinhole'\ncenter = { uniform = [-0.3, 0.3] }\nradius = 0.2";
    folder.write("s.toml", format!("shape = 'disc'\n{pinhole}"));
    let outputs = "-o t.csv -o t.dxf -o t.svg -o t.png";
    folder.report(&format!(
        "shape s.toml --seed 4 --trial 2 --deviation 1um {outputs}"
    ));

    let field = |shape: &str| folder.field(&format!("{shape} --lambda-z 1 --grid 5 --pitch 0.3"));
    let exact = field("s.toml --seed 4 --trial 2");
    let other_trial = field("s.toml --seed 4 --trial 3");
    // The polygons miss an area of at most the perimeter times the deviation.
    let bound = 2.0 * PI * 1.2 * 1e-6;
    assert!(largest_difference(&exact, &field("t.csv")) < bound);
    assert!(largest_difference(&exact, &other_trial) > 1e3 * bound);

    folder.assert_png("t.png");
    assert_eq!(folder.text("t.dxf").matches("LWPOLYLINE").count(), 2);
    assert!(folder.text("t.svg").contains("<path"));
    assert!(warns(&folder.report("shape s.toml"), "take their means"));
}

#[test]
fn the_default_grid_grows_to_hold_light_that_a_perturbation_has_moved() {
    let folder = Folder::new();
    let scene = "shape = 'disc:radius=1mm'\n[[perturbation]]\nkind = 'shift'\nx = '20mm'\n";
    folder
        .write("far.toml", scene)
        .write("near.toml", scene.replace("20mm", "1um"));
    let x_of = |shape: &str| {
        let words = format!("field {shape} --wavelength 500nm --distance 0.2 --grid 100");
        folder.result(&words, "x").numbers
    };
    // A small error keeps the nominal grid, so that the two fields can be subtracted.
    assert_eq!(x_of("near.toml"), x_of("disc:radius=1mm"));

    let x = x_of("far.toml");
    assert!(x[0] < 19e-3 && x[99] > 21e-3, "{x:?}");
    let field = folder.array("out.npz", "field");
    assert!(field.complex().iter().any(|u| u.norm() > 0.8));
}
