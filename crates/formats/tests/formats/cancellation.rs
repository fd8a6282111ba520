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
