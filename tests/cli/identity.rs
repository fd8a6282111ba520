//! Which journals and shards count as a study's own.

use serde_json::{Value, json};

use crate::harness::Folder;

const PROFILE: &str = "r,A\n0.4,0.5\n0.6,0.7\n0.8,0.4\n1,0.1\n";
const SCENE: &str = "
shape = 'profile.csv'
petals = 4
lambda-z = 1
telescope = 0.1
tol = 1e-6
[[perturbation]]
kind = 'scale'
strain = { sigma = '5%' }
";
const TRIALS: usize = 14;
const STUDY: &str = "tolerance s.toml --trials 14";
const JOURNAL: &str = "out.npz.journal";

/// A journal, in the parts that a test may change.
struct Journal {
    version: u32,
    record: Value,
    rows: Vec<String>,
}

impl Journal {
    /// That of the whole study, whose result stays in `whole.npz`.
    fn of_finished_study(folder: &Folder) -> Self {
        folder.write("profile.csv", PROFILE).write("s.toml", SCENE);
        // A finished run removes its journal, but not a second link to it.
        folder.write("kept", "");
        std::fs::hard_link(folder.path("kept"), folder.path("whole.npz.journal")).unwrap();
        folder.report(&format!("{STUDY} --threads 1 -o whole.npz"));

        let text = folder.text("kept");
        let mut lines = text.lines();
        let record = lines.next().unwrap().strip_prefix("arago-journal 2 ");
        Self {
            version: 2,
            record: serde_json::from_str(record.unwrap()).unwrap(),
            rows: lines.map(String::from).collect(),
        }
    }

    /// The same as version 1 would have written it.
    fn into_first_version(mut self) -> Self {
        self.version = 1;
        let fields = self.record.as_object_mut().unwrap();
        fields.retain(|key, _| key != "geometry" && key != "perturbations");
        for row in &mut self.rows {
            row.truncate(row.find(" #").unwrap());
        }
        self
    }

    fn store(&self, folder: &Folder) {
        let header = format!("arago-journal {} {}", self.version, self.record);
        folder.write(JOURNAL, format!("{header}\n{}\n", self.rows.join("\n")));
    }

    /// Resumes `study` from it, checks the values, and gives the number of trials that were kept.
    #[track_caller]
    fn resume(&self, folder: &Folder, study: &str) -> usize {
        self.store(folder);
        let report = folder.report(&format!("{study} --resume -o out.npz"));
        let [resumed, whole] = ["out.npz", "whole.npz"].map(|file| folder.array(file, "intensity"));
        assert_eq!(resumed.numbers, whole.numbers);
        std::fs::remove_file(folder.path("out.npz")).unwrap();
        report["resumed"].as_u64().unwrap() as usize
    }

    #[track_caller]
    fn assert_refused(&self, folder: &Folder, study: &str, phrase: &str) {
        self.store(folder);
        let before = folder.bytes(JOURNAL);
        folder.assert_refused(&format!("{study} --resume -o out.npz"), &[JOURNAL, phrase]);
        assert_eq!(folder.bytes(JOURNAL), before);
    }
}

#[test]
fn the_trials_of_another_shape_are_never_reused() {
    let folder = Folder::new();
    let journal = Journal::of_finished_study(&folder);
    let no_disc = format!("{STUDY} --no-disc --occulter");
    for flag in ["--no-disc --occulter", "--petals 5", "--unit cm"] {
        journal.assert_refused(&folder, &format!("{STUDY} {flag}"), "another scene");
    }
    let first_version = journal.into_first_version();
    first_version.assert_refused(&folder, &no_disc, "another scene");
    assert_eq!(first_version.resume(&folder, STUDY), TRIALS);

    let over_finished = folder.report(&format!("{no_disc} --resume -o whole.npz"));
    assert_eq!(over_finished["resumed"], 0);

    folder.report(&format!("{STUDY} --shard 0/2 -o 0.npz"));
    folder.report(&format!("{no_disc} --shard 1/2 -o 1.npz"));
    let phrases = ["1.npz is from another study", "no_disc"];
    folder.assert_refused("merge 0.npz 1.npz -o out.npz", &phrases);
}

