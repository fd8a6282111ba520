//! Results as NumPy, CSV, MATLAB and HDF5 files.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use arago_formats::{Format, Results, read_results};
use zip::ZipArchive;

use crate::tolerance::Tolerance;
use crate::{Check, json, require};

struct Array {
    /// NumPy's name for the type of its elements.
    element: &'static str,
    shape: Vec<usize>,
    /// A complex element makes two of these.
    numbers: Vec<f64>,
}

impl Array {
    fn find(results: &Results, name: &str) -> Result<Self, String> {
        let array = |element, shape: &[usize], numbers| Self {
            element,
            shape: shape.into(),
            numbers,
        };
        if let Some((shape, values)) = results.reals(name) {
            Ok(array("<f8", shape, values.to_vec()))
        } else if let Some((shape, values)) = results.complexes(name) {
            let parts = values.iter().flat_map(|value| [value.re, value.im]);
            Ok(array("<c16", shape, parts.collect()))
        } else if let Some((shape, values)) = results.integers(name) {
            Ok(array(
                "<i8",
                shape,
                values.iter().map(|&value| value as f64).collect(),
            ))
        } else {
            Err(format!("the array {name} is gone"))
        }
    }

    fn bytes(&self) -> Vec<u8> {
        let bytes = |&number: &f64| match self.element {
            "<i8" => (number as i64).to_le_bytes(),
            _ => number.to_le_bytes(),
        };
        self.numbers.iter().flat_map(bytes).collect()
    }
}

/// A `.npy` file inside an archive, read without the code under test.
struct Member {
    name: String,
    header: String,
    data: Vec<u8>,
}

/// Every member but the settings, whose length may change.
fn members(path: &Path) -> Vec<Member> {
    let mut archive = ZipArchive::new(File::open(path).unwrap()).unwrap();
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let mut file = archive.by_index(index).unwrap();
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).unwrap();
        // Eight bytes of signature and version, and two for the length of the header.
        let length = u16::from_le_bytes([bytes[8], bytes[9]]);
        let (header, data) = bytes[10..].split_at(length.into());
        members.push(Member {
            name: file.name().trim_end_matches(".npy").into(),
            header: String::from_utf8_lossy(header).into(),
            data: data.into(),
        });
    }
    members.retain(|member| member.name != "settings");
    members
}

const VERSION: &str = "format_version";

fn read(path: &Path) -> Result<Results<'static>, String> {
    read_results(path).map_err(|error| error.to_string())
}

/// Checks that the reader gives every array of the archive, with its type, shape and bits.
pub fn opens_whole(path: &Path) -> Check {
    let results = read(path)?;
    require(results.settings()["command"].is_string(), || {
        "the settings are lost".into()
    })?;
    for member in members(path).iter().filter(|member| member.name != VERSION) {
        let array = Array::find(&results, &member.name)?;
        let tuple = member.header.split(['(', ')']).nth(1).unwrap();
        let shape = tuple
            .split(',')
            .filter_map(|length| length.trim().parse::<usize>().ok());
        let is_whole = member.header.contains(array.element)
            && shape.eq(array.shape.iter().copied())
            && array.bytes() == member.data;
        require(is_whole, || format!("{} is misread", member.name))?;
    }
    Ok(())
}

pub fn compare_npz(stored: &Path, now: &Path, tolerance: Tolerance) -> Check {
    let results = read(stored)?;
    let results_now = read(now)?;
    json::compare_settings(results.settings(), results_now.settings())?;
    let members_now = members(now);
    for Member { name, data, .. } in members(stored) {
        if name == VERSION {
            let is_kept = members_now
                .iter()
                .any(|now| now.name == name && now.data == data);
            require(is_kept, || format!("{VERSION} has changed"))?;
            continue;
        }
        let was = Array::find(&results, &name)?;
        let is = Array::find(&results_now, &name)?;
        require(was.element == is.element && was.shape == is.shape, || {
            format!(
                "{name} is {} {:?}, and was {} {:?}",
                is.element, is.shape, was.element, was.shape
            )
        })?;
        tolerance.compare(&name, &was.numbers, &is.numbers)?;
    }
    Ok(())
}

/// Checks that this build writes exactly this MATLAB or HDF5 file from the `.npz` beside it.
///
/// On a stored file that shows that the layout is as it was, and on a new one that it holds the
/// arrays of its `.npz`. Those are compared in their own right.
pub fn is_copy_of_npz(path: &Path) -> Check {
    let copy = tempfile::NamedTempFile::new().unwrap();
    let format = Format::from_path(path).unwrap();
    let results = read(&path.with_extension("npz"))?;
    results
        .write(format, &mut copy.reopen().unwrap())
        .map_err(|error| error.to_string())?;
    require(
        fs::read(copy.path()).unwrap() == fs::read(path).unwrap(),
        || format!("its .npz gives other bytes than {}", path.display()),
    )
}

pub fn compare_csv(stored: &Path, now: &Path, tolerance: Tolerance) -> Check {
    let stored = fs::read_to_string(stored).unwrap();
    let now = fs::read_to_string(now).unwrap();
    let was = Table::new(&stored)?;
    let is = Table::new(&now)?;
    require(was.version == is.version, || {
        format!("it starts with {:?}", is.version)
    })?;
    json::compare_written_settings(was.settings, is.settings)?;
    require(was.header == is.header, || {
        format!("its columns are {}", is.header)
    })?;
    for (index, name) in was.header.split(',').enumerate() {
        tolerance.compare(name, &was.column(index), &is.column(index))?;
    }
    Ok(())
}

struct Table<'a> {
    version: &'a str,
    settings: &'a str,
    header: &'a str,
    rows: Vec<&'a str>,
}

impl<'a> Table<'a> {
    fn new(text: &'a str) -> Result<Self, String> {
        let lines: Vec<&str> = text.lines().collect();
        let [version, settings, header, rows @ ..] = &lines[..] else {
            return Err("it has no header".into());
        };
        let settings = settings
            .strip_prefix("# settings: ")
            .ok_or("it has no settings")?;
        Ok(Self {
            version,
            settings,
            header,
            rows: rows.into(),
        })
    }

    /// A cell that holds no number is left out, which shows in the length.
    fn column(&self, index: usize) -> Vec<f64> {
        let cell = |row: &&str| row.split(',').nth(index)?.parse().ok();
        self.rows.iter().filter_map(cell).collect()
    }
}
