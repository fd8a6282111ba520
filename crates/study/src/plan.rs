//! The field of a perturbed shape, as a sum of three terms.
//!
//! 1. The *nominal* field is that of the shape with no perturbation.
//! 2. The *change* is the field of the slivers between the nominal outline and the perturbed one.
//!    With it, the sum is the field of the *flat* shape: the perturbed one, pressed into the plane.
//! 3. The *relief* is what the heights of the edge add to that.

use arago_fresnel::{
    Cancellation, Complex64, Field, Piece, Plan, Propagator, Shape, Targets, available_memory,
    check_fields,
};

use crate::error::Error;
use crate::pointwise::update_each;
use crate::relief::Relief;

/// The memory of `field_count` fields at `targets`.
pub(crate) fn field_bytes(targets: Targets, field_count: usize) -> f64 {
    size_of::<Complex64>() as f64 * targets.count() as f64 * field_count as f64
}

/// `propagator` with its default memory limit read now. Otherwise each plan would ask the system,
/// which takes longer than a small field.
pub(crate) fn with_fixed_limit(propagator: &Propagator) -> Propagator {
    let limit = propagator.settings().memory_limit;
    propagator
        .clone()
        .memory_limit(limit.unwrap_or_else(available_memory))
}

/// A shape that leaves the plane, in the light of a propagator.
#[derive(Clone, Debug)]
struct RaisedScreen {
    propagator: Propagator,
    relief: Relief,
    /// The memory that its integral takes.
    bytes: f64,
}

/// The terms that are added to a nominal field.
#[derive(Clone, Debug)]
pub(crate) struct Corrections<'a> {
    change: Option<Plan<'a>>,
    raised: Option<RaisedScreen>,
    cancellation: Cancellation,
}

impl<'a> Corrections<'a> {
    /// No terms yet, under the cancellation of `propagator`.
    pub fn none(propagator: &Propagator) -> Self {
        Self {
            change: None,
            raised: None,
            cancellation: propagator.cancellation_flag().clone(),
        }
    }

    /// Plans the change from `nominal` to `shape`, unless they are the same.
    pub fn with_change(
        self,
        propagator: &Propagator,
        nominal: &Shape,
        shape: &Shape,
        targets: Targets<'a>,
    ) -> Result<Self, Error> {
        let opened = propagator.opened_between(nominal, shape, &self.cancellation)?;
        self.with_opening(propagator, opened.as_ref(), targets)
    }

    /// The same for the region that the change opens, if there is one.
    pub fn with_opening(
        mut self,
        propagator: &Propagator,
        opened: Option<&Shape>,
        targets: Targets<'a>,
    ) -> Result<Self, Error> {
        if let Some(opened) = opened {
            self.change = Some(propagator.of_opening(opened).plan(targets)?);
        }
        Ok(self)
    }

    /// Includes the relief of `shape`, unless it is flat.
    pub fn with_relief(
        mut self,
        propagator: &Propagator,
        shape: &Shape,
        relief: &Relief,
        targets: Targets,
    ) -> Result<Self, Error> {
        if relief.is_flat() {
            return Ok(self);
        }
        let propagator = propagator.clone().screen(shape);
        let bytes = propagator.relief_bytes(targets)?;
        // The integral cannot be split, so it fits or is refused.
        propagator
            .clone()
            .beside(self.rule_bytes() + bytes)
            .spare_bytes()?;
        self.raised = Some(RaisedScreen {
            propagator,
            relief: relief.clone(),
            bytes,
        });
        Ok(self)
    }

    /// The memory that is kept between fields.
    pub fn rule_bytes(&self) -> f64 {
        self.change
            .as_ref()
            .map_or(0.0, |plan| plan.choice().rule_bytes)
    }

    /// The most memory in use while one thread adds the terms, beside the fields that take them.
    pub fn bytes(&self) -> f64 {
        let of_change = self.change.as_ref().map_or(0.0, |plan| plan.choice().bytes);
        let of_relief = self.raised.as_ref().map_or(0.0, |raised| raised.bytes);
        of_change.max(self.rule_bytes() + of_relief)
    }

    /// Adds the terms to `fields`, which follow one another for the `wavelengths`.
    pub fn add_to(
        &self,
        fields: &mut [Complex64],
        targets: Targets,
        wavelengths: &[f64],
    ) -> Result<(), Error> {
        check_fields(fields, wavelengths.len(), targets.count())?;
        self.add_inspected(fields, targets, wavelengths, |_| Ok(()))
    }

