//! The image of a shade at the focus of a telescope.

use arago_fresnel::{Light, Point, Propagator, Shape, Targets, available_memory};
use arago_numerics::try_zeroed_vec;
use rayon::prelude::*;

use crate::error::Error;
use crate::focus::{Detector, Focus};
use crate::pointwise::update_each;
use crate::realization::Realization;
use crate::spin::spin_angles;
use crate::telescope::{Pupil, Telescope};

/// The most pixels on a side. One such image takes 2 GB.
const MOST_PIXELS: usize = 1 << 14;
/// The fields, the transform and the mean over a turn each get the tolerance over this.
const TOLERANCE_SHARES: f64 = 4.0;
/// The pupil's rule gets the tolerance over this. Its error grows with the sum of its weights'
/// sizes, which an obscuration raises above 1.
const PUPIL_TOLERANCE_SHARES: f64 = 40.0;
/// Angles are imaged in batches of this many for each thread, which bounds the images in memory.
const ANGLES_PER_THREAD: usize = 2;
/// For each thread and pixel: the complex amplitudes of two angles, and an allowance of as much
/// again for the transform.
const WORKING_BYTES: usize = 64;

/// A square detector at the focus of a telescope.
///
/// Pixel `k` of `N` looks at light tilted by `θ = (k − ⌊N/2⌋)·scale`. Its contrast is
/// `|∬ u·exp(−2πi θ·ξ/λ) dξ|²` over the pupil, relative to the peak of the unobstructed star.
///
/// ```
/// use arago_fresnel::{Propagator, Starshade};
/// use arago_study::{Camera, Scene, Telescope};
///
/// let shade = Starshade::hypergaussian(12.5, 12.5, 6.0).radius(31.0).build()?;
/// let propagator = Propagator::occulter(&shade).distance(8e7).shortest_wavelength(500e-9);
///
/// // 32 × 32 pixels, 0.1 µrad apart.
/// let camera = Camera::new(Telescope::new(2.4)?, 32, 1e-7)?;
/// let ideal = Scene::new(&shade).unperturbed();
/// let image = camera.contrast(&ideal, &propagator, &[500e-9], |_| ())?;
/// assert!(image.iter().all(|&contrast| contrast < 1e-10));
/// # Ok::<(), arago_study::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Camera {
    telescope: Telescope,
    detector: Detector,
    is_spinning: bool,
}

