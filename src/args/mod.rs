//! The flags, as they are typed. Values are parsed and checked here, so that an error names its flag.

mod study;
mod values;

use std::path::PathBuf;

use arago_formats::{Unit, parse_angle, parse_bytes, parse_length};
use arago_fresnel::{Method, Model, Point};
use clap::{Args, Parser, Subcommand, ValueEnum};

pub use study::*;
pub use values::*;

const EXAMPLES: &str = "\
Examples:
  arago field hypergaussian --wavelength 500nm --distance 80000km -o shadow.png
  arago field disc:radius=1mm --wavelength 633nm --distance 20cm --occulter -o spot.png -o spot.npz
  arago field outline.csv --unit mm --wavelength 450nm,650nm --distance 2m --points targets.csv -o u.csv

Quantities take units, as in 500nm, 2.4m or 60mas. A bare number is in metres or radians.";

/// Fresnel diffraction from hard-edged apertures and occulters, to a tolerance.
#[derive(Debug, Parser)]
#[command(name = "arago", version, after_help = EXAMPLES, max_term_width = 110)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Threads to use; the result has the same bits for any number [default: all]
    #[arg(long, global = true, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Resources")]
    pub threads: Option<u16>,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Compute the field on a grid or at scattered points
    #[command(after_help = EXAMPLES)]
    Field(FieldArgs),
    /// Map the greatest intensity on each ring about the axis, over wavelength and radius
    #[command(
        after_help = "Example:\n  arago sweep hypergaussian --wavelength 400nm:1um:50 --distance 80000km --radius 35m -o sweep.png"
    )]
    Sweep(SweepArgs),
    /// Compute the field on a pupil for each of many source directions
    #[command(
        after_help = "Example:\n  arago pupils hypergaussian --wavelength 500nm --distance 80000km --tilts sky.csv --grid 16 --pitch 15cm -o pupils.npz"
    )]
    Pupils(PupilsArgs),
    /// Compute the image in the focal plane of a telescope behind the shape
    #[command(
        after_help = "Example:\n  arago image hypergaussian --wavelength 500nm --distance 80000km --telescope 2.4m --tilt 150mas,0 -o planet.png"
    )]
    Image(ImageArgs),
    /// Measure, draw or export the outline
    #[command(
        after_help = "Example:\n  arago shape scene.toml --seed 1 --trial 7 -o trial.png -o trial.dxf"
    )]
    Shape(OutlineArgs),
    /// Run a Monte Carlo study of a scene's perturbations
    #[command(
        after_help = "Example:\n  arago tolerance scene.toml --telescope 2.4m --trials 1000 --seed 1 --budget -o study.npz -o study.png"
    )]
    Tolerance(ToleranceArgs),
    /// Join the shards of a study
    #[command(after_help = "Example:\n  arago merge shard-*.npz -o study.npz -o study.png")]
    Merge(MergeArgs),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  arago completions bash > ~/.local/share/bash-completion/completions/arago"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Debug, Args)]
pub struct SweepArgs {
    #[command(flatten)]
    pub common: CommonArgs,
    #[command(flatten)]
    pub trial: TrialArgs,
    /// The radius of the largest ring
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = positive_length, help_heading = "Targets")]
    pub radius: f64,
    /// Rings, from radius 0 to R
    #[arg(long, value_name = "N", default_value = "200", value_parser = count, help_heading = "Targets")]
    pub radii: usize,
    /// Targets on each ring
    #[arg(long, value_name = "N", default_value = "300", value_parser = count, help_heading = "Targets")]
    pub angles: usize,
}

#[derive(Debug, Args)]
#[command(mut_arg("grid", |arg| arg.help("Columns of the pupil, and rows if they differ [default: 16]")))]
#[command(mut_arg("half_width", |arg| arg.help("Half the pupil's width")))]
pub struct PupilsArgs {
    #[command(flatten)]
    pub common: CommonArgs,
    #[command(flatten)]
    pub trial: TrialArgs,
    #[command(flatten)]
    pub grid: GridArgs,
    /// Two columns of source directions, in radians unless the header names a unit
    #[arg(long, value_name = "FILE")]
    pub tilts: PathBuf,
    /// The array to read from that file
    #[arg(long, value_name = "NAME")]
    pub tilts_dataset: Option<String>,
    /// What the picture shows [default: log for an occulter, else intensity]
    #[arg(long, value_name = "WHAT", help_heading = "Output")]
    pub plot: Option<Quantity>,
}

#[derive(Debug, Args)]
pub struct FieldArgs {
    #[command(flatten)]
    pub common: CommonArgs,
    #[command(flatten)]
    pub trial: TrialArgs,
    #[command(flatten)]
    pub grid: GridArgs,
    /// Two columns of targets, instead of a grid
    #[arg(long, value_name = "FILE", conflicts_with_all = ["grid", "half_width", "pitch", "center"])]
    pub points: Option<PathBuf>,
    /// The array to read from that file
    #[arg(long, value_name = "NAME", requires = "points")]
    pub points_dataset: Option<String>,
    /// Compare a sample of the targets with the edge integral
    #[arg(long, help_heading = "Accuracy")]
    pub verify: bool,
    /// What the picture shows [default: log for an occulter, else intensity]
    #[arg(long, value_name = "WHAT", help_heading = "Output")]
    pub plot: Option<Quantity>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Quantity {
    Intensity,
    Log,
    Amplitude,
    Phase,
}

/// What every command that propagates light takes.
#[derive(Debug, Args)]
pub struct CommonArgs {
    #[command(flatten)]
    pub shape: ShapeArgs,
    #[command(flatten)]
    pub optics: OpticsArgs,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Clone, Debug, Args)]
