//! Monte Carlo: the light that reaches a telescope, trial by trial.

use arago_fresnel::{Complex64, Field, Point, Propagator, Shape, Targets, available_memory};
use arago_numerics::{Cancellation, try_with_capacity};

use crate::error::Error;
use crate::pointwise::BLOCK;
use crate::random::Draw;
use crate::realization::Realization;
use crate::scene::Scene;
use crate::telescope::{Pupil, Telescope};

/// The pupil's rule serves shapes within a rectangle whose sides are this many times the reach of
/// the mean shape: twice, and a tenth more for the random errors.
const SIDE_PER_REACH: f64 = 2.2;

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
        let nominal = propagator.plan(&pupil.points)?.fields(wavelengths)?;
        Ok(Self {
            scene: scene.clone(),
            propagator,
            wavelengths: wavelengths.to_vec(),
            seed,
            pupil,
            nominal,
        })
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
        self.run(trial, |_| true)
    }

    /// The same with only the perturbation at `index`, which takes the values that it has in the
    /// whole trial.
    ///
    /// # Errors
    /// As for [`trial`](Self::trial).
    pub fn trial_of_one(&self, trial: u64, index: usize) -> Result<Vec<f64>, Error> {
        self.run(trial, |other| other == index)
    }

    fn run(&self, trial: u64, is_included: impl Fn(usize) -> bool) -> Result<Vec<f64>, Error> {
        let draw = Draw::Trial {
            seed: self.seed,
            trial,
        };
        let cancellation = self.propagator.cancellation_flag();
        let shade = self.scene.realize_some(draw, is_included, cancellation)?;

        let targets = Targets::Points(&self.pupil.points);
        if is_mostly_changed(&shade, cancellation)? {
            let fields = shade.fields_of_whole(&self.propagator, targets, &self.wavelengths)?;
            return self.intensities(&fields);
        }
        let corrections = shade.corrections(&self.propagator, targets)?;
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
    telescope.pupil(bandwidth, tolerance, cancellation)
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
