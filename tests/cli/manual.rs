//! The commands that the README and the manual show.

use std::path::{Path, PathBuf};

use crate::harness::Folder;

/// The arguments of each line in a `sh` block that runs the program.
fn commands(page: &str) -> Vec<&str> {
    let mut commands = Vec::new();
    // Every second piece between fences is a block of code.
    for block in page.split("```").skip(1).step_by(2) {
        let Some(script) = block.strip_prefix("sh\n") else {
            continue;
        };
        for line in script.lines() {
            for program in ["arago ", "cargo run --release -- "] {
                commands.extend(line.strip_prefix(program));
            }
        }
    }
    commands
}

/// The manual's pages and the README.
fn pages(root: &Path) -> Vec<PathBuf> {
    let mut pages = Vec::new();
    for entry in std::fs::read_dir(root.join("docs")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "md") {
            pages.push(path);
        }
    }
    pages.push(root.join("README.md"));
    pages
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
    }
}

#[test]
fn every_command_in_the_manual_runs_and_writes_its_files() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut count = 0;
    for page in pages(root) {
        // A page's commands share a folder, since one may read what another wrote.
        let folder = Folder::new();
        for inputs in ["docs/examples", "docs/study"] {
            copy_folder(&root.join(inputs), &folder.path(inputs));
        }
        let text = std::fs::read_to_string(&page).unwrap();
        for command in commands(&text) {
            let place = format!("{}: {command}", page.display());
            let output = folder.run(command);
            let message = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success(), "{place}: {message}");
            for rest in command.split(" -o ").skip(1) {
                let file = rest.split(' ').next().unwrap();
                assert!(!folder.bytes(file).is_empty(), "{place}: {file} is empty");
            }
            count += 1;
        }
    }
    assert!(count >= 20, "only {count} commands were found");
}

#[test]
fn every_command_has_an_example_in_its_help_and_a_completion() {
    let folder = Folder::new();
    let script = folder.printed("completions bash");
    for command in [
        "field",
        "sweep",
        "pupils",
        "image",
        "shape",
        "tolerance",
        "merge",
        "completions",
    ] {
        let help = folder.printed(&format!("{command} --help"));
        assert!(help.contains(&format!("  arago {command} ")), "{help}");
        assert!(script.contains(command), "{command}");
    }
}
