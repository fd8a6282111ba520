//! The commands that the README and the manual show.

use std::path::Path;

use crate::harness::Folder;

/// The arguments of each line in a `sh` block that runs the program.
fn commands(page: &str) -> Vec<&str> {
    let blocks = page
        .split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix("sh\n"));
    let arguments = |line| {
        ["arago ", "cargo run --release -- "]
            .into_iter()
            .find_map(|start| str::strip_prefix(line, start))
    };
    blocks.flat_map(str::lines).filter_map(arguments).collect()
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
    let pages = std::fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut count = 0;
    for page in pages
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root.join("README.md")])
    {
        let (text, folder) = (std::fs::read_to_string(&page).unwrap(), Folder::new());
        ["docs/examples", "docs/study"]
            .iter()
            .for_each(|inputs| copy_folder(&root.join(inputs), &folder.path(inputs)));
        for command in commands(&text) {
            let output = folder.run(command);
            assert!(
                output.status.success(),
                "{}: {command}: {}",
                page.display(),
                String::from_utf8_lossy(&output.stderr)
            );
            assert!(
                command
                    .split(" -o ")
                    .skip(1)
                    .all(|rest| !folder.bytes(rest.split(' ').next().unwrap()).is_empty())
            );
            count += 1;
        }
    }
    assert!(count >= 20, "only {count} commands were found");
}

#[test]
fn every_command_has_an_example_in_its_help_and_a_completion() {
    let text = |words: &str| String::from_utf8(Folder::new().run(words).stdout).unwrap();
    let script = text("completions bash");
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
        assert!(
            text(&format!("{command} --help")).contains(&format!("  arago {command} "))
                && script.contains(command)
        );
    }
}
