//! Scene files: a shape, its parts and its perturbations, with settings that stand in for flags.

mod flags;
mod perturbations;

use std::path::Path;

use arago_formats::{Entry, SceneValue, Section, Unit, parse_angle, parse_length, read_scene};
use arago_fresnel::{Point, Shape, Transform};
use arago_study::{Operation, Scene};
use serde_json::Value;

pub use flags::parse_command_line;

use crate::args::{ReadingArgs, count};
use crate::failure::{Failure, Result, suggestion};
use crate::subject::{Loader, Subject};

const VERSION: f64 = 1.0;
/// Keys that say how to read a shape, at the top and in each part.
const SHAPE_KEYS: [&str; 6] = ["shape", "petals", "unit", "disc", "dataset", "layer"];

pub fn is_scene(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// A table of a scene, which knows where it stands.
#[derive(Clone, Copy)]
struct Table<'a> {
    path: &'a Path,
    section: &'a Section,
}

/// Keys are written with hyphens, as the flags are, or with underscores.
fn is_key(entry: &Entry, key: &str) -> bool {
    entry.key.replace('_', "-") == key.replace('_', "-")
}

/// A value as it would be typed on the command line.
fn as_text(value: &SceneValue) -> Option<String> {
    match value {
        SceneValue::Text(text) => Some(text.clone()),
        SceneValue::Number(number) => Some(number.to_string()),
        SceneValue::List(items) => Some(
            items
                .iter()
                .map(as_text)
                .collect::<Option<Vec<_>>>()?
                .join(","),
        ),
        _ => None,
    }
}

fn as_json(value: &SceneValue) -> Value {
    match value {
        SceneValue::Text(text) => text.clone().into(),
        SceneValue::Number(number) => (*number).into(),
        SceneValue::Flag(flag) => (*flag).into(),
        SceneValue::List(items) => items.iter().map(as_json).collect(),
        SceneValue::Section(section) => section
            .entries
            .iter()
            .map(|entry| (entry.key.clone(), as_json(&entry.value)))
            .collect(),
    }
}

impl<'a> Table<'a> {
    fn fault(&self, line: usize, problem: impl std::fmt::Display) -> Failure {
        Failure::input(problem).about(format!("{}, line {line}", self.path.display()))
    }

    fn get(&self, key: &str) -> Option<&'a Entry> {
        self.section.entries.iter().find(|entry| is_key(entry, key))
    }

    fn check_keys<'k>(&self, keys: impl Iterator<Item = &'k str> + Clone) -> Result<()> {
        for (index, entry) in self.section.entries.iter().enumerate() {
            if !keys.clone().any(|key| is_key(entry, key)) {
                // TOML gives every key below a table's heading to that table.
                let is_misplaced = flags::setting_names()
                    .iter()
                    .any(|name| is_key(entry, name));
                let advice = suggestion(&entry.key, keys)
                    + if is_misplaced {
                        ". A setting of the whole scene goes above the first [[…]]"
                    } else {
                        ""
                    };
                return Err(self.fault(
                    entry.line,
                    format!("there is no key '{}' here; {advice}", entry.key),
                ));
            }
            if self.section.entries[..index]
                .iter()
                .any(|earlier| is_key(earlier, &entry.key))
            {
                return Err(self.fault(entry.line, format!("{} is given twice", entry.key)));
            }
        }
        Ok(())
    }

    fn parse_value<T, E: ToString>(
        &self,
        entry: &Entry,
        value: &SceneValue,
        parse: impl Fn(&str) -> std::result::Result<T, E>,
    ) -> Result<T> {
        let text = as_text(value).ok_or_else(|| {
            self.fault(
                entry.line,
                format!("{} takes a number or a text in quotes", entry.key),
            )
        })?;
        parse(&text).map_err(|error| {
            self.fault(entry.line, format!("{}: {}", entry.key, error.to_string()))
        })
    }

    fn parse<T, E: ToString>(
        &self,
        key: &str,
        parse: impl Fn(&str) -> std::result::Result<T, E>,
    ) -> Result<Option<T>> {
        self.get(key)
            .map(|entry| self.parse_value(entry, &entry.value, parse))
            .transpose()
    }

    fn text(&self, key: &str) -> Result<Option<String>> {
        self.parse(key, str::parse::<String>)
    }

    fn flag(&self, entry: &Entry) -> Result<bool> {
        if let SceneValue::Flag(flag) = entry.value {
            Ok(flag)
        } else {
            Err(self.fault(entry.line, format!("{} takes true or false", entry.key)))
        }
    }

    /// The two values of a point.
    fn pair<'e>(&self, entry: &'e Entry) -> Result<[&'e SceneValue; 2]> {
        match &entry.value {
            SceneValue::List(items) if items.len() == 2 => Ok([&items[0], &items[1]]),
            _ => Err(self.fault(
                entry.line,
                format!("{} takes two values, as in [\"1m\", \"0m\"]", entry.key),
            )),
        }
    }

    /// The tables under `[[key]]`.
    fn tables(&self, key: &str) -> Result<Vec<Self>> {
        let Some(entry) = self.get(key) else {
            return Ok(Vec::new());
        };
        let table = |value: &'a SceneValue| match value {
            SceneValue::Section(section) => Ok(Self {
                path: self.path,
                section,
            }),
            _ => Err(self.fault(
                entry.line,
                format!("start each {key} with a line [[{key}]]"),
            )),
        };
        if let SceneValue::List(items) = &entry.value {
            items.iter().map(table).collect()
        } else {
            Ok(vec![table(&entry.value)?])
        }
    }

    /// The shape that the table names. `flags` override its own way of reading it.
    fn shape(&self, flags: &ReadingArgs, loader: &mut Loader) -> Result<Option<Subject>> {
        let (Some(spec), Some(entry)) = (self.text("shape")?, self.get("shape")) else {
            return Ok(None);
        };
        let layers = self.text("layer")?;
        let reading = ReadingArgs {
            petals: flags.petals.or(self.parse("petals", count)?),
            no_disc: flags.no_disc
                || self.get("disc").map(|entry| self.flag(entry)).transpose()? == Some(false),
            unit: flags.unit.or(self.parse("unit", str::parse::<Unit>)?),
            dataset: flags.dataset.clone().or(self.text("dataset")?),
            layer: if flags.layer.is_empty() {
                layers
                    .iter()
                    .flat_map(|list| list.split(','))
                    .map(Into::into)
                    .collect()
            } else {
                flags.layer.clone()
            },
        };
        let folder = self.path.parent().unwrap_or(Path::new(""));
        if folder
            .join(&spec)
            .canonicalize()
            .is_ok_and(|named| self.path.canonicalize().is_ok_and(|own| own == named))
        {
            return Err(self.fault(
                entry.line,
                "the scene names itself; give a built-in shape or another file",
            ));
        }
        let subject = loader.load(&spec, folder, &reading);
        subject.map(Some).map_err(|failure| {
            failure.about(format!("{}, line {}", self.path.display(), entry.line))
        })
    }

    /// What a part does, and its shape in its place.
    fn part(&self, loader: &mut Loader) -> Result<(Operation, Shape)> {
        self.check_keys(
            SHAPE_KEYS
                .into_iter()
                .chain(["operation", "rotate", "center"]),
        )?;
        let subject = self
            .shape(&ReadingArgs::default(), loader)?
            .ok_or_else(|| self.fault(self.section.line, "a part needs its shape"))?;
        if !subject.scene.perturbations().is_empty() {
            return Err(self.fault(
                self.section.line,
                "a part cannot have perturbations of its own; move them to this scene",
            ));
        }
        let operation = |text: &str| match text {
            "add" => Ok(Operation::Add),
            "subtract" => Ok(Operation::Subtract),
            _ => Err(format!(
                "there is no '{text}'; {}",
                suggestion(text, ["add", "subtract"].into_iter())
            )),
        };
        let length = |entry, value| self.parse_value(entry, value, parse_length);
        let center = self.get("center").map(|entry| {
            self.pair(entry)
                .and_then(|[x, y]| Ok(Point::new(length(entry, x)?, length(entry, y)?)))
        });
        let turn = Transform::rotation(self.parse("rotate", parse_angle)?.unwrap_or(0.0));
        let shape = subject
            .shape()
            .transformed(turn.then(Transform::translation(
                center.transpose()?.unwrap_or_default(),
            )))?;
        Ok((
            self.parse("operation", operation)?
                .unwrap_or(Operation::Add),
            shape,
        ))
    }
}

