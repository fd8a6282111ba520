//! What a host relies on: one handle for progress and cancellation, and its own threads.

use std::sync::{Arc, Mutex};

use arago::{Control, ErrorKind, Result, Setup};
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use crate::disc::{self, TELESCOPE};

/// A setup that serves every command.
fn versatile() -> Setup {
    disc::lit(Setup::from_scene_text(disc::SCENE))
        .seed(1)
        .grid(6)
        .pitch(1e-4)
        .tilts(vec![[0.0, 0.0], [1e-4, 0.0]])
        .radius(5e-4)
        .radii(3)
        .telescope(TELESCOPE)
        .pixels(4)
        .trials(20)
}

struct Command {
    name: &'static str,
    /// Gives the numbers of the result.
    run: fn(&Setup) -> Result<Vec<f64>>,
}

const PROPAGATING_COMMANDS: [Command; 5] = [
    Command {
        name: "field",
        run: |setup| Ok(bytemuck::cast_slice(setup.field()?.values()).to_vec()),
    },
    Command {
        name: "sweep",
        run: |setup| Ok(setup.sweep()?.values().to_vec()),
    },
    Command {
        name: "pupils",
        run: |setup| Ok(bytemuck::cast_slice(setup.pupils()?.values()).to_vec()),
    },
    Command {
        name: "image",
        run: |setup| Ok(setup.image()?.values().to_vec()),
    },
    Command {
        name: "tolerance",
        run: |setup| Ok(setup.tolerance()?.values().to_vec()),
    },
];

#[test]
fn progress_rises_to_one_in_every_command() {
    for Command { name, run } in PROPAGATING_COMMANDS {
        let heard = Arc::new(Mutex::new(Vec::new()));
        let listener = heard.clone();
        let control = Control::new().on_progress(move |done| listener.lock().unwrap().push(done));
        run(&versatile().threads(1).control(control)).unwrap();

        let shares = heard.lock().unwrap();
        let [first, .., last_of_work, last] = shares[..] else {
            panic!("{name}: {shares:?}");
        };
        assert!(shares.is_sorted(), "{name}: {shares:?}");
        assert!(first <= 0.5, "{name}: {shares:?}");
        assert!(last_of_work > 0.999, "{name}: {shares:?}");
        assert_eq!(last, 1.0, "{name}");
    }
}

#[test]
fn every_command_stops_at_its_first_progress_and_spares_an_older_output() {
    for Command { name, run } in PROPAGATING_COMMANDS {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result.npz");
        std::fs::write(&path, "older").unwrap();
        let stop_button = Control::new();
        let control = stop_button
            .clone()
            .on_progress(move |_| stop_button.cancel());

        let error = run(&versatile().output(&path).control(control)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Cancelled, "{name}: {error}");
        assert_eq!(std::fs::read(&path).unwrap(), b"older", "{name}");
        let journals = usize::from(name == "tolerance");
        let files = std::fs::read_dir(folder.path()).unwrap().count();
        assert_eq!(files, 1 + journals, "{name}");
    }
}

#[test]
fn a_cancelled_handle_stops_loading_planning_and_saving() {
    let control = Control::new();
    let setup = versatile().control(control.clone());
    let plan = setup.plan().unwrap();
    let fields = setup.field().unwrap();
    let folder = tempfile::tempdir().unwrap();

    control.cancel();
    let errors = [
        setup.load().unwrap_err(),
        setup.shape().unwrap_err(),
        setup.plan().unwrap_err(),
        plan.field(700e-9).unwrap_err(),
        fields
            .save_with([folder.path().join("u.png")], &control)
            .unwrap_err(),
    ];
    for error in errors {
        assert_eq!(error.kind(), ErrorKind::Cancelled, "{error}");
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_plan_that_was_cancelled_serves_another_handle() {
    let first = Control::new();
    let plan = versatile()
        .threads(1)
        .control(first.clone())
        .plan()
        .unwrap();
    let before = plan.field(700e-9).unwrap();
    first.cancel();

    let (sender, heard) = std::sync::mpsc::channel();
    let second = Control::new().on_progress(move |done| sender.send(done).unwrap());
    let after = plan.field_with(700e-9, &second).unwrap();
    assert_eq!(after.values(), before.values());
    // The nominal field is half of the work, and its change the other half.
    assert!(heard.try_iter().any(|done| (done - 0.5).abs() < 1e-9));
}

#[test]
fn a_warning_is_heard_before_the_work_and_kept_in_the_result() {
    let events = Arc::new(Mutex::new(Vec::new()));
    let of_warnings = events.clone();
    let of_progress = events.clone();
    let control = Control::new()
        .on_warning(move |warning| of_warnings.lock().unwrap().push(warning.to_string()))
        .on_progress(move |_| of_progress.lock().unwrap().push("progress".into()));

    let coarse = Setup::open("disc").lambda_z(0.05).grid(20);
    let fields = coarse.control(control).field().unwrap();
    let events = events.lock().unwrap();
    assert_eq!(events[0], fields.warnings()[0].to_string());
    assert_eq!(events[1], "progress");
}

#[test]
fn a_hosts_pool_can_run_many_commands_at_once_and_changes_no_bit() {
    let pool = ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let setup = versatile();
    for Command { name, run } in PROPAGATING_COMMANDS {
        let alone = run(&setup.clone().threads(1)).unwrap();
        let run_many = || (0..6).into_par_iter().map(|_| run(&setup)).collect();
        let results: Vec<_> = pool.install(run_many);
        for result in results {
            assert_eq!(result.unwrap(), alone, "{name}");
        }
    }
}

#[test]
fn a_call_from_a_hosts_pool_runs_on_that_pool() {
    let builder = ThreadPoolBuilder::new().thread_name(|_| "host".into());
    let pool = builder.num_threads(2).build().unwrap();
    let names = Arc::new(Mutex::new(Vec::new()));
    let listener = names.clone();
    let control = Control::new().on_progress(move |_| {
        let name = std::thread::current().name().map(String::from);
        listener.lock().unwrap().push(name.unwrap_or_default());
    });

    pool.install(|| versatile().control(control).field().unwrap());
    let mut names = names.lock().unwrap();
    names.dedup();
    assert_eq!(*names, ["host"]);
}
