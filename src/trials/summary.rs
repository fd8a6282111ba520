//! What the report says of a study's trials.

use serde_json::json;

use crate::extremes::Range;
use crate::output::trials::{MEASURE, Trials};
use crate::report::Report;

pub fn describe(trials: &Trials, report: &mut Report) {
    let count = trials.numbers().len();
    let total = &trials.record["trials"];
    let seed = &trials.record["seed"];
    report.line("trials", format!("{count} of {total}, from seed {seed}"));
    report.set("trials", count);
    // A study with more shards than trials has some that are empty.
    if count > 0 {
        report.range("intensity", Range::of(trials.values().iter().copied()));
        describe_statistics(trials, report);
        describe_budget(trials, report);
    }
}

fn describe_statistics(trials: &Trials, report: &mut Report) {
    let wavelengths = trials.wavelengths();
    let headings = [MEASURE, "nominal", "mean", "median", "90%", "99%"];
    let mut table = vec![Vec::from(headings.map(String::from))];
    let mut entries = Vec::new();
    for (index, summary) in trials.statistics().iter().enumerate() {
        let nominal = trials.nominal()[index];
        let values = [
            nominal,
            summary.mean,
            summary.median,
            summary.p90,
            summary.p99,
        ];
        let mut row = vec![wavelengths.short_label(index)];
        row.extend(values.map(|value| format!("{value:.3e}")));
        table.push(row);
        entries.push(json!({
            "wavelength": wavelengths.metres().map(|metres| metres[index]),
            "lambda_z": wavelengths.lambda_z()[index],
            "nominal": nominal,
            "mean": summary.mean,
            "median": summary.median,
            "p90": summary.p90,
            "p99": summary.p99,
        }));
    }
    report.table(table);
    report.set("statistics", entries);
}

fn describe_budget(trials: &Trials, report: &mut Report) {
    let contributions = trials.contributions();
    if contributions.is_empty() {
        return;
    }
    let wavelengths = trials.wavelengths();
    let mut headings = vec!["added by each alone".to_owned()];
    headings.extend((0..wavelengths.count()).map(|index| wavelengths.short_label(index)));
    let mut table = vec![headings];
    let mut entries = Vec::new();
    for (index, contribution) in contributions.iter().enumerate() {
        let mut row = vec![format!("{index} {}", contribution.kind)];
        for (added, share) in contribution.added.iter().zip(&contribution.share) {
            row.push(format!("{added:.2e} {:5.1}%", 100.0 * share));
        }
        table.push(row);
        entries.push(json!({
            "perturbation": index,
            "kind": contribution.kind,
            "added": contribution.added,
            "share": contribution.share,
        }));
    }
    report.table(table);
    report.set("budget", entries);
}
