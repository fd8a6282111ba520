//! The `arago` command: Fresnel diffraction from hard-edged apertures and occulters.

mod args;
mod builtin;
mod commands;
mod failure;
mod outputs;
mod pictures;
mod progress;
mod report;
mod setup;
mod subject;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match commands::run(args::Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            // With standard error closed, the exit status is all that is left to say it.
            let _ = writeln!(std::io::stderr(), "error: {}", failure.message);
            ExitCode::from(failure.status)
        }
    }
}
