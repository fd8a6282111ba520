//! Scene files: a shape, its parts, its perturbations and settings, in TOML.
//!
//! This module says what a scene asks for. [`load`](crate::load) opens the shapes that it names.

mod perturbations;
mod settings;
mod table;

use std::path::{Path, PathBuf};

use arago_formats::{SceneValue, Section, parse_angle, parse_length, parse_scene, read_scene};
use arago_fresnel::{Point, Transform};
use arago_study::{Operation, Perturbation};
use serde_json::Value;

use crate::error::Result;
use crate::settings::Settings;
use crate::settings::key::Command;
use crate::words::no_such;
use table::Table;

const VERSION: f64 = 1.0;

/// What stands for the path of a scene that is given as text.
const NAME_OF_TEXT: &str = "scene";

/// A scene whose version and top keys are known to be right.
#[derive(Debug)]
pub struct SceneFile {
    path: PathBuf,
    top: Section,
}

/// Something from a scene, with the line that its faults are blamed on.
pub struct OnLine<T> {
    pub line: usize,
    pub item: T,
}

/// A shape that a scene names.
pub struct ShapeEntry {
    /// A built-in shape, or a path from the scene's folder.
    pub name: String,
    pub reading: Settings,
}

/// A shape that a scene adds to its own, or takes from it.
pub struct PartEntry {
    pub shape: OnLine<ShapeEntry>,
    pub operation: Operation,
    pub placement: Transform,
}

impl SceneFile {
    /// Whether `path` names a scene.
    pub fn is_at(path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default();
        extension.eq_ignore_ascii_case("toml")
    }

    pub fn read(path: &Path) -> Result<Self> {
        Self::checked(path, read_scene(path)?)
    }

    pub fn parse(text: &str) -> Result<Self> {
        let path = Path::new(NAME_OF_TEXT);
        Self::checked(path, parse_scene(text, path)?)
    }

    fn checked(path: &Path, top: Section) -> Result<Self> {
        let path = path.to_owned();
        let scene = Self { path, top };
        // The version comes first, since a newer scene may well have keys that are not known here.
        check_version(scene.table())?;

        let mut keys = Vec::from(["version", "part", "perturbation", "shape"].map(String::from));
        keys.extend(settings::reading_keys());
        keys.extend(settings::top_keys());
        scene.table().check_keys(&keys)?;
        Ok(scene)
    }

    fn table(&self) -> Table<'_> {
        Table {
            path: &self.path,
            section: &self.top,
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// One of its lines, as messages name it.
    pub fn place(&self, line: usize) -> String {
        table::place(&self.path, line)
    }

    /// The shape at the top, if there is one.
    pub fn shape(&self) -> Result<Option<OnLine<ShapeEntry>>> {
        read_shape_entry(self.table())
    }

    pub fn parts(&self) -> Result<Vec<OnLine<PartEntry>>> {
        self.read_tables("part", read_part)
    }

    pub fn perturbations(&self) -> Result<Vec<OnLine<Perturbation>>> {
        self.read_tables("perturbation", perturbations::read)
    }

    fn read_tables<T>(&self, key: &str, read: fn(Table) -> Result<T>) -> Result<Vec<OnLine<T>>> {
        let mut items = Vec::new();
        for table in self.table().tables(key)? {
            items.push(OnLine {
                line: table.section.line,
                item: read(table)?,
            });
        }
        Ok(items)
    }

    /// Its settings that `command` takes, and `caller` does not override.
    pub fn settings(&self, command: Command, caller: &Settings) -> Result<Settings> {
        settings::for_command(self.table(), command, caller)
    }

    /// The whole scene, as results record it.
    pub fn to_json(&self) -> Value {
        section_to_json(&self.top)
    }
}

fn check_version(top: Table) -> Result<()> {
    let Some(entry) = top.get("version") else {
        return Ok(());
    };
    let advice = match entry.value {
        SceneValue::Number(VERSION) => return Ok(()),
        SceneValue::Number(version) if version > VERSION => "this one needs a newer arago".into(),
        _ => format!("write version = {VERSION}"),
    };
    let problem = format!("this program reads scenes of version {VERSION}; {advice}");
    Err(top.fault(entry.line, problem))
}

fn read_shape_entry(table: Table) -> Result<Option<OnLine<ShapeEntry>>> {
    let Some(entry) = table.get("shape") else {
        return Ok(None);
    };
    let item = ShapeEntry {
        name: table.parse_value(entry, &entry.value, str::parse::<String>)?,
        reading: settings::for_reading(table)?,
    };
    let line = entry.line;
    Ok(Some(OnLine { line, item }))
}

fn read_part(table: Table) -> Result<PartEntry> {
    let mut keys = vec![String::from("shape")];
    keys.extend(settings::reading_keys());
    keys.extend(["operation", "rotate", "center"].map(String::from));
    table.check_keys(&keys)?;

    let Some(shape) = read_shape_entry(table)? else {
        return Err(table.fault_at_heading("a part needs its shape"));
    };
    let angle = table.parse("rotate", parse_angle)?.unwrap_or(0.0);
    let mut center = Point::ZERO;
    if let Some(entry) = table.get("center") {
        let [x, y] = table.pair(entry)?;
        center.x = table.parse_value(entry, x, parse_length)?;
        center.y = table.parse_value(entry, y, parse_length)?;
    }
    let operation = table.parse("operation", parse_operation)?;
    Ok(PartEntry {
        shape,
        operation: operation.unwrap_or(Operation::Add),
        placement: Transform::rotation(angle).then(Transform::translation(center)),
    })
}

fn parse_operation(text: &str) -> Result<Operation, String> {
    match text {
        "add" => Ok(Operation::Add),
        "subtract" => Ok(Operation::Subtract),
        _ => Err(no_such(text, ["add", "subtract"])),
    }
}

fn section_to_json(section: &Section) -> Value {
    let entries = section.entries.iter();
    entries
        .map(|entry| (entry.key.clone(), value_to_json(&entry.value)))
        .collect()
}

fn value_to_json(value: &SceneValue) -> Value {
    match value {
        SceneValue::Text(text) => text.clone().into(),
        SceneValue::Number(number) => (*number).into(),
        SceneValue::Flag(is_on) => (*is_on).into(),
        SceneValue::List(items) => items.iter().map(value_to_json).collect(),
        SceneValue::Section(section) => section_to_json(section),
    }
}
