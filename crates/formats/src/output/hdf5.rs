//! HDF5: one contiguous dataset for each array, in the root group.

use std::io::{self, Write};

use hdf5_pure::{AttrValue, CompoundTypeBuilder, FileBuilder, LibVer};

use super::{FORMAT_VERSION, Results, Values};

pub fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut file = FileBuilder::new();
    // MATLAB before R2021b reads nothing newer.
    file.with_libver_bounds(LibVer::Earliest, LibVer::V18);
    for array in results.all_arrays() {
        let dataset = file.create_dataset(&array.name);
        match &array.values {
            Values::Complex(values) => {
                // The names that h5py takes for a complex number.
                let pair = CompoundTypeBuilder::new()
                    .f64_field("r")
                    .f64_field("i")
                    .build();
                let parts: Vec<_> = bytemuck::cast_slice::<_, f64>(values)
                    .iter()
                    .map(|x| x.to_le_bytes())
                    .collect();
                dataset.with_compound_data(
                    pair.map_err(io::Error::other)?,
                    parts.into_flattened(),
                    values.len() as u64,
                )
            }
            Values::Real(values) => dataset.with_f64_data(values),
            Values::Integer(values) => dataset.with_i64_data(values),
        };
        dataset.with_shape(&Vec::from_iter(
            array.shape.iter().map(|&length| length as u64),
        ));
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
