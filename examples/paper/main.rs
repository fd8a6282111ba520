//! Redraws the figures and recomputes the tables of A. H. Barnett, "Efficient high-order accurate
//! Fresnel diffraction via areal quadrature and the nonuniform FFT", JATIS 7(2), 2021.
//! `docs/paper.md` discusses them.

mod cases;
mod convergence;
mod edge;
mod kite;
mod koch;
mod measure;
mod midpoint;
mod nodes;
mod output;
mod shadows;
mod sweeps;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};

use cases::Design;
use output::Output;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Redraws the figures and recomputes the tables of Barnett (2021).
#[derive(Parser)]
struct Args {
    /// SISTER's NI2.mat. Without it, HG is the only starshade
    #[arg(long, value_name = "FILE")]
    ni2: Option<PathBuf>,
    /// The folder for the pictures and tables
    #[arg(long, value_name = "DIR", default_value = "target/paper")]
    out: PathBuf,
    /// What to make [default: everything]
    #[arg(value_name = "PART")]
    parts: Vec<Part>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// Figures 1 and 3: the nodes on the kite and on a starshade
    Nodes,
    /// Figure 2: convergence on the kite
    Convergence,
    /// Table 1: errors and times on the kite
    Kite,
    /// Figure 4 and table 2: the shadows of the starshades
    Shadows,
    /// Figure 5: the shadows over wavelength
    Sweeps,
    /// Figure 6: the Koch snowflake
    Koch,
    /// The appendix: edge integrals near the edge
    Edge,
}

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: &Args) -> Result {
    let mut designs = Vec::new();
    if let Some(path) = &args.ni2 {
        designs.push(Design::ni2(path)?);
    }
    designs.push(Design::hypergaussian()?);
    let output = Output::create(&args.out)?;

    let parts = if args.parts.is_empty() {
        Part::value_variants()
    } else {
        &args.parts
    };
    let shows_starshades = |part: &Part| matches!(part, Part::Shadows | Part::Sweeps);
    if args.ni2.is_none() && parts.iter().any(shows_starshades) {
        eprintln!("note: the NI2 starshade is left out; give its file with --ni2");
    }
    for part in parts {
        match part {
            Part::Nodes => nodes::run(&output)?,
            Part::Convergence => convergence::run(&output)?,
            Part::Kite => kite::run(&output)?,
            Part::Shadows => shadows::run(&output, &designs)?,
            Part::Sweeps => sweeps::run(&output, &designs)?,
            Part::Koch => koch::run(&output)?,
            Part::Edge => edge::run(&output)?,
        }
    }
    Ok(())
}