pub fn load(path: &Path, flags: &ReadingArgs, loader: &mut Loader) -> Result<Subject> {
    let section = read_scene(path)?;
    let top = Table {
        path,
        section: &section,
    };
    if let Some(entry) = top
        .get("version")
        .filter(|entry| entry.value != SceneValue::Number(VERSION))
    {
        let advice = match entry.value {
            SceneValue::Number(version) if version > VERSION => {
                "this one needs a newer arago".into()
            }
            _ => format!("write version = {VERSION}"),
        };
        return Err(top.fault(
            entry.line,
            format!("this program reads scenes of version {VERSION}; {advice}"),
        ));
    }
    let settings = flags::setting_names();
    top.check_keys(
        ["version", "part", "perturbation"]
            .into_iter()
            .chain(SHAPE_KEYS)
            .chain(settings.iter().map(String::as_str)),
    )?;

    let base = top.shape(flags, loader)?;
    let parts = top
        .tables("part")?
        .iter()
        .map(|table| table.part(loader))
        .collect::<Result<Vec<_>>>()?;
    let (scene, rest) = match (&base, parts.split_first()) {
        (Some(base), _) => (base.scene.clone(), &parts[..]),
        (None, Some(((Operation::Add, first), rest))) => {
            (Scene::new(&first.clone().without_petals()), rest)
        }
        _ => return Err(top.fault(1, "a scene needs a shape, as in shape = \"hypergaussian\"")),
    };
    let mut scene = scene
        .with_parts(rest.to_vec())
        .map_err(|error| Failure::from(error).about(path.display()))?;
    for table in top.tables("perturbation")? {
        scene = scene
            .with(perturbations::read(table)?)
            .map_err(|error| top.fault(table.section.line, error))?;
    }
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    let counts = [
        (parts.len(), "part"),
        (scene.perturbations().len(), "perturbation"),
    ]
    .into_iter()
    .filter(|&(count, _)| count > 0);
    let counts =
        counts.map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }));
    let description = format!(
        "{name}: {}",
        base.iter()
            .map(|base| base.description.clone())
            .chain(counts)
            .collect::<Vec<_>>()
            .join(", ")
    );
    loader
        .scenes
        .push(as_json(&SceneValue::Section(section.clone())));
    let (is_starshade, distance) =
        base.map_or((false, None), |base| (base.is_starshade, base.distance));
    Ok(Subject {
        scene,
        name,
        description,
        is_starshade,
        distance,
    })
}
