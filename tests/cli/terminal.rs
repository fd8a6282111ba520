//! Control characters in names and in files reach the terminal as text.

use std::process::Output;

use crate::harness::Folder;

/// It would clear the screen in two ways, forge a line, and turn the text round.
const NAME: &str = "a\u{1b}[2J\u{9b}2J\nerror\u{202e}b";
const SHOWN: &str = r"a\u{1b}[2J\u{9b}2J\nerror\u{202e}b";

/// Runs a command in which `@` stands for the name.
fn run(folder: &Folder, words: &str) -> Output {
    let arguments = words.split(' ').map(|word| word.replace('@', NAME));
    folder.command("").args(arguments).output().unwrap()
}

#[track_caller]
fn assert_shown(printed: &[u8]) {
    let text = str::from_utf8(printed).unwrap();
    assert!(text.contains(SHOWN), "{text:?}");
    assert!(!text.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{text:?}");
}

#[test]
fn errors_show_them_as_text() {
    let folder = Folder::new();
    let in_toml = r"a\u001b[2J\u009b2J\nerror\u202eb";
    folder.write("key.toml", format!("shape = 'disc'\n\"{in_toml}\" = 1"));
    folder.write("value.toml", format!("shape = \"{in_toml}\""));
    for words in [
        "shape @.csv",
        "shape disc:@=1",
        "shape key.toml",
        "shape value.toml",
        "shape disc -o @.xyz",
        "merge @.npz",
        // The parser refuses these.
        "@",
        "shape disc @",
        "shape disc --@",
        "shape disc --deviation @",
        "field disc --method @",
        "completions @",
    ] {
        let output = run(&folder, words);
        assert_eq!(output.status.code(), Some(2), "{words}");
        assert_shown(&output.stderr);
    }
}

#[test]
fn a_list_of_faults_keeps_its_lines() {
    let output = run(&Folder::new(), "merge @.npz other.npz");
    let text = String::from_utf8(output.stderr).unwrap();
    assert_eq!(text.lines().count(), 3, "{text}");
}

/// Windows allows no such names.
#[cfg(unix)]
#[test]
fn reports_and_warnings_show_them_as_text_and_json_keeps_them_exactly() {
    let folder = Folder::new();
    let file = format!("{NAME}.csv");
    let words = "field @.csv --lambda-z 9 --grid 1 -o @.csv";

    folder.write(&file, "0,0\n1,0\n0,2\n");
    let output = run(&folder, words);
    assert_shown(&output.stdout);
    assert_shown(&output.stderr);

    folder.write(&file, "0,0\n1,0\n0,2\n");
    let printed = run(&folder, &format!("{words} --json")).stdout;
    let text = String::from_utf8(printed).unwrap();
    assert!(text.trim_end().chars().all(|c| !c.is_control()), "{text:?}");
    let report: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert!(report["shape"].as_str().unwrap().starts_with(&file));
    assert!(crate::harness::warns(&report, &file));
}
