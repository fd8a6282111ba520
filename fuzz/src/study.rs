//! A tiny study. Its shards and its journal come from Arago itself, so they follow any change.

use std::fs;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use arago::{Control, Setup};

use crate::enter_folder;

pub const TRIALS: usize = 4;
pub const OUTPUT: &str = "study.npz";
pub const JOURNAL: &str = "study.npz.journal";

/// An input that starts with this gets the study's own header in its place.
pub const HEADER_MARK: &[u8] = b"@\n";

const SCENE: &str = "
    shape = 'rectangle'
    [[perturbation]]
    kind = 'scale'
    strain = { sigma = '1%' }
";

pub fn setup() -> Setup {
    enter_folder();
    let light = Setup::from_scene_text(SCENE).lambda_z(100.0).tol(1e-2);
    light.telescope(0.01).trials(TRIALS)
}

/// The second of the study's two shards.
pub fn second_shard() -> &'static Path {
    static PATH: OnceLock<&Path> = OnceLock::new();
    PATH.get_or_init(|| {
        let path = Path::new("second.npz");
        setup().shard([1, 2]).output(path).tolerance().unwrap();
        path
    })
}

/// The journal of a run that is cancelled at its last trial, as its header and its rows.
pub fn interrupted_journal() -> &'static [Vec<u8>; 2] {
    static PARTS: OnceLock<[Vec<u8>; 2]> = OnceLock::new();
    PARTS.get_or_init(|| {
        let slot = Arc::new(OnceLock::<Control>::new());
        let listener_slot = Arc::clone(&slot);
        let control = Control::new().on_progress(move |fraction| {
            if fraction > 0.7 {
                listener_slot.get().unwrap().cancel();
            }
        });
        slot.get_or_init(|| control.clone());
        let run = setup().output(OUTPUT).control(control).tolerance();
        assert!(run.is_err(), "the study was not interrupted");

        let mut header = fs::read(JOURNAL).unwrap();
        let header_end = header.iter().position(|&byte| byte == b'\n').unwrap();
        let rows = header.split_off(header_end + 1);
        [header, rows]
    })
}

/// The journal that an input stands for.
pub fn with_header(bytes: &[u8]) -> Vec<u8> {
    let [header, _] = interrupted_journal();
    match bytes.strip_prefix(HEADER_MARK) {
        Some(rows) => [header, rows].concat(),
        None => bytes.to_vec(),
    }
}
