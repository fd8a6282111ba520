//! The result of `tolerance` and of `merge`.

use std::fs::File;
use std::path::Path;

use arago_formats::Results;
use arago_plot::{Axis, Figure, Panel};
use arago_study::Statistics;
use serde_json::Value;

use super::files::Outputs;
use super::footprint::Footprint;
use super::pictures::shown;
use super::product::{Arrays, Product, write_arrays};
use super::wavelengths::Wavelengths;
use crate::control::Control;
use crate::error::Result;
use crate::extremes::Range;
use crate::ledger::Ledger;
use crate::memory;
use crate::message::Message;

/// What a trial measures.
pub(crate) const MEASURE: &str = "mean |u|² on the pupil";
/// For each trial beside its values: its number, and its place in the sorted lists from which the
/// statistics and a histogram are made.
const TRIAL_BYTES: f64 = 32.0;
const MOST_BINS: f64 = 50.0;
/// A histogram reaches this far beyond its values, in decades, so that equal values have a bin.
const MARGIN: f64 = 0.005;

/// The mean intensity `|u|²` over a telescope's pupil in each trial of a study, from
/// [`Setup::tolerance`](crate::Setup::tolerance) or [`merge`](crate::merge).
///
/// ```
/// let scene = "
///     shape = 'hypergaussian'
///     [[perturbation]]
///     kind = 'pinhole'
///     center = { sigma = '3m' }
///     radius = '5cm'
/// ";
/// let shade = arago::Setup::from_scene_text(scene).wavelength(500e-9).distance(8e7);
/// let trials = shade.telescope(2.4).trials(4).tolerance()?;
///
/// assert_eq!(trials.dimensions(), [4, 1]);
/// assert!(trials.statistics()[0].median > 10.0 * trials.nominal()[0]);
/// # Ok::<(), arago::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Trials {
    /// What identifies the study, as its files record it.
    pub(crate) record: Value,
    pub(crate) wavelengths: Wavelengths,
    pub(crate) nominal: Vec<f64>,
    /// The kind of each perturbation, if there is a budget.
    pub(crate) budget_kinds: Vec<String>,
    pub(crate) numbers: Vec<i64>,
    /// As `[trial, wavelength]`.
    pub(crate) intensity: Vec<f64>,
    /// As `[trial, perturbation, wavelength]`.
    pub(crate) budget: Vec<f64>,
}

/// What one perturbation does alone, on average over the trials.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contribution {
    /// The name of its kind.
    pub kind: String,
    /// What it adds to the nominal intensity, at each wavelength.
    pub added: Vec<f64>,
    /// That, over the sum of the magnitudes of what they all add alone.
    pub share: Vec<f64>,
}

impl Trials {
    /// A study with no trials yet.
    pub(crate) fn new(record: Value, wavelengths: Wavelengths, nominal: Vec<f64>) -> Self {
        let kinds = record["budget"].as_array().into_iter().flatten();
        let budget_kinds = kinds.map(|kind| kind.as_str().unwrap_or_default().to_owned());
        Self {
            budget_kinds: budget_kinds.collect(),
            record,
            wavelengths,
            nominal,
            numbers: Vec::new(),
            intensity: Vec::new(),
            budget: Vec::new(),
        }
    }

    /// Checks that `outputs` can hold so many trials, with so many perturbations in their budget,
    /// and enters the result in the ledger.
    pub(crate) fn reserve(
        [trials, perturbations, wavelengths]: [usize; 3],
        outputs: &Outputs,
        memory: &mut Ledger,
        advice: Message,
    ) -> Result<()> {
        outputs.check_array::<f64>("intensity", &[trials, wavelengths])?;
        outputs.check_array::<f64>("budget", &[trials, perturbations, wavelengths])?;

        memory.hold(TRIAL_BYTES * trials as f64, "these trials", advice.clone())?;
        let footprint = Footprint::of::<f64>(&[trials, 1 + perturbations, wavelengths]);
        footprint.check_writing(outputs, memory)?;
        memory.hold(footprint.bytes(), "these trials", advice)
    }

