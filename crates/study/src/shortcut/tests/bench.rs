//! A scene with its shortcut, and the references that it is held to.

use arago_fresnel::{Cancellation, Complex64, Method, Point, Propagator, Shape, Targets};

use crate::shortcut::Shortcut;
use crate::{Draw, Perturbation, Scene, Telescope};

pub const DISTANCE: f64 = 3.7e7;
pub const WAVELENGTHS: [f64; 2] = [4.5e-7, 7e-7];
const TOLERANCE: f64 = 1e-8;
/// The references are this much more exact than the shortcut must be.
const FINER: f64 = 1e-3;
/// Every so many nodes of the pupil are compared.
const STRIDE: usize = 37;

pub struct Bench {
    pub scene: Scene,
    propagator: Propagator,
    points: Vec<Point>,
    pub shortcut: Shortcut,
}

pub fn occulter(scene: &Scene) -> Propagator {
    Propagator::occulter(scene.nominal())
        .distance(DISTANCE)
        .shortest_wavelength(WAVELENGTHS[0])
        .tolerance(TOLERANCE)
}

pub fn with_errors(mut scene: Scene, errors: &[Perturbation]) -> Scene {
    for error in errors {
        scene = scene.with(error.clone()).unwrap();
    }
    scene
}

impl Bench {
    pub fn new(shape: &Shape, errors: &[Perturbation]) -> Self {
        let scene = with_errors(Scene::new(shape), errors);
        Self::lit(occulter(&scene), scene)
    }

    pub fn lit(propagator: Propagator, scene: Scene) -> Self {
        Self::try_lit(propagator, scene).expect("the scene is declined")
    }

    pub fn try_lit(propagator: Propagator, scene: Scene) -> Option<Self> {
        let telescope = Telescope::new(2.4).unwrap();
        let (pupil, rings) = telescope.ringed_pupil(0.5, 1e-6, &propagator).unwrap();
        let shortcut = Shortcut::new(&scene, &propagator, &rings, &WAVELENGTHS, 1e9);
        Some(Self {
            shortcut: shortcut.unwrap()?,
            scene,
            propagator,
            points: pupil.points,
        })
    }

    pub fn targets(&self) -> Vec<Point> {
        self.points.iter().copied().step_by(STRIDE).collect()
    }

    /// What a trial adds to the field at the targets, unless it is declined.
    pub fn change(&self, trial: u64) -> Option<Vec<Complex64>> {
        let draw = Draw::Trial { seed: 7, trial };
        let deformation = self.scene.deformation(draw, |_| true).unwrap();
        let flag = Cancellation::new();
        let weights = self.shortcut.weights(&deformation, &flag).unwrap()?;
        let mut fields = vec![Complex64::ZERO; WAVELENGTHS.len() * self.points.len()];
        self.shortcut
            .add_fields(&weights, &mut fields, &flag)
            .unwrap();
        let fields = fields.chunks(self.points.len());
        Some(Vec::from_iter(
            fields.flat_map(|field| field.iter().copied().step_by(STRIDE)),
        ))
    }

    /// The same, as the difference of two whole fields.
    pub fn reference(&self, trial: u64, method: Method) -> Vec<Complex64> {
        let tolerance = (FINER * self.propagator.settings().tolerance).max(1e-13);
        let propagator = self.propagator.clone().tolerance(tolerance).method(method);
        let points = self.targets();
        let targets = Targets::Points(&points);
        let shade = self.scene.realize(Draw::Trial { seed: 7, trial }).unwrap();
        let whole = shade.plan_of_whole(&propagator, targets, 2).unwrap();
        let whole = whole.fields(&WAVELENGTHS).unwrap();
        let nominal = propagator.plan(targets).unwrap();
        let nominal = nominal.fields(&WAVELENGTHS).unwrap();
        Vec::from_iter(whole.iter().zip(nominal.iter()).map(|(a, b)| a - b))
    }

    /// Checks that a trial keeps to the change's share of the tolerance, unless it is declined.
    #[track_caller]
    pub fn is_served(&self, trial: u64, methods: &[Method]) -> bool {
        let Some(change) = self.change(trial) else {
            return false;
        };
        let bound = 0.05 * self.propagator.settings().tolerance;
        for &method in methods {
            let miss = largest_miss(&change, &self.reference(trial, method));
            let errors = self.scene.perturbations();
            assert!(miss < bound, "{miss:e} in trial {trial} of {errors:?}");
        }
        true
    }

    #[track_caller]
    pub fn check(&self, trials: u64) {
        for trial in 0..trials {
            let is_served = self.is_served(trial, &[Method::Grid, Method::NonSingular]);
            assert!(is_served, "{trial} of {:?}", self.scene.perturbations());
        }
    }

    pub fn crossing_count(&self, trial: u64) -> usize {
        let deformation = self
            .scene
            .deformation(Draw::Trial { seed: 7, trial }, |_| true);
        let flag = Cancellation::new();
        let nominal = &self.shortcut.nominal;
        let resolution = &self.shortcut.demands.resolution;
        let tangle = nominal.tangle(&deformation.unwrap(), resolution, &flag);
        let outcome = nominal.resolve(&mut tangle.unwrap(), true, &flag);
        outcome.unwrap().1
    }
}

pub fn largest_miss(values: &[Complex64], references: &[Complex64]) -> f64 {
    assert_eq!(values.len(), references.len());
    let misses = values.iter().zip(references).map(|(a, b)| (a - b).norm());
    misses.max_by(f64::total_cmp).unwrap()
}