#[test]
fn a_study_goes_on_under_another_version_and_in_other_words() {
    let folder = Folder::new();
    let mut journal = Journal::of_finished_study(&folder);
    journal.record["program"] = json!("arago 0.0.1");
    journal.record["shape"] = json!("as another version put it");
    assert_eq!(journal.resume(&folder, STUDY), TRIALS);

    // The same study, from other files.
    folder.write("renamed.txt", format!("# With a comment.\n{PROFILE}"));
    let reworded = SCENE
        .replace("profile.csv", "renamed.txt")
        .replace("'5%'", "0.05");
    folder.write("other.toml", reworded);
    let other = STUDY.replace("s.toml", "other.toml");
    assert_eq!(journal.resume(&folder, &other), TRIALS);

    folder.report(&format!("{STUDY} --shard 0/2 -o 0.npz"));
    folder.report(&format!("{other} --shard 1/2 -o 1.npz"));
    folder.report("merge 0.npz 1.npz -o merged.npz");
    folder.assert_same_bytes("merged.npz", "whole.npz", "merged");

    let mut journal = journal.into_first_version();
    assert_eq!(journal.resume(&folder, STUDY), TRIALS);
    journal.version = 3;
    journal.assert_refused(&folder, STUDY, "newer Arago");
}

#[test]
fn a_short_write_puts_no_values_under_the_wrong_trial() {
    let folder = Folder::new();
    for is_first_version in [false, true] {
        let mut journal = Journal::of_finished_study(&folder);
        if is_first_version {
            journal = journal.into_first_version();
        }
        // Only the digit of trial 1 was written, so trial 3 reads as trial 13.
        journal.rows[3].insert(0, '1');
        journal.rows.truncate(12);
        journal.rows.remove(1);
        // In the first version, trial 11 may likewise be the missing trial 1.
        let kept = if is_first_version { 9 } else { 10 };
        assert_eq!(journal.resume(&folder, STUDY), kept);
    }
}

#[test]
fn a_damaged_row_is_run_again_and_those_after_it_are_kept() {
    let folder = Folder::new();
    let mut journal = Journal::of_finished_study(&folder);
    journal.rows[2] = journal.rows[2].replacen("e", "e1", 1).replace("e1-", "e-1");
    journal.rows[4] = "4 0.5".into();
    journal.rows[5] = "x".repeat(100_000);
    assert_eq!(journal.resume(&folder, STUDY), TRIALS - 3);
}

#[test]
fn an_early_record_gives_its_number_of_petals_in_words() {
    let folder = Folder::new();
    let mut journal = Journal::of_finished_study(&folder).into_first_version();
    // The trials are right, so only these words can lead to a refusal.
    let words = journal.record["shape"].as_str().unwrap();
    assert!(words.contains("4 petals"), "{words}");
    journal.record["shape"] = json!(words.replace("4 petals", "6 petals"));
    journal.assert_refused(&folder, STUDY, "another scene");
}

#[test]
fn an_angle_is_the_same_in_any_unit() {
    let folder = Folder::new();
    for (index, sigma) in ["0.1deg", "6arcmin"].into_iter().enumerate() {
        let spin = format!("[[perturbation]]\nkind = 'spin'\nangle = {{ sigma = '{sigma}' }}");
        folder.write("s.toml", format!("shape = 'kite'\n{spin}"));
        let study = "tolerance s.toml --lambda-z 1 --telescope 0.1 --trials 2";
        folder.report(&format!("{study} --shard {index}/2 -o {index}.npz"));
    }
    assert_eq!(folder.report("merge 0.npz 1.npz")["trials"], 2);
}