impl Camera {
    /// `pixels` on a side, `scale` radians apart.
    ///
    /// # Errors
    /// Unless there are 1 to 16,384 pixels on a side, and the scale is positive and finite.
    pub fn new(telescope: Telescope, pixels: usize, scale: f64) -> Result<Self, Error> {
        let is_valid = (1..=MOST_PIXELS).contains(&pixels) && scale > 0.0 && scale.is_finite();
        if !is_valid {
            return Err(Error::Instrument(format!(
                "an image takes 1 to {MOST_PIXELS} pixels on a side, and a positive pixel scale"
            )));
        }
        Ok(Self {
            telescope,
            detector: Detector {
                side: pixels,
                scale,
            },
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

    /// The tilt that each column or row looks at, in radians.
    pub fn angles(&self) -> Vec<f64> {
        (0..self.detector.side)
            .map(|index| self.detector.tilt(index))
            .collect()
    }

    /// The nodes on the pupil at which [`contrast`](Self::contrast) computes fields.
    ///
    /// # Errors
    /// If a setting of the propagator is out of range, the pupil would need too many nodes, or the
    /// propagator is cancelled.
    pub fn pupil_points(
        &self,
        shade: &Realization,
        propagator: &Propagator,
        wavelengths: &[f64],
    ) -> Result<Vec<Point>, Error> {
        Ok(self.pupil(shade, propagator, wavelengths)?.points)
    }

    /// The contrast as `[wavelength][y][x]`, in the light of `propagator`. Its square root keeps
    /// the propagator's tolerance.
    ///
    /// The telescope is focused on the source, and the star that sets the scale is that source with
    /// no tilt. `advance` gets the share of the work that each step completes.
    ///
    /// # Errors
    /// Those of the fields, cancellation among them. Also if the pupil or a turn would need too
    /// many samples, the images too much memory, or no light reaches the pupil.
    pub fn contrast(
        &self,
        shade: &Realization,
        propagator: &Propagator,
        wavelengths: &[f64],
        advance: impl Fn(f64),
    ) -> Result<Vec<f64>, Error> {
        let cancellation = propagator.cancellation_flag();
        let pupil = self.pupil(shade, propagator, wavelengths)?;
        self.check_memory(propagator, wavelengths.len())?;

        let star = untilted(propagator);
        let tolerance = propagator.settings().tolerance / TOLERANCE_SHARES;
        let propagator = propagator.clone().tolerance(tolerance);
        let angles = self.shade_angles(shade, &propagator, wavelengths)?;
        let exposure_count = angles.len() * wavelengths.len();

        let pixel_count = self.detector.pixel_count();
        let mut images: Vec<f64> = try_zeroed_vec(wavelengths.len().saturating_mul(pixel_count))?;
        for (image, &wavelength) in images.chunks_mut(pixel_count).zip(wavelengths) {
            let focus = Focus::new(&star, wavelength, &pupil, self.detector, tolerance)?;
            let expose = |&angle: &f64| {
                cancellation.check()?;
                let targets = Targets::Points(&pupil.points);
                let turned = shade.rotated(angle);
                focus.amplitudes(&mut turned.fields(&propagator, targets, &[wavelength])?)
            };
            for batch in angles.chunks(ANGLES_PER_THREAD * rayon::current_num_threads()) {
                let exposures: Result<Vec<_>, Error> = batch.par_iter().map(expose).collect();
                // Adding them in order gives the same bits for every number of threads.
                for amplitudes in exposures? {
                    update_each(image, &amplitudes, cancellation, |mean, amplitude| {
                        *mean += amplitude.norm_sqr() / angles.len() as f64;
                    })?;
                }
                advance(batch.len() as f64 / exposure_count as f64);
            }
        }
        Ok(images)
    }

    /// A rule for the product of the field, the star's wavefront and the wave of the outermost
    /// pixel. The bandwidth of a product is the sum of its factors'.
    fn pupil(
        &self,
        shade: &Realization,
        propagator: &Propagator,
        wavelengths: &[f64],
    ) -> Result<Pupil, Error> {
        let cancellation = propagator.cancellation_flag();
        // This disc holds the shade at any angle.
        let disc = Shape::disc(shade.shape().radius_cancellable(cancellation)?)?;
        let propagator = propagator.clone().screen(&disc);
        let star = untilted(&propagator);
        let bounds = self.telescope.bounds();

        let of_wavefront = if star.settings().light == Light::plane() {
            0.0
        } else {
            star.bandwidth(bounds)?
        };
        let of_field = propagator.bandwidth(bounds)?;
        let of_pixel = self.detector.widest_tilt() / shortest(wavelengths);
        self.telescope.pupil(
            of_field + of_wavefront + of_pixel,
            propagator.settings().tolerance / PUPIL_TOLERANCE_SHARES,
            cancellation,
        )
    }

    /// Fails if so many images are over the propagator's memory limit.
    #[doc(hidden)]
    pub fn check_memory(&self, propagator: &Propagator, image_count: usize) -> Result<(), Error> {
        let result_bytes = size_of::<f64>() * image_count;
        let working_bytes = WORKING_BYTES * rayon::current_num_threads();
        let bytes = (result_bytes + working_bytes) as f64 * self.detector.pixel_count() as f64;
        let limit = propagator.settings().memory_limit;
        if bytes > limit.unwrap_or_else(available_memory) as f64 {
            return Err(Error::Instrument(format!(
                "the images would take {bytes:.1e} bytes, which is over the memory limit; \
                 use fewer pixels or wavelengths"
            )));
        }
        Ok(())
    }

    /// The angles of the shade whose images are averaged.
    fn shade_angles(
        &self,
        shade: &Realization,
        propagator: &Propagator,
        wavelengths: &[f64],
    ) -> Result<Vec<f64>, Error> {
        if !self.is_spinning {
            return Ok(vec![0.0]);
        }
        let cancellation = propagator.cancellation_flag();
        spin_angles(
            shade,
            shade.shape().radius_cancellable(cancellation)?,
            self.telescope.radius(),
            &propagator.settings(),
            shortest(wavelengths),
        )
    }
}

fn untilted(propagator: &Propagator) -> Propagator {
    let light = propagator.settings().light.tilt(Point::ZERO);
    propagator.clone().light(light)
}

fn shortest(wavelengths: &[f64]) -> f64 {
    wavelengths.iter().copied().fold(f64::MAX, f64::min)
}
