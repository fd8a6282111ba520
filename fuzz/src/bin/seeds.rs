//! `seeds TARGET FOLDER` writes the seeds that only Arago can make, if the target has any.

use std::{env, fs, path};

use arago::Setup;
use arago_fuzz::{members, study};

// The library is built with libFuzzer's hooks, so even this program must link to it.
use libfuzzer_sys as _;

fn main() {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let [target, folder] = &arguments[..] else {
        panic!("give a target and a folder");
    };
    let folder = path::absolute(folder).unwrap();
    let seeds = match target.as_str() {
        "shard" => shards(),
        "journal" => journals(),
        _ => Vec::new(),
    };
    for (index, seed) in seeds.iter().enumerate() {
        fs::write(folder.join(format!("made-{index}")), seed).unwrap();
    }
}

fn shards() -> Vec<Vec<u8>> {
    let stored = |setup: Setup| {
        setup.output(study::OUTPUT).tolerance().unwrap();
        members::unpack(&fs::read(study::OUTPUT).unwrap())
    };
    let first_half = study::setup().shard([0, 2]);
    [first_half, study::setup().budget(true)].map(stored).into()
}

fn journals() -> Vec<Vec<u8>> {
    let [header, rows] = study::interrupted_journal();
    let starts = [study::HEADER_MARK, header];
    starts.map(|start| [start, rows].concat()).into()
}
