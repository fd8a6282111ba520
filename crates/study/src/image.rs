//! The focal plane of a telescope.

use std::f64::consts::TAU;

use arago_fresnel::{Complex64, Light, Point, Propagator, Shape, available_memory};
use arago_nufft::{Nufft, Points};
use rayon::prelude::*;

use crate::telescope::Pupil;
use crate::{Error, Realization, Telescope};

/// A spinning average that needs more angles than this would take hours.
const MOST_ANGLES: f64 = 1e5;

/// A square detector at the focus of a telescope.
///
/// Pixel `k` of `N` looks at light tilted by `θ = (k − ⌊N/2⌋)·scale`. Its contrast is
/// `|∬ u·exp(−2πi θ·ξ/λ) dξ|²` over the pupil, relative to the peak of the unobstructed star.
#[derive(Clone, Copy, Debug)]
pub struct Camera {
    telescope: Telescope,
    pixels: usize,
    scale: f64,
    is_spinning: bool,
}

impl Camera {
    /// `pixels` on a side, `scale` radians apart.
    ///
    /// # Errors
    /// Unless there are 1 to 16,384 pixels on a side, and the scale is positive and finite.
    pub fn new(telescope: Telescope, pixels: usize, scale: f64) -> Result<Self, Error> {
        if !((1..=1 << 14).contains(&pixels) && scale > 0.0 && scale.is_finite()) {
            return Err(Error::Instrument(
                "an image takes 1 to 16384 pixels on a side, and a positive pixel scale".into(),
            ));
        }
        Ok(Self {
            telescope,
            pixels,
            scale,
            is_spinning: false,
        })
    }

    /// Averages the contrast over a turn of the shape about the axis.
    #[must_use]
    pub fn spinning(self) -> Self {
        Self {
            is_spinning: true,
            ..self
        }
    }

    /// The tilt that each column or row looks at.
    pub fn angles(&self) -> Vec<f64> {
        (0..self.pixels)
            .map(|pixel| (pixel as f64 - (self.pixels / 2) as f64) * self.scale)
            .collect()
    }

    /// The nodes on the pupil at which [`contrast`](Self::contrast) computes fields.
    ///
    /// # Errors
    /// If a setting of the propagator is out of range, or the pupil would need too many nodes.
    pub fn pupil_points(
        &self,
        shade: &Realization,
        propagator: &Propagator,
        wavelengths: &[f64],
    ) -> Result<Vec<Point>, Error> {
        Ok(self.pupil(shade, propagator, wavelengths)?.points)
    }

    /// The integrand is the field, the star's wavefront and the wave of the outermost pixel.
    fn pupil(
        &self,
        shade: &Realization,
        propagator: &Propagator,
        wavelengths: &[f64],
    ) -> Result<Pupil, Error> {
        // The disc holds the shade at any angle.
        let (propagator, bounds) = (
            propagator
                .clone()
                .screen(&Shape::disc(shade.shape().radius())?),
            self.telescope.bounds(),
        );
        let is_plane = untilted(&propagator).settings().light == Light::plane();
        let wavefront = if is_plane {
            0.0
        } else {
            untilted(&propagator).bandwidth(bounds)?
        };
        let widest = self.scale * (self.pixels / 2) as f64
            / wavelengths.iter().copied().fold(f64::MAX, f64::min);
        self.telescope.pupil(
            propagator.bandwidth(bounds)? + wavefront + widest,
            propagator.settings().tolerance / 40.0,
        )
    }

