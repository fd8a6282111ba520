//! What the attributes of a dataset or a group say about its numbers.

use std::collections::HashMap;

use arago_numerics::Cancellation;
use hdf5_pure::{AttrValue, Dataset, Group};

use crate::input::fault::Fault;
use crate::input::remark::Remark;
use crate::pieces;

type Values = HashMap<String, AttrValue>;

/// The attributes that mark a stored value as no value, by netCDF's conventions.
const MISSING_KEYS: [&str; 2] = ["_FillValue", "missing_value"];

pub fn of_group(group: &Group) -> Result<Vec<Remark>, Fault> {
    let keys = group.attr_datatypes()?.into_keys();
    Ok(remarks(keys, &group.attrs()?))
}

/// Undoes netCDF's packing of a dataset's values, and returns its attributes as remarks.
pub fn apply(
    dataset: &Dataset,
    values: &mut [f64],
    cancellation: &Cancellation,
) -> Result<Vec<Remark>, Fault> {
    let attributes = dataset.attrs()?;
    let missing = MISSING_KEYS.map(|key| attributes.get(key).and_then(number));
    let scale = packing(&attributes, "scale_factor")?;
    let offset = packing(&attributes, "add_offset")?;
    for range in pieces::ranges(values.len(), cancellation) {
        for value in &mut values[range?] {
            if missing.contains(&Some(*value)) {
                *value = f64::NAN;
            }
            if let Some(scale) = scale {
                *value *= scale;
            }
            if let Some(offset) = offset {
                *value += offset;
            }
        }
    }
    let keys = dataset.attr_datatypes()?.into_keys();
    Ok(remarks(keys, &attributes))
}

fn number(value: &AttrValue) -> Option<f64> {
    value.as_f64().or(value.as_i64().map(|whole| whole as f64))
}

fn packing(attributes: &Values, key: &str) -> Result<Option<f64>, Fault> {
    let not_a_number = || Fault::new(format!("the attribute {key} is not one number; correct it"));
    let value = attributes.get(key);
    value
        .map(|it| number(it).ok_or_else(not_a_number))
        .transpose()
}

/// The values leave out an attribute of a rare type, which the keys still show.
fn remarks(keys: impl Iterator<Item = String>, values: &Values) -> Vec<Remark> {
    let mut keys: Vec<_> = keys.collect();
    keys.sort();
    let remark = |key: String| {
        let texts = values.get(&key).and_then(texts);
        Remark { key, texts }
    };
    keys.into_iter().map(remark).collect()
}

fn texts(value: &AttrValue) -> Option<Vec<String>> {
    value.as_strings().map(<[String]>::to_vec)
}
