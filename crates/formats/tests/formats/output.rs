use std::fs;
use std::io::{Cursor, Read, Write};

use arago_formats::{Format, OutputFile, Results};
use num_complex::Complex64;
use serde_json::json;

use crate::*;

const FIELD: [Complex64; 4] = [
    Complex64::new(1.0, 0.0),
    Complex64::new(0.0, -2.0),
    Complex64::new(3.0, 4.0),
    Complex64::new(0.5, 0.25),
];

fn results() -> Results<'static> {
    Results::new(json!({ "shape": "µ,=1\n" }))
        .with("field", &[2, 2], &FIELD[..])
        .axis("wavelength", 0, vec![5e-7, 0.1 + 0.2])
        .axis("trial", 1, vec![7i64, 8])
}

fn written(results: &Results, format: Format) -> Result<Vec<u8>, Error> {
    with_file("out", "", |path| {
        OutputFile::create(path)?
            .write_with(|file| results.write(format, file))?
            .commit()?;
        Ok(fs::read(path).unwrap())
    })
}

#[test]
fn extension_picks_the_format_in_any_case() {
    let formats =
        ["a.NPZ", "a.b.csv", "a.png", "npz"].map(|name| Format::from_path(Path::new(name)));
    assert_eq!(formats, [Some(Format::Npz), Some(Format::Csv), None, None]);
}

#[test]
fn csv_has_one_row_for_each_element() {
    let expected = concat!(
        "# format_version: 1\n",
        "# settings: {\"shape\":\"µ\\u002c=1\\n\"}\n",
        "wavelength,trial,real,imag,intensity\n",
        "5e-7,7,1.0,0.0,1.0\n",
        "5e-7,8,0.0,-2.0,4.0\n",
        "0.30000000000000004,7,3.0,4.0,25.0\n",
        "0.30000000000000004,8,0.5,0.25,0.3125\n",
    );
    assert_eq!(
        String::from_utf8(written(&results(), Format::Csv).unwrap()).unwrap(),
        expected
    );
}

#[test]
fn npz_opens_in_another_zip_reader_and_carries_no_time() {
    let mut archive =
        zip::ZipArchive::new(Cursor::new(written(&results(), Format::Npz).unwrap())).unwrap();
    let settings: Vec<u8> =
        r#"{"shape":"µ,=1\n"}"#.chars().flat_map(|c| u32::from(c).to_ne_bytes()).collect();
    let expected: [(&str, &str, &str, &[u8]); 4] = [
        ("field.npy", "c16'", "(2,2,)", bytemuck::cast_slice(&FIELD)),
        ("trial.npy", "i8'", "(2,)", bytemuck::cast_slice(&[7i64, 8])),
        ("settings.npy", "U18'", "()", &settings),
        ("format_version.npy", "i8'", "()", &1i64.to_ne_bytes()),
    ];
    for (name, code, shape, data) in expected {
        let mut entry = archive.by_name(name).unwrap();
        assert_eq!(entry.last_modified(), Some(zip::DateTime::default()));
        let mut bytes = Vec::new();
        entry.read_to_end(&mut bytes).unwrap();
        let text_length = u16::from_le_bytes([bytes[8], bytes[9]]);
        let (header, rest) = bytes.split_at(10 + usize::from(text_length));
        assert_eq!((header.len() % 64, rest), (0, data));
        let header = String::from_utf8_lossy(header);
        assert!(header.contains(code) && header.contains(shape), "{header}");
    }
}

#[test]
fn inconsistent_results_are_not_written() {
    for results in [
        Results::new(json!({})),
        results().with("short", &[3], vec![1.0]),
        results().with("settings", &[1], vec![1.0]),
        results().axis("x", 2, vec![1.0, 2.0]),
        results().axis("x", 0, vec![1.0]),
    ] {
        assert!(!written(&results, Format::Npz).unwrap_err().is_bad_input());
    }
}

#[test]
fn older_file_survives_until_commit_and_nothing_is_left_behind() {
    with_file("out.csv", "old", |path| {
        let state = || {
            let contents = fs::read_to_string(path).unwrap();
            let files_in_folder = fs::read_dir(path.parent().unwrap()).unwrap().count();
            (contents, files_in_folder)
        };
        let fill = |file: &mut fs::File| file.write_all(b"new").map_err(Error::Write);

        let output = OutputFile::create(path).unwrap();
        assert_eq!(state(), ("old".into(), 1));
        let failed =
            output.write_with(|file| fill(file).and(Err(Error::Inconsistent("stop".into()))));
        assert!(failed.is_err());
        drop(OutputFile::create(path).unwrap().write_with(fill).unwrap());
        assert_eq!(state(), ("old".into(), 1));

        // On Windows the permissions include marks that a rename may change.
        #[cfg(unix)]
        let ordinary = fs::metadata(path).unwrap().permissions();
        OutputFile::create(path)
            .unwrap()
            .write_with(fill)
            .unwrap()
            .commit()
            .unwrap();
        assert_eq!(state(), ("new".into(), 1));
        #[cfg(unix)]
        assert_eq!(fs::metadata(path).unwrap().permissions(), ordinary);
    });
}

#[test]
fn unwritable_path_is_refused_at_once() {
    let folder = tempfile::tempdir().unwrap();
    assert_refused(
        OutputFile::create(&folder.path().join("absent/out.npz")),
        "does not exist",
    );
    assert_refused(OutputFile::create(folder.path()), "folder");
    assert_refused(
        OutputFile::create(&folder.path().join("out.npz/")),
        "folder",
    );
}

#[cfg(unix)]
#[test]
fn symbolic_link_is_written_through() {
    with_file("real.csv", "old", |real| {
        let link = real.with_file_name("link.csv");
        std::os::unix::fs::symlink(real, &link).unwrap();
        let output = OutputFile::create(&link).unwrap();
        output
            .write_with(|file| file.write_all(b"new").map_err(Error::Write))
            .unwrap()
            .commit()
            .unwrap();
        assert_eq!(fs::read(real).unwrap(), b"new");
    });
}
