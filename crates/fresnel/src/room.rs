//! Sharing the memory limit among threads.
//!
//! A plan is made for one thread, so that the number of threads cannot change its pieces, and with
//! them its bits. Each further thread needs scratch of its own, and takes part only if that fits.

use std::panic::resume_unwind;
use std::thread;

use rayon::{ThreadBuilder, ThreadPoolBuilder};

use crate::error::Error;

/// What a thread holds whatever its work: its stack, and the buffers that it keeps to use again.
pub const THREAD_BYTES: f64 = 10e6;

/// How many of the current pool's threads may work, if each after the first takes
/// `bytes_per_thread` of the `spare_bytes`.
pub fn threads_that_fit(spare_bytes: f64, bytes_per_thread: f64) -> usize {
    let further_threads = (spare_bytes / bytes_per_thread) as usize;
    1 + further_threads.min(rayon::current_num_threads() - 1)
}

/// Runs `work` on the current pool, or on a smaller one of the [`threads_that_fit`].
///
/// # Errors
/// If the system refuses the threads.
pub fn on_threads_that_fit<T: Send>(
    spare_bytes: f64,
    bytes_per_thread: f64,
    work: impl FnOnce() -> T + Send,
) -> Result<T, Error> {
    let threads = threads_that_fit(spare_bytes, bytes_per_thread);
    if threads == rayon::current_num_threads() {
        return Ok(work());
    }
    let on_own_pool = || {
        let builder = ThreadPoolBuilder::new().num_threads(threads);
        builder
            .build_scoped(ThreadBuilder::run, |pool| pool.install(work))
            .ok()
    };
    // While a thread of one pool waits for another pool, it takes up more of its own pool's tasks.
    // Those may be further fields, each with its memory and its stack. So a plain thread waits.
    let outcome = thread::scope(|scope| {
        let waiter = thread::Builder::new()
            .spawn_scoped(scope, on_own_pool)
            .ok()?;
        waiter.join().unwrap_or_else(|panic| resume_unwind(panic))
    });
    // A thread is refused for want of memory for its stack, or by a limit that acts like that.
    outcome.ok_or(Error::OutOfMemory {
        bytes: THREAD_BYTES,
    })
}
