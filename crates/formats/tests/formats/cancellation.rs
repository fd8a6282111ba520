use arago_formats::{
    Cancellation, OutlineFormat, read_points, read_tilts, write_outline_cancellable,
};

use crate::*;

fn raised() -> Cancellation {
    let cancellation = Cancellation::new();
    cancellation.cancel();
    cancellation
}

#[track_caller]
fn assert_cancelled<T: std::fmt::Debug>(result: Result<T, Error>) {
    let error = result.unwrap_err();
    assert!(matches!(error, Error::Cancelled), "{error}");
    assert!(!error.is_bad_input());
}

#[test]
fn cancelled_read_does_not_blame_the_file() {
    let options = ReadOptions::default().cancellation(raised());
    assert_cancelled(shape("a.csv", "0,0\n1.5,0\n0,2", &options));
    for name in ["plain.npy", "vectors.npz", "design.mat", "chunked.h5"] {
        assert_cancelled(read_shape(&fixture(name), &options));
        assert_cancelled(read_points(&fixture(name), &options));
        assert_cancelled(read_tilts(&fixture(name), &options));
    }
}

#[test]
fn cancelled_outline_is_not_written() {
    for format in [OutlineFormat::Csv, OutlineFormat::Dxf, OutlineFormat::Svg] {
        let mut file = tempfile::tempfile().unwrap();
        let loops = [TRIANGLE.to_vec()];
        assert_cancelled(write_outline_cancellable(
            &loops,
            "",
            format,
            &mut file,
            &raised(),
        ));
        assert_eq!(file.metadata().unwrap().len(), 0);
    }
}

#[test]
fn a_flag_that_is_raised_before_the_flush_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let output = arago_formats::OutputFile::create(&folder.path().join("u.csv")).unwrap();
    let flag = Cancellation::new();
    let write = |_: &mut std::fs::File| {
        flag.cancel();
        Ok(())
    };
    let staged = output.write_with_cancellable(write, &flag);
    assert!(matches!(staged, Err(Error::Cancelled)));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}
