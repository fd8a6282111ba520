//! Results back from the `.npz` that they were written to.

use std::fs::File;
use std::io::{BufReader, ErrorKind, Read, Seek};
use std::path::Path;

use num_complex::Complex64;

use super::archive::Archive;
use super::element::{ByteOrder, Element};
use super::npy::Array;
use crate::error::{Error, Fault};
use crate::output::FORMAT_VERSION;
use crate::{Results, Values};

const VERSION: &str = "format_version.npy";
const SETTINGS: &str = "settings.npy";

/// Reads an `.npz` from [`Results::write`], or one that NumPy has saved again, with or without compression.
///
/// Every array comes back as a plain array, axes too, in the order of the file.
///
/// # Errors
/// The file is unreadable, cut off, fails a checksum, holds no results, or is in a newer version of the format.
pub fn read_results(path: &Path) -> Result<Results<'static>, Error> {
    let unreadable = |cause| Error::Unreadable {
        path: path.to_owned(),
        cause,
    };
    let file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    if metadata.is_dir() {
        return Err(unreadable(ErrorKind::IsADirectory.into()));
    }
    Archive::open(BufReader::new(file), metadata.len())
        .and_then(results)
        .map_err(|fault| fault.in_file(path))
}

fn results(mut archive: Archive<impl Read + Seek>) -> Result<Results<'static>, Fault> {
    let names = archive.names();
    let require = |member: &str| match names.iter().any(|name| name == member) {
        true => Ok(()),
        false => Err(Fault::new(format!(
            "the archive has no {member}, so it does not hold results from Arago"
        ))),
    };
    require(VERSION)?;
    check_version(&member(&mut archive, VERSION, values)?)?;
    require(SETTINGS)?;
    let mut results = Results::new(member(&mut archive, SETTINGS, settings)?);
    for name in names
        .iter()
        .filter(|name| ![VERSION, SETTINGS].contains(&name.as_str()))
    {
        let Some(stem) = name.strip_suffix(".npy") else {
            continue;
        };
        let (shape, values) = member(&mut archive, name, |array| {
            Ok((array.shape.clone(), values(array)?))
        })?;
        results = results.with(stem, &shape, values);
    }
    Ok(results)
}

fn member<T>(
    archive: &mut Archive<impl Read + Seek>,
    name: &str,
    decode: impl FnOnce(&Array) -> Result<T, Fault>,
) -> Result<T, Fault> {
    archive
        .read(name)
        .and_then(|bytes| decode(&Array::parse(&bytes)?))
        .map_err(|fault| fault.within(name))
}

fn check_version(version: &Values) -> Result<(), Fault> {
    let integers: &[i64] = if let Values::Integer(integers) = version {
        integers
    } else {
        &[]
    };
    match *integers {
        [1..=FORMAT_VERSION] => Ok(()),
        [newer] if newer > FORMAT_VERSION => Err(Fault::new(format!(
            "the format_version is {newer}, and this Arago reads up to {FORMAT_VERSION}; use a newer Arago"
        ))),
        _ => Err(Fault::new(
            "the format_version is not a positive integer, so these are not results from Arago",
        )),
    }
}

fn values(array: &Array) -> Result<Values<'static>, Fault> {
    let wrong_type = || array.wrong_type("results are float64, complex128 or int64");
    let (code, order) = array.code().ok_or_else(wrong_type)?;
    let element = |code| Element::from_code(code, order).ok_or_else(wrong_type);
    Ok(match code {
        "c16" | "c8" => {
            let part = element(if code == "c16" { "f8" } else { "f4" })?;
            elements(array, 2 * part.size, |bytes| {
                Complex64::new(part.get(bytes, 0), part.get(bytes, 1))
            })?
            .into()
        }
        "f8" | "f4" => {
            let real = element(code)?;
            elements(array, real.size, |bytes| real.get(bytes, 0))?.into()
        }
        // Only the narrower integers pass through a double unchanged.
        "i8" => elements(array, 8, |bytes| word(bytes, order) as i64)?.into(),
        "u8" => return Err(wrong_type()),
        _ => {
            let integer = element(code)?;
            elements(array, integer.size, |bytes| integer.get(bytes, 0) as i64)?.into()
        }
    })
}

/// The elements of `size` bytes each, with the last index running fastest.
fn elements<T>(array: &Array, size: usize, decode: impl Fn(&[u8]) -> T) -> Result<Vec<T>, Fault> {
    let data = array.data(size)?;
    Ok((0..data.len() / size)
        .map(|index| decode(&data[array.position(index) * size..][..size]))
        .collect())
}

/// JSON in a single string of UTF-32, which NumPy may pad with zeros.
fn settings(array: &Array) -> Result<serde_json::Value, Fault> {
    let string = array
        .code()
        .and_then(|(code, order)| Some((code.strip_prefix('U')?.parse::<usize>().ok()?, order)));
    let (length, order) =
        string.ok_or_else(|| array.wrong_type("the settings are a string of JSON"))?;
    let characters = array.data(length.saturating_mul(4))?.chunks_exact(4);
    let text: Option<String> = characters
        .map(|bytes| char::from_u32(word(bytes, order) as u32))
        .collect();
    text.and_then(|text| serde_json::from_str(text.trim_end_matches('\0')).ok())
        .ok_or_else(|| Fault::new("the text is not JSON, so these are not results from Arago"))
}

/// Up to eight bytes as an integer.
fn word(bytes: &[u8], order: ByteOrder) -> u64 {
    let append = |word: u64, byte: &u8| word << 8 | u64::from(*byte);
    match order {
        ByteOrder::Little => bytes.iter().rfold(0, append),
        ByteOrder::Big => bytes.iter().fold(0, append),
    }
}
