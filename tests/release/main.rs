//! Holds this build to what the releases did. `README.md` says what is stored, and what may change.

mod arrays;
mod drawing;
mod fits;
mod json;
mod outline;
mod store;
mod text;
mod tolerance;

use std::fs;
use std::path::Path;

use arago_formats::read_results;
use serde_json::Value;

use crate::store::{Case, Release, Workplace};
use crate::tolerance::Tolerance;

/// The first difference that a comparison found, in words.
type Check = Result<(), String>;

fn require(holds: bool, difference: impl FnOnce() -> String) -> Check {
    if holds { Ok(()) } else { Err(difference()) }
}

/// Checks the chosen cases of every release, and fails with a line for each that differs.
fn check_cases(is_chosen: fn(&Case) -> bool, check: fn(&Release, &Case) -> Check) {
    let mut differences = Vec::new();
    for release in Release::all() {
        let chosen: Vec<&Case> = release
            .cases
            .iter()
            .filter(|case| is_chosen(case))
            .collect();
        assert!(!chosen.is_empty(), "{} has no such case", release.name);
        for case in chosen {
            if let Err(difference) = check(&release, case) {
                differences.push(format!("{}, {}: {difference}", release.name, case.name));
            }
        }
    }
    assert!(differences.is_empty(), "\n{}", differences.join("\n"));
}

#[test]
fn stored_results_open_whole() {
    check_cases(
        |case| case.writes("npz"),
        |release, case| arrays::opens_whole(&release.result(&case.output("npz"))),
    );
}

#[test]
fn commands_print_and_write_what_they_did() {
    check_cases(Case::succeeded, |release, case| {
        let workplace = Workplace::new(release, case);
        let printed = workplace.run(&case.command_line());
        let tolerance = release.tolerance(case);
        text::compare_ending(&case.printed, &printed)?;
        text::compare_report(&case.printed.stdout, &printed.stdout, tolerance)?;
        for extension in &case.extensions {
            let name = case.output(extension);
            compare_file(
                case,
                &release.result(&name),
                &workplace.path(&name),
                tolerance,
            )
            .map_err(|difference| format!("{name}: {difference}"))?;
        }
        Ok(())
    });
}

fn compare_file(case: &Case, stored: &Path, now: &Path, tolerance: Tolerance) -> Check {
    require(now.is_file(), || "it was not written".into())?;
    let is_outline = case.arguments[0] == "shape";
    match stored.extension().unwrap().to_str().unwrap() {
        "csv" if is_outline => outline::compare(stored, now, case.value_of("--deviation")),
        "dxf" => drawing::compare(stored, now),
        "svg" => text::compare_files(stored, now),
        "npz" => arrays::compare_npz(stored, now, tolerance),
        "csv" => arrays::compare_csv(stored, now, tolerance),
        "fits" => fits::compare(stored, now, tolerance),
        "mat" | "h5" => arrays::is_copy_of_npz(stored).and_then(|()| arrays::is_copy_of_npz(now)),
        "png" => compare_picture(case, now),
        other => panic!("nothing compares .{other} files"),
    }
}

fn compare_picture(case: &Case, now: &Path) -> Check {
    let bytes = fs::read(now).unwrap();
    require(bytes.starts_with(b"\x89PNG"), || "it is no PNG".into())?;
    // The first chunk of a PNG starts with the width and the height.
    let size = [16, 20].map(|at| u32::from_be_bytes(bytes[at..at + 4].try_into().unwrap()));
    require(case.pixels == Value::from(size), || {
        format!("it has {size:?} pixels, and had {}", case.pixels)
    })
}

#[test]
fn json_reports_keep_their_fields() {
    check_cases(Case::succeeded, |release, case| {
        let mut words = case.arguments.clone();
        // Other outputs only cost time, but a journal goes by the name of this one.
        if case.writes("npz") {
            words.extend(["-o".into(), case.output("npz")]);
        }
        let report = Workplace::new(release, case).report(&words)?;
        json::compare_reports(&case.json, &report, release.tolerance(case))?;
        let is_forced = case.value_of("--method").is_some();
        require(
            !is_forced || report["method"] == case.json["method"],
            || format!("the method {} ran", report["method"]),
        )
    });
}

