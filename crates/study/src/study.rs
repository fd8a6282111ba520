//! Monte Carlo: the light that reaches a telescope, trial by trial.

use arago_fresnel::{
    Complex64, Field, Point, Propagator, Shape, THREAD_BYTES, Targets, available_memory,
};
use arago_numerics::{Cancellation, try_with_capacity};

use crate::error::Error;
use crate::plan::field_bytes;
use crate::pointwise::BLOCK;
use crate::random::Draw;
use crate::realization::Realization;
use crate::scene::Scene;
use crate::telescope::{Pupil, Telescope};

/// The pupil's rule serves shapes within a rectangle whose sides are this many times the reach of
/// the mean shape: twice, and a tenth more for the random errors.
const SIDE_PER_REACH: f64 = 2.2;
/// A trial's rules take about as much as this many nominal ones, since an edge that has moved
/// counts twice.
const RULES_PER_TRIAL: f64 = 2.0;
/// The share of the spare memory that is kept for further workers, however many there are.
const WORKERS_SHARE: f64 = 0.25;

/// The mean intensity `|u|²` over a telescope's pupil, for any trial of a scene.
///
/// A trial depends on the seed and its own number alone, so trials may run in any order, on any
/// thread or machine.
///
/// ```
/// use arago_fresnel::{Propagator, Starshade};
/// use arago_study::{Kind, Perturbation, Scene, Spread, Statistics, Study, Telescope};
///
/// // A shade that wanders by half a metre.
/// let shade = Starshade::hypergaussian(12.5, 12.5, 6.0).radius(31.0).build()?;
/// let drift = Perturbation::new(Kind::named("shift").unwrap()).set("x", Spread::normal(0.5))?;
/// let scene = Scene::new(&shade).with(drift)?;
///
/// let propagator = Propagator::occulter(&shade).distance(8e7).shortest_wavelength(500e-9);
/// let seed = 1;
/// let study = Study::new(&scene, &propagator, &Telescope::new(2.4)?, &[500e-9], seed)?;
///
/// let mut intensities = Vec::new();
/// for trial in 0..10 {
///     intensities.push(study.trial(trial)?[0]);
/// }
/// assert!(Statistics::of(intensities).unwrap().p90 < 1e-9);
/// # Ok::<(), arago_study::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Study {
    scene: Scene,
    propagator: Propagator,
    wavelengths: Vec<f64>,
    seed: u64,
    pupil: Pupil,
    /// The fields on the pupil with no perturbation, which every trial starts from.
    nominal: Field,
    nominal_rule_bytes: f64,
}

/// How the trials that run side by side share the memory, from [`Study::shared`].
#[derive(Clone, Copy, Debug)]
pub struct Shares {
    /// How many trials may be drawn and planned at once.
    pub most_workers: usize,
    /// What all the trials that are being computed may take together. No one trial asks for more.
    pub working_bytes: f64,
}

impl Study {
    /// Prepares the pupil and the nominal field, in the light of `propagator`. The study keeps the
    /// propagator's [cancellation](Propagator::cancellation) for its trials.
    ///
    /// # Errors
    /// Those of planning and propagating, and if the pupil would need too many nodes.
    pub fn new(
        scene: &Scene,
        propagator: &Propagator,
        telescope: &Telescope,
        wavelengths: &[f64],
        seed: u64,
    ) -> Result<Self, Error> {
        // Asking the system for its free memory would take a fair share of each trial.
        let limit = propagator.settings().memory_limit;
        let propagator = propagator
            .clone()
            .screen(scene.nominal())
            .memory_limit(limit.unwrap_or_else(available_memory));

        let pupil = pupil_for_every_trial(scene, &propagator, telescope)?;
        let propagator = propagator.beside(pupil.bytes());
        let targets = Targets::Points(&pupil.points);
        let plan = propagator
            .clone()
            .fields_at_once(wavelengths.len())
            .plan(targets)?;
        let nominal = plan.fields(wavelengths)?;
        Ok(Self {
            scene: scene.clone(),
            nominal_rule_bytes: plan.choice().rule_bytes,
            propagator: propagator.beside(field_bytes(targets, wavelengths.len())),
            wavelengths: wavelengths.to_vec(),
            seed,
            pupil,
            nominal,
        })
    }

    /// The same study, for workers that each run whole trials on one thread, while the caller
    /// holds so many more `held_bytes`.
    ///
    /// What a trial may take does not depend on the number of workers, so neither do its bits.
    ///
    /// # Errors
    /// If the memory limit leaves no room for a trial's outline.
    #[doc(hidden)]
    pub fn shared(mut self, held_bytes: f64) -> Result<(Self, Shares), Error> {
        let outline_bytes = self.scene.realizing_bytes();
        self.propagator = self.propagator.beside(held_bytes + outline_bytes);
        let spare_bytes = self.propagator.spare_bytes()?;

        let rule_bytes = RULES_PER_TRIAL * self.nominal_rule_bytes;
        let worker_bytes = THREAD_BYTES + outline_bytes + rule_bytes;
        let further_workers = (WORKERS_SHARE * spare_bytes / worker_bytes).floor();
        let for_workers = further_workers * worker_bytes;
        self.propagator = self.propagator.beside(for_workers);
        let shares = Shares {
            most_workers: 1 + further_workers as usize,
            working_bytes: spare_bytes - for_workers,
        };
        Ok((self, shares))
    }

