//! The journal of a study, which is then resumed.

#![no_main]

use arago_fuzz::{blame_input, study, write};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    write(study::JOURNAL, &study::with_header(bytes));
    // A finished result would be resumed in place of the journal.
    let _ = std::fs::remove_file(study::OUTPUT);
    let resumed = study::setup()
        .output(study::OUTPUT)
        .resume(true)
        .tolerance();
    if let Some(trials) = blame_input(resumed) {
        assert_eq!(trials.values().len(), study::TRIALS);
    }
});
