//! The files that a call writes. They are checked before the work, and appear together after it.

use std::ffi::OsStr;
use std::fs::File;
use std::path::{Path, PathBuf};

use arago_formats::{Format, OutputFile};

use super::product::{self, Product};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::message::{example, message};
use crate::settings::key::Setting;
use crate::warning::{Warning, WarningKind};

/// Paths that are known to be writable, no two of which lead to the same file.
pub struct Outputs(Vec<OutputFile>);

impl Outputs {
    pub const NONE: Self = Self(Vec::new());

    /// Checks that a `P` can be saved under each of `paths`.
    pub fn check<P: Product>(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        let extensions = product::extensions::<P>();
        let mut outputs = Self::NONE;
        for path in paths {
            let path = path.as_ref();
            if !extensions.iter().any(|known| ends_in(path, known)) {
                let advice = format!(": end the name in one of .{}", extensions.join(", ."));
                let problem = message![example(Setting::Output, path.display()), advice];
                return Err(Error::new(ErrorKind::Output, problem));
            }
            outputs.add(OutputFile::create(path)?)?;
        }
        Ok(outputs)
    }

    /// A file that is named twice is written once.
    fn add(&mut self, file: OutputFile) -> Result<()> {
        let Some(earlier) = self.0.iter().find(|other| other.target() == file.target()) else {
            self.0.push(file);
            return Ok(());
        };
        if ends_in(file.path(), earlier.path().extension().unwrap_or_default()) {
            return Ok(());
        }
        let problem = message![
            example(Setting::Output, earlier.path().display()),
            " and ",
            example(Setting::Output, file.path().display()),
            " lead to the same file; give another name for one of them",
        ];
        Err(Error::new(ErrorKind::Output, problem))
    }

    /// Checks that every format can hold an array of `T`, before that is computed.
    pub fn check_array<T>(&self, name: &str, dimensions: &[usize]) -> Result<()> {
        for path in self.paths() {
            if let Some(format) = Format::from_path(path)
                && let Err(reason) = format.check_size(name, dimensions, size_of::<T>())
            {
                return Err(Error::new(ErrorKind::Output, reason).about(path.display()));
            }
        }
        Ok(())
    }

    /// Checks that each of `inputs` which an output will replace can be kept.
    pub fn check_keeping(&self, inputs: &[PathBuf]) -> Result<()> {
        for file in &self.0 {
            if is_among(file, inputs) {
                file.check_keeping_older()?;
            }
        }
        Ok(())
    }

    /// Writes every file. No older file is replaced unless all were written, and one of `inputs` is
    /// kept under another name, which `warn` is told.
    pub fn save(
        self,
        product: &impl Product,
        inputs: &[PathBuf],
        control: &Control,
        mut warn: impl FnMut(Warning),
    ) -> Result<()> {
        let mut staged_files = Vec::new();
        for output in self.0 {
            let path = output.path().to_owned();
            let is_input = is_among(&output, inputs);
            let write = |file: &mut File| {
                let written = product::write(product, &path, file, control);
                written.map_err(|error| error.about(path.display()))
            };
            let staged = output.write_with_cancellable(write, control.cancellation())?;
            staged_files.push((staged, path, is_input));
        }
        for (staged, path, is_input) in staged_files {
            if !is_input {
                staged.commit()?;
            } else if let Some(kept) = staged.commit_keeping_older()? {
                warn(kept_input(&path, kept));
            }
        }
        Ok(())
    }

    /// The paths as they were given.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(OutputFile::path)
    }

    /// The same, as a report shows them.
    pub fn names(&self) -> Vec<String> {
        let paths = self.paths();
        paths.map(|path| path.display().to_string()).collect()
    }
}

fn is_among(file: &OutputFile, inputs: &[PathBuf]) -> bool {
    inputs.iter().any(|input| input == file.target())
}

fn ends_in(path: &Path, extension: impl AsRef<OsStr>) -> bool {
    let ending = path.extension().unwrap_or_default();
    ending.eq_ignore_ascii_case(extension)
}

/// The warning that the output `path` replaced an input, which now has the absolute path `kept`.
fn kept_input(path: &Path, mut kept: PathBuf) -> Warning {
    // Unless a link led elsewhere, the folder is shown as the user wrote it.
    if !path.is_symlink() {
        kept = path.with_file_name(kept.file_name().unwrap_or_default());
    }
    let notice = format!(
        "{} was an input, and now holds the result; the input is kept as {}",
        path.display(),
        kept.display()
    );
    Warning::new(WarningKind::Output, notice)
}
