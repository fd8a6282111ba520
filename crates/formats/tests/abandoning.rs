//! Abandoning holds for the whole process, so this test has one to itself.

use std::fs::{self, File};
use std::io::Write;

use arago_formats::{Error, OutputFile, abandon_outputs};

#[test]
fn abandoning_removes_the_unfinished_files_and_begins_no_more() {
    let folder = tempfile::tempdir().unwrap();
    let count = || fs::read_dir(&folder).unwrap().count();
    let stage = |name: &str| {
        let fill = |file: &mut File| file.write_all(b"new").map_err(Error::Write);
        OutputFile::create(&folder.path().join(name))?.write_with(fill)
    };

    stage("done.csv").unwrap().commit().unwrap();
    let unfinished = stage("unfinished.csv").unwrap();
    assert_eq!(count(), 2);

    abandon_outputs();
    assert_eq!(count(), 1);
    assert!(unfinished.commit().is_err());
    assert!(stage("late.csv").is_err());
    assert_eq!(count(), 1);
    assert_eq!(fs::read(folder.path().join("done.csv")).unwrap(), b"new");
}
