//! A release's folder, and a place to run its cases again.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use arago_formats::read_results;
use serde_json::Value;
use tempfile::TempDir;

use crate::tolerance::Tolerance;

/// How a run ended, and the lines that it printed.
pub struct Printed {
    pub status: Option<i64>,
    pub stdout: Vec<String>,
    pub stderr: Vec<String>,
}

/// A row of `cases.txt`, with what the release made of it.
pub struct Case {
    pub name: String,
    pub extensions: Vec<String>,
    pub arguments: Vec<String>,
    pub printed: Printed,
    /// The report under `--json`.
    pub json: Value,
    /// The width and the height of its picture.
    pub pixels: Value,
}

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(String::from).collect()
}

impl Case {
    fn new(row: &str, records: &Value) -> Self {
        let cells: Vec<&str> = row.split('|').collect();
        let name = cells[0].trim();
        let record = &records[name];
        let lines = |stream: &str| serde_json::from_value(record[stream].clone()).expect(name);
        Self {
            name: name.into(),
            extensions: words(cells[1]),
            arguments: words(cells[2]),
            printed: Printed {
                status: record["status"].as_i64(),
                stdout: lines("stdout"),
                stderr: lines("stderr"),
            },
            json: record["json"].clone(),
            pixels: record["pixels"].clone(),
        }
    }

    pub fn succeeded(&self) -> bool {
        self.printed.status == Some(0)
    }

    pub fn writes(&self, extension: &str) -> bool {
        self.extensions.iter().any(|written| written == extension)
    }

    pub fn output(&self, extension: &str) -> String {
        format!("{}.{extension}", self.name)
    }

    /// The arguments, and a `-o` for each output.
    pub fn command_line(&self) -> Vec<String> {
        let mut words = self.arguments.clone();
        for extension in &self.extensions {
            words.extend(["-o".into(), self.output(extension)]);
        }
        words
    }

    pub fn value_of(&self, flag: &str) -> Option<&str> {
        let place = self.arguments.iter().position(|word| word == flag)?;
        Some(&self.arguments[place + 1])
    }
}

/// A row of `flags.txt`.
pub struct Flag {
    pub command: String,
    /// Its spellings, and then its choices.
    pub words: Vec<String>,
}

impl Flag {
    /// Whether this entry of a command's help is about the flag, and has all its words.
    pub fn is_described_by(&self, entry: &str) -> bool {
        let found = words(&entry.replace([',', ']'], " "));
        let first = &self.words[0];
        let is_about_it = !first.starts_with('-') || found.iter().take(2).any(|word| word == first);
        is_about_it && self.words.iter().all(|word| found.contains(word))
    }
}

pub struct Release {
    pub name: String,
    pub cases: Vec<Case>,
    folder: PathBuf,
}

impl Release {
    pub fn all() -> Vec<Self> {
        let here = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release");
        let entries = fs::read_dir(here)
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let folders = entries.filter(|path| path.join("cases.txt").exists());
        let releases: Vec<Self> = folders.map(Self::read).collect();
        assert!(!releases.is_empty());
        releases
    }

    fn read(folder: PathBuf) -> Self {
        let records = fs::read(folder.join("reports.json")).unwrap();
        let records = serde_json::from_slice(&records).unwrap();
        let table = fs::read_to_string(folder.join("cases.txt")).unwrap();
        let rows = table
            .lines()
            .filter(|row| !row.is_empty() && !row.starts_with('#'));
        Self {
            name: folder.file_name().unwrap().to_string_lossy().into(),
            cases: rows.map(|row| Case::new(row, &records)).collect(),
            folder,
        }
    }

    pub fn case(&self, name: &str) -> &Case {
        self.cases
            .iter()
            .find(|case| case.name == name)
            .expect(name)
    }

    pub fn result(&self, name: &str) -> PathBuf {
        self.folder.join("results").join(name)
    }

    pub fn flags(&self) -> Vec<Flag> {
        let flag = |row: &str| {
            let (command, rest) = row.split_once(' ').unwrap();
            Flag {
                command: command.into(),
                words: words(rest),
            }
        };
        let table = fs::read_to_string(self.folder.join("flags.txt")).unwrap();
        table.lines().map(flag).collect()
    }

    pub fn tolerance(&self, case: &Case) -> Tolerance {
        // A merge reports no tolerance, but its result has that of the shards. An outline has none.
        let from_settings = || {
            let results = read_results(&self.result(&case.output("npz"))).ok()?;
            results.settings()["tol"].as_f64()
        };
        let field = case.json["tolerance"].as_f64().or_else(from_settings);
        let peak = case.json["max_intensity"].as_f64();
        Tolerance::new(field.unwrap_or(0.0), peak.unwrap_or(0.0))
    }
}

/// A temporary folder in which this build runs.
pub struct Workplace(TempDir);

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy);
        } else {
            fs::write(copy, fs::read(entry.path()).unwrap()).unwrap();
        }
    }
}

impl Workplace {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Holds the inputs, the stored results that the case names, and the journal of its output.
    pub fn new(release: &Release, case: &Case) -> Self {
        let workplace = Self::empty();
        copy_folder(&release.folder.join("inputs"), workplace.0.path());
        let journals = case
            .command_line()
            .into_iter()
            .map(|word| word + ".journal");
        for name in case.arguments.iter().cloned().chain(journals) {
            if let Ok(bytes) = fs::read(release.result(&name)) {
                fs::write(workplace.path(&name), bytes).unwrap();
            }
        }
        workplace
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn run(&self, words: &[impl AsRef<OsStr>]) -> Printed {
        let output = Command::new(env!("CARGO_BIN_EXE_arago"))
            .args(words)
            .current_dir(self.0.path())
            .env("NO_COLOR", "1")
            .output()
            .unwrap();
        let lines = |bytes| {
            String::from_utf8_lossy(bytes)
                .lines()
                .map(String::from)
                .collect()
        };
        Printed {
            status: output.status.code().map(i64::from),
            stdout: lines(&output.stdout),
            stderr: lines(&output.stderr),
        }
    }

    /// The JSON report of a run that must succeed.
    pub fn report(&self, words: &[String]) -> Result<Value, String> {
        let printed = self.run(&[words, &["--json".into()]].concat());
        if printed.status != Some(0) {
            return Err(printed.stderr.join("\n"));
        }
        serde_json::from_str(&printed.stdout.concat()).map_err(|error| error.to_string())
    }
}