    /// The same, showing the flat shape's fields to `inspect` on the way.
    fn add_inspected<E: From<Error>>(
        &self,
        fields: &mut [Complex64],
        targets: Targets,
        wavelengths: &[f64],
        inspect: impl FnOnce(&[Complex64]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.add_change(fields, wavelengths)?;
        inspect(fields)?;
        self.add_relief(fields, targets, wavelengths)?;
        Ok(())
    }

    /// It takes one wavelength at a time, so that only one more field is held.
    fn add_change(&self, fields: &mut [Complex64], wavelengths: &[f64]) -> Result<(), Error> {
        let Some(plan) = &self.change else {
            return Ok(());
        };
        // Chunks cannot be empty, even if there are no targets.
        let count = plan.targets().count().max(1);
        for (field, &wavelength) in fields.chunks_mut(count).zip(wavelengths) {
            let change = plan.field(wavelength)?;
            update_each(field, &change, &self.cancellation, |u, term| *u += term)?;
        }
        Ok(())
    }

    fn add_relief(
        &self,
        fields: &mut [Complex64],
        targets: Targets,
        wavelengths: &[f64],
    ) -> Result<(), Error> {
        let Some(RaisedScreen {
            propagator, relief, ..
        }) = &self.raised
        else {
            return Ok(());
        };
        let height = |piece: &Piece, point| relief.height(piece, point);
        Ok(propagator.add_relief(height, targets, wavelengths, fields)?)
    }

    fn with_control(
        &self,
        cancellation: &Cancellation,
        advance: impl Fn(f64) + Clone + Send + Sync + 'static,
    ) -> Self {
        let rebind_plan =
            |plan: &Plan<'a>| plan.with_control(cancellation.clone(), advance.clone());
        let rebind_screen = |raised: &RaisedScreen| {
            let propagator = raised.propagator.clone().cancellation(cancellation.clone());
            RaisedScreen {
                propagator: propagator.on_progress(advance.clone()),
                ..raised.clone()
            }
        };
        Self {
            change: self.change.as_ref().map(rebind_plan),
            raised: self.raised.as_ref().map(rebind_screen),
            cancellation: cancellation.clone(),
        }
    }

    fn into_owned(self) -> Result<Corrections<'static>, Error> {
        Ok(Corrections {
            change: self.change.map(Plan::into_owned).transpose()?,
            raised: self.raised,
            cancellation: self.cancellation,
        })
    }
}

/// All that the fields of a perturbed shape need at any wavelength, made by
/// [`Realization::plan`](crate::Realization::plan).
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct RealizationPlan<'a> {
    nominal: Plan<'a>,
    corrections: Corrections<'a>,
}

impl<'a> RealizationPlan<'a> {
    /// Plans `field_count` fields of `propagator`, and then what `correct` adds to them.
    pub(crate) fn new(
        propagator: &Propagator,
        targets: Targets<'a>,
        field_count: usize,
        correct: impl FnOnce(&Propagator) -> Result<Corrections<'a>, Error>,
    ) -> Result<Self, Error> {
        let nominal = propagator
            .clone()
            .fields_at_once(field_count)
            .plan(targets)?;
        // The corrections are found while the nominal rule and all the fields are held.
        let held = nominal.choice().rule_bytes + field_bytes(targets, field_count);
        let corrections = correct(&propagator.clone().beside(held))?;
        Ok(Self {
            nominal: nominal.beside(corrections.rule_bytes()),
            corrections,
        })
    }

    /// The most memory in use while one thread computes `field_count` fields, these included.
    pub(crate) fn bytes(&self, field_count: usize) -> f64 {
        let nominal = self.nominal.choice();
        let for_nominal = nominal.bytes + self.corrections.rule_bytes();
        let for_corrections = nominal.rule_bytes + self.corrections.bytes();
        field_bytes(self.nominal.targets(), field_count) + for_nominal.max(for_corrections)
    }

    /// The plan of the shape with no perturbation.
    pub fn nominal(&self) -> &Plan<'a> {
        &self.nominal
    }

    /// The same plan, holding its own targets.
    ///
    /// # Errors
    /// Those of [`Plan::into_owned`].
    pub fn into_owned(self) -> Result<RealizationPlan<'static>, Error> {
        Ok(RealizationPlan {
            nominal: self.nominal.into_owned()?,
            corrections: self.corrections.into_owned()?,
        })
    }

    /// The same plan under another flag and another progress callback. The two share their rules.
    #[must_use]
    pub fn with_control(
        &self,
        cancellation: &Cancellation,
        advance: impl Fn(f64) + Clone + Send + Sync + 'static,
    ) -> Self {
        Self {
            corrections: self.corrections.with_control(cancellation, advance.clone()),
            nominal: self.nominal.with_control(cancellation.clone(), advance),
        }
    }

    /// What the shares of the propagator's progress add up to at each wavelength: 1 for the
    /// nominal field, 1 more if the outline has changed, and 1 more if it leaves the plane.
    pub fn passes(&self) -> usize {
        let Corrections { change, raised, .. } = &self.corrections;
        1 + usize::from(change.is_some()) + usize::from(raised.is_some())
    }

    /// The fields at `wavelengths`, one after another.
    ///
    /// # Errors
    /// Those of [`Plan::fields`] and [`Propagator::add_relief`].
    pub fn fields(&self, wavelengths: &[f64]) -> Result<Field, Error> {
        self.fields_inspected(wavelengths, |_| Ok(()))
    }

    /// The same, showing the flat shape's fields to `inspect` before the relief is added.
    ///
    /// # Errors
    /// As for [`fields`](Self::fields), and that of `inspect`.
    pub fn fields_inspected<E: From<Error>>(
        &self,
        wavelengths: &[f64],
        inspect: impl FnOnce(&[Complex64]) -> Result<(), E>,
    ) -> Result<Field, E> {
        let mut fields = self.nominal.fields(wavelengths).map_err(Error::from)?;
        let targets = self.nominal.targets();
        self.corrections
            .add_inspected(&mut fields, targets, wavelengths, inspect)?;
        Ok(fields)
    }
}
