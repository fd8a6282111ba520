//! What a command returns.

use std::ops::Deref;
use std::path::Path;

use arago_formats::Results;
use arago_plot::Figure;

use super::files::Outputs;
use super::product::{self, Arrays, Product};
use crate::control::Control;
use crate::error::Result;
use crate::job::Job;
use crate::report::Report;
use crate::settings::Settings;
use crate::threads;
use crate::warning::Warning;

/// An owned result with its report. It can be saved or drawn, and it lends the methods of its `T`.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # std::env::set_current_dir(&folder)?;
/// let spot = arago::Setup::open("disc").occulter(true).lambda_z(0.1).grid(101).field()?;
///
/// // The spot of Arago is as bright as if there were no disc.
/// assert!((spot.values()[50 * 101 + 50].norm() - 1.0).abs() < 1e-8);
/// spot.save(["spot.png", "spot.npz"])?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Outcome<T> {
    product: T,
    report: Report,
    /// Those of the call, on which pictures are drawn too.
    threads: Option<usize>,
}

impl<T> Outcome<T> {
    /// What was computed, how, and how long it took.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// What the user of the result should know. The library prints nothing, so show these.
    pub fn warnings(&self) -> &[Warning] {
        self.report.warnings()
    }

    /// The result without its report.
    pub fn into_inner(self) -> T {
        self.product
    }
}

impl<T> Deref for Outcome<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.product
    }
}

/// What every result is, for code that saves or draws any [`Outcome`]. It cannot be implemented.
pub trait Saveable: Product {}

impl<T: Product> Saveable for T {}

/// The same for the results whose data are arrays, which are all but an outline.
pub trait WithArrays: Saveable + Arrays {}

impl<T: Product + Arrays> WithArrays for T {}

impl<T: Saveable> Outcome<T> {
    /// Ends a call: writes the outputs that it was given, and stops its clock.
    pub(crate) fn deliver(
        product: T,
        outputs: Outputs,
        settings: &Settings,
        mut job: Job,
    ) -> Result<Self> {
        let names = outputs.names();
        let inputs = job.report.inputs.clone();
        let control = job.control.clone();
        outputs.save(&product, &inputs, &control, |warning| job.warn(warning))?;
        if !names.is_empty() {
            job.report.line("wrote", names.join(", "));
        }
        Ok(Self {
            product,
            report: job.finish(),
            threads: settings.threads,
        })
    }

    /// Writes a file for each path, typed by its extension. A picture is `png`. Arrays are `npz`,
    /// `csv`, `fits`, `mat` or `h5`, and an outline is `csv`, `dxf` or `svg`.
    ///
    /// No older file is replaced unless all were written. To have the paths checked before the
    /// work, give them to [`Setup::output`](crate::Setup::output) instead. An input that a result
    /// of another kind replaces is kept as `NAME.old`.
    ///
    /// # Errors
    /// If an extension is not known, a file cannot be written, an array is too large for its
    /// format, or an outline has too many vertices.
    pub fn save(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
        self.save_with(paths, &Control::new())
    }

    /// The same, in a way that `control` can cancel. It is warned of an input that is kept.
    ///
    /// # Errors
    /// As for [`save`](Self::save), and if it is cancelled.
    pub fn save_with(
        &self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        control: &Control,
    ) -> Result<()> {
        let outputs = Outputs::check::<T>(paths)?;
        let inputs = &self.report.inputs;
        let warn = |warning| control.tell(&warning);
        threads::run_on(self.threads, || {
            outputs.save(&self.product, inputs, control, warn)
        })
    }

    /// The picture, as the bytes of a PNG file.
    ///
    /// # Errors
    /// If the system refuses the memory or the threads, or an outline has too many vertices.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        threads::run_on(self.threads, || {
            product::png(&self.product, &Control::new())
        })
    }

    /// The picture, as a figure that can take another title or more panels.
    ///
    /// # Errors
    /// As for [`to_png`](Self::to_png).
    pub fn figure(&self) -> Result<Figure> {
        threads::run_on(self.threads, || self.product.figure(&Control::new()))
    }
}

impl<T: WithArrays> Outcome<T> {
    /// Every array and coordinate under the name that it has in a file, and the settings that made
    /// them. The large arrays are borrowed.
    ///
    /// # Errors
    /// If the system refuses the memory or the threads.
    pub fn arrays(&self) -> Result<Results<'_>> {
        threads::run_on(self.threads, || self.product.arrays(&Control::new()))
    }
}
