//! A table of a scene, which gives every fault its file and line.

use std::path::Path;

use arago_formats::{Entry, SceneValue, Section};

use crate::error::{Error, Result};
use crate::message::Message;
use crate::settings::key::{Scope, Setting};
use crate::words::suggestion;

/// The top of a scene, a `[[part]]`, a `[[perturbation]]`, or a table within one of those.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    pub path: &'a Path,
    pub section: &'a Section,
}

/// A line of a scene, as messages name it.
pub fn place(path: &Path, line: usize) -> String {
    format!("{}, line {line}", path.display())
}

/// Keys are written with hyphens, as the flags are, or with underscores.
fn has_key(entry: &Entry, key: &str) -> bool {
    entry.key.replace('_', "-") == key.replace('_', "-")
}

/// A value as it would be typed on the command line. A switch or a table has no such form.
pub fn as_text(value: &SceneValue) -> Option<String> {
    match value {
        SceneValue::Text(text) => Some(text.clone()),
        SceneValue::Number(number) => Some(number.to_string()),
        SceneValue::List(items) => {
            let texts: Option<Vec<String>> = items.iter().map(as_text).collect();
            Some(texts?.join(","))
        }
        SceneValue::Flag(_) | SceneValue::Section(_) => None,
    }
}

impl<'a> Table<'a> {
    pub fn fault(&self, line: usize, problem: impl Into<Message>) -> Error {
        Error::input(problem).about(place(self.path, line))
    }

    /// A fault of the table as a whole.
    pub fn fault_at_heading(&self, problem: impl Into<Message>) -> Error {
        self.fault(self.section.line, problem)
    }

    pub fn get(&self, key: &str) -> Option<&'a Entry> {
        let mut entries = self.section.entries.iter();
        entries.find(|entry| has_key(entry, key))
    }

    /// Checks that the table has no key but these, and none twice.
    pub fn check_keys(&self, keys: &[impl AsRef<str>]) -> Result<()> {
        let entries = &self.section.entries;
        for (index, entry) in entries.iter().enumerate() {
            if !keys.iter().any(|key| has_key(entry, key.as_ref())) {
                return Err(self.unknown_key(entry, keys));
            }
            let mut earlier_entries = entries[..index].iter();
            if earlier_entries.any(|earlier| has_key(earlier, &entry.key)) {
                return Err(self.fault(entry.line, format!("{} is given twice", entry.key)));
            }
        }
        Ok(())
    }

    fn unknown_key(&self, entry: &Entry, keys: &[impl AsRef<str>]) -> Error {
        let advice = suggestion(&entry.key, keys);
        let mut problem = format!("there is no key '{}' here; {advice}", entry.key);
        // TOML gives every key below a table's heading to that table.
        if Setting::named(&entry.key).is_some_and(|setting| setting.key().scope == Scope::Scene) {
            problem += ". A setting of the whole scene goes above the first [[…]]";
        }
        self.fault(entry.line, problem)
    }

    /// Parses `value`, which is that of `entry` or a part of it.
    pub fn parse_value<T, E: ToString>(
        &self,
        entry: &Entry,
        value: &SceneValue,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<T> {
        let key = &entry.key;
        let Some(text) = as_text(value) else {
            let problem = format!("{key} takes a number or a text in quotes");
            return Err(self.fault(entry.line, problem));
        };
        parse(&text).map_err(|error| {
            let problem = format!("{key}: {}", error.to_string());
            self.fault(entry.line, problem)
        })
    }

    /// Parses the value of `key`, if the table has one.
    pub fn parse<T, E: ToString>(
        &self,
        key: &str,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<Option<T>> {
        match self.get(key) {
            Some(entry) => self.parse_value(entry, &entry.value, parse).map(Some),
            None => Ok(None),
        }
    }

    pub fn switch(&self, entry: &Entry) -> Result<bool> {
        match entry.value {
            SceneValue::Flag(is_on) => Ok(is_on),
            _ => Err(self.fault(entry.line, format!("{} takes true or false", entry.key))),
        }
    }

    /// The two values of a point or a range.
    pub fn pair<'e>(&self, entry: &'e Entry) -> Result<[&'e SceneValue; 2]> {
        match &entry.value {
            SceneValue::List(items) if items.len() == 2 => Ok([&items[0], &items[1]]),
            _ => {
                let problem = format!("{} takes two values, as in [\"1m\", \"0m\"]", entry.key);
                Err(self.fault(entry.line, problem))
            }
        }
    }

    /// The tables under `[[key]]`.
    pub fn tables(&self, key: &str) -> Result<Vec<Self>> {
        let Some(entry) = self.get(key) else {
            return Ok(Vec::new());
        };
        let values = match &entry.value {
            SceneValue::List(items) => items,
            single => std::slice::from_ref(single),
        };
        let mut tables = Vec::new();
        for value in values {
            let SceneValue::Section(section) = value else {
                let problem = format!("start each {key} with a line [[{key}]]");
                return Err(self.fault(entry.line, problem));
            };
            tables.push(Self { section, ..*self });
        }
        Ok(tables)
    }
}
