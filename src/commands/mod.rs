//! One module for each command.

mod completions;
mod field;
mod image;
mod merge;
mod pupils;
mod shape;
mod sweep;
mod tolerance;

use crate::args::{Cli, Command};
use crate::failure::{Failure, Result};

pub fn run(cli: Cli) -> Result<()> {
    // The main thread works too, which spares every parallel loop a hand-over.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, usize::from))
        .use_current_thread();
    pool.build_global()
        .map_err(|error| Failure::other(error).about("starting the threads"))?;
    match cli.command {
        Command::Field(args) => field::run(&args),
        Command::Sweep(args) => sweep::run(&args),
        Command::Pupils(args) => pupils::run(&args),
        Command::Image(args) => image::run(&args),
        Command::Shape(args) => shape::run(&args),
        Command::Tolerance(args) => tolerance::run(&args),
        Command::Merge(args) => merge::run(&args),
        Command::Completions { shell } => completions::run(shell),
    }
}
