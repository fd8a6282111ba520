//! The handle through which a host watches a call, and stops it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use arago_fresnel::Cancellation;

use crate::error::{Error, Result};
use crate::warning::Warning;

type ProgressListener = Arc<dyn Fn(f64) + Send + Sync>;
type WarningListener = Arc<dyn Fn(&Warning) + Send + Sync>;

/// Cancels calls, and hears of their progress and their warnings.
///
/// Give a clone to [`Setup::control`](crate::Setup::control), and keep one to cancel with.
///
/// ```
/// use arago::{Control, ErrorKind, Setup};
///
/// let control = Control::new();
/// let stop_button = control.clone();
/// // This host loses patience at the first sign of progress.
/// let control = control.on_progress(move |_done| stop_button.cancel());
///
/// let setup = Setup::open("kite").lambda_z([0.1, 0.2]).control(control);
/// assert_eq!(setup.field().unwrap_err().kind(), ErrorKind::Cancelled);
/// ```
#[derive(Clone, Default)]
pub struct Control {
    cancellation: Cancellation,
    on_progress: Option<ProgressListener>,
    on_warning: Option<WarningListener>,
}

impl Control {
    /// A handle that is not cancelled, and has no listeners.
    pub fn new() -> Self {
        Self::default()
    }

    /// Has `listener` called with the share of a call's fields or trials that is done, from 0 to 1.
    ///
    /// It is called often and from any thread, so it should be quick, and a share may arrive just
    /// after a larger one. It is 1 when the last field is done, before any output is written.
    /// Loading, planning, `shape` and `merge` compute no field, and so report nothing.
    #[must_use]
    pub fn on_progress(mut self, listener: impl Fn(f64) + Send + Sync + 'static) -> Self {
        self.on_progress = Some(Arc::new(listener));
        self
    }

    /// Has `listener` called with each warning as it arises, which is mostly before the long work.
    /// The result holds the same warnings.
    #[must_use]
    pub fn on_warning(mut self, listener: impl Fn(&Warning) + Send + Sync + 'static) -> Self {
        self.on_warning = Some(Arc::new(listener));
        self
    }

    /// Stops every call that has this handle or a clone of it, from any thread.
    ///
    /// Each returns [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) within 0.2 s. It leaves
    /// no partial output, and a study keeps any journal. The handle stays cancelled, so further
    /// work needs a new one.
    pub fn cancel(&self) {
        self.cancellation.cancel();
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.cancellation.is_cancelled()
    }

    /// The flag that the lower crates watch.
    pub(crate) fn cancellation(&self) -> &Cancellation {
        &self.cancellation
    }

    /// Fails if the work is cancelled.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() {
            return Err(Error::cancelled());
        }
        Ok(())
    }

    pub(crate) fn tell(&self, warning: &Warning) {
        if let Some(listener) = &self.on_warning {
            listener(warning);
        }
    }

    pub(crate) fn meter(&self) -> Meter {
        Meter {
            listener: self.on_progress.clone(),
            tally: Arc::default(),
        }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Control")
            .field("is_cancelled", &self.is_cancelled())
            .finish_non_exhaustive()
    }
}

/// Adds up units of work, such as fields or trials, and tells the listener the share that is done.
#[derive(Clone)]
pub(crate) struct Meter {
    listener: Option<ProgressListener>,
    tally: Arc<Tally>,
}

#[derive(Default)]
struct Tally {
    units: AtomicU64,
    steps_done: AtomicU64,
}

/// The whole work is this many steps. Integers add atomically, and these are fine enough for the
/// share of one target.
const STEPS: f64 = 1e15;

impl Meter {
    /// Starts from nothing, with `units` of work ahead.
    pub fn start(&self, units: usize) {
        self.tally.units.store(units as u64, Ordering::Relaxed);
        self.tally.steps_done.store(0, Ordering::Relaxed);
    }

    /// Counts some units, or part of one, as done.
    pub fn advance(&self, units: f64) {
        let Some(listener) = &self.listener else {
            return;
        };
        let all_units = self.tally.units.load(Ordering::Relaxed).max(1);
        let steps = (STEPS * units / all_units as f64) as u64;
        let earlier = self.tally.steps_done.fetch_add(steps, Ordering::Relaxed);
        listener(((earlier + steps) as f64 / STEPS).min(1.0));
    }

    /// [`advance`](Self::advance), as a callback that a plan can keep.
    pub fn advancer(&self) -> impl Fn(f64) + Clone + Send + Sync + use<> {
        let meter = self.clone();
        move |units| meter.advance(units)
    }

    /// Reports exactly 1, which the rounded steps fall short of.
    pub fn finish(&self) {
        if let Some(listener) = &self.listener {
            listener(1.0);
        }
    }
}

impl fmt::Debug for Meter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Meter").finish_non_exhaustive()
    }
}
