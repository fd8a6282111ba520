//! Runs `arago` in a folder of its own, and reads what it writes.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use std::process::{Command, Output};

use arago_fresnel::Complex64;
use serde_json::Value;

pub struct Folder(tempfile::TempDir);

/// An array from an `.npz` file.
#[derive(Debug, PartialEq)]
pub struct Array {
    pub shape: Vec<usize>,
    pub numbers: Vec<f64>,
}

impl Array {
    pub fn complex(&self) -> &[Complex64] {
        bytemuck::cast_slice(&self.numbers)
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_arago"));
        command
            .args(words.split_whitespace())
            .current_dir(self.0.path());
        command
    }

    pub fn run(&self, words: &str) -> Output {
        self.command(words).output().unwrap()
    }

    /// The JSON report of a run that must succeed.
    pub fn report(&self, words: &str) -> Value {
        let output = self.run(&format!("{words} --json"));
        assert!(
            output.status.success(),
            "{words}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        serde_json::from_slice(&output.stdout).unwrap()
    }

    /// Checks that a run is refused as bad input, with each of `phrases` in the message.
    pub fn assert_refused(&self, words: &str, phrases: &[&str]) {
        let output = self.run(words);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && output.stdout.is_empty(),
            "{words}: {message}"
        );
        assert!(
            phrases.iter().all(|phrase| message.contains(phrase)),
            "{words}: {message}"
        );
    }

    pub fn array(&self, file: &str, name: &str) -> Array {
        let mut bytes = Vec::new();
        let mut archive = zip::ZipArchive::new(File::open(self.path(file)).unwrap()).unwrap();
        archive
            .by_name(&format!("{name}.npy"))
            .unwrap()
            .read_to_end(&mut bytes)
            .unwrap();
        let (header, data) = bytes[10..].split_at(u16::from_le_bytes([bytes[8], bytes[9]]).into());
        let header = String::from_utf8_lossy(header);
        let shape = header
            .split(['(', ')'])
            .nth(1)
            .unwrap()
            .split(',')
            .filter_map(|size| size.trim().parse().ok())
            .collect();
        let number = |&bytes: &[u8; 8]| {
            if header.contains("<i8") {
                i64::from_le_bytes(bytes) as f64
            } else {
                f64::from_le_bytes(bytes)
            }
        };
        Array {
            shape,
            numbers: data.as_chunks().0.iter().map(number).collect(),
        }
    }

    /// Runs a command, and gives the array `name` of its result, which stays in `out.npz`.
    pub fn result(&self, words: &str, name: &str) -> Array {
        self.report(&format!("{words} -o out.npz"));
        self.array("out.npz", name)
    }

    pub fn field(&self, words: &str) -> Vec<Complex64> {
        self.result(&format!("field {words}"), "field")
            .complex()
            .to_vec()
    }

    /// A new folder with a copy of one file from the folder that `ARAGO_DATA` names.
    pub fn with_data(name: &str) -> Self {
        let data = std::env::var_os("ARAGO_DATA")
            .expect("this test needs ARAGO_DATA to name the folder of published data");
        let source = PathBuf::from(data).join(name);
        let contents = std::fs::read(&source)
            .unwrap_or_else(|error| panic!("cannot read {}: {error}", source.display()));
        let folder = Self::new();
        folder.write(name, contents);
        folder
    }
}

pub fn warns(report: &Value, phrase: &str) -> bool {
    report["warnings"]
        .as_array()
        .unwrap()
        .iter()
        .any(|warning| warning.as_str().unwrap().contains(phrase))
}

pub fn largest_difference(a: &[Complex64], b: &[Complex64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).norm())
        .max_by(f64::total_cmp)
        .unwrap()
}
