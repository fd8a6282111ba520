//! A rule that is built once, and serves every wavelength.

use arago_numerics::{Buffer, Cancellation};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::engine::Engine;
use crate::error::require;
use crate::problem::Problem;
use crate::{Choice, Error, Field, Targets, Verification, Warning, planner, verify, warning};

/// Fields that take less than this each are computed side by side, since one cannot keep the threads busy.
const SHORT_SECONDS: f64 = 0.02;

/// Everything that does not depend on the wavelength, made by [`Propagator::plan`](crate::Propagator::plan).
#[derive(Clone, Debug)]
pub struct Plan<'a> {
    problem: Problem<'a>,
    choice: Choice,
    engine: Engine,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(problem: Problem<'a>) -> Result<Self, Error> {
        let choice = planner::choose(&problem)?;
        Ok(Self {
            engine: Engine::new(&problem, choice.method)?,
            problem,
            choice,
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
            engine: self.engine,
        })
    }

    /// The same plan under another flag and another progress callback.
    #[doc(hidden)]
    #[must_use]
    pub fn with_control(
        &self,
        cancellation: Cancellation,
        advance: impl Fn(f64) + Send + Sync + 'static,
    ) -> Self {
        let mut plan = self.clone();
        plan.problem.settings = plan
            .problem
            .settings
            .cancellation(cancellation)
            .on_progress(advance);
        plan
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
        self.engine.node_count()
    }

    /// What the user of the fields should know.
    pub fn warnings(&self) -> Vec<Warning> {
        let targets = self.engine.unreliable_targets(&self.problem);
        let near_edge = (targets > 0).then_some(Warning::NearEdge { targets });
        warning::all(&self.problem, &self.choice)
            .into_iter()
            .chain(near_edge)
            .collect()
    }

    /// The field at every target.
    ///
    /// # Errors
    /// If the wavelength is shorter than the plan's shortest, or a custom illumination is not finite.
    pub fn field(&self, wavelength: f64) -> Result<Field, Error> {
        self.fields(&[wavelength])
    }

    /// The fields at several wavelengths, one after another.
    ///
    /// # Errors
    /// As for [`field`](Self::field), and if together they are over the memory limit.
    pub fn fields(&self, wavelengths: &[f64]) -> Result<Field, Error> {
        let (count, limit) = (self.problem.targets().count(), self.problem.memory_limit);
        let others = 16.0 * count as f64 * (wavelengths.len() as f64 - 1.0);
        if self.choice.bytes + others > limit {
            return Err(Error::OverMemory {
                fresnel_number: self.problem.fresnel_number(),
                bytes: self.choice.bytes + others,
                limit,
            });
        }
        let mut fields = Buffer::zeroed(count * wavelengths.len());
        let has_room = others + self.choice.bytes * rayon::current_num_threads() as f64 <= limit;
        if self.choice.seconds < SHORT_SECONDS && has_room {
            fields
                .par_chunks_mut(count.max(1))
                .zip(wavelengths)
                .try_for_each(|(field, &wavelength)| self.field_into(wavelength, field))?;
        } else {
            fields
                .chunks_mut(count.max(1))
                .zip(wavelengths)
                .try_for_each(|(field, &wavelength)| self.field_into(wavelength, field))?;
        }
        Ok(Field(fields))
    }

    /// Like [`field`](Self::field), but overwrites the caller's array.
    ///
    /// # Errors
    /// As for `field`, and if the array is not as long as there are targets.
    pub fn field_into(&self, wavelength: f64, field: &mut [Complex64]) -> Result<(), Error> {
        self.engine.propagate(
            &self.problem,
            self.lambda_z(wavelength, field)?,
            self.choice.pieces,
            field,
        )
    }

    /// Compares a sample of `field` with an independent method.
    ///
    /// # Errors
    /// As for [`field_into`](Self::field_into).
    pub fn verify(&self, wavelength: f64, field: &[Complex64]) -> Result<Verification, Error> {
        verify::compare(&self.problem, self.lambda_z(wavelength, field)?, field)
    }

    fn lambda_z(&self, wavelength: f64, field: &[Complex64]) -> Result<f64, Error> {
        self.problem.settings.cancellation.check()?;
        require(
            field.len() == self.problem.targets().count(),
            "length of the field",
            field.len() as f64,
            "the number of targets",
        )?;
        let lambda_z = wavelength * self.problem.optics.distance;
        let is_served =
            lambda_z >= self.problem.optics.shortest_lambda_z * (1.0 - 1e-12) && wavelength <= 1e40;
        require(
            is_served,
            "wavelength",
            wavelength,
            "finite, and no shorter than the plan's shortest",
        )
        .map(|()| lambda_z)
    }
}
