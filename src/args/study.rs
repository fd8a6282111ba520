//! The flags of the commands that perturb a shape or put a telescope behind it.

use std::path::PathBuf;

use arago_formats::{format_length, parse_angle, parse_length};
use arago_study::{Draw, Telescope};
use clap::Args;
use serde_json::Value;

use super::{CommonArgs, OutputArgs, Parsed, ShapeArgs, count, positive, positive_length};
use crate::failure::Result;

#[derive(Clone, Copy, Debug, Args)]
#[command(next_help_heading = "One trial of a scene")]
pub struct TrialArgs {
    /// The seed of the study [default: 0]
    #[arg(long, value_name = "S")]
    pub seed: Option<u64>,
    /// The trial to show, from 0 [default: none; random quantities take their means]
    #[arg(long, value_name = "K")]
    pub trial: Option<u64>,
    #[arg(skip)]
    pub is_unperturbed: bool,
}

impl TrialArgs {
    pub const UNPERTURBED: Self = Self {
        seed: None,
        trial: None,
        is_unperturbed: true,
    };

    pub fn draw(&self) -> Draw {
        match (self.seed, self.trial) {
            (None, None) => Draw::Mean,
            (seed, trial) => Draw::Trial {
                seed: seed.unwrap_or(0),
                trial: trial.unwrap_or(0),
            },
        }
    }
}

#[derive(Clone, Copy, Debug, Args)]
#[command(next_help_heading = "Telescope")]
pub struct TelescopeArgs {
    /// The diameter of the telescope's pupil
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = positive_length)]
    pub telescope: f64,
    /// The diameter of its central obscuration
    #[arg(long, value_name = "D2", default_value = "0", allow_hyphen_values = true, value_parser = parse_length)]
    pub obscuration: f64,
}

impl TelescopeArgs {
    pub fn build(&self) -> Result<Telescope> {
        Ok(Telescope::new(self.telescope)?.obscuration(self.obscuration)?)
    }

    pub fn describe(&self) -> String {
        let hole = if self.obscuration > 0.0 {
            format!(", less {}", format_length(self.obscuration))
        } else {
            String::new()
        };
        format!("{} across{hole}", format_length(self.telescope))
    }

    pub fn added_to(&self, mut settings: Value) -> Value {
        (settings["telescope"], settings["obscuration"]) =
            (self.telescope.into(), self.obscuration.into());
        settings
    }
}

#[derive(Debug, Args)]
pub struct ImageArgs {
    #[command(flatten)]
    pub common: CommonArgs,
    #[command(flatten)]
    pub trial: TrialArgs,
    #[command(flatten)]
    pub telescope: TelescopeArgs,
    /// Pixels on a side
    #[arg(long, value_name = "N", default_value = "128", value_parser = count)]
    pub pixels: usize,
    /// The angle between pixels, such as 10mas [default: λ/4D]
    #[arg(long, value_name = "A", allow_hyphen_values = true, value_parser = positive_angle)]
    pub pixel_scale: Option<f64>,
    /// Average over a turn of the shape
    #[arg(long)]
    pub spinning: bool,
}

#[derive(Debug, Args)]
pub struct OutlineArgs {
    #[command(flatten)]
    pub shape: ShapeArgs,
    #[command(flatten)]
    pub trial: TrialArgs,
    #[command(flatten)]
    pub output: OutputArgs,
    /// How far the exported polygon may stray from a curve [default: 1e-8 of the shape's size]
    #[arg(long, value_name = "LENGTH", value_parser = positive_length)]
    pub deviation: Option<f64>,
}

#[derive(Debug, Args)]
#[command(mut_arg("shape", |arg| arg.value_name("SCENE").help("A scene file, with the shape and its perturbations")))]
pub struct ToleranceArgs {
    #[command(flatten)]
    pub common: CommonArgs,
    #[command(flatten)]
    pub telescope: TelescopeArgs,
    /// The number of trials in the whole study
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Study")]
    pub trials: usize,
    /// The seed; a trial depends on this and its own number alone
    #[arg(long, value_name = "S", default_value = "0", help_heading = "Study")]
    pub seed: u64,
    /// Also run each perturbation alone, and report its share
    #[arg(long, help_heading = "Study")]
    pub budget: bool,
    /// Run only the trials k with k mod M = I
    #[arg(long, value_name = "I/M", value_parser = shard, help_heading = "Study")]
    pub shard: Option<Shard>,
    /// Go on from the journal that an interrupted run left beside its first output
    #[arg(long, help_heading = "Study")]
    pub resume: bool,
}

#[derive(Debug, Args)]
pub struct MergeArgs {
    /// The .npz file of each shard
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Clone, Copy, Debug)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    pub fn new(index: usize, count: usize) -> Option<Self> {
        (index < count).then_some(Self { index, count })
    }
}

fn shard(text: &str) -> Parsed<Shard> {
    let parsed = text.split_once('/').and_then(|(index, count)| {
        Shard::new(index.trim().parse().ok()?, count.trim().parse().ok()?)
    });
    parsed.ok_or("write it as I/M, with I from 0 to M − 1".into())
}

fn positive_angle(text: &str) -> Parsed<f64> {
    positive(parse_angle(text).map_err(|error| error.to_string())?)
}
