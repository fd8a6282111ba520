//! Every writer, in a process that has room for its results but not for a copy of them.

use std::alloc::System;
use std::io::ErrorKind;

use arago_formats::{Error, Format, Results};
use cap::Cap;

const ROWS: usize = 500_000;
const RESULT_BYTES: usize = 2 * ROWS * size_of::<f64>();

#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, RESULT_BYTES * 3 / 2);

#[test]
fn writer_either_streams_or_reports_the_lack_of_memory() {
    let results =
        Results::new(serde_json::json!({})).with("points", &[ROWS, 2], vec![0.0; 2 * ROWS]);
    let write = |format| results.write(format, &mut tempfile::tempfile().unwrap());

    for format in [Format::Npz, Format::Csv, Format::Fits] {
        write(format).unwrap();
    }
    for format in [Format::Mat, Format::Hdf5] {
        match write(format) {
            Err(Error::Write(cause)) => assert_eq!(cause.kind(), ErrorKind::OutOfMemory),
            outcome => panic!("{format:?} gave {outcome:?}"),
        }
    }
}
