//! `arago tolerance` and `arago merge`.

use std::f64::consts::PI;
use std::process::Stdio;
use std::time::Duration;

use crate::harness::{Folder, warns};

const HEAD: &str = "shape = 'disc'\nlambda-z = [1, 2]\ntelescope = '20cm'\n";
const SCALE: &str = "[[perturbation]]\nkind = 'scale'\nstrain = { sigma = '5%' }\n";
const PINHOLE: &str = "[[perturbation]]\nkind = 'pinhole'\ncenter = [0.5, 0]\nradius = 0.1\n";
const STUDY: &str = "tolerance s.toml --seed 3 --trials 7 --budget";

fn with_scene() -> Folder {
    let folder = Folder::new();
    folder.write("s.toml", [HEAD, SCALE, PINHOLE].concat());
    folder
}

/// Runs each shard of a study, and gives the names of their files.
fn shards(folder: &Folder, count: usize) -> Vec<String> {
    let run = |index| {
        folder.report(&format!(
            "{STUDY} --shard {index}/{count} -o {index}of{count}.npz"
        ));
        format!("{index}of{count}.npz")
    };
    (0..count).map(run).collect()
}

/// Kills a study once its journal holds five trials, and gives the journal.
fn interrupt(folder: &Folder, study: &str) -> Vec<u8> {
    let mut command = folder.command(&format!("{study} --threads 1 -o cut.npz"));
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    while line_count(&std::fs::read(folder.path("cut.npz.journal")).unwrap_or_default()) < 6 {
        assert!(
            child.try_wait().unwrap().is_none(),
            "the study ended before it could be killed"
        );
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success() && !folder.path("cut.npz").exists());
    folder.bytes("cut.npz.journal")
}

fn line_count(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

#[test]
fn a_trial_is_the_same_in_shape_field_and_tolerance() {
    let folder = Folder::new();
    folder
        .write("s.toml", [HEAD, SCALE].concat())
        .write("axis.csv", "0,0\n");
    let study = folder.result(
        "tolerance s.toml --lambda-z 2 --telescope 1um --seed 9 --trials 3",
        "intensity",
    );
    assert_eq!(study.shape, [3, 1]);
    for (trial, intensity) in study.numbers.iter().enumerate() {
        let area = folder.report(&format!("shape s.toml --seed 9 --trial {trial}"))["area"]
            .as_f64()
            .unwrap();
        let field = folder.field(&format!(
            "s.toml --lambda-z 2 --points axis.csv --seed 9 --trial {trial}"
        ));
        // On the axis of a disc, |u|² = 2 − 2 cos(area/λz).
        assert!(
            (area - PI).abs() > 1e-3 && (intensity - (2.0 - 2.0 * (area / 2.0).cos())).abs() < 1e-7
        );
        assert!((intensity - field[0].norm_sqr()).abs() < 1e-7);
    }
}

#[test]
fn the_report_summarises_the_stored_trials() {
    let folder = with_scene();
    let report = folder.report("tolerance s.toml --trials 11 -o out.npz -o out.png");
    let mut values = Vec::from_iter(
        folder
            .array("out.npz", "intensity")
            .numbers
            .into_iter()
            .skip(1)
            .step_by(2),
    );
    values.sort_by(f64::total_cmp);
    let (mean, p99) = (
        values.iter().sum::<f64>() / 11.0,
        0.1 * values[9] + 0.9 * values[10],
    );
    for (name, expected) in [
        ("mean", mean),
        ("median", values[5]),
        ("p90", values[9]),
        ("p99", p99),
    ] {
        assert!(
            (report["statistics"][1][name].as_f64().unwrap() - expected).abs() < 1e-13,
            "{name}"
        );
    }
    assert!(folder.bytes("out.png").starts_with(b"\x89PNG"));
}

#[test]
fn the_budget_holds_each_perturbation_alone() {
    let folder = with_scene();
    let (report, budget) = (
        folder.report(&format!("{STUDY} -o all.npz")),
        folder.array("all.npz", "budget"),
    );
    assert_eq!(budget.shape, [7, 2, 2]);
    let mut total = 0.0;
    for (index, (kind, table)) in [("scale", SCALE), ("pinhole", PINHOLE)]
        .into_iter()
        .enumerate()
    {
        folder.write("one.toml", [HEAD, table].concat());
        let alone = folder
            .result("tolerance one.toml --seed 3 --trials 7", "intensity")
            .numbers;
        let stored = budget.numbers.chunks(2).skip(index).step_by(2).flatten();
        assert!(
            stored
                .zip(&alone)
                .all(|(stored, alone)| (stored - alone).abs() < 1e-7)
        );
        let added = alone.iter().step_by(2).sum::<f64>() / 7.0
            - folder.array("out.npz", "nominal").numbers[0];
        let row = &report["budget"][index];
        assert!(row["kind"] == kind && (row["added"][0].as_f64().unwrap() - added).abs() < 1e-7);
        total += row["share"][0].as_f64().unwrap().abs();
    }
    assert!((total - 1.0).abs() < 1e-12);
}

#[test]
fn any_split_and_any_thread_count_give_the_same_bytes() {
    let folder = with_scene();
    folder.report(&format!("{STUDY} --threads 1 -o whole.npz"));
    for threads in [2, 5] {
        folder.report(&format!("{STUDY} --threads {threads} -o out.npz"));
        assert!(
            folder.bytes("out.npz") == folder.bytes("whole.npz"),
            "{threads} threads"
        );
    }
    for count in [1, 3, 9] {
        let backward = Vec::from_iter(shards(&folder, count).into_iter().rev());
        folder.report(&format!("merge {} -o out.npz", backward.join(" ")));
        assert!(
            folder.bytes("out.npz") == folder.bytes("whole.npz"),
            "{count} shards"
        );
    }
    assert_eq!(folder.array("1of3.npz", "trial").numbers, [1.0, 4.0]);
    assert_eq!(folder.array("8of9.npz", "intensity").shape, [0, 2]);
    assert!(warns(
        &folder.report(&format!("{STUDY} --shard 8/9 -o empty.png")),
        "merge reads .npz"
    ));
}

#[test]
fn a_killed_study_resumes_to_the_same_bytes_however_its_journal_is_torn() {
    let (folder, study) = (with_scene(), "tolerance s.toml --trials 400");
    folder.report(&format!("{study} -o whole.npz"));
    let journal = interrupt(&folder, study);
    let zeros = [&journal[..journal.len() - 9], &[0; 64], b"\n"].concat();
    let count = line_count(&journal) - 1;
    for (torn, kept) in [
        (&journal[..], count),
        (&journal[..journal.len() - 3], count - 1),
        (&zeros, count - 1),
        (&journal[..30], 0),
    ] {
        folder.write("cut.npz.journal", torn);
        assert_eq!(
            folder.report(&format!("{study} --resume -o cut.npz"))["resumed"],
            kept
        );
        assert!(
            folder.bytes("cut.npz") == folder.bytes("whole.npz")
                && !folder.path("cut.npz.journal").exists()
        );
        std::fs::remove_file(folder.path("cut.npz")).unwrap();
    }
}

#[test]
fn a_journal_is_never_lost_to_another_run() {
    let folder = with_scene();
    let journal = interrupt(&folder, "tolerance s.toml --trials 100000");
    folder.assert_refused(
        &format!("{STUDY} --resume -o cut.npz"),
        &["cut.npz.journal", "other settings"],
    );
    folder.assert_refused(&format!("{STUDY} --resume"), &["needs the -o"]);
    assert!(warns(
        &folder.report(&format!("{STUDY} -o cut.npz")),
        "cut.npz.journal.old"
    ));
    assert_eq!(folder.bytes("cut.npz.journal.old"), journal);

    let held = std::fs::File::create(folder.path("busy.npz.journal")).unwrap();
    held.lock().unwrap();
    let output = folder.run(&format!("{STUDY} -o busy.npz"));
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("another run")
    );
}

