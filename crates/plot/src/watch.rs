//! The caller's wish to stop, and how long work attends to it.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// So many values, points or dots take a few milliseconds at most.
const BATCH: usize = 1 << 14;
/// How often a thread that only waits asks whether to stop.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// The work was given up, and whatever it was drawing on is of no use.
pub(crate) struct Cancelled;

/// Asks the caller, from time to time, whether to give up.
#[derive(Clone, Copy)]
pub(crate) struct Watch<'a> {
    is_cancelled: Option<&'a (dyn Fn() -> bool + Sync)>,
}

impl<'a> Watch<'a> {
    /// For work that always runs to its end.
    pub const NEVER: Self = Self { is_cancelled: None };

    pub fn new(is_cancelled: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self {
            is_cancelled: Some(is_cancelled),
        }
    }

    pub fn check(self) -> Result<(), Cancelled> {
        match self.is_cancelled {
            Some(is_cancelled) if is_cancelled() => Err(Cancelled),
            _ => Ok(()),
        }
    }

    /// Checks at every so many steps of a loop whose steps are quick.
    pub fn check_at(self, step: usize) -> Result<(), Cancelled> {
        if step.is_multiple_of(BATCH) {
            self.check()?;
        }
        Ok(())
    }

    /// The items in runs, with a check before each.
    pub fn batches<T>(self, items: &[T]) -> impl Iterator<Item = Result<&[T], Cancelled>> {
        items.chunks(BATCH).map(move |batch| {
            self.check()?;
            Ok(batch)
        })
    }

    /// The result of a long call into another crate, which cannot be interrupted.
    ///
    /// The job runs on a thread of its own while this one waits. If the wait is cancelled, that
    /// thread finishes the job alone and drops the result.
    pub fn wait_for<Job, T>(self, job: Job) -> Result<T, Cancelled>
    where
        Job: FnOnce() -> T + Send + 'static,
        T: Send + 'static,
    {
        if self.is_cancelled.is_none() {
            return Ok(job());
        }
        self.check()?;

        // The job is sent once the thread exists, so that it can run here if none can be started.
        let (job_sender, job_receiver) = mpsc::channel::<Job>();
        let (result_sender, result_receiver) = mpsc::channel();
        let work = move || {
            for job in job_receiver {
                // Sending fails only if nobody waits any more.
                let _ = result_sender.send(job());
            }
        };
        let Ok(worker) = thread::Builder::new().spawn(work) else {
            return Ok(job());
        };
        job_sender.send(job).expect("the worker waits for its job");
        drop(job_sender);

        loop {
            match result_receiver.recv_timeout(POLL_INTERVAL) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => self.check()?,
                Err(RecvTimeoutError::Disconnected) => {
                    let panic = worker.join().expect_err("only a panic loses the result");
                    std::panic::resume_unwind(panic)
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering};

    use super::*;

    #[test]
    fn cancelled_wait_ends_before_its_job_does() {
        let has_started = Arc::new(AtomicBool::new(false));
        let (release, gate) = mpsc::channel::<()>();
        let job = {
            let has_started = Arc::clone(&has_started);
            move || {
                has_started.store(true, Ordering::Relaxed);
                gate.recv()
            }
        };
        let is_cancelled = || has_started.load(Ordering::Relaxed);
        assert!(Watch::new(&is_cancelled).wait_for(job).is_err());
        assert!(release.send(()).is_ok(), "the job is still at the gate");
    }
}
