//! A rule that is built once, and serves every wavelength.

use std::sync::Arc;

use arago_numerics::{Buffer, Cancellation};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::engine::algorithm::{Solver, solve};
use crate::error::{Error, require};
use crate::field::Field;
use crate::frames::Arrangement;
use crate::optics::fresnel_number;
use crate::planner::Choice;
use crate::problem::Problem;
use crate::propagator::Propagator;
use crate::room::on_threads_that_fit;
use crate::targets::Targets;
use crate::verify::{Verification, verify};
use crate::warning::{Warning, warnings};

/// A field that takes fewer seconds than this cannot keep the threads busy.
const SHORT_SECONDS: f64 = 0.02;

impl Propagator {
    /// What [`plan`](Self::plan) would do, found without building anything large.
    ///
    /// # Errors
    /// As for `plan`.
    pub fn choice<'a>(&self, targets: impl Into<Targets<'a>>) -> Result<Choice, Error> {
        Ok(Arrangement::of(&Problem::new(self, targets.into())?)?.choice)
    }

    /// What is left of the memory limit beside all that the caller [holds](Self::beside).
    ///
    /// # Errors
    /// If that is over the limit. This is known before any targets are made.
    #[doc(hidden)]
    pub fn spare_bytes(&self) -> Result<f64, Error> {
        let limit = self.limit_in_force();
        if self.held_bytes > limit {
            return Err(Error::OverMemory {
                fresnel_number: fresnel_number(self)?,
                bytes: self.held_bytes,
                limit,
            });
        }
        Ok(limit - self.held_bytes)
    }

    /// Builds the rule for these targets.
    ///
    /// # Errors
    /// If a setting is missing or out of range, the method cannot serve the light, the work is over
    /// the memory or time limit, the system refuses the memory, or the work is cancelled.
    pub fn plan<'a>(&self, targets: impl Into<Targets<'a>>) -> Result<Plan<'a>, Error> {
        Plan::new(Problem::new(self, targets.into())?)
    }
}

/// Everything that does not depend on the wavelength, made by [`Propagator::plan`].
///
/// It borrows scattered targets, until [`into_owned`](Self::into_owned) copies them. It keeps the
/// propagator's [cancellation](Propagator::cancellation), so once that is raised it gives no more
/// fields.
///
/// ```
/// use arago_fresnel::{Grid, Propagator, Shape};
///
/// let plan = Propagator::aperture(&Shape::rectangle(2e-3, 1e-3)?)
///     .distance(0.5)
///     .shortest_wavelength(450e-9)
///     .plan(Grid::square(128).half_width(2e-3))?;
/// assert!(plan.warnings().is_empty());
///
/// for wavelength in [450e-9, 550e-9, 650e-9] {
///     let field = plan.field(wavelength)?;
///     assert!(plan.verify(wavelength, &field)?.largest_difference < 1e-8);
/// }
/// # Ok::<(), arago_fresnel::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan<'a> {
    problem: Problem<'a>,
    choice: Choice,
    solver: Arc<dyn Solver>,
}

impl<'a> Plan<'a> {
    fn new(problem: Problem<'a>) -> Result<Self, Error> {
        let arrangement = Arrangement::of(&problem)?;
        let choice = arrangement.choice;
        let solver = arrangement.prepare(&problem)?;
        Ok(Self {
            problem,
            choice,
            solver,
        })
    }