#[test]
fn failures_keep_their_status_and_message() {
    check_cases(
        |case| !case.succeeded(),
        |release, case| {
            let printed = Workplace::new(release, case).run(&case.command_line());
            text::compare_ending(&case.printed, &printed)?;
            require(printed.stdout.is_empty(), || "it printed a report".into())
        },
    );
}

#[test]
fn old_shards_merge_with_new_ones() {
    for release in Release::all() {
        let merged = release.case("merged");
        for remade in ["shard-0", "shard-1"].map(|name| release.case(name)) {
            let workplace = Workplace::new(&release, merged);
            fs::remove_file(workplace.path(&remade.output("npz"))).unwrap();
            workplace.report(&remade.command_line()).unwrap();
            workplace.report(&merged.command_line()).unwrap();
            let whole = release.result("study.npz");
            let tolerance = release.tolerance(merged);
            arrays::compare_npz(&whole, &workplace.path("merged.npz"), tolerance).unwrap();
        }
    }
}

#[test]
fn whole_rows_of_an_old_journal_are_reused_and_the_cut_one_is_not() {
    /// No trial comes near this intensity, so a result that holds it took it from the journal.
    const MARK: &str = "7.25e0";
    for release in Release::all() {
        let case = release.case("resumed");
        let workplace = Workplace::new(&release, case);
        let journal = workplace.path("resumed.npz.journal");
        let stored = fs::read_to_string(&journal).unwrap();
        assert!(!stored.ends_with('\n'), "the last row must be cut");

        // A row is a trial's number and then its values, of which the first gets the mark.
        let mut lines: Vec<String> = stored.lines().map(String::from).collect();
        for row in &mut lines[1..] {
            let mut words: Vec<&str> = row.split(' ').collect();
            words[1] = MARK;
            *row = words.join(" ");
        }
        fs::write(&journal, lines.join("\n")).unwrap();
        workplace.report(&case.command_line()).unwrap();

        let results = read_results(&workplace.path("resumed.npz")).unwrap();
        let (shape, intensity) = results.reals("intensity").unwrap();
        let whole_rows = case.json["resumed"].as_u64().unwrap() as usize;
        for (trial, row) in intensity.chunks(shape[1]).enumerate() {
            let is_marked = row[0] == MARK.parse::<f64>().unwrap();
            assert_eq!(is_marked, trial < whole_rows, "trial {trial}");
        }
        assert!(!journal.exists());
    }
}

#[test]
fn commands_keep_their_flags_and_choices() {
    for release in Release::all() {
        let workplace = Workplace::empty();
        let flags = release.flags();
        for lines in flags.chunk_by(|a, b| a.command == b.command) {
            let command = &lines[0].command;
            let help = workplace.run(&[command, "-h"]).stdout.join("\n");
            // An entry starts on a line of its own, with its flag or its <VALUE>.
            let help = help
                .replace("\n      --", "\n  --")
                .replace("\n  <", "\n  -<");
            let entries: Vec<String> = help.split("\n  -").map(|rest| format!("-{rest}")).collect();
            for line in lines {
                let is_listed = entries.iter().any(|entry| line.is_described_by(entry));
                assert!(is_listed, "{command} has lost {:?}", line.words);
            }
        }
    }
}

#[test]
fn completions_offer_every_flag() {
    for release in Release::all() {
        let flags = release.flags();
        let words = || flags.iter().flat_map(|line| &line.words);
        let choices = flags.iter().rfind(|line| {
            line.command == "completions" && line.words.iter().any(|word| word == "bash")
        });
        for shell in &choices.unwrap().words {
            let script = Workplace::empty()
                .run(&["completions", shell])
                .stdout
                .join("\n");
            for name in words().filter_map(|word| word.strip_prefix("--")) {
                assert!(script.contains(name), "{shell} is not offered --{name}");
            }
        }
    }
}
