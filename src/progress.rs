//! A progress bar that appears only for long work, and only on a terminal.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Shorter work is over before a bar could be read.
const PATIENCE: Duration = Duration::from_millis(300);
const STEPS: f64 = 1e15;

pub struct Progress {
    bar: Option<ProgressBar>,
    units: f64,
    done: Arc<AtomicU64>,
}

impl Progress {
    /// A bar for `units` of work, such as fields or trials.
    pub fn new(units: usize) -> Self {
        let style = ProgressStyle::with_template(
            "{bar:40} {percent:>3}%  {elapsed} so far, about {eta} to go",
        );
        let bar = style
            .ok()
            .filter(|_| std::io::stderr().is_terminal())
            .map(|style| {
                ProgressBar::with_draw_target(Some(STEPS as u64), ProgressDrawTarget::hidden())
                    .with_style(style)
            });
        Self {
            bar,
            units: units as f64,
            done: Arc::default(),
        }
    }

    /// A function that adds some units, or part of one, from any thread.
    pub fn advancer(&self) -> impl Fn(f64) + Send + Sync + use<> {
        let (bar, done, steps_per_unit, start) = (
            self.bar.clone(),
            self.done.clone(),
            STEPS / self.units,
            Instant::now(),
        );
        move |units| {
            let Some(bar) = &bar else { return };
            let steps = (units * steps_per_unit) as u64;
            if start.elapsed() > PATIENCE && bar.is_hidden() {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.set_position(done.fetch_add(steps, Ordering::Relaxed) + steps);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