pub struct ShapeArgs {
    /// A file, or a built-in shape with any keys: disc:radius=2mm, rectangle, kite, koch, hypergaussian, zone-plate
    pub shape: String,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Shape")]
pub struct ReadingArgs {
    /// Read the file as a starshade's profile, with this many petals
    #[arg(long, value_name = "N", value_parser = count)]
    pub petals: Option<usize>,
    /// Leave out the disc inside a profile's first radius
    #[arg(long)]
    pub no_disc: bool,
    /// The unit of a shape file that names none [default: m]
    #[arg(long)]
    pub unit: Option<Unit>,
    /// The array to read from an .npz, .mat or HDF5 file, or two vectors as X,Y
    #[arg(long, value_name = "NAME")]
    pub dataset: Option<String>,
    /// The layer to read from a drawing; may be repeated [default: all that are shown]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub layer: Vec<String>,
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Light")]
pub struct OpticsArgs {
    /// Light passes through the shape [default for all but starshades]
    #[arg(long, conflicts_with = "occulter", help_heading = "Shape")]
    pub aperture: bool,
    /// The shape blocks the light [default for starshades]
    #[arg(long, help_heading = "Shape")]
    pub occulter: bool,
    /// One wavelength, a list (425nm,550nm) or a range with both ends (400nm:600nm:50)
    #[arg(long, value_name = "L", allow_hyphen_values = true, value_parser = lengths)]
    pub wavelength: Option<Lengths>,
    /// From the shape to the targets
    #[arg(long, value_name = "Z", allow_hyphen_values = true, value_parser = positive_length)]
    pub distance: Option<f64>,
    /// The product λz in m², instead of those two
    #[arg(long, value_name = "A[,B…]", allow_hyphen_values = true, value_parser = products, conflicts_with_all = ["wavelength", "distance"])]
    pub lambda_z: Option<Lengths>,
    /// A point source at this distance before the shape
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = positive_length)]
    pub source_distance: Option<f64>,
    /// The direction of the light; the shadow moves by +αz
    #[arg(long, value_name = "AX,AY", allow_hyphen_values = true, value_parser = |text: &str| pair(text, parse_angle))]
    pub tilt: Option<Point>,
    /// A Gaussian beam, exp(−r²/W²)
    #[arg(long, value_name = "W", allow_hyphen_values = true, value_parser = positive_length)]
    pub beam_waist: Option<f64>,
    /// A thin lens at the shape
    #[arg(long, value_name = "F", allow_hyphen_values = true, value_parser = nonzero_length)]
    pub focal_length: Option<f64>,
    /// The largest absolute error of the field, at every target [default: 1e-8]
    #[arg(long, value_name = "E", allow_hyphen_values = true, value_parser = tolerance, help_heading = "Accuracy")]
    pub tol: Option<f64>,
    /// The approximation [default: fresnel]
    #[arg(long, value_parser = one_of(&MODELS), help_heading = "Accuracy")]
    pub model: Option<Model>,
    /// The algorithm [default: auto]
    #[arg(long, value_parser = one_of(&METHODS), help_heading = "Accuracy")]
    pub method: Option<Method>,
    /// Node counts by hand: along the boundary (across a petal), and radial; --tol then binds the transform alone
    #[arg(long, value_name = "n,m", value_parser = node_counts, help_heading = "Accuracy")]
    pub nodes: Option<[usize; 2]>,
    /// The memory to stay within, such as 2GB [default: most of what is free]
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes, help_heading = "Resources")]
    pub max_memory: Option<u64>,
    /// Refuse a field that would take more processor hours than this [default: 4]
    #[arg(long, value_name = "H", value_parser = positive_number, help_heading = "Resources")]
    pub max_hours: Option<f64>,
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Targets")]
pub struct GridArgs {
    /// Columns, and rows if they differ [default: 1000]
    #[arg(long, value_name = "N[xM]", value_parser = grid_size)]
    pub grid: Option<[usize; 2]>,
    /// Half the grid's width [default: the shadow and its first fringes]
    #[arg(long, value_name = "W", allow_hyphen_values = true, value_parser = positive_length, conflicts_with = "pitch")]
    pub half_width: Option<f64>,
    /// The distance between targets, instead of the half-width
    #[arg(long, value_name = "H", allow_hyphen_values = true, value_parser = positive_length)]
    pub pitch: Option<f64>,
    /// The middle of the grid
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = |text: &str| pair(text, parse_length))]
    pub center: Option<Point>,
}

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// A file to write, typed by its extension; may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Print the report as one JSON object
    #[arg(long)]
    pub json: bool,
}
