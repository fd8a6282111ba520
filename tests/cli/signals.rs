//! A signal ends the program as it would any other, and leaves no unfinished file.

use std::fs::File;
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use signal_hook::consts::signal::*;

use crate::harness::Folder;

/// Its first file is done at once, and its second would take hundreds of megabytes.
const LONG_EXPORT: &str = "shape zone-plate:zones=10 --deviation 3e-12 -o z.png -o z.csv";

/// Starts the program from a shell that has first run `prelude`.
fn start(folder: &Folder, prelude: &str, words: &str) -> Child {
    // Some of these signals would leave a core file.
    let script = format!("ulimit -c 0; {prelude}\nexec \"$0\" {words}");
    Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_arago")])
        .current_dir(folder.path(""))
        .stdout(Stdio::null())
        .spawn()
        .unwrap()
}

fn send(child: &Child, signal: i32) {
    let script = format!("kill -{signal} {}", child.id());
    let status = Command::new("sh").args(["-c", &script]).status().unwrap();
    assert!(status.success());
}

fn wait_until(child: &mut Child, is_ready: impl Fn() -> bool) {
    while !is_ready() {
        assert_eq!(child.try_wait().unwrap(), None, "it ended too soon");
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// Starts the program on a pipe, and gives the end that it is waiting for.
fn start_on_pipe(folder: &Folder, prelude: &str) -> (Child, File) {
    let pipe = folder.path("pipe.csv");
    let made = Command::new("mkfifo").arg(&pipe).status().unwrap();
    assert!(made.success());
    let child = start(folder, prelude, "shape pipe.csv -o out.csv");
    // This returns once the program has opened the other end.
    (child, File::options().write(true).open(pipe).unwrap())
}

#[test]
fn a_signal_while_writing_leaves_the_folder_as_it_was() {
    for signal in [
        SIGHUP, SIGINT, SIGTERM, SIGXCPU, SIGXFSZ, SIGUSR1, SIGUSR2, SIGALRM,
    ] {
        // Tests that run in the background ignore some signals, and a child would inherit that.
        // It does not inherit a handler, and this one does what no handler would.
        let always = Arc::new(AtomicBool::new(true));
        signal_hook::flag::register_conditional_default(signal, always).unwrap();

        let folder = Folder::new();
        folder.write("z.csv", "old");
        let mut child = start(&folder, "", LONG_EXPORT);
        // The older file, and two unfinished ones.
        wait_until(&mut child, || folder.names().len() == 3);
        send(&child, signal);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(folder.names(), ["z.csv"], "signal {signal}");
        assert_eq!(folder.text("z.csv"), "old");
    }
}

#[test]
fn a_limit_on_the_size_of_files_leaves_none() {
    let folder = Folder::new();
    let mut child = start(&folder, "ulimit -f 8", "shape disc -o disc.csv");
    assert!(!child.wait().unwrap().success());
    assert!(folder.names().is_empty());
}

#[test]
fn work_that_cannot_be_cancelled_is_ended_all_the_same() {
    let folder = Folder::new();
    let (mut child, _silent_pipe) = start_on_pipe(&folder, "");
    send(&child, SIGTERM);
    assert_eq!(child.wait().unwrap().signal(), Some(SIGTERM));
}

#[test]
fn a_signal_that_is_ignored_at_the_start_stays_so() {
    let folder = Folder::new();
    let (mut child, mut pipe) = start_on_pipe(&folder, "trap '' HUP");
    send(&child, SIGHUP);
    pipe.write_all(b"0,0\n1,0\n0,2\n").unwrap();
    drop(pipe);
    assert!(child.wait().unwrap().success());
    assert_eq!(folder.names(), ["out.csv", "pipe.csv"]);
}

#[test]
fn a_study_keeps_its_journal_and_resumes_from_it() {
    let folder = Folder::new();
    let scale = "[[perturbation]]\nkind = 'scale'\nstrain = { sigma = '5%' }\n";
    folder.write("s.toml", format!("shape = 'disc'\n{scale}"));
    let study = "tolerance s.toml --lambda-z 1 --telescope 0.2 --trials 1000000 -o s.npz --resume";
    let journal = || std::fs::read_to_string(folder.path("s.npz.journal")).unwrap_or_default();

    let mut earlier = String::new();
    for _ in 0..2 {
        let mut child = start(&folder, "", study);
        let lines_wanted = earlier.lines().count() + 5;
        wait_until(&mut child, || journal().lines().count() > lines_wanted);
        send(&child, SIGTERM);
        assert_eq!(child.wait().unwrap().signal(), Some(SIGTERM));
        assert_eq!(folder.names(), ["s.npz.journal", "s.toml"]);
        assert!(journal().starts_with(&earlier));
        earlier = journal();
    }
}
