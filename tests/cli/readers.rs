//! Files as other programs write them, and files of the wrong kind.

use std::path::Path;

use crate::harness::{Folder, warns};

/// A folder with one of the test files of `arago-formats`.
fn folder_with(name: &str) -> Folder {
    let files = Path::new(env!("CARGO_MANIFEST_DIR")).join("crates/formats/tests/files");
    let folder = Folder::new();
    folder.write(name, std::fs::read(files.join(name)).unwrap());
    folder
}

#[test]
fn files_of_octave_matlab_and_h5py_have_their_true_area() {
    for (name, area) in [
        ("octave-default.mat", 12.0),
        ("octave-y-x.txt", 12.0),
        ("octave-xy.h5", 12.0),
        ("v4.mat", 12.0),
        ("struct.mat", 12.0),
        ("units-per-column.h5", 5e-5),
    ] {
        let report = folder_with(name).report(&format!("shape {name}"));
        let found = report["area"].as_f64().unwrap();
        assert!((found / area - 1.0).abs() < 1e-14, "{name}: {found}");
    }
}

#[test]
fn total_row_is_no_target() {
    let folder = Folder::new();
    folder.write(
        "a.csv",
        "name,x (mm),y (mm)\na,0,0\nb,1,2\nc,2,1\nTotal,3,3\n",
    );
    let report = folder.report("field disc --lambda-z 0.1 --points a.csv -o out.npz");
    assert!(warns(&report, "line 5, labelled \"Total\", was left out"));
    assert_eq!(folder.array("out.npz", "field").complex().len(), 3);
}

#[test]
fn profile_that_starts_near_zero_is_doubted_while_it_has_a_disc() {
    const DOUBT: &str = "A starts near 0";
    let folder = folder_with("lab-mask.h5");
    let light = "--wavelength 641nm --distance 50m --grid 2";
    let report = folder.report(&format!("field lab-mask.h5 --petals 12 {light}"));
    assert!(warns(&report, DOUBT) && warns(&report, "--no-disc --aperture"));

    folder.write("shade.csv", "r,A\n1,0.9\n2,0.1\n");
    folder.write(
        "mask.toml",
        "shape = 'lab-mask.h5'\npetals = 12\ndisc = false\n",
    );
    for shape in [
        "lab-mask.h5 --petals 12 --no-disc",
        "shade.csv --petals 12",
        "mask.toml",
    ] {
        let report = folder.report(&format!("shape {shape}"));
        assert!(!warns(&report, DOUBT), "{shape}");
    }
}

#[test]
#[ignore = "needs the data folder that ARAGO_DATA names"]
fn published_laboratory_mask_is_doubted_with_a_disc() {
    let folder = Folder::with_data("lab_ss.dat");
    let report = folder.report("shape lab_ss.dat --petals 12 --unit um");
    assert!(warns(&report, "--no-disc --aperture"));
}

#[test]
fn other_format_is_named_whichever_reader_its_extension_picks() {
    let folder = folder_with("locus.p");
    folder.assert_refused("shape locus.p", &["Python pickle", "numpy.save"]);
    let pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n";
    for name in ["a.dxf", "a.toml", "a.npz"] {
        folder.write(name, pointer);
        let phrases = [name, "Git LFS", "git lfs pull"];
        folder.assert_refused(&format!("shape {name}"), &phrases);
    }
    folder.assert_refused("merge a.npz -o b.npz", &["git lfs pull"]);
    for (contents, phrase) in [
        (&b"AC1032\0\0"[..], "DWG drawing"),
        (b"\x93NUMPY\x01\0", "rename it to .npy"),
        (b"0,0\n1,0\n0,1\n", "not a DXF file"),
    ] {
        folder.write("a.dxf", contents);
        folder.assert_refused("shape a.dxf", &[phrase]);
    }
}