    /// The contrast as `[wavelength][y][x]`, in the light of `propagator`. Its square root keeps the propagator's tolerance.
    ///
    /// The telescope is focused on the source, and the star that sets the scale is that source with no tilt.
    /// `advance` gets the share of the work that each step completes.
    ///
    /// # Errors
    /// Those of the fields, and if the pupil or a turn would need too many samples, or no light reaches the pupil.
    pub fn contrast(
        &self,
        shade: &Realization,
        propagator: &Propagator,
        wavelengths: &[f64],
        advance: impl Fn(f64),
    ) -> Result<Vec<f64>, Error> {
        let Pupil { points, weights } = self.pupil(shade, propagator, wavelengths)?;
        let (star, tolerance) = (untilted(propagator), propagator.settings().tolerance / 4.0);
        let propagator = propagator.clone().tolerance(tolerance);
        let bytes = (8 * wavelengths.len() + 64 * rayon::current_num_threads()) as f64
            * (self.pixels as f64).powi(2);
        if bytes
            > propagator
                .settings()
                .memory_limit
                .unwrap_or_else(available_memory) as f64
        {
            return Err(Error::Instrument(format!(
                "the images would take {bytes:.1e} bytes, which is over the memory limit; use fewer pixels or wavelengths"
            )));
        }

        // For each wavelength, weights that also undo the star's own wavefront, and the transform to the pixels.
        let focus = |&wavelength: &f64| {
            let wave = star.unobstructed(wavelength, &points)?;
            let peak: f64 = wave
                .iter()
                .zip(&weights)
                .map(|(wave, weight)| wave.norm() * weight)
                .sum();
            if !peak.is_normal() {
                return Err(Error::Instrument("the unobstructed star has no image to compare with, since the pupil is at a focus or outside the beam".into()));
            }
            let factors = Vec::from_iter(
                wave.iter()
                    .zip(&weights)
                    .map(|(wave, weight)| Complex64::cis(-wave.arg()) * weight / peak),
            );
            let (nufft, scale) = (
                Nufft::new(tolerance.max(Nufft::MIN_TOLERANCE)),
                TAU * self.scale / wavelength,
            );
            Ok((
                factors,
                nufft.type1_scaled(
                    Points::new(bytemuck::cast_slice(&points))?,
                    [0.0; 2],
                    [scale; 2],
                    [self.pixels; 2],
                )?,
            ))
        };
        let (turns, area) = (
            self.turns(shade, &propagator, wavelengths, tolerance)?,
            self.pixels * self.pixels,
        );
        let mut contrast = vec![0.0; wavelengths.len() * area];
        for (image, wavelength) in contrast.chunks_mut(area).zip(wavelengths) {
            let (factors, transform) = focus(wavelength)?;
            let expose = |&angle: &f64| {
                let mut field =
                    shade
                        .rotated(angle)
                        .fields(&propagator, (&points).into(), &[*wavelength])?;
                field
                    .iter_mut()
                    .zip(&factors)
                    .for_each(|(value, factor)| *value *= factor);
                Ok(transform.execute(&field)?)
            };
            for angles in turns.chunks(2 * rayon::current_num_threads()) {
                for amplitudes in angles
                    .par_iter()
                    .map(expose)
                    .collect::<Result<Vec<_>, Error>>()?
                {
                    image
                        .iter_mut()
                        .zip(amplitudes)
                        .for_each(|(sum, amplitude)| {
                            *sum += amplitude.norm_sqr() / turns.len() as f64
                        });
                }
                advance(angles.len() as f64 / (turns.len() * wavelengths.len()) as f64);
            }
        }
        Ok(contrast)
    }

    /// Angles over which the trapezoid rule averages the contrast to the tolerance.
    fn turns(
        &self,
        shade: &Realization,
        propagator: &Propagator,
        wavelengths: &[f64],
        tolerance: f64,
    ) -> Result<Vec<f64>, Error> {
        if !self.is_spinning {
            return Ok(vec![0.0]);
        }
        // A point of the shade at radius R gives harmonics J_m(2πR·|ξ − αz|/λz) of the angle, and their square twice as many.
        let distance = propagator.settings().distance.unwrap_or(1.0);
        let lambda_z = distance * wavelengths.iter().copied().fold(f64::MAX, f64::min);
        let off_axis = self.telescope.radius() + propagator.settings().tilt.norm() * distance;
        let (argument, digits) = (
            TAU * shade.shape().radius() * off_axis / lambda_z,
            -tolerance.ln(),
        );
        let count =
            2.0 * (argument + 0.5 * (9.0 * digits * digits * argument).cbrt() + digits / 3.0);
        if count > MOST_ANGLES {
            return Err(Error::Instrument(format!(
                "a turn of the shade would need {count:.0e} angles; check the units of the tilt"
            )));
        }
        // An ideal starshade about the axis repeats with each petal.
        let center = shade
            .shape()
            .loops()
            .iter()
            .flatten()
            .find_map(|piece| piece.petal_part())
            .map(|part| part.frame.point(Point::ZERO));
        let is_ideal = shade.is_flat() && center == Some(Point::ZERO);
        let repeats = shade
            .shape()
            .petal_count()
            .filter(|_| is_ideal)
            .unwrap_or(1) as f64;
        let count = (count / repeats).ceil();
        Ok((0..count as usize)
            .map(|step| TAU * step as f64 / (count * repeats))
            .collect())
    }
}

fn untilted(propagator: &Propagator) -> Propagator {
    propagator
        .clone()
        .light(propagator.settings().light.tilt(Point::ZERO))
}