#[test]
fn resuming_takes_up_a_finished_result_of_the_same_study_only() {
    let folder = with_scene();
    folder.report(&format!("{STUDY} -o out.npz"));
    let first = folder.bytes("out.npz");
    assert_eq!(
        folder.report(&format!("{STUDY} --resume -o out.npz"))["resumed"],
        7
    );
    assert!(folder.bytes("out.npz") == first);
    assert_eq!(
        folder.report(&format!("{STUDY} --telescope 30cm --resume -o out.npz"))["resumed"],
        0
    );
}

#[test]
fn merge_names_missing_repeated_and_foreign_shards() {
    let folder = with_scene();
    shards(&folder, 3);
    folder.report("tolerance s.toml --seed 4 --trials 7 --budget --shard 1/3 -o seed.npz");
    folder.report(&format!("{STUDY} --shard 1/60 -o split.npz"));
    folder.report("field disc --lambda-z 1 --grid 2 -o field.npz");
    folder.write(
        "s.toml",
        [HEAD, &SCALE.replace("5%", "6%"), PINHOLE].concat(),
    );
    folder.report(&format!("{STUDY} --shard 1/3 -o scene.npz"));
    folder
        .write("copy.npz", folder.bytes("2of3.npz"))
        .write("torn.npz", &folder.bytes("1of3.npz")[..200]);
    for (file, phrases) in [
        ("", ["shard 1/3 is missing", "--shard 1/3"]),
        (
            "1of3.npz copy.npz",
            ["shard 2/3 is repeated", "in copy.npz and in 2of3.npz"],
        ),
        (
            "seed.npz",
            ["seed.npz is from another study", "its seed is 4, not 3"],
        ),
        (
            "split.npz",
            ["split.npz is from another study", "shards is 60, not 3"],
        ),
        (
            "scene.npz",
            [
                "scene.npz is from another study",
                "perturbation[0].strain.sigma is \"6%\", not \"5%\"",
            ],
        ),
        (
            "field.npz",
            ["field.npz", "not a whole result of arago tolerance"],
        ),
        ("torn.npz", ["torn.npz", "shard 1/3 is missing"]),
    ] {
        folder.assert_refused(
            &format!("merge {file} 0of3.npz 2of3.npz -o merged.npz"),
            &phrases,
        );
    }
    folder.assert_refused(
        "merge split.npz -o merged.npz",
        &["shard 0/60 is missing", "and 9 more"],
    );
    assert!(!folder.path("merged.npz").exists());
}
