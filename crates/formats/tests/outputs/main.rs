//! The result files, taken apart as their specifications describe them.

mod fits;
mod hdf5;
mod mat;
mod text;

use std::io::{Read, Seek};
use std::path::Path;

use arago_formats::{Cancellation, Error, Format, Results};
use num_complex::Complex64;
use serde_json::{Value, json};

const FORMATS: [Format; 5] = [
    Format::Npz,
    Format::Csv,
    Format::Fits,
    Format::Mat,
    Format::Hdf5,
];

fn awkward_settings() -> Value {
    json!({
        "shape": "it's \"µ\" 🌑\n\t;=1,\\\u{7f}\u{85}\u{2028}",
        "scenes": ["a", "=1+1", "@b\"", "-c\\"],
        "tol": -1e-8
    })
}

/// Element k, in row-major order, is k − ik/4.
fn ramp(count: usize) -> Vec<Complex64> {
    (0..count)
        .map(|k| Complex64::new(k as f64, -0.25 * k as f64))
        .collect()
}

fn field() -> Results<'static> {
    Results::new(awkward_settings())
        .with("field", &[3, 2, 4], ramp(24))
        .axis("lambda_z", 0, vec![4.0, 5.0, 7.0])
        .axis("wavelength", 0, vec![4e-7, 5e-7, 7e-7])
        .axis("x", 2, vec![0.1, 0.2, 0.1 + 0.2, 0.4])
        .axis("y", 1, vec![-1e-3, 0.0])
}

fn shard(trials: &[i64]) -> Results<'static> {
    let intensity = Vec::from_iter((0..2 * trials.len()).map(|k| k as f64));
    Results::new(json!({}))
        .with("intensity", &[trials.len(), 2], intensity)
        .axis("trial", 0, trials.to_vec())
}

fn written(results: &Results, format: Format) -> Result<Vec<u8>, Error> {
    let mut file = tempfile::tempfile().unwrap();
    results.write(format, &mut file)?;
    file.rewind().unwrap();
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).unwrap();
    Ok(bytes)
}

fn numbers<T, const N: usize>(bytes: &[u8], decode: fn([u8; N]) -> T) -> Vec<T> {
    bytes
        .chunks(N)
        .map(|number| decode(number.try_into().unwrap()))
        .collect()
}

#[test]
fn every_listed_extension_names_its_format() {
    let expected = [
        ("npz", Format::Npz),
        ("csv", Format::Csv),
        ("fits", Format::Fits),
        ("fit", Format::Fits),
        ("mat", Format::Mat),
        ("h5", Format::Hdf5),
        ("hdf5", Format::Hdf5),
    ];
    let listed = Vec::from_iter(Format::extensions());
    assert_eq!(listed, expected.map(|(extension, _)| extension));
    for (extension, format) in expected {
        let name = format!("a.{}", extension.to_uppercase());
        assert_eq!(Format::from_path(Path::new(&name)), Some(format), "{name}");
    }
}

#[test]
fn same_results_give_the_same_bytes() {
    for format in FORMATS {
        let first = written(&field(), format).unwrap();
        let second = written(&field(), format).unwrap();
        assert_eq!(first, second, "{format:?}");
    }
}

#[test]
fn names_that_some_format_cannot_hold_are_refused() {
    for name in ["X", "Settings", "1st", "_a", "it's", "µ", ""] {
        let outcome = written(&field().with(name, &[1], vec![1.0]), Format::Fits);
        assert!(matches!(outcome, Err(Error::Inconsistent(_))), "{name}");
    }
}

#[test]
fn cancelled_results_are_not_written() {
    let cancellation = Cancellation::new();
    cancellation.cancel();
    for format in FORMATS {
        let mut file = tempfile::tempfile().unwrap();
        let outcome = field().write_cancellable(format, &mut file, &cancellation);
        assert!(matches!(outcome, Err(Error::Cancelled)), "{format:?}");
        assert_eq!(file.metadata().unwrap().len(), 0, "{format:?}");
    }
}

#[test]
fn failed_write_is_an_error() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for format in FORMATS {
        let mut read_only = std::fs::File::open(file.path()).unwrap();
        let outcome = field().write(format, &mut read_only);
        assert!(matches!(outcome, Err(Error::Write(_))), "{format:?}");
    }
}
