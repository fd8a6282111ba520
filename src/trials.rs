//! The trials of a study: their file, their summary and their picture.

use std::path::Path;

use arago_formats::{Results, format_length, read_results};
use arago_plot::{Axis, Figure, Panel};
use arago_study::Statistics;
use serde_json::{Value, json};

use crate::args::Shard;
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;
use crate::pictures::shown;
use crate::report::{Report, extremes};

pub struct Trials {
    pub settings: Value,
    pub lambda_z: Vec<f64>,
    pub wavelengths: Option<Vec<f64>>,
    pub nominal: Vec<f64>,
    /// Each trial's number, and its intensities: at each wavelength for the whole scene, then for each
    /// perturbation alone if there is a budget.
    pub rows: Vec<(i64, Vec<f64>)>,
}

/// The kinds of the perturbations in a study's budget.
fn budget_kinds(settings: &Value) -> Vec<&str> {
    settings["budget"]
        .as_array()
        .into_iter()
        .flatten()
        .map(|kind| kind.as_str().unwrap_or_default())
        .collect()
}

impl Trials {
    pub fn read(path: &Path) -> Result<(Shard, Self)> {
        let results = read_results(path)?;
        Self::from_results(&results).ok_or_else(|| {
            Failure::input("it is not a whole result of arago tolerance").about(path.display())
        })
    }

    fn from_results(results: &Results) -> Option<(Shard, Self)> {
        let (settings, reals) = (results.settings().clone(), |name: &str| {
            results.reals(name).map(|(_, values)| values)
        });
        let number = |value: &Value| usize::try_from(value.as_u64()?).ok();
        let shard = Shard::new(
            number(&settings["shard"][0])?,
            number(&settings["shard"][1])?,
        )?;
        let (numbers, lambda_z, nominal) = (
            results.integers("trial")?.1,
            reals("lambda_z")?.to_vec(),
            reals("nominal")?.to_vec(),
        );
        let (intensity, budget, width) = (
            reals("intensity")?,
            reals("budget").unwrap_or_default(),
            lambda_z.len(),
        );
        let (alone, wavelengths) = (
            width * budget_kinds(&settings).len(),
            reals("wavelength").map(<[f64]>::to_vec),
        );

        let has_its_trials = numbers
            .iter()
            .map(|&trial| trial as usize)
            .eq((shard.index..number(&settings["trials"])?).step_by(shard.count));
        let lengths = [
            nominal.len(),
            wavelengths.as_ref().map_or(width, Vec::len),
            intensity.len(),
            budget.len(),
        ];
        if !has_its_trials
            || lengths != [width, width, numbers.len() * width, numbers.len() * alone]
        {
            return None;
        }
        let row = |(index, &trial): (usize, &i64)| {
            (
                trial,
                [
                    &intensity[index * width..][..width],
                    &budget[index * alone..][..alone],
                ]
                .concat(),
            )
        };
        Some((
            shard,
            Self {
                rows: numbers.iter().enumerate().map(row).collect(),
                settings,
                lambda_z,
                wavelengths,
                nominal,
            },
        ))
    }

    fn label(&self, index: usize) -> String {
        self.wavelengths.as_ref().map_or(
            format!("λz = {} m²", self.lambda_z[index]),
            |wavelengths| format_length(wavelengths[index]),
        )
    }

    fn column(&self, column: usize) -> impl Iterator<Item = f64> {
        self.rows.iter().map(move |(_, values)| values[column])
    }

    /// Writes the files, and adds the summary to the report.
    pub fn publish(&self, outputs: Outputs, report: &mut Report) -> Result<()> {
        let (count, width, kinds) = (
            self.rows.len(),
            self.lambda_z.len(),
            budget_kinds(&self.settings),
        );
        let intensity: Vec<f64> = self
            .rows
            .iter()
            .flat_map(|(_, values)| &values[..width])
            .copied()
            .collect();
        report
            .line(
                "trials",
                format!(
                    "{count} of {}, from seed {}",
                    self.settings["trials"], self.settings["seed"]
                ),
            )
            .set("trials", count);
        if count > 0 {
            report.range("intensity", extremes(&intensity, |&value| value));
            self.summarise(report);
            self.apportion(&kinds, report);
        }
        let mut results =
            Results::new(self.settings.clone()).with("intensity", &[count, width], &intensity);
        if !kinds.is_empty() {
            let budget: Vec<f64> = self
                .rows
                .iter()
                .flat_map(|(_, values)| &values[width..])
                .copied()
                .collect();
            results = results.with("budget", &[count, kinds.len(), width], budget);
        }
        let results = results
            .axis(
                "trial",
                0,
                Vec::from_iter(self.rows.iter().map(|(trial, _)| *trial)),
            )
            .axis("lambda_z", 1, &self.lambda_z);
        let results = self
            .wavelengths
            .iter()
            .fold(results, |results, wavelengths| {
                results.axis("wavelength", 1, wavelengths)
            });
        outputs.save(
            &results.axis("nominal", 1, &self.nominal),
            || self.picture(),
            report,
        )
    }

