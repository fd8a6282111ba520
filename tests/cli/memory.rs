//! What `--max-memory` refuses, and that it leaves results alone. `benches/memory.py` measures it.

use crate::harness::Folder;

const LIGHT: &str = "disc:radius=1mm --wavelength 500nm --distance 1m";
const SCENE: &str = "
shape = 'disc'
wavelength = '1mm'
distance = 1000
[[perturbation]]
kind = 'edge-ripple'
amplitude = { sigma = 0.01 }
cycles = 3
";

#[test]
fn each_command_refuses_what_it_could_not_hold() {
    let folder = Folder::new();
    folder.write("s.toml", SCENE);
    folder.write("tilts.csv", "0,0\n".repeat(3000));
    let many_wavelengths = "disc --wavelength 500nm:900nm:20000 --distance 1000km";
    for (words, culprit) in [
        (
            format!("sweep {LIGHT} --radius 1mm --radii 5000 --angles 10000"),
            "--angles",
        ),
        // Here the targets are few, and the result is what is large.
        (
            format!("sweep {many_wavelengths} --radius 1 --radii 1000 --angles 1"),
            "--radii",
        ),
        (
            format!("pupils {LIGHT} --tilts tilts.csv --grid 200 --pitch 1um"),
            "--grid",
        ),
        (
            format!("field {many_wavelengths} --grid 30"),
            "Fresnel number",
        ),
        (
            format!("image {LIGHT} --telescope 1mm --pixels 3000"),
            "pixels",
        ),
        (
            "tolerance s.toml --telescope 1 --trials 10000000".into(),
            "--shard",
        ),
        (
            format!("field {LIGHT} --grid 2000 -o f.npz -o f.h5"),
            "f.h5",
        ),
        (format!("field {LIGHT} --grid 2200 -o f.png"), "f.png"),
        ("shape zone-plate:zones=1000 -o s.csv".into(), "--deviation"),
    ] {
        let limited = format!("{words} --max-memory 100MB");
        folder.assert_refused(&limited, &["memory", culprit]);
    }
    assert_eq!(folder.names(), ["s.toml", "tilts.csv"]);
}

#[test]
fn files_that_are_read_count_too() {
    let folder = Folder::new();
    folder
        .write("s.toml", SCENE)
        .write("big.csv", "0.25,0.125\n".repeat(100_000));
    for words in ["shape big.csv", "field disc --lambda-z 1 --points big.csv"] {
        let limited = format!("{words} --max-memory 4MB");
        folder.assert_refused(&limited, &["reading big.csv", "--max-memory"]);
    }
    folder.report("tolerance s.toml --telescope 0.1 --trials 2 -o shard.npz");
    folder.assert_refused(
        "merge shard.npz --max-memory 1kB",
        &["shards", "--max-memory"],
    );
}

#[test]
fn a_tight_limit_gives_the_same_bytes_on_any_number_of_threads() {
    let folder = Folder::new();
    folder.write("s.toml", SCENE);
    for words in [
        "field s.toml --grid 700 --trial 1",
        "tolerance s.toml --telescope 0.5 --trials 6",
        "image s.toml --telescope 0.5 --pixels 16 --trial 1 --spinning --tol 1e-4",
    ] {
        for limit in ["30MB", "80MB"] {
            let limited = format!("{words} --max-memory {limit}");
            folder.report(&format!("{limited} --threads 1 -o one.npz"));
            folder.report(&format!("{limited} --threads 8 -o eight.npz"));
            folder.assert_same_bytes("eight.npz", "one.npz", &limited);
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_limit_on_the_address_space_leads_to_a_refusal() {
    let script = "ulimit -v 1000000; exec \"$0\" field disc --lambda-z 1 --grid 9000 --threads 2";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_arago")]);
    let output = shell.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(2), "{message}");
    assert!(message.contains("--max-memory"), "{message}");
}