    /// The nodes on the pupil at which fields are computed.
    pub fn pupil_points(&self) -> &[Point] {
        &self.pupil.points
    }

    /// The intensity at each wavelength with no perturbation.
    pub fn nominal(&self) -> Vec<f64> {
        self.nominal
            .chunks(self.pupil.points.len())
            .map(|field| self.pupil.mean_intensity(field))
            .collect()
    }

    /// The intensity at each wavelength in one trial.
    ///
    /// # Errors
    /// If a drawn value is out of range, the field cannot be computed, or the study is cancelled.
    pub fn trial(&self, trial: u64) -> Result<Vec<f64>, Error> {
        self.admitted_trial(trial, None, |_| ())
    }

    /// The same with only the perturbation at `index`, which takes the values that it has in the
    /// whole trial.
    ///
    /// # Errors
    /// As for [`trial`](Self::trial), and if the scene has no such perturbation.
    pub fn trial_of_one(&self, trial: u64, index: usize) -> Result<Vec<f64>, Error> {
        self.admitted_trial(trial, Some(index), |_| ())
    }

    /// A trial with every perturbation, or with `only` one. Once it is planned, it tells `admit`
    /// how many bytes it needs, and keeps what that returns until they are free again.
    ///
    /// # Errors
    /// As for [`trial_of_one`](Self::trial_of_one).
    #[doc(hidden)]
    pub fn admitted_trial<Ticket>(
        &self,
        trial: u64,
        only: Option<usize>,
        admit: impl FnOnce(f64) -> Ticket,
    ) -> Result<Vec<f64>, Error> {
        let count = self.scene.perturbations().len();
        if let Some(index) = only.filter(|&index| index >= count) {
            let noun = "perturbation";
            return Err(Error::NoSuchIndex { noun, index, count });
        }
        let is_included = |index: usize| only.is_none_or(|only| only == index);
        let draw = Draw::Trial {
            seed: self.seed,
            trial,
        };
        let cancellation = self.propagator.cancellation_flag();
        let shade = self.scene.realize_some(draw, is_included, cancellation)?;

        let targets = Targets::Points(&self.pupil.points);
        let field_count = self.wavelengths.len();
        if is_mostly_changed(&shade, cancellation)? {
            let plan = shade.plan_of_whole(&self.propagator, targets, field_count)?;
            let _ticket = admit(plan.bytes(field_count));
            return self.intensities(&plan.fields(&self.wavelengths)?);
        }
        let copy_bytes = field_bytes(targets, field_count);
        let beside_copy = self.propagator.clone().beside(copy_bytes);
        beside_copy.spare_bytes()?;
        let corrections = shade.corrections(&beside_copy, targets)?;
        let _ticket = admit(copy_bytes + corrections.bytes());
        let mut fields = self.copy_of_nominal()?;
        corrections.add_to(&mut fields, targets, &self.wavelengths)?;
        self.intensities(&fields)
    }

    /// Unlike a clone, this can be cancelled, and does not abort if memory is short.
    fn copy_of_nominal(&self) -> Result<Vec<Complex64>, Error> {
        let mut copy = try_with_capacity(self.nominal.len())?;
        for block in self.nominal.chunks(BLOCK) {
            self.propagator.cancellation_flag().check()?;
            copy.extend_from_slice(block);
        }
        Ok(copy)
    }

    fn intensities(&self, fields: &[Complex64]) -> Result<Vec<f64>, Error> {
        let mut intensities = Vec::with_capacity(self.wavelengths.len());
        for field in fields.chunks(self.pupil.points.len()) {
            self.propagator.cancellation_flag().check()?;
            intensities.push(self.pupil.mean_intensity(field));
        }
        Ok(intensities)
    }
}

/// A rule for the intensity on the pupil, behind any shape that the scene is likely to draw.
fn pupil_for_every_trial(
    scene: &Scene,
    propagator: &Propagator,
    telescope: &Telescope,
) -> Result<Pupil, Error> {
    let cancellation = propagator.cancellation_flag();
    let mean = scene.realize_cancellable(Draw::Mean, cancellation)?;
    let reach = mean
        .shape()
        .bounds_cancellable(cancellation)?
        .union(scene.nominal().bounds())
        .reach();
    let frame = Shape::rectangle(SIDE_PER_REACH * reach.x, SIDE_PER_REACH * reach.y)?;
    let framed = propagator.clone().screen(&frame);

    // The intensity has twice the field's bandwidth.
    let bandwidth = 2.0 * framed.bandwidth(telescope.bounds())?;
    // A shadow is what is left when waves of order 1 cancel, so the rule gets the square of the
    // field's tolerance.
    let tolerance = propagator.settings().tolerance.powi(2);
    telescope.pupil(bandwidth, tolerance, propagator)
}

/// Whether the change has more edge than the shape itself, which is then the quicker to propagate.
/// An edge that has moved counts twice in the change: where it was, and where it is.
fn is_mostly_changed(shade: &Realization, cancellation: &Cancellation) -> Result<bool, Error> {
    let shape = &shade.shape;
    let Some(change) = shape.change_from_cancellable(&shade.nominal, cancellation)? else {
        return Ok(false);
    };
    // A perimeter is found with the bounds, and only that call can be cancelled.
    change.bounds_cancellable(cancellation)?;
    shape.bounds_cancellable(cancellation)?;
    Ok(change.perimeter() > shape.perimeter())
}
