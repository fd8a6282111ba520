//! What is refused before the work, and what becomes of the files that an output replaces.

use crate::harness::{Folder, warns};

const TRIANGLE: &str = "0,0\n1,0\n0,2\n";
/// With this, any work that does begin is refused in other words.
const NO_TIME: &str = "--max-hours 1e-30";

#[test]
fn an_array_too_large_for_a_mat_file_is_refused_before_the_work() {
    let folder = Folder::new();
    folder.write("tilts.csv", "0,0\n1e-7,0\n");
    for (command, array) in [
        (
            "field disc --grid 11586",
            "field, of shape [1, 11586, 11586]",
        ),
        (
            "pupils disc --tilts tilts.csv --grid 8192 --pitch 1mm",
            "field, of shape [1, 2, 8192, 8192]",
        ),
        (
            "image disc --telescope 1 --pixels 16384",
            "contrast, of shape [1, 16384, 16384]",
        ),
    ] {
        let words = format!("{command} --wavelength 1um --distance 1e6 {NO_TIME}");
        let phrases = ["f.mat", array, "too large for a MAT file", ".h5"];
        folder.assert_refused(&format!("{words} -o f.png -o f.mat"), &phrases);
    }
    let sweep = "sweep disc --lambda-z 1:2:30000 --radius 1 --radii 9000 --angles 1";
    let words = format!("{sweep} {NO_TIME} -o f.mat");
    folder.assert_refused(&words, &["intensity, of shape [30000, 9000]", "MAT"]);
    assert_eq!(folder.names(), ["tilts.csv"]);
}

#[test]
fn the_largest_field_that_a_format_holds_passes_on_to_the_work() {
    let folder = Folder::new();
    let field = format!("field disc --lambda-z 1 {NO_TIME} --max-memory 100GB");
    folder.assert_refused(&format!("{field} --grid 11585 -o f.mat"), &["--max-hours"]);
    let others = "-o f.npz -o f.h5 -o f.fits -o f.csv -o f.png";
    folder.assert_refused(&format!("{field} --grid 11586 {others}"), &["--max-hours"]);
}

#[test]
fn an_outline_of_too_many_vertices_is_refused_with_a_deviation_that_serves() {
    let folder = Folder::new();
    // A circle of radius r gets about 3.7√(r/d) vertices at the deviation d: 500 million in all.
    let plate = "shape zone-plate:zones=300 --deviation 1e-12";
    for name in ["z.csv", "z.dxf", "z.svg"] {
        let phrases = [name, "may have 100 million", "--deviation 1e-"];
        folder.assert_refused(&format!("{plate} -o z.png -o {name}"), &phrases);
    }
    let largest = "shape zone-plate:zones=100000";
    // Here that makes 94 million at 1e-5, and three times as many at 1e-6.
    let phrases = ["may have 100 million", "--deviation 1e-5"];
    folder.assert_refused(&format!("{largest} -o z.csv"), &phrases);
    let phrases = ["z.png", "a picture may have 10 million"];
    let words = format!("{largest} --deviation 1e-5 -o z.csv -o z.png");
    folder.assert_refused(&words, &phrases);
    assert!(folder.names().is_empty());

    // With no file to write there is no limit.
    assert_eq!(folder.report(plate)["loops"], 299);
}

#[test]
fn an_input_that_another_kind_of_result_replaces_is_kept() {
    let profile = "1,1\n1.5,0.6\n2,0.2\n2.5,0\n";
    let tilts = "0,0\n1e-7,0\n";
    let pupils = "pupils disc --wavelength 1um --distance 1e6 --pitch 1 --tilts in.csv";
    for (command, contents) in [
        ("field in.csv --lambda-z 1 --grid 2", TRIANGLE),
        ("field disc --lambda-z 1 --points in.csv", TRIANGLE),
        ("field targets.toml", TRIANGLE),
        (pupils, tilts),
        ("shape in.csv --petals 6", profile),
        ("shape part.toml", TRIANGLE),
    ] {
        let folder = Folder::new();
        folder.write("in.csv", contents);
        folder.write("targets.toml", "shape='disc'\nlambda-z=1\npoints='in.csv'");
        folder.write("part.toml", "shape='disc'\n[[part]]\nshape='in.csv'");

        let report = folder.report(&format!("{command} -o ./in.csv -o in.csv"));
        assert!(warns(&report, "in.csv.old"), "{command}");
        assert_eq!(folder.text("in.csv.old"), contents, "{command}");
        assert!(folder.text("in.csv").starts_with('#'), "{command}");
        assert_eq!(folder.names().len(), 4, "{command}");
    }
}

