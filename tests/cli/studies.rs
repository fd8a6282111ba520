//! `arago tolerance` and `arago merge`.

use std::f64::consts::PI;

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
    let mut files = Vec::new();
    for index in 0..count {
        let file = format!("{index}of{count}.npz");
        folder.report(&format!("{STUDY} --shard {index}/{count} -o {file}"));
        files.push(file);
    }
    files
}

/// Kills a study once its journal holds five trials, and gives the journal.
///
/// This reads the journal while the study has it locked, which Windows does not allow.
#[cfg(unix)]
fn interrupt(folder: &Folder, study: &str) -> Vec<u8> {
    use std::process::Stdio;
    use std::time::Duration;

    let mut command = folder.command(&format!("{study} --threads 1 -o cut.npz"));
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    let journal_so_far = || std::fs::read(folder.path("cut.npz.journal")).unwrap_or_default();
    // The first line is a header, and each later one a trial.
    while line_count(&journal_so_far()) < 6 {
        let is_running = child.try_wait().unwrap().is_none();
        assert!(is_running, "the study ended before it could be killed");
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert!(!folder.path("cut.npz").exists());
    folder.bytes("cut.npz.journal")
}

#[cfg(unix)]
fn line_count(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

#[test]
fn a_trial_is_the_same_in_shape_field_and_tolerance() {
    let folder = Folder::new();
    folder.write("s.toml", [HEAD, SCALE].concat());
    folder.write("axis.csv", "0,0\n");
    // So small a telescope sees only the axis.
    let words = "tolerance s.toml --lambda-z 2 --telescope 1um --seed 9 --trials 3";
    let study = folder.result(words, "intensity");
    assert_eq!(study.shape, [3, 1]);

    for (trial, intensity) in study.numbers.iter().enumerate() {
        let drawn = format!("s.toml --seed 9 --trial {trial}");
        let report = folder.report(&format!("shape {drawn}"));
        let area = report["area"].as_f64().unwrap();
        assert!((area - PI).abs() > 1e-3, "the disc was not perturbed");

        // On the axis of a disc, |u|² = 2 − 2 cos(area/λz).
        let exact = 2.0 - 2.0 * (area / 2.0).cos();
        assert!((intensity - exact).abs() < 1e-7);

        let field = folder.field(&format!("{drawn} --lambda-z 2 --points axis.csv"));
        assert!((intensity - field[0].norm_sqr()).abs() < 1e-7);
    }
}

#[test]
fn the_report_summarises_the_stored_trials() {
    let folder = with_scene();
    let report = folder.report("tolerance s.toml --trials 11 -o out.npz -o out.png");

    // Each trial has two values of λz, and this checks the second.
    let stored = folder.array("out.npz", "intensity").numbers;
    let mut values = Vec::from_iter(stored.chunks(2).map(|trial| trial[1]));
    values.sort_by(f64::total_cmp);
    for (name, expected) in [
        ("mean", values.iter().sum::<f64>() / 11.0),
        ("median", values[5]),
        ("p90", values[9]),
        ("p99", 0.1 * values[9] + 0.9 * values[10]),
    ] {
        let found = report["statistics"][1][name].as_f64().unwrap();
        assert!((found - expected).abs() < 1e-13, "{name}");
    }
    folder.assert_png("out.png");
}

#[test]
fn the_budget_holds_each_perturbation_alone() {
    let folder = with_scene();
    let report = folder.report(&format!("{STUDY} -o all.npz"));
    let budget = folder.array("all.npz", "budget");
    // The axes are the trial, the perturbation and λz.
    assert_eq!(budget.shape, [7, 2, 2]);

    let perturbations = [("scale", SCALE), ("pinhole", PINHOLE)];
    let mut total_share = 0.0;
    for (index, (kind, table)) in perturbations.into_iter().enumerate() {
        folder.write("one.toml", [HEAD, table].concat());
        let words = "tolerance one.toml --seed 3 --trials 7";
        let alone = folder.result(words, "intensity").numbers;
        for trial in 0..7 {
            for column in 0..2 {
                let stored = budget.numbers[4 * trial + 2 * index + column];
                assert!((stored - alone[2 * trial + column]).abs() < 1e-7, "{kind}");
            }
        }

        // What the perturbation adds to the mean intensity, at the first λz.
        let mean = alone.iter().step_by(2).sum::<f64>() / 7.0;
        let added = mean - folder.array("out.npz", "nominal").numbers[0];
        let row = &report["budget"][index];
        assert_eq!(row["kind"], kind);
        assert!((row["added"][0].as_f64().unwrap() - added).abs() < 1e-7);
        total_share += row["share"][0].as_f64().unwrap().abs();
    }
    assert!((total_share - 1.0).abs() < 1e-12);
}

#[test]
fn any_split_and_any_thread_count_give_the_same_bytes() {
    let folder = with_scene();
    folder.report(&format!("{STUDY} --threads 1 -o whole.npz"));
    for threads in [2, 5] {
        folder.report(&format!("{STUDY} --threads {threads} -o out.npz"));
        folder.assert_same_bytes("out.npz", "whole.npz", &format!("{threads} threads"));
    }
    for count in [1, 3, 9] {
        let mut files = shards(&folder, count);
        files.reverse();
        folder.report(&format!("merge {} -o out.npz", files.join(" ")));
        folder.assert_same_bytes("out.npz", "whole.npz", &format!("{count} shards"));
    }

    // The seven trials are dealt out in turn, so the last of nine shards gets none.
    assert_eq!(folder.array("1of3.npz", "trial").numbers, [1.0, 4.0]);
    assert_eq!(folder.array("8of9.npz", "intensity").shape, [0, 2]);
    let report = folder.report(&format!("{STUDY} --shard 8/9 -o empty.png"));
    assert!(warns(&report, "merge reads .npz"));
}

#[test]
#[cfg(unix)]
fn a_killed_study_resumes_to_the_same_bytes_however_its_journal_is_torn() {
    let folder = with_scene();
    let study = "tolerance s.toml --trials 400";
    folder.report(&format!("{study} -o whole.npz"));
    let journal = interrupt(&folder, study);
    let trials = line_count(&journal) - 1;

    // A power cut can leave zeros where the last bytes should be.
    let zeros = [&journal[..journal.len() - 9], &[0; 64], b"\n"].concat();
    for (case, torn, kept) in [
        ("whole", &journal[..], trials),
        ("cut in a trial", &journal[..journal.len() - 3], trials - 1),
        ("zeros in a trial", &zeros, trials - 1),
        ("cut in the header", &journal[..30], 0),
    ] {
        folder.write("cut.npz.journal", torn);
        let report = folder.report(&format!("{study} --resume -o cut.npz"));
        assert_eq!(report["resumed"], kept, "{case}");
        folder.assert_same_bytes("cut.npz", "whole.npz", case);
        assert!(!folder.path("cut.npz.journal").exists(), "{case}");
        std::fs::remove_file(folder.path("cut.npz")).unwrap();
    }
}

#[test]
#[cfg(unix)]
fn a_journal_is_never_lost_to_another_run() {
    let folder = with_scene();
    let journal = interrupt(&folder, "tolerance s.toml --trials 100000");
    let resume = format!("{STUDY} --resume -o cut.npz");
    folder.assert_refused(&resume, &["cut.npz.journal", "other settings"]);
    folder.assert_refused(&format!("{STUDY} --resume"), &["needs the -o"]);

    // A fresh start moves the journal aside.
    let report = folder.report(&format!("{STUDY} -o cut.npz"));
    assert!(warns(&report, "cut.npz.journal.old"));
    assert_eq!(folder.bytes("cut.npz.journal.old"), journal);
}

#[test]
fn a_journal_that_another_run_holds_stops_the_study() {
    let folder = with_scene();
    let held = std::fs::File::create(folder.path("busy.npz.journal")).unwrap();
    held.lock().unwrap();
    let output = folder.run(&format!("{STUDY} -o busy.npz"));
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{message}");
    assert!(message.contains("another run"), "{message}");
}

#[test]
fn resuming_takes_up_a_finished_result_of_the_same_study_only() {
    let folder = with_scene();
    folder.report(&format!("{STUDY} -o out.npz"));
    let first = folder.bytes("out.npz");

    let same = folder.report(&format!("{STUDY} --resume -o out.npz"));
    assert_eq!(same["resumed"], 7);
    assert!(folder.bytes("out.npz") == first);

    let other = folder.report(&format!("{STUDY} --telescope 30cm --resume -o out.npz"));
    assert_eq!(other["resumed"], 0);
}

#[test]
fn merge_names_missing_repeated_and_foreign_shards() {
    let folder = with_scene();
    shards(&folder, 3);

    // Files that cannot stand in for shard 1/3.
    folder.report("tolerance s.toml --seed 4 --trials 7 --budget --shard 1/3 -o seed.npz");
    folder.report(&format!("{STUDY} --shard 1/60 -o split.npz"));
    folder.report("field disc --lambda-z 1 --grid 2 -o field.npz");
    let wider_scale = SCALE.replace("5%", "6%");
    folder.write("s.toml", [HEAD, &wider_scale, PINHOLE].concat());
    folder.report(&format!("{STUDY} --shard 1/3 -o scene.npz"));
    folder.write("copy.npz", folder.bytes("2of3.npz"));
    folder.write("torn.npz", &folder.bytes("1of3.npz")[..200]);

    for (files, phrases) in [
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
        let words = format!("merge {files} 0of3.npz 2of3.npz -o merged.npz");
        folder.assert_refused(&words, &phrases);
    }
    let words = "merge split.npz -o merged.npz";
    folder.assert_refused(words, &["shard 0/60 is missing", "and 9 more"]);
    assert!(!folder.path("merged.npz").exists());
}
