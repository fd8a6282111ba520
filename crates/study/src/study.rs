//! Monte Carlo: the light that reaches a telescope, trial by trial.

use std::sync::{Arc, OnceLock};

use arago_fresnel::{
    Cancellation, Complex64, Field, Plan, Point, Propagator, Shape, THREAD_BYTES, Targets,
};

use crate::deformation::Deformation;
use crate::error::Error;
use crate::plan::{Corrections, field_bytes, with_fixed_limit};
use crate::pointwise::copied;
use crate::random::Draw;
use crate::scene::{PILOT_MARGIN, Scene};
use crate::shortcut::Shortcut;
use crate::telescope::{Pupil, Rings, Telescope};

/// The pupil's rule serves shapes within this many times the radius of the mean shape: a tenth more
/// for the random errors.
const FRAME_PER_RADIUS: f64 = 1.1;
/// A trial's rules take about as much as this many nominal ones, since an edge that has moved
/// counts twice.
const RULES_PER_TRIAL: f64 = 2.0;
/// The share of the spare memory that is kept for further workers, however many there are.
const WORKERS_SHARE: f64 = 0.25;
/// The share of the spare memory that the shortcut may take. A trial that it declines has the rest.
const SHORTCUT_SHARE: f64 = 0.5;

/// The mean intensity `|u|²` over a telescope's pupil, for any trial of a scene.
///
/// A trial depends on the seed and its own number alone, so trials may run in any order, on any
/// thread or machine. The study prepares what they all share, so that a trial costs what the pupil
/// can see of the edge, however many knots that has.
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
    /// The quick way to a trial, if it serves this scene.
    shortcut: Option<Arc<Shortcut>>,
    /// The intensities that are the same in every trial, once they are known: for each perturbation
    /// alone, and last for them all.
    settled: Vec<OnceLock<Vec<f64>>>,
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
        let (study, _) = Self::with_plan(scene, propagator, telescope, wavelengths, seed)?;
        Ok(study)
    }

    /// The same, with the plan of the nominal field, whose memory the study does not count.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    #[doc(hidden)]
    pub fn with_plan(
        scene: &Scene,
        propagator: &Propagator,
        telescope: &Telescope,
        wavelengths: &[f64],
        seed: u64,
    ) -> Result<(Self, Plan<'static>), Error> {
        let propagator = with_fixed_limit(propagator).screen(scene.nominal());
        let (pupil, rings) = pupil_for_every_trial(scene, &propagator, telescope)?;
        let propagator = propagator.beside(pupil.bytes());
        let targets = Targets::Points(&pupil.points);
        // The plan comes to hold its own copy of the targets.
        let point_bytes = size_of_val(&pupil.points[..]) as f64;
        let plan = propagator
            .clone()
            .beside(point_bytes)
            .fields_at_once(wavelengths.len())
            .plan(targets)?
            .into_owned()?;
        let nominal = plan.fields(wavelengths)?;
        let nominal_rule_bytes = plan.choice().rule_bytes;

        let fields_bytes = field_bytes(targets, wavelengths.len());
        let propagator = propagator.beside(fields_bytes);
        let needed_bytes = nominal_rule_bytes + point_bytes + fields_bytes + outline_bytes(scene);
        let most_bytes = SHORTCUT_SHARE * (propagator.spare_bytes()? - needed_bytes);
        let shortcut = Shortcut::new(scene, &propagator, &rings, wavelengths, most_bytes)?;
        let study = Self {
            scene: scene.clone(),
            propagator: propagator.beside(shortcut.as_ref().map_or(0.0, Shortcut::bytes)),
            wavelengths: wavelengths.to_vec(),
            seed,
            pupil,
            nominal,
            nominal_rule_bytes,
            shortcut: shortcut.map(Arc::new),
            settled: vec![OnceLock::new(); scene.perturbations().len() + 1],
        };
        Ok((study, plan))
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
        // A trial is drawn for the shortcut first, and for the long way only after that.
        let drawing_bytes = self
            .shortcut
            .as_deref()
            .map_or(0.0, Shortcut::drawing_bytes);
        let outline_bytes = outline_bytes(&self.scene).max(drawing_bytes);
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
        self.propagator.cancellation_flag().check()?;
        let settled = &self.settled[only.unwrap_or(count)];
        if let Some(intensities) = settled.get() {
            return Ok(intensities.clone());
        }

        let is_included = |index: usize| only.is_none_or(|only| only == index);
        let draw = Draw::Trial {
            seed: self.seed,
            trial,
        };
        let intensities = self.trial_with(self.scene.deformation(draw, is_included)?, admit)?;
        let mut perturbations = self.scene.perturbations().iter().enumerate();
        if !perturbations.any(|(index, it)| is_included(index) && it.is_random()) {
            settled.get_or_init(|| intensities.clone());
        }
        Ok(intensities)
    }

    /// The intensities with these errors, by the shortcut unless it declines them.
    fn trial_with<Ticket>(
        &self,
        deformation: Deformation,
        admit: impl FnOnce(f64) -> Ticket,
    ) -> Result<Vec<f64>, Error> {
        let cancellation = self.propagator.cancellation_flag();
        if let Some(shortcut) = &self.shortcut
            && let Some(weights) = shortcut.weights(&deformation, cancellation)?
        {
            let bytes = size_of_val(&self.nominal[..]) as f64 + shortcut.field_bytes();
            self.propagator.clone().beside(bytes).spare_bytes()?;
            let _ticket = admit(bytes);
            let mut fields = copied(&self.nominal, cancellation)?;
            shortcut.add_fields(&weights, &mut fields, cancellation)?;
            return self.intensities(&fields);
        }
        self.trial_the_long_way(deformation, admit)
    }

    /// The same by making the outline, and planning its field.
    fn trial_the_long_way<Ticket>(
        &self,
        deformation: Deformation,
        admit: impl FnOnce(f64) -> Ticket,
    ) -> Result<Vec<f64>, Error> {
        let cancellation = self.propagator.cancellation_flag();
        let shade = self.scene.realization(deformation, cancellation)?;
        let shape = &shade.shape;
        let opened = self
            .propagator
            .opened_between(&shade.nominal, shape, cancellation)?;

        let targets = Targets::Points(&self.pupil.points);
        let field_count = self.wavelengths.len();
        // A perimeter is found with the bounds, and only that call can be cancelled.
        shape.bounds_cancellable(cancellation)?;
        // An edge that has moved counts twice in the change: where it was, and where it is. So the
        // shape itself may have less edge, and be the quicker to propagate.
        let is_longer = |opened: &Shape| opened.perimeter() > shape.perimeter();
        if opened.as_ref().is_some_and(is_longer) {
            let plan = shade.plan_of_whole(&self.propagator, targets, field_count)?;
            let _ticket = admit(plan.bytes(field_count));
            return self.intensities(&plan.fields(&self.wavelengths)?);
        }
        let copy_bytes = field_bytes(targets, field_count);
        let beside_copy = self.propagator.clone().beside(copy_bytes);
        beside_copy.spare_bytes()?;
        let corrections = Corrections::none(&beside_copy)
            .with_opening(&beside_copy, opened.as_ref(), targets)?
            .with_relief(&beside_copy, shape, &shade.relief, targets)?;
        let _ticket = admit(copy_bytes + corrections.bytes());
        let mut fields = copied(&self.nominal, cancellation)?;
        corrections.add_to(&mut fields, targets, &self.wavelengths)?;
        self.intensities(&fields)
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

/// About the most memory that making a trial's outline takes.
fn outline_bytes(scene: &Scene) -> f64 {
    scene.realizing_bytes() + scene.refitting_bytes()
}

/// A rule for the intensity on the pupil, behind any shape that the scene is likely to draw.
fn pupil_for_every_trial(
    scene: &Scene,
    propagator: &Propagator,
    telescope: &Telescope,
) -> Result<(Pupil, Rings), Error> {
    let cancellation = propagator.cancellation_flag();
    let mean = scene.realize_cancellable(Draw::Mean, cancellation)?;
    let mean_radius = mean.shape().radius_cancellable(cancellation)?;
    let nominal_radius = scene.nominal().radius_cancellable(cancellation)?;
    let radius = FRAME_PER_RADIUS * mean_radius.max(nominal_radius);
    // A shift leaves the fringes between two points of the shape as they are. It quickens only
    // those between one point and the unobstructed wave, which start at half the frequency.
    let shifted = radius.midpoint(likely_wandering(scene, cancellation)?);
    let frame = Shape::disc(radius.max(shifted))?;
    // A bandwidth is given along the axes. With a round frame, that is the highest of all if the
    // light is tilted along one of them.
    let settings = propagator.settings();
    let light = settings.light.tilt([settings.tilt.norm(), 0.0]);
    let framed = propagator.clone().screen(&frame).light(light);

    // The intensity has twice the field's bandwidth.
    let bandwidth = 2.0 * framed.bandwidth(telescope.bounds())?;
    // A shadow is what is left when waves of order 1 cancel, so the rule gets the square of the
    // field's tolerance.
    let tolerance = settings.tolerance.powi(2);
    telescope.ringed_pupil(bandwidth, tolerance, propagator)
}

/// The furthest that a trial is likely to shift the whole shape from where it is on average.
fn likely_wandering(scene: &Scene, cancellation: &Cancellation) -> Result<f64, Error> {
    let center = |errors: &Deformation| errors.pose.projection().point(Point::ZERO);
    let mean = center(&scene.deformation(Draw::Mean, |_| true)?);
    let mut furthest: f64 = 0.0;
    scene.for_each_pilot(cancellation, |pilot| {
        furthest = furthest.max((center(pilot) - mean).norm());
    })?;
    Ok(PILOT_MARGIN * furthest)
}