    fn summarise(&self, report: &mut Report) {
        let mut table = vec![
            [
                "mean |u|² on the pupil",
                "nominal",
                "mean",
                "median",
                "90%",
                "99%",
            ]
            .map(String::from)
            .to_vec(),
        ];
        let mut entries = Vec::new();
        for (index, &nominal) in self.nominal.iter().enumerate() {
            let Some(Statistics {
                mean,
                median,
                p90,
                p99,
                ..
            }) = Statistics::of(self.column(index))
            else {
                continue;
            };
            table.push(
                [self.label(index)]
                    .into_iter()
                    .chain([nominal, mean, median, p90, p99].map(|value| format!("{value:.3e}")))
                    .collect(),
            );
            let (wavelength, lambda_z) = (
                self.wavelengths
                    .as_ref()
                    .map(|wavelengths| wavelengths[index]),
                self.lambda_z[index],
            );
            entries.push(json!({ "wavelength": wavelength, "lambda_z": lambda_z, "nominal": nominal, "mean": mean, "median": median, "p90": p90, "p99": p99 }));
        }
        report.table(table).set("statistics", entries);
    }

    /// What each perturbation alone adds to the mean intensity, and its share of what they all add alone.
    fn apportion(&self, kinds: &[&str], report: &mut Report) {
        let width = self.nominal.len();
        let added = |kind: usize, index: usize| {
            self.column((1 + kind) * width + index).sum::<f64>() / self.rows.len() as f64
                - self.nominal[index]
        };
        let added: Vec<Vec<f64>> = (0..kinds.len())
            .map(|kind| (0..width).map(|index| added(kind, index)).collect())
            .collect();
        let totals: Vec<f64> = (0..width)
            .map(|index| {
                added
                    .iter()
                    .map(|row| row[index].abs())
                    .sum::<f64>()
                    .max(f64::MIN_POSITIVE)
            })
            .collect();
        let mut table = vec![Vec::from_iter(
            ["added by each alone".into()]
                .into_iter()
                .chain((0..width).map(|index| self.label(index))),
        )];
        let mut entries = Vec::new();
        for (index, (kind, added)) in kinds.iter().zip(added).enumerate() {
            let shares: Vec<f64> = added
                .iter()
                .zip(&totals)
                .map(|(added, total)| added / total)
                .collect();
            let cells = added
                .iter()
                .zip(&shares)
                .map(|(added, share)| format!("{added:.2e} {:5.1}%", 100.0 * share));
            table.push(
                [format!("{index} {kind}")]
                    .into_iter()
                    .chain(cells)
                    .collect(),
            );
            entries.push(
                json!({ "perturbation": index, "kind": kind, "added": added, "share": shares }),
            );
        }
        if !kinds.is_empty() {
            report.table(table).set("budget", entries);
        }
    }

    /// A histogram for each wavelength, in bins that are even on a logarithmic axis.
    fn picture(&self) -> Figure {
        let panel = |index: usize| {
            let logs: Vec<f64> = self
                .column(index)
                .filter(|&value| value > 0.0)
                .map(f64::log10)
                .collect();
            let panel = Panel::new(
                Axis::new("mean |u|² on the pupil").log(),
                Axis::new("trials"),
            )
            .title(self.label(index));
            let Some(summary) = Statistics::of(self.column(index)).filter(|_| !logs.is_empty())
            else {
                return panel;
            };
            let ([low, high], bins) = (
                extremes(&logs, |&value| value),
                (logs.len() as f64).sqrt().clamp(1.0, 50.0) as usize,
            );
            let (low, step) = (low - 0.005, (high - low + 0.01) / bins as f64);
            let mut heights = vec![0.0; bins];
            logs.iter()
                .for_each(|value| heights[(((value - low) / step) as usize).min(bins - 1)] += 1.0);
            let edges: Vec<f64> = (0..=bins)
                .map(|edge| 10f64.powf(low + step * edge as f64))
                .collect();
            panel
                .bars(&edges, &heights)
                .vertical_line(self.nominal[index], "nominal")
                .vertical_line(summary.median, "median")
                .vertical_line(summary.p99, "99%")
        };
        shown(self.nominal.len()).map(panel).fold(
            Figure::new().title(format!("{} trials", self.rows.len())),
            Figure::panel,
        )
    }
}
