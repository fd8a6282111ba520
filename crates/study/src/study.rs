//! Monte Carlo: the light that reaches a telescope, trial by trial.

use arago_fresnel::{Complex64, Field, Propagator, Targets, available_memory};

use crate::telescope::Pupil;
use crate::{Draw, Error, Realization, Scene, Telescope};

/// The mean intensity `|u|²` over a telescope's pupil, for any trial of a scene.
///
/// A trial depends on the seed and its own number alone, so trials may run in any order, on any thread or machine.
#[derive(Clone, Debug)]
pub struct Study {
    scene: Scene,
    propagator: Propagator,
    wavelengths: Vec<f64>,
    seed: u64,
    pupil: Pupil,
    nominal: Field,
}

impl Study {
    /// Prepares the pupil and the nominal field, in the light of `propagator`.
    ///
    /// # Errors
    /// Those of planning and propagating.
    pub fn new(
        scene: &Scene,
        propagator: &Propagator,
        telescope: &Telescope,
        wavelengths: &[f64],
        seed: u64,
    ) -> Result<Self, Error> {
        // Asking the system for its free memory would take a fair share of each trial.
        let limit = propagator
            .settings()
            .memory_limit
            .unwrap_or_else(available_memory);
        let propagator = propagator
            .clone()
            .screen(scene.nominal())
            .memory_limit(limit);
        // The intensity has twice the field's bandwidth. A shadow is what is left when waves of order 1
        // cancel, so the rule gets the square of the field's tolerance.
        let widest = scene
            .realize_cancellable(Draw::Mean, propagator.cancellation_flag())?
            .shape()
            .bounds()
            .union(scene.nominal().bounds());
        let frame =
            arago_fresnel::Shape::rectangle(2.2 * widest.reach().x, 2.2 * widest.reach().y)?;
        let bandwidth = propagator
            .clone()
            .screen(&frame)
            .bandwidth(telescope.bounds())?;
        let pupil = telescope.pupil(2.0 * bandwidth, propagator.settings().tolerance.powi(2))?;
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
    pub fn pupil_points(&self) -> &[arago_fresnel::Point] {
        &self.pupil.points
    }

    /// The intensity at each wavelength with no perturbation.
    pub fn nominal(&self) -> Vec<f64> {
        self.intensities(&self.nominal)
    }

    /// The intensity at each wavelength in one trial.
    ///
    /// # Errors
    /// If a drawn value is out of range, or the field cannot be computed.
    pub fn trial(&self, trial: u64) -> Result<Vec<f64>, Error> {
        self.run(trial, |_| true)
    }

    /// The same with only the perturbation at `index`, which takes the values that it has in the whole trial.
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
        Ok(self.intensities(&self.fields(&shade)?))
    }

    /// The fields of one trial's shape on the pupil.
    fn fields(&self, shade: &Realization) -> Result<Field, Error> {
        let targets = Targets::Points(&self.pupil.points);
        // If most of the edge has moved, the change has more edge than the shape does.
        let change = shade.shape().change_from(self.scene.nominal());
        if change.is_some_and(|change| change.perimeter() > shade.shape().perimeter()) {
            return shade.fields_of_whole(&self.propagator, targets, &self.wavelengths);
        }
        let corrections = shade.corrections(&self.propagator, targets)?;
        let mut fields = self.nominal.clone();
        corrections.add_to(&mut fields, targets, &self.wavelengths)?;
        Ok(fields)
    }

    fn intensities(&self, fields: &[Complex64]) -> Vec<f64> {
        let mean = |field: &[Complex64]| {
            field
                .iter()
                .zip(&self.pupil.weights)
                .map(|(u, weight)| u.norm_sqr() * weight)
                .sum::<f64>()
        };
        fields
            .chunks(self.pupil.weights.len())
            .map(|field| mean(field).max(0.0))
            .collect()
    }
}

/// A summary of many trials. Percentiles interpolate linearly between the sorted values.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The mean.
    pub mean: f64,
    /// The 50th percentile.
    pub median: f64,
    /// The 90th percentile.
    pub p90: f64,
    /// The 99th percentile.
    pub p99: f64,
}

impl Statistics {
    /// The summary of `values`, unless there are none.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<f64> = values.into_iter().collect();
        values.sort_by(f64::total_cmp);
        let last = values.len().checked_sub(1)?;
        let percentile = |fraction: f64| {
            let place = fraction * last as f64;
            values[place as usize]
                + place.fract() * (values[place.ceil() as usize] - values[place as usize])
        };
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        Some(Self {
            mean,
            median: percentile(0.5),
            p90: percentile(0.9),
            p99: percentile(0.99),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_interpolate_between_sorted_values() {
        let summary = Statistics::of([30.0, 0.0, 20.0, 10.0, 140.0]).unwrap();
        assert_eq!((summary.mean, summary.median), (40.0, 20.0));
        assert!((summary.p90 - 96.0).abs() < 1e-12 && (summary.p99 - 135.6).abs() < 1e-12);
        assert_eq!(Statistics::of([]), None);
    }
}
