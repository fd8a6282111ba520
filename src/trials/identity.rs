//! Whether two records are of one study.
//!
//! A study is known by what its numbers depend on: its settings, its geometry and its
//! perturbations. The program's version and the words that describe the shape only explain a
//! difference, and never make one.
//!
//! An *early* record, as Arago's first journals and shards have, lacks the geometry and the
//! perturbations. Its scenes and the checksum of its files stand in for them.

use arago_fresnel::Complex64;
use arago_study::{Edges, Perturbation, Petals, Scene, Spread};
use serde_json::{Map, Value, json};

use super::checksum;
use crate::control::Control;
use crate::error::Result;

/// The keys that say how the scene was given, in the order in which they best explain it.
const SOURCES: [&str; 4] = ["shape", "scenes", "read_with", checksum::KEY];
/// The keys that say what it is.
const SCENE: [&str; 2] = ["geometry", "perturbations"];
/// Two runs need not agree more closely than this in amplitude, whatever their tolerance. It is
/// above the rounding floor of a starshade.
const LEAST_TOLERANCE: f64 = 1e-10;
/// One quantity may be read this differently from two units, over its size.
const UNIT_ROUNDING: f64 = 4.0 * f64::EPSILON;
const ANOTHER_SHAPE: &str = "its shape has another geometry";

#[derive(Debug, PartialEq)]
pub enum Likeness {
    Same,
    /// An early record cannot tell, and so the values must: see [`intensities_agree`].
    Unsure,
    /// With the first difference, in words.
    Different(String),
}

/// Adds the geometry and the perturbations of `scene` to `record`.
pub fn record_scene(scene: &Scene, record: &mut Value, control: &Control) -> Result<()> {
    let signature = scene.signature(control.cancellation())?;
    let sums: &[[f64; 2]] = bytemuck::cast_slice(&signature.sums);
    record["geometry"] = json!({
        "petals": signature.petals,
        "scale": signature.scale,
        "sums": sums,
        "uncertainty": signature.uncertainty,
    });
    record["perturbations"] = scene.perturbations().iter().map(to_json).collect();
    Ok(())
}

/// A perturbation in metres and radians. What has its default is left out, so that a kind can gain
/// a parameter later.
fn to_json(perturbation: &Perturbation) -> Value {
    let mut fields = Map::new();
    fields.insert("kind".into(), perturbation.kind().name().into());
    let (petals, edges) = perturbation.selection();
    let petal = match petals {
        Some(Petals::One(index)) => index.into(),
        Some(Petals::Each) => "each".into(),
        Some(_) => "all".into(),
        None => Value::Null,
    };
    fields.insert("petal".into(), petal);
    let edge = match edges {
        Edges::Clockwise => "clockwise",
        Edges::CounterClockwise => "counter-clockwise",
        _ => "both",
    };
    fields.insert("edge".into(), edge.into());

    for numbers in perturbation.given_spreads().chunk_by(|a, b| a.0 == b.0) {
        let (name, _) = numbers[0];
        let spreads = numbers.iter().map(|&(_, spread)| spread_to_json(spread));
        fields.insert(name.into(), spreads.collect());
    }
    fields.into()
}

fn spread_to_json(spread: Spread) -> Value {
    match spread {
        Spread::Fixed(value) => value.into(),
        Spread::Normal { mean, sigma } => json!({ "mean": mean, "sigma": sigma }),
        Spread::Uniform(ends) => json!({ "uniform": ends }),
        other => format!("{other:?}").into(),
    }
}

pub fn compare(found: &Value, expected: &Value) -> Likeness {
    let differing = |keys: &[&str]| {
        let mut keys = keys.iter();
        keys.find_map(|&key| first_difference(key, &found[key], &expected[key]))
    };
    let [found_is_early, expected_is_early] = [found, expected].map(|it| it["geometry"].is_null());
    let has_other_scene = if found_is_early || expected_is_early {
        // Two early records were worded by the same program, so their words can be compared.
        let has_other_words =
            found_is_early && expected_is_early && differing(&["shape"]).is_some();
        // A shadow hardly depends on the number of petals, though its trials do.
        let petals = petal_count(found).zip(petal_count(expected));
        let has_other_petals = petals.is_some_and(|(found, expected)| found != expected);
        has_other_words || has_other_petals || differing(&["scenes", checksum::KEY]).is_some()
    } else if let Some(difference) = differing(&["perturbations"]) {
        // A scene has them as the user wrote them.
        return Likeness::Different(differing(&["scenes"]).unwrap_or(difference));
    } else {
        !is_same_geometry(&found["geometry"], &expected["geometry"])
    };
    if has_other_scene {
        return Likeness::Different(differing(&SOURCES).unwrap_or(ANOTHER_SHAPE.into()));
    }
    if let Some(difference) = first_difference("", &settings_of(found), &settings_of(expected)) {
        return Likeness::Different(difference);
    }

    // An early record does not say whether a profile has its disc, and has a built-in shape's keys
    // only in words.
    let is_in_doubt = found["shape"] != expected["shape"] || may_be_profile(expected);
    if (found_is_early || expected_is_early) && is_in_doubt {
        Likeness::Unsure
    } else {
        Likeness::Same
    }
}

