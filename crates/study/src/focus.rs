//! From the field on a telescope's pupil to the amplitudes at its focus.

use std::f64::consts::TAU;

use arago_fresnel::{Cancellation, Complex64, Propagator};
use arago_nufft::{Nufft, Points, Type1};
use arago_numerics::try_zeroed_vec;

use crate::error::Error;
use crate::pointwise::update_each;
use crate::telescope::Pupil;

/// A square of pixels, each of which looks at one tilt of the light.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Detector {
    /// The pixels on a side.
    pub side: usize,
    /// The radians from one pixel to the next.
    pub scale: f64,
}

impl Detector {
    pub fn pixel_count(self) -> usize {
        self.side * self.side
    }

    /// The tilt that a column or a row looks at.
    pub fn tilt(self, index: usize) -> f64 {
        (index as f64 - (self.side / 2) as f64) * self.scale
    }

    /// The largest tilt along an axis, which is that of the first pixel.
    pub fn widest_tilt(self) -> f64 {
        self.scale * (self.side / 2) as f64
    }
}

/// A telescope that is focused on a star, at one wavelength.
pub(crate) struct Focus {
    /// The pupil's weights. They also flatten the star's wavefront, and scale its peak to 1.
    weights: Vec<Complex64>,
    /// The Fourier sum from the pupil's nodes to the pixels.
    transform: Type1<2>,
    pixel_count: usize,
    cancellation: Cancellation,
}

impl Focus {
    /// Focuses on the light of `star`, with a transform that keeps to `tolerance`.
    pub fn new(
        star: &Propagator,
        wavelength: f64,
        pupil: &Pupil,
        detector: Detector,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let cancellation = star.cancellation_flag();
        let weights = focusing_weights(star, wavelength, pupil)?;

        let points = Points::cancellable(bytemuck::cast_slice(&pupil.points), cancellation)?;
        // One pixel's tilt turns the phase by this many radians for each metre of the pupil.
        let phase_step = TAU * detector.scale / wavelength;
        let transform = Nufft::new(tolerance.max(Nufft::MIN_TOLERANCE))
            .cancellable(cancellation)
            .type1_scaled(points, [0.0; 2], [phase_step; 2], [detector.side; 2])?;
        Ok(Self {
            weights,
            transform,
            pixel_count: detector.pixel_count(),
            cancellation: cancellation.clone(),
        })
    }

    /// The amplitude at each pixel, row by row. The field at the pupil's nodes is overwritten.
    pub fn amplitudes(&self, field: &mut [Complex64]) -> Result<Vec<Complex64>, Error> {
        update_each(field, &self.weights, &self.cancellation, |u, weight| {
            *u *= weight;
        })?;
        let mut amplitudes = try_zeroed_vec(self.pixel_count)?;
        self.transform.execute_into(field, &mut amplitudes)?;
        Ok(amplitudes)
    }
}

/// Weights under which the unobstructed star's field adds up, all in phase, to 1.
fn focusing_weights(
    star: &Propagator,
    wavelength: f64,
    pupil: &Pupil,
) -> Result<Vec<Complex64>, Error> {
    let cancellation = star.cancellation_flag();
    let mut wave = star.unobstructed(wavelength, &pupil.points)?;

    let mut peak = 0.0;
    update_each(&mut wave, &pupil.weights, cancellation, |u, weight| {
        peak += u.norm() * weight;
    })?;
    if !peak.is_normal() {
        return Err(Error::Instrument(
            "the unobstructed star has no image to compare with, \
             since the pupil is at a focus or outside the beam"
                .into(),
        ));
    }

    update_each(&mut wave, &pupil.weights, cancellation, |u, weight| {
        *u = Complex64::cis(-u.arg()) * weight / peak;
    })?;
    Ok(wave)
}
