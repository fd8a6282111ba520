use std::fs::{self, File};
use std::io::{Cursor, Write};

use arago_formats::{Format, Results, read_results};
use num_complex::Complex64;
use serde_json::json;

use crate::*;

fn written(results: &Results, format: Format) -> Vec<u8> {
    with_file("out", "", |path| {
        results
            .write(format, &mut File::create(path).unwrap())
            .unwrap();
        fs::read(path).unwrap()
    })
}

fn read(bytes: &[u8]) -> Result<Results<'static>, Error> {
    with_file("results.npz", bytes, read_results)
}

fn sample() -> Vec<u8> {
    let results = Results::new(json!({ "seed": u64::MAX, "name": "µ🌑", "sigma": 0.1 + 0.2 }))
        .with("contrast", &[2, 2], vec![-0.0, 5e-324, f64::NAN, 0.1])
        .with("field", &[], vec![Complex64::new(1.0, -2.0)])
        .axis("trial", 0, vec![i64::MIN, i64::MAX]);
    written(&results, Format::Npz)
}

#[test]
fn results_come_back_to_the_bit() {
    let results = read(&sample()).unwrap();
    assert_eq!(written(&results, Format::Npz), sample());
    assert_eq!(
        results.integers("trial"),
        Some((&[2][..], &[i64::MIN, i64::MAX][..]))
    );
    assert_eq!(
        (results.reals("trial"), results.reals("absent")),
        (None, None)
    );
}

#[test]
fn arrays_may_have_no_elements() {
    let results = Results::new(json!({}))
        .with("contrast", &[3, 0], Vec::<f64>::new())
        .axis("trial", 1, Vec::<i64>::new());
    assert!(written(&results, Format::Csv).ends_with(b"\ntrial,contrast\n"));
    assert_eq!(
        read(&written(&results, Format::Npz))
            .unwrap()
            .reals("contrast"),
        Some((&[3, 0][..], &[][..]))
    );
}

#[test]
fn results_saved_by_numpy_are_read_in_any_order() {
    for name in ["resaved.npz", "compressed.npz"] {
        let results = read_results(&fixture(name)).unwrap();
        let counting: Vec<f64> = (0..24).map(f64::from).collect();
        assert_eq!(results.settings(), &json!({ "shape": "µ" }));
        assert_eq!(results.reals("cube"), Some((&[2, 3, 4][..], &counting[..])));
        assert_eq!(results.reals("none"), Some((&[0, 3][..], &[][..])));
        assert_eq!(results.integers("trial").unwrap().1, [-1, (1 << 62) + 1]);
        assert_eq!(results.integers("narrow").unwrap().1, [-7]);
        assert_eq!(
            results.complexes("field").unwrap().1,
            [Complex64::new(1.0, -2.0)]
        );
    }
}

#[test]
fn newer_and_foreign_files_are_refused() {
    assert_refused(read_results(&fixture("newer.npz")), "use a newer Arago");
    assert_refused(
        read_results(&fixture("foreign.npz")),
        "does not hold results",
    );
    assert_refused(read_results(&fixture("plain.npy")), "not a NumPy .npz");
}

#[test]
fn damage_never_changes_a_number() {
    for bytes in [sample(), fs::read(fixture("compressed.npz")).unwrap()] {
        let whole = read(&bytes).unwrap();
        for at in (0..bytes.len()).step_by(7) {
            assert_refused(read(&bytes[..at]), "cut off");
            let mut changed = bytes.clone();
            changed[at] ^= 0x44;
            match read(&changed) {
                Ok(results) => assert!(
                    written(&results, Format::Npz) == written(&whole, Format::Npz),
                    "byte {at}"
                ),
                Err(error) => assert!(error.is_bad_input()),
            }
        }
    }
}

#[test]
fn header_that_claims_too_much_is_refused() {
    let header =
        "{'descr': '<i8', 'fortran_order': False, 'shape': (1000000000000, 1000000000000), }";
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default();
    archive.start_file("format_version.npy", options).unwrap();
    archive.write_all(&npy(header, &[])).unwrap();
    assert_refused(
        read(archive.finish().unwrap().get_ref()),
        "its header promises",
    );
}