#[test]
fn an_input_that_was_kept_earlier_is_not_lost() {
    let folder = Folder::new();
    folder.write("in.csv", TRIANGLE);
    folder.write("in.csv.old", "first");
    folder.write("in.csv.old.2", "second");
    let report = folder.report("field in.csv --lambda-z 1 --grid 2 -o in.csv");
    assert!(warns(&report, "kept as in.csv.old.3"));
    let kept = ["in.csv.old", "in.csv.old.2", "in.csv.old.3"].map(|name| folder.text(name));
    assert_eq!(kept, ["first", "second", TRIANGLE]);
}

#[test]
fn a_result_of_the_same_kind_or_a_failed_run_sets_nothing_aside() {
    let folder = Folder::new();
    folder.write("in.csv", TRIANGLE);
    let words = format!("field in.csv --lambda-z 1 {NO_TIME} -o in.csv");
    folder.assert_refused(&words, &["--max-hours"]);
    assert_eq!(folder.text("in.csv"), TRIANGLE);

    folder.report("shape in.csv -o in.csv");
    folder.report("tolerance disc --lambda-z 1 --telescope 0.1 --trials 2 -o s.npz");
    folder.report("merge s.npz -o s.npz");
    assert_eq!(folder.names(), ["in.csv", "s.npz"]);
}

