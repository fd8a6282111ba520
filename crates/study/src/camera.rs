//! The image of a shade at the focus of a telescope.

use arago_fresnel::{
    Complex64, Light, Point, Propagator, Shape, THREAD_BYTES, Targets, available_memory,
    on_threads_that_fit, threads_that_fit,
};
use arago_numerics::try_zeroed_vec;
use rayon::prelude::*;

use crate::error::Error;
use crate::focus::{Detector, Focus};
use crate::plan::{field_bytes, with_fixed_limit};
use crate::pointwise::{copied, update_each};
use crate::realization::Realization;
use crate::spin::{Turntable, spin_angles};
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
/// For each pixel of one angle: its complex amplitude, and twice as much for the transform.
const PIXEL_BYTES: f64 = 48.0;
/// A thread's scratch in that transform, for each pixel of a side.
const LINE_BYTES: f64 = 6144.0;
/// For each node of the pupil: its weight in the focus, and its record in the transform.
const FOCUS_NODE_BYTES: f64 = 96.0;
/// The box of a shade that is turned may have this many times the area, and so may its rule.
const TURNED_GROWTH: f64 = 2.0;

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
        let propagator = &with_fixed_limit(propagator);
        let cancellation = propagator.cancellation_flag();
        let pupil = self.pupil(shade, propagator, wavelengths)?;
        self.check_memory(propagator, wavelengths.len())?;
        let focus_bytes = pupil.bytes() + FOCUS_NODE_BYTES * pupil.points.len() as f64;
        let held_bytes = focus_bytes + self.bytes(wavelengths.len());

        let star = untilted(propagator);
        let tolerance = propagator.settings().tolerance / TOLERANCE_SHARES;
        let propagator = propagator.clone().tolerance(tolerance).beside(held_bytes);
        let angles = self.shade_angles(shade, &propagator, wavelengths)?;
        let exposure_count = angles.len() * wavelengths.len();
        let targets = Targets::Points(&pupil.points);
        let turntable = if self.is_spinning {
            Turntable::new(shade, &propagator, &pupil.points)?
        } else {
            None
        };
        let group_len = turntable.as_ref().map_or(angles.len(), |it| it.group_len);

        let pixel_count = self.detector.pixel_count();
        let mut images: Vec<f64> = try_zeroed_vec(wavelengths.len().saturating_mul(pixel_count))?;
        for (image, &wavelength) in images.chunks_mut(pixel_count).zip(wavelengths) {
            let focus = Focus::new(&star, wavelength, &pupil, self.detector, tolerance)?;
            for group in angles.chunks(group_len) {
                let shared = match &turntable {
                    Some(turntable) => turntable.fields(group, wavelength)?,
                    None => None,
                };
                let expose = |index: usize| {
                    cancellation.check()?;
                    if let Some(fields) = &shared {
                        let field = &fields[index * targets.count()..][..targets.count()];
                        return focus.amplitudes(&mut copied(field, cancellation)?);
                    }
                    let turned = shade.rotated(group[index]);
                    focus.amplitudes(&mut turned.fields(&propagator, targets, &[wavelength])?)
                };
                let room = self.room_for_threads(shade, &propagator, targets, shared.as_deref())?;
                for_each_batch(group.len(), room, expose, |exposures| {
                    // Adding them in order gives the same bits for every number of threads.
                    for amplitudes in exposures {
                        update_each(image, amplitudes, cancellation, |mean, amplitude| {
                            *mean += amplitude.norm_sqr() / angles.len() as f64;
                        })?;
                    }
                    advance(exposures.len() as f64 / exposure_count as f64);
                    Ok(())
                })?;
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
            &propagator,
        )
    }

    /// The memory of so many images, while one thread focuses one angle.
    fn bytes(&self, image_count: usize) -> f64 {
        let pixel_bytes = size_of::<f64>() as f64 * image_count as f64 + PIXEL_BYTES;
        pixel_bytes * self.detector.pixel_count() as f64 + self.line_bytes()
    }

    fn line_bytes(&self) -> f64 {
        LINE_BYTES * self.detector.side as f64
    }

    /// The memory that is spare while one thread works, and what each further one takes. With
    /// `shared_fields`, an angle only copies its own from those.
    fn room_for_threads(
        &self,
        shade: &Realization,
        propagator: &Propagator,
        targets: Targets,
        shared_fields: Option<&[Complex64]>,
    ) -> Result<[f64; 2], Error> {
        let spare_bytes = propagator.spare_bytes()?;
        if !self.is_spinning {
            // The one field sees to its own threads.
            return Ok([spare_bytes, THREAD_BYTES + self.line_bytes()]);
        }
        let (shared_bytes, field_bytes) = match shared_fields {
            Some(fields) => (size_of_val(fields) as f64, field_bytes(targets, 1)),
            None => (
                0.0,
                TURNED_GROWTH * shade.plan(propagator, targets, 1)?.bytes(1),
            ),
        };
        let angle_bytes = field_bytes + PIXEL_BYTES * self.detector.pixel_count() as f64;
        // A batch has further angles for the first thread too, which the second pays for.
        let angles = 2 * ANGLES_PER_THREAD - 1;
        let thread_bytes = THREAD_BYTES + self.line_bytes() + angles as f64 * angle_bytes;
        Ok([spare_bytes - shared_bytes - field_bytes, thread_bytes])
    }

    /// Fails if so many images are over the propagator's memory limit.
    #[doc(hidden)]
    pub fn check_memory(&self, propagator: &Propagator, image_count: usize) -> Result<(), Error> {
        let bytes = self.bytes(image_count);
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

/// Makes so many exposures, on the threads that the room is enough for, and hands them to `add` in
/// order, a batch at a time.
fn for_each_batch(
    count: usize,
    [spare_bytes, thread_bytes]: [f64; 2],
    expose: impl Fn(usize) -> Result<Vec<Complex64>, Error> + Sync,
    mut add: impl FnMut(&[Vec<Complex64>]) -> Result<(), Error>,
) -> Result<(), Error> {
    let batch_len = match threads_that_fit(spare_bytes, thread_bytes) {
        1 => 1,
        threads => ANGLES_PER_THREAD * threads,
    };
    for first in (0..count).step_by(batch_len) {
        let batch = first..count.min(first + batch_len);
        let expose_all = || batch.into_par_iter().map(&expose).collect();
        let exposures: Result<Vec<_>, Error> =
            on_threads_that_fit(spare_bytes, thread_bytes, expose_all)?;
        add(&exposures?)?;
    }
    Ok(())
}

fn untilted(propagator: &Propagator) -> Propagator {
    let light = propagator.settings().light.tilt(Point::ZERO);
    propagator.clone().light(light)
}

fn shortest(wavelengths: &[f64]) -> f64 {
    wavelengths.iter().copied().fold(f64::MAX, f64::min)
}