    /// The memory of its arrays.
    pub(crate) fn bytes(&self) -> f64 {
        let words = self.numbers.len() + self.intensity.len() + self.budget.len();
        (size_of::<f64>() * words) as f64
    }

    /// Makes room for `count` trials, if it has none.
    pub(crate) fn with_room_for(self, count: usize) -> Result<Self> {
        Ok(Self {
            numbers: memory::with_room(count)?,
            intensity: memory::with_room(count * self.wavelengths.count())?,
            budget: memory::with_room(count * self.budget_per_trial())?,
            ..self
        })
    }

    /// The number of values that each trial has in the budget.
    pub(crate) fn budget_per_trial(&self) -> usize {
        self.budget_kinds.len() * self.wavelengths.count()
    }

    /// Adds a trial. Its row has the intensity at each wavelength for the whole scene, and then
    /// for each perturbation of the budget alone.
    pub(crate) fn push(&mut self, number: usize, row: &[f64]) {
        let (whole, alone) = row.split_at(self.wavelengths.count());
        self.numbers.push(number as i64);
        self.intensity.extend(whole);
        self.budget.extend(alone);
    }

    /// The number and the row of each trial.
    pub(crate) fn rows(&self) -> impl Iterator<Item = (usize, Vec<f64>)> {
        let numbers = self.numbers.iter().enumerate();
        numbers.map(|(index, &number)| (number as usize, self.row(index)))
    }

    /// The row of the trial at `index`, as [`push`](Self::push) takes it.
    pub(crate) fn row(&self, index: usize) -> Vec<f64> {
        let wavelengths = self.wavelengths.count();
        let whole = &self.intensity[index * wavelengths..][..wavelengths];
        let alone = &self.budget[index * self.budget_per_trial()..][..self.budget_per_trial()];
        [whole, alone].concat()
    }

    /// The intensities, with the last of the [`dimensions`](Self::dimensions) running fastest.
    pub fn values(&self) -> &[f64] {
        &self.intensity
    }

    /// `[trials, wavelengths]`.
    pub fn dimensions(&self) -> [usize; 2] {
        [self.numbers.len(), self.wavelengths.count()]
    }

    /// The number of each trial, ascending. A shard has only some of the study's.
    pub fn numbers(&self) -> &[u64] {
        // Files store them with a sign, and none is negative.
        bytemuck::cast_slice(&self.numbers)
    }

    /// The coordinates of the last dimension.
    pub fn wavelengths(&self) -> &Wavelengths {
        &self.wavelengths
    }

    /// The intensity at each wavelength with no perturbation.
    pub fn nominal(&self) -> &[f64] {
        &self.nominal
    }

    /// The intensities with each perturbation alone, as `[trials, perturbations, wavelengths]`.
    /// There are none without the setting `budget`.
    pub fn budget(&self) -> &[f64] {
        &self.budget
    }

    /// The summary of the trials at each wavelength. A shard with no trials has none.
    pub fn statistics(&self) -> Vec<Statistics> {
        let wavelengths = 0..self.wavelengths.count();
        let summarise = |wavelength| Statistics::of(self.at_wavelength(wavelength));
        wavelengths.filter_map(summarise).collect()
    }

    /// What each perturbation of the budget adds. A shard with no trials has none.
    pub fn contributions(&self) -> Vec<Contribution> {
        if self.numbers.is_empty() {
            return Vec::new();
        }
        let perturbations = 0..self.budget_kinds.len();
        let added: Vec<Vec<f64>> = perturbations.map(|index| self.added_by(index)).collect();
        let total = |wavelength: usize| {
            let sum: f64 = added.iter().map(|added| added[wavelength].abs()).sum();
            // If nothing adds anything, the shares are 0 and not NaN.
            sum.max(f64::MIN_POSITIVE)
        };
        let totals: Vec<f64> = (0..self.wavelengths.count()).map(total).collect();

        let mut contributions = Vec::new();
        for (kind, added) in self.budget_kinds.iter().zip(added) {
            let shares = added
                .iter()
                .zip(&totals)
                .map(|(added, total)| added / total);
            contributions.push(Contribution {
                kind: kind.clone(),
                share: shares.collect(),
                added,
            });
        }
        contributions
    }

