//! Lists of targets and of source directions.

use std::path::Path;
use std::sync::Arc;

use arago_formats::{PointsFile, ReadOptions, read_points, read_tilts};
use arago_fresnel::Point;

use crate::error::{Error, Result};
use crate::job::Job;
use crate::settings::invalid;
use crate::settings::key::Setting;
use crate::settings::values::{PointList, PointSource};
use crate::words::counted;

/// One or more points, with a line that says how they were understood.
#[derive(Clone, Debug)]
pub struct LoadedPoints {
    pairs: Arc<Vec<[f64; 2]>>,
    pub description: String,
}

/// What a list stands for.
pub struct Meaning {
    /// The setting that gives the list.
    list: Setting,
    /// The setting that picks an array from its file.
    dataset: Setting,
    noun: &'static str,
    read: fn(&Path, &ReadOptions) -> Result<PointsFile, arago_formats::Error>,
}

pub const TARGETS: Meaning = Meaning {
    list: Setting::Points,
    dataset: Setting::PointsDataset,
    noun: "point",
    read: read_points,
};

pub const TILTS: Meaning = Meaning {
    list: Setting::Tilts,
    dataset: Setting::TiltsDataset,
    noun: "tilt",
    read: read_tilts,
};

impl LoadedPoints {
    /// The points of `list`. If that is a file, `dataset` picks among its arrays.
    pub fn load(
        list: &PointList,
        meaning: &Meaning,
        dataset: Option<&str>,
        job: &mut Job,
    ) -> Result<Self> {
        let loaded = match &list.0 {
            PointSource::File(path) => Self::read(path, meaning, dataset, job)?,
            PointSource::Given(pairs) if pairs.is_empty() => {
                let advice = format!("give at least one {}", meaning.noun);
                return Err(invalid(meaning.list, advice));
            }
            PointSource::Given(pairs) => Self {
                pairs: pairs.clone(),
                description: counted(pairs.len(), meaning.noun),
            },
        };
        let what = counted(loaded.pairs.len(), meaning.noun);
        job.memory.hold(loaded.bytes(), what, "give fewer")?;
        Ok(loaded)
    }

    fn read(path: &Path, meaning: &Meaning, dataset: Option<&str>, job: &mut Job) -> Result<Self> {
        job.memory.check_reading(path)?;
        let mut options = ReadOptions::default().cancellation(job.control.cancellation().clone());
        if let Some(name) = dataset {
            options = options.dataset(name);
        }
        let file = job.reading(|| (meaning.read)(path, &options));
        // The reader knows one setting that picks an array, which is that of shapes.
        let reworded = |error| Error::from(error).replacing(Setting::Dataset, meaning.dataset);
        let file = file.map_err(reworded)?;
        job.warn_of_reading(&file.warnings);
        Ok(Self {
            pairs: Arc::new(file.points),
            description: file.description,
        })
    }

    pub fn bytes(&self) -> f64 {
        size_of_val(self.points()) as f64
    }

    pub fn points(&self) -> &[Point] {
        bytemuck::cast_slice(&self.pairs)
    }
}
