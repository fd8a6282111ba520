//! The files that a run writes. They are checked before the work, and appear together after it.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use arago_formats::{Format, OutputFile, Results, StagedFile};
use arago_plot::Figure;

use crate::args::OutputArgs;
use crate::failure::{Failure, Result};
use crate::report::Report;

pub struct Outputs {
    files: Vec<OutputFile>,
}

fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

impl Outputs {
    /// Outputs for arrays and their picture.
    pub fn for_results(args: &OutputArgs) -> Result<Self> {
        Self::new(
            args,
            &Format::extensions().chain(["png"]).collect::<Vec<_>>(),
        )
    }

    pub fn new(args: &OutputArgs, extensions: &[&str]) -> Result<Self> {
        let open = |path: &Path| match extension(path) {
            kind if extensions.contains(&kind.as_str()) => Ok(OutputFile::create(path)?),
            _ => Err(Failure::input(format!(
                "-o {}: end the name in one of .{}",
                path.display(),
                extensions.join(", .")
            ))),
        };
        Ok(Self {
            files: args
                .output
                .iter()
                .map(|path| open(path))
                .collect::<Result<_>>()?,
        })
    }

    /// Writes the arrays, and draws the picture only if one is wanted.
    pub fn save(
        self,
        results: &Results,
        picture: impl Fn() -> Figure,
        report: &mut Report,
    ) -> Result<()> {
        self.save_with(report, |path, file| match Format::from_path(path) {
            Some(format) => Ok(results.write(format, file)?),
            None => write_picture(&picture(), file),
        })
    }

    /// Has `write(path, file)` fill each file. No older file is replaced unless all were written.
    pub fn save_with(
        self,
        report: &mut Report,
        write: impl Fn(&Path, &mut File) -> Result<()>,
    ) -> Result<()> {
        let names: Vec<String> = self
            .files
            .iter()
            .map(|file| file.path().display().to_string())
            .collect();
        let stage = |(file, name): (OutputFile, &String)| {
            let path = file.path().to_owned();
            file.write_with(|file| write(&path, file).map_err(|failure| failure.about(name)))
        };
        let staged: Vec<StagedFile> = self
            .files
            .into_iter()
            .zip(&names)
            .map(stage)
            .collect::<Result<_>>()?;
        staged.into_iter().try_for_each(StagedFile::commit)?;
        if !names.is_empty() {
            report.line("wrote", names.join(", "));
        }
        Ok(())
    }
}

pub fn write_picture(figure: &Figure, file: &mut File) -> Result<()> {
    file.write_all(&figure.to_png()?).map_err(Failure::other)
}
