//! Trials side by side.
//!
//! The steps of one trial are too short to share among threads with profit. So each worker runs
//! whole trials, inside a pool of one thread that keeps their parallel loops to itself.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use crate::error::{Error, Result};
use crate::threads;

/// Runs `compute` on each of `trials`, with a worker for each thread of the current pool, up to
/// `most_workers`. `record` gets each row as it is done, on the calling thread.
///
/// After a failure no more trials start, and those under way are still recorded. The error is that
/// of the first trial that failed, so it does not depend on the number of workers.
pub fn run(
    trials: &[usize],
    most_workers: usize,
    compute: impl Fn(usize) -> Result<Vec<f64>> + Sync,
    mut record: impl FnMut(usize, &[f64]) -> Result<()>,
) -> Result<()> {
    let next_index = AtomicUsize::new(0);
    let take_trial = || trials.get(next_index.fetch_add(1, Ordering::Relaxed));
    let stop = || next_index.store(trials.len(), Ordering::Relaxed);
    let workers = rayon::current_num_threads()
        .min(trials.len())
        .min(most_workers);

    thread::scope(|scope| {
        // The bound keeps the workers from running far ahead of the journal.
        let (sender, finished_trials) = mpsc::sync_channel(workers);
        let mut handles = Vec::new();
        for _ in 0..workers {
            let sender = sender.clone();
            let work = {
                let compute = &compute;
                move || {
                    while let Some(&trial) = take_trial() {
                        // The receiver is gone if this function has failed.
                        if sender.send((trial, compute(trial))).is_err() {
                            break;
                        }
                    }
                }
            };
            let on_own_pool = move || threads::on_new_pool(Some(1), work);
            let started = thread::Builder::new().spawn_scoped(scope, on_own_pool);
            handles.push(started.map_err(threads::not_started)?);
        }
        // The loop below ends when the last sender is dropped.
        drop(sender);

        let mut failures: Vec<(usize, Error)> = Vec::new();
        for (trial, row) in finished_trials {
            let row = row.map_err(|error| error.about(format!("trial {trial}")));
            if let Err(error) = row.and_then(|row| record(trial, &row)) {
                stop();
                failures.push((trial, error));
            }
        }
        for handle in handles {
            handle.join().unwrap_or_else(|cause| resume_unwind(cause))?;
        }
        match failures.into_iter().min_by_key(|(trial, _)| *trial) {
            Some((_, error)) => Err(error),
            None => Ok(()),
        }
    })
}
