//! HDF5: one contiguous dataset for each array, in the root group.

use std::io::{self, Write};

use arago_numerics::Cancellation;
use hdf5_pure::{
    AttrValue, CompoundTypeBuilder, Datatype, FileBuilder, LibVer, make_f64_type, make_i64_type,
};

use super::sink::try_collect;
use crate::results::{FORMAT_VERSION, Results, Values};

pub fn write(
    results: &Results,
    out: &mut dyn Write,
    cancellation: &Cancellation,
) -> io::Result<()> {
    let mut file = FileBuilder::new();
    // MATLAB before R2021b reads nothing newer.
    file.with_libver_bounds(LibVer::Earliest, LibVer::V18);
    for array in results.all_arrays() {
        let values = &array.values;
        let bytes = little_endian_copy(values, cancellation)?;
        let shape: Vec<_> = array.shape.iter().map(|&length| length as u64).collect();
        let dataset = file
            .create_dataset(&array.name)
            .with_raw_data(datatype(values)?, bytes, values.len() as u64)
            .with_shape(&shape);
        if let Some(unit) = results.unit_of(&array.name) {
            dataset.set_attr("units", AttrValue::VarLenString(unit.into()));
        }
    }
    file.create_dataset("settings")
        .with_vlen_strings(&[&results.settings.to_string()])
        .with_shape(&[]);
    file.create_dataset("format_version")
        .with_i64_data(&[FORMAT_VERSION])
        .with_shape(&[]);
    file.finish_to(out).map_err(|error| match error {
        hdf5_pure::Error::Io(cause) => cause,
        other => io::Error::other(other),
    })
}

fn datatype(values: &Values) -> io::Result<Datatype> {
    match values {
        // The names that h5py takes for a complex number.
        Values::Complex(_) => CompoundTypeBuilder::new()
            .f64_field("r")
            .f64_field("i")
            .build()
            .map_err(io::Error::other),
        Values::Real(_) => Ok(make_f64_type()),
        Values::Integer(_) => Ok(make_i64_type()),
    }
}

/// The builder must own its data. A copy of its own making could neither fail nor be cancelled.
fn little_endian_copy(values: &Values, cancellation: &Cancellation) -> io::Result<Vec<u8>> {
    let words = values.words();
    let copy = try_collect(words.len(), cancellation, |range| {
        words[range].iter().map(|word| word.to_le_bytes())
    })?;
    Ok(copy.into_flattened())
}