/// How one study differs from another, given the record and the nominal intensities of each.
pub fn difference(found: (&Value, &[f64]), expected: (&Value, &[f64])) -> Option<String> {
    let (found_record, found_nominal) = found;
    let (expected_record, expected_nominal) = expected;
    match compare(found_record, expected_record) {
        Likeness::Same => None,
        Likeness::Unsure if intensities_agree(found_nominal, expected_nominal, expected_record) => {
            None
        }
        Likeness::Unsure => Some(ANOTHER_SHAPE.into()),
        Likeness::Different(difference) => Some(difference),
    }
}

/// Whether these are the same intensities, from two runs with the tolerance that `record` has.
pub fn intensities_agree(some: &[f64], others: &[f64], record: &Value) -> bool {
    let tolerance = record["tol"].as_f64().unwrap_or(0.0).max(LEAST_TOLERANCE);
    // The root of a mean intensity is as close to the truth as the field is.
    let agree = |(a, b): (&f64, &f64)| (a.sqrt() - b.sqrt()).abs() <= 2.0 * tolerance;
    some.len() == others.len() && some.iter().zip(others).all(agree)
}

/// The number of petals. An early record has it in its words: as `petals=16` for a built-in shape,
/// and as `16 petals from` a radius for a profile.
fn petal_count(record: &Value) -> Option<u64> {
    if let Some(count) = record["geometry"]["petals"].as_u64() {
        return Some(count);
    }
    let words = record["shape"].as_str()?;
    let count = match words.split_once(" petals from ") {
        Some((before, _)) => before.rsplit(' ').next(),
        None => words.split_once(",petals=")?.1.split(',').next(),
    };
    count?.parse().ok()
}

fn may_be_profile(record: &Value) -> bool {
    let has_files = record[checksum::KEY] != checksum::OF_NO_FILES;
    has_files && record["geometry"]["petals"] != 0
}

/// All of a record but its scene and its program. A key that a later version adds is among these.
fn settings_of(record: &Value) -> Value {
    let is_setting =
        |key: &str| key != "program" && !SOURCES.contains(&key) && !SCENE.contains(&key);
    let fields = record.as_object().into_iter().flatten();
    let settings = fields.filter(|(key, _)| is_setting(key));
    settings
        .map(|(key, value)| (key.clone(), value.clone()))
        .collect()
}

fn is_same_geometry(found: &Value, expected: &Value) -> bool {
    let uncertainty = |geometry: &Value| geometry["uncertainty"].as_f64().unwrap_or(0.0);
    let allowed = uncertainty(found).min(uncertainty(expected));
    let (Some(found_sums), Some(expected_sums)) = (sums_of(found), sums_of(expected)) else {
        return false;
    };
    let mut pairs = found_sums.iter().zip(&expected_sums);
    found["petals"] == expected["petals"]
        && found["scale"] == expected["scale"]
        && found_sums.len() == expected_sums.len()
        && pairs.all(|(a, b)| (a - b).norm() <= allowed)
}

fn sums_of(geometry: &Value) -> Option<Vec<Complex64>> {
    let complex = |pair: &Value| Some(Complex64::new(pair[0].as_f64()?, pair[1].as_f64()?));
    geometry["sums"].as_array()?.iter().map(complex).collect()
}

/// The first setting under `path` in which `found` departs from `expected`, in words.
fn first_difference(path: &str, found: &Value, expected: &Value) -> Option<String> {
    match (found, expected) {
        (Value::Object(found_fields), Value::Object(expected_fields)) => {
            let mut keys = expected_fields.keys().chain(found_fields.keys());
            keys.find_map(|key| {
                let inner_path = format!("{path}.{key}");
                let inner_path = inner_path.trim_start_matches('.');
                first_difference(inner_path, &found[key], &expected[key])
            })
        }
        (Value::Array(found), Value::Array(expected)) if found.len() == expected.len() => {
            (0..found.len()).find_map(|index| {
                first_difference(&format!("{path}[{index}]"), &found[index], &expected[index])
            })
        }
        _ if found == expected || differ_by_rounding(found, expected) => None,
        _ => Some(format!("its {path} is {found}, not {expected}")),
    }
}

/// Whole numbers, such as a seed, never do.
fn differ_by_rounding(found: &Value, expected: &Value) -> bool {
    let real = |value: &Value| value.as_f64().filter(|_| value.is_f64());
    let both = real(found).zip(real(expected));
    both.is_some_and(|(a, b)| (a - b).abs() <= UNIT_ROUNDING * a.abs())
}
