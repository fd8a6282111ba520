//! A request to stop work that is under way.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A flag that any thread can raise to stop a computation. Clones share the flag.
///
/// Long loops look at it every few milliseconds, and the call that runs them then returns its
/// `Cancelled` error. The flag is never lowered, so new work needs a new one.
///
/// ```
/// use arago_numerics::Cancellation;
///
/// let cancellation = Cancellation::new();
/// let held_by_the_work = cancellation.clone();
/// cancellation.cancel();
/// assert!(held_by_the_work.check().is_err());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

/// What [`Cancellation::check`] returns once the flag is raised. Each crate's error converts from
/// it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

impl Cancellation {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Raises the flag, and returns without waiting for the work to stop.
    pub fn cancel(&self) {
        // The flag guards no other data, so no ordering is needed.
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the flag is raised.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// The flag as a result, for use with `?`.
    ///
    /// # Errors
    /// If the flag is raised.
    #[inline]
    pub fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() {
            Err(Cancelled)
        } else {
            Ok(())
        }
    }
}

impl std::fmt::Display for Cancelled {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("the work was cancelled")
    }
}

impl std::error::Error for Cancelled {}
