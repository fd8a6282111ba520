//! The `arago` command: Fresnel diffraction from hard-edged apertures and occulters.

mod args;
mod builtin;
mod commands;
mod failure;
mod journal;
mod outputs;
mod pictures;
mod progress;
mod report;
mod scene;
mod setup;
mod subject;
mod trials;

use std::io::Write;
use std::process::ExitCode;

fn main() -> ExitCode {
    match scene::parse_command_line().and_then(commands::run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            // With standard error closed, the exit status is all that is left to say it.
            let _ = writeln!(std::io::stderr(), "error: {}", failure.message);
            ExitCode::from(failure.status)
        }
    }
}