    /// The mean intensity with one perturbation alone, less the nominal, at each wavelength.
    fn added_by(&self, perturbation: usize) -> Vec<f64> {
        let mut added = Vec::new();
        for (wavelength, nominal) in self.nominal.iter().enumerate() {
            let column = perturbation * self.wavelengths.count() + wavelength;
            let rows = self.budget.chunks(self.budget_per_trial());
            let sum: f64 = rows.map(|row| row[column]).sum();
            added.push(sum / self.numbers.len() as f64 - nominal);
        }
        added
    }

    /// The intensity of each trial at the wavelength with this index.
    fn at_wavelength(&self, wavelength: usize) -> impl Iterator<Item = f64> {
        let rows = self.intensity.chunks(self.wavelengths.count());
        rows.map(move |row| row[wavelength])
    }

    /// The histogram of one wavelength, in bins that are even on a logarithmic axis.
    fn histogram(&self, wavelength: usize) -> Panel {
        let panel = Panel::new(Axis::new(MEASURE).log(), Axis::new("trials"));
        let panel = panel.title(self.wavelengths.short_label(wavelength));
        let positive = self.at_wavelength(wavelength).filter(|&value| value > 0.0);
        let decades: Vec<f64> = positive.map(f64::log10).collect();
        let summary = Statistics::of(self.at_wavelength(wavelength));
        let Some(summary) = summary.filter(|_| !decades.is_empty()) else {
            return panel;
        };

        let range = Range::of(decades.iter().copied());
        let bins = (decades.len() as f64).sqrt().clamp(1.0, MOST_BINS) as usize;
        let start = range.least - MARGIN;
        let width = (range.greatest - range.least + 2.0 * MARGIN) / bins as f64;
        let mut heights = vec![0.0; bins];
        for decade in &decades {
            let bin = ((decade - start) / width) as usize;
            heights[bin.min(bins - 1)] += 1.0;
        }
        let edge = |index: usize| 10f64.powf(start + width * index as f64);
        let edges: Vec<f64> = (0..=bins).map(edge).collect();
        panel
            .bars(&edges, &heights)
            .vertical_line(self.nominal[wavelength], "nominal")
            .vertical_line(summary.median, "median")
            .vertical_line(summary.p99, "99%")
    }
}

impl Arrays for Trials {
    fn arrays(&self, _: &Control) -> Result<Results<'_>> {
        let [trials, wavelengths] = self.dimensions();
        let mut results = Results::new(self.record.clone());
        results = results.with("intensity", &[trials, wavelengths], &self.intensity);
        if !self.budget_kinds.is_empty() {
            let dimensions = [trials, self.budget_kinds.len(), wavelengths];
            results = results.with("budget", &dimensions, &self.budget);
        }
        results = results.axis("trial", 0, &self.numbers);
        results = self.wavelengths.add_to(results, 1);
        Ok(results.axis("nominal", 1, &self.nominal))
    }
}

impl Product for Trials {
    fn write_data(&self, path: &Path, file: &mut File, control: &Control) -> Result<()> {
        write_arrays(self, path, file, control)
    }

    fn figure(&self, control: &Control) -> Result<Figure> {
        let mut figure = Figure::new().title(format!("{} trials", self.numbers.len()));
        for wavelength in shown(self.wavelengths.count()) {
            control.check()?;
            figure = figure.panel(self.histogram(wavelength));
        }
        Ok(figure)
    }
}