#[test]
fn checking_a_study_finds_its_faults_and_writes_nothing() {
    let folder = Folder::new();
    let notch = "[[perturbation]]\nkind = 'notch'\nposition = 9\nwidth = 0.1\ndepth = 0.1\n";
    folder.write("notch.toml", format!("shape = 'disc'\n{notch}"));
    let check = "tolerance --check --lambda-z 1 --telescope 0.1 --trials 10000000";

    let report = folder.report(&format!("{check} disc --resume -o s.npz"));
    assert_eq!(report["shape"], "disc:radius=1");
    for (rest, phrase) in [
        ("absent.toml", "absent.toml"),
        ("notch.toml", "off the edge"),
        ("disc -o absent/s.npz", "does not exist"),
        ("disc --resume", "needs the -o"),
        ("disc --obscuration 1", "obscuration"),
        ("disc --model angular-spectrum", "wavelength"),
        ("disc --max-memory 1", "--max-memory"),
    ] {
        folder.assert_refused(&format!("{check} {rest}"), &[phrase]);
    }
    assert_eq!(folder.names(), ["notch.toml"]);
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
    use std::os::unix::process::CommandExt;
    use std::process::{Command, Output};

    use super::*;

    const FIELD: &str = "field disc --lambda-z 1 --grid 2";
    /// The ids of a user and of a group, neither of which need have a name.
    const GUEST: u32 = 54_321;
    const STAFF: u32 = 54_322;

    /// Only root can make another user's file, so some cases need that.
    fn is_root(folder: &Folder) -> bool {
        folder.path("").metadata().unwrap().uid() == 0
    }

    fn set_mode(folder: &Folder, name: &str, mode: u32) {
        fs::set_permissions(folder.path(name), Permissions::from_mode(mode)).unwrap();
    }

    fn mode(folder: &Folder, name: &str) -> u32 {
        folder.path(name).metadata().unwrap().mode() & 0o7777
    }

    fn run_as_guest(folder: &Folder, words: &str) -> Output {
        // The guest may have no way to the build. Another process makes the copy, since a file that
        // this one has open for writing could not be run.
        let program = folder.path("arago");
        let mut copy = Command::new("cp");
        copy.arg(env!("CARGO_BIN_EXE_arago")).arg(&program);
        assert!(copy.status().unwrap().success());
        set_mode(folder, "arago", 0o755);

        let mut command = Command::new(program);
        command.args(words.split(' ')).current_dir(folder.path(""));
        command.uid(GUEST).gid(GUEST).output().unwrap()
    }

    #[test]
    fn a_file_that_is_replaced_keeps_its_mode_its_group_and_its_owner() {
        let folder = Folder::new();
        for wanted in [0o600, 0o640, 0o666] {
            folder.write("f.csv", "old");
            set_mode(&folder, "f.csv", wanted);
            if is_root(&folder) {
                chown(folder.path("f.csv"), Some(GUEST), Some(STAFF)).unwrap();
            }
            let before = folder.path("f.csv").metadata().unwrap();

            folder.report(&format!("{FIELD} -o f.csv"));
            let after = folder.path("f.csv").metadata().unwrap();
            assert_ne!(folder.text("f.csv"), "old");
            assert_eq!(mode(&folder, "f.csv"), wanted);
            assert_eq!([after.uid(), after.gid()], [before.uid(), before.gid()]);
        }

        // The guest is not of the staff, so the file gets a group that must not read it.
        if is_root(&folder) {
            set_mode(&folder, "", 0o777);
            set_mode(&folder, "f.csv", 0o660);
            let output = run_as_guest(&folder, &format!("{FIELD} -o f.csv"));
            assert!(output.status.success(), "{output:?}");
            assert_eq!(mode(&folder, "f.csv"), 0o600);
        }
    }

    #[test]
    fn a_link_is_followed_to_a_file_that_does_not_exist_yet() {
        let folder = Folder::new();
        fs::create_dir(folder.path("store")).unwrap();
        symlink("store/next.csv", folder.path("f.csv")).unwrap();
        symlink("real.csv", folder.path("store/next.csv")).unwrap();
        folder.report(&format!("{FIELD} -o f.csv"));
        assert!(folder.path("f.csv").is_symlink());
        assert!(folder.path("store/next.csv").is_symlink());
        assert!(folder.text("store/real.csv").starts_with("# format"));
    }

    #[test]
    fn links_that_cannot_all_be_written_are_refused_before_the_work() {
        let folder = Folder::new();
        symlink("absent/f.csv", folder.path("lost.csv")).unwrap();
        symlink("round.csv", folder.path("round.csv")).unwrap();
        symlink("f.npz", folder.path("f.png")).unwrap();
        for (outputs, phrase) in [
            ("-o lost.csv", "the folder absent does not exist"),
            ("-o round.csv", "cannot write round.csv"),
            ("-o f.npz -o f.png", "lead to the same file"),
        ] {
            folder.assert_refused(&format!("{FIELD} {NO_TIME} {outputs}"), &[phrase]);
        }
    }

    #[test]
    fn an_input_with_no_room_in_its_name_for_old_is_refused_before_the_work() {
        let folder = Folder::new();
        let name = format!("{}.csv", "n".repeat(250));
        folder.write(&name, TRIANGLE);
        let words = format!("field {name} --lambda-z 1 {NO_TIME} -o {name}");
        folder.assert_refused(&words, &["cannot be kept as .old"]);
    }

    #[test]
    fn in_a_sticky_folder_only_ones_own_file_is_replaced() {
        let folder = Folder::new();
        set_mode(&folder, "", 0o1777);
        folder.write("theirs.csv", "old");
        folder.report(&format!("{FIELD} -o theirs.csv"));
        if !is_root(&folder) {
            return;
        }

        set_mode(&folder, "theirs.csv", 0o666);
        folder.write("mine.csv", "old");
        chown(folder.path("mine.csv"), Some(GUEST), Some(GUEST)).unwrap();
        let output = run_as_guest(&folder, &format!("{FIELD} -o mine.csv -o theirs.csv"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{message}");
        assert!(message.contains("theirs.csv: it is another user's file"));
        assert_eq!(folder.text("mine.csv"), "old");

        let output = run_as_guest(&folder, &format!("{FIELD} -o mine.csv"));
        assert!(output.status.success(), "{output:?}");
    }
}
