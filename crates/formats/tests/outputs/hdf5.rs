use hdf5_pure::File;

use crate::*;

fn opened(results: &Results) -> File {
    File::from_bytes(written(results, Format::Hdf5).unwrap()).unwrap()
}

#[test]
fn datasets_keep_their_names_shapes_and_values() {
    let file = opened(&field());
    let dataset = |name: &str| file.dataset(name).unwrap();
    assert_eq!(dataset("field").shape().unwrap(), [3, 2, 4]);
    let parts = numbers(&dataset("field").read_raw().unwrap(), f64::from_le_bytes);
    assert_eq!(parts, bytemuck::cast_slice::<_, f64>(&ramp(24)));
    assert_eq!(dataset("y").read_f64().unwrap(), [-1e-3, 0.0]);
    assert_eq!(dataset("format_version").read_i64().unwrap(), [1]);

    let texts = dataset("settings").read_string().unwrap();
    let settings: Value = serde_json::from_str(&texts[0]).unwrap();
    assert_eq!(settings, awkward_settings());
}

#[test]
fn empty_array_keeps_its_shape() {
    let file = opened(&shard(&[]));
    let intensity = file.dataset("intensity").unwrap();
    assert_eq!(intensity.shape().unwrap(), [0, 2]);
}
