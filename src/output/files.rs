//! The files that a call writes. They are checked before the work, and appear together after it.

use std::fs::File;
use std::path::Path;

use arago_formats::OutputFile;

use super::product::{self, Product};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::message::{example, message};
use crate::settings::key::Setting;

/// Paths that are known to be writable.
pub struct Outputs(Vec<OutputFile>);

impl Outputs {
    pub const NONE: Self = Self(Vec::new());

    /// Checks that a `P` can be saved under each of `paths`.
    pub fn check<P: Product>(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        let extensions = product::extensions::<P>();
        let mut files = Vec::new();
        for path in paths {
            let path = path.as_ref();
            let extension = path.extension().unwrap_or_default();
            if !extensions
                .iter()
                .any(|known| extension.eq_ignore_ascii_case(known))
            {
                let advice = format!(": end the name in one of .{}", extensions.join(", ."));
                let problem = message![example(Setting::Output, path.display()), advice];
                return Err(Error::new(ErrorKind::Output, problem));
            }
            files.push(OutputFile::create(path)?);
        }
        Ok(Self(files))
    }

    /// Writes every file. No older file is replaced unless all were written.
    pub fn save(self, product: &impl Product, control: &Control) -> Result<()> {
        let mut staged_files = Vec::new();
        for output in self.0 {
            let path = output.path().to_owned();
            let write = |file: &mut File| {
                let written = product::write(product, &path, file, control);
                written.map_err(|error| error.about(path.display()))
            };
            staged_files.push(output.write_with_cancellable(write, control.cancellation())?);
        }
        for staged in staged_files {
            staged.commit()?;
        }
        Ok(())
    }

    /// The paths as they were given.
    pub fn names(&self) -> Vec<String> {
        let paths = self.0.iter().map(OutputFile::path);
        paths.map(|path| path.display().to_string()).collect()
    }
}
