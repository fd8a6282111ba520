//! The threads that a call runs on. Rayon's global pool is the host's affair, and is never started.

use rayon::{ThreadBuilder, ThreadPoolBuilder};

use crate::error::{Error, Result};

/// Runs `work` on `threads` threads, or on all that there are.
///
/// A caller inside a rayon pool lends it, unless that has another size than was asked for. Any
/// other call gets a pool that ends with it.
pub fn run_on<T: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    // Outside a pool, even asking for the number of threads would start the global one.
    let is_in_pool = rayon::current_thread_index().is_some();
    if is_in_pool && threads.is_none_or(|count| count == rayon::current_num_threads()) {
        return work();
    }
    on_new_pool(threads, work)?
}

/// Runs `work` on a pool of its own, and waits until that pool's threads have ended.
pub fn on_new_pool<T: Send>(threads: Option<usize>, work: impl FnOnce() -> T + Send) -> Result<T> {
    // Rayon takes zero to mean as many as there are processors.
    let builder = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
    let outcome = builder.build_scoped(ThreadBuilder::run, |pool| pool.install(work));
    outcome.map_err(not_started)
}

pub fn not_started(cause: impl std::fmt::Display) -> Error {
    Error::system(cause).about("starting the threads")
}
