//! The threads that a call runs on. Rayon's global pool is the host's affair, and is never started.

use rayon::{ThreadPool, ThreadPoolBuilder};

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
    new_pool(threads)?.install(work)
}

/// A pool of `threads` threads, or of as many as there are processors.
pub fn new_pool(threads: Option<usize>) -> Result<ThreadPool> {
    // Rayon takes zero to mean its default.
    let builder = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
    builder.build().map_err(not_started)
}

pub fn not_started(cause: impl std::fmt::Display) -> Error {
    Error::system(cause).about("starting the threads")
}