    /// The same plan with its own copy of scattered targets, so that it can outlive them.
    ///
    /// # Errors
    /// If the system refuses the memory for the copy, or the work is cancelled.
    pub fn into_owned(self) -> Result<Plan<'static>, Error> {
        Ok(Plan {
            problem: self.problem.into_owned()?,
            choice: self.choice,
            solver: self.solver,
        })
    }

    /// The same plan under another flag and another progress callback. The two share their rule.
    #[doc(hidden)]
    #[must_use]
    pub fn with_control(
        &self,
        cancellation: Cancellation,
        advance: impl Fn(f64) + Send + Sync + 'static,
    ) -> Self {
        let mut plan = self.clone();
        let settings = plan.problem.settings;
        plan.problem.settings = settings.cancellation(cancellation).on_progress(advance);
        plan
    }

    /// The same plan, with so many more `bytes` held [beside](Propagator::beside) it.
    #[doc(hidden)]
    #[must_use]
    pub fn beside(mut self, bytes: f64) -> Self {
        self.problem.settings.held_bytes += bytes;
        self
    }

    /// Where the fields are computed.
    pub fn targets(&self) -> Targets<'_> {
        self.problem.targets()
    }

    /// The method, and what it was expected to take.
    pub fn choice(&self) -> Choice {
        self.choice
    }

    /// The number of nodes in the rule.
    pub fn node_count(&self) -> usize {
        self.solver.node_count()
    }

    /// What the user of the fields should know.
    ///
    /// The singular edge integrals look at every target for this, and cancellation does not stop
    /// them. It does stop [`try_warnings`](Self::try_warnings).
    pub fn warnings(&self) -> Vec<Warning> {
        // Nobody else holds this flag, so the count always runs to its end.
        let near_edge = self
            .solver
            .count_near_edge(&self.problem, &Cancellation::new());
        self.warnings_with(near_edge.unwrap_or_default())
    }

    /// The same as [`warnings`](Self::warnings), unless the work is cancelled.
    ///
    /// # Errors
    /// If it is.
    pub fn try_warnings(&self) -> Result<Vec<Warning>, Error> {
        let cancellation = self.problem.cancellation();
        cancellation.check()?;
        let near_edge = self.solver.count_near_edge(&self.problem, cancellation)?;
        Ok(self.warnings_with(near_edge))
    }

    fn warnings_with(&self, near_edge: usize) -> Vec<Warning> {
        warnings(&self.problem, &self.choice, self.node_count(), near_edge)
    }

    /// The field at every target.
    ///
    /// # Errors
    /// If the wavelength is shorter than the plan's shortest, a custom illumination is not finite,
    /// the system refuses the memory, or the work is cancelled.
    pub fn field(&self, wavelength: f64) -> Result<Field, Error> {
        self.fields(&[wavelength])
    }

    /// The fields at several wavelengths, one after another.
    ///
    /// # Errors
    /// As for [`field`](Self::field), and if together they are over the memory limit.
    pub fn fields(&self, wavelengths: &[f64]) -> Result<Field, Error> {
        self.problem.cancellation().check()?;
        for &wavelength in wavelengths {
            self.problem.lambda_z(wavelength)?;
        }
        let spare_bytes = self.spare_bytes(wavelengths.len())?;
        let count = self.problem.target_count();
        let mut fields = Buffer::try_zeroed(count.saturating_mul(wavelengths.len()))?;

        // Short fields are computed side by side, if each thread has room for one. A chunk cannot
        // be empty, but with no targets there are no chunks.
        let further_threads = (rayon::current_num_threads() - 1) as f64;
        let further_bytes = further_threads * (self.choice.bytes + self.choice.thread_bytes);
        if self.choice.seconds < SHORT_SECONDS && further_bytes <= spare_bytes {
            let tasks = fields.par_chunks_mut(count.max(1)).zip(wavelengths);
            tasks.try_for_each(|(field, &wavelength)| self.solve(wavelength, field))?;
        } else {
            let mut tasks = fields.chunks_mut(count.max(1)).zip(wavelengths);
            on_threads_that_fit(spare_bytes, self.choice.thread_bytes, || {
                tasks.try_for_each(|(field, &wavelength)| self.solve(wavelength, field))
            })??;
        }
        Ok(Field(fields))
    }

    /// Like [`field`](Self::field), but overwrites the caller's array. After an error, that array
    /// holds nothing of use.
    ///
    /// # Errors
    /// As for `field`, and if the array is not as long as there are targets.
    pub fn field_into(&self, wavelength: f64, field: &mut [Complex64]) -> Result<(), Error> {
        let spare_bytes = self.spare_bytes(1)?;
        on_threads_that_fit(spare_bytes, self.choice.thread_bytes, || {
            self.solve(wavelength, field)
        })?
    }

    /// One field, on every thread of the current pool.
    fn solve(&self, wavelength: f64, field: &mut [Complex64]) -> Result<(), Error> {
        let lambda_z = self.checked_lambda_z(wavelength, field)?;
        let pieces = self.choice.pieces;
        solve(&*self.solver, &self.problem, lambda_z, pieces, field)
    }

    /// What is left of the memory limit while one thread computes `field_count` fields.
    fn spare_bytes(&self, field_count: usize) -> Result<f64, Error> {
        let bytes = self.problem.reserved_bytes(field_count) + self.choice.bytes;
        let limit = self.problem.memory_limit;
        if bytes > limit {
            return Err(Error::OverMemory {
                fresnel_number: fresnel_number(&self.problem.settings)?,
                bytes,
                limit,
            });
        }
        Ok(limit - bytes)
    }

    /// Compares a sample of `field` with the edge integral, or else the direct sum, at a far finer
    /// tolerance. If the plan uses that method itself, this checks only that it has converged.
    ///
    /// # Errors
    /// As for [`field_into`](Self::field_into).
    pub fn verify(&self, wavelength: f64, field: &[Complex64]) -> Result<Verification, Error> {
        let lambda_z = self.checked_lambda_z(wavelength, field)?;
        verify(&self.problem, lambda_z, field)
    }

    /// λz, unless the plan is cancelled, or does not serve `wavelength` and a `field` so long.
    fn checked_lambda_z(&self, wavelength: f64, field: &[Complex64]) -> Result<f64, Error> {
        self.problem.cancellation().check()?;
        require(
            field.len() == self.problem.target_count(),
            "length of the field",
            field.len() as f64,
            "the number of targets",
        )?;
        self.problem.lambda_z(wavelength)
    }
}
