//! One pupil under many sources, from a single propagation.

use arago_numerics::{Cancellation, cis, prefer_huge_pages, try_zeroed_vec};
use arago_quadrature::Point;
use num_complex::Complex64;
use rayon::prelude::*;

use crate::error::{Error, check_fields, check_length, require};
use crate::grid::{Grid, X, Y, coordinate};
use crate::light::check_tilt;
use crate::memory::available_memory;
use crate::runs::{RUN, for_each_run};
use crate::targets::{CheckedTargets, Targets};

/// The least that a target takes: its position, and its value in one field.
const TARGET_BYTES: f64 = (size_of::<Point>() + size_of::<Complex64>()) as f64;

/// The targets that give a pupil's field for each of many source directions `α`.
///
/// In the Fresnel approximation, `u_α(ξ) = exp(2πi α·ξ/λ − iπ|α|²z/λ) · u(ξ − αz)`, where `u` is
/// the field without that tilt. So one plan for [`targets`](Self::targets) serves every source.
///
/// ```
/// use arago_fresnel::{Grid, Light, Point, Propagator, Pupils, Shape};
///
/// let disc = Propagator::occulter(&Shape::disc(1e-3)?).distance(2.0).shortest_wavelength(5e-7);
/// let pupil = Grid::square(8).pitch(1e-4);
/// let tilt = Point::new(1e-3, 0.0);
///
/// let pupils = Pupils::new(pupil, vec![Point::ZERO, tilt], 2.0)?;
/// let mut fields = disc.plan(pupils.targets())?.field(5e-7)?;
/// pupils.try_apply_tilts(5e-7, &mut fields)?;
///
/// // The second pupil is what the tilted source would give alone.
/// let alone = disc.light(Light::plane().tilt(tilt)).plan(pupil)?.field(5e-7)?;
/// assert!((fields[8 * 8] - alone[0]).norm() < 2e-8);
/// # Ok::<(), arago_fresnel::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pupils {
    grid: Grid,
    tilts: Vec<Point>,
    distance: f64,
    points: Vec<Point>,
}

impl Pupils {
    /// The pupil `grid` at `distance` behind the screen, for each of `tilts` in radians.
    ///
    /// # Errors
    /// If the grid or the distance is out of range, a tilt is not below one radian, or the targets
    /// would not fit the memory.
    pub fn new(grid: Grid, tilts: Vec<Point>, distance: f64) -> Result<Self, Error> {
        Self::new_cancellable(grid, tilts, distance, &Cancellation::new())
    }

    /// [`new`](Self::new), until `cancellation` is raised.
    #[doc(hidden)]
    pub fn new_cancellable(
        grid: Grid,
        tilts: Vec<Point>,
        distance: f64,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let pupil = Targets::Grid(grid);
        CheckedTargets::new(pupil, cancellation)?.bounds(Point::ZERO, cancellation)?;
        check_length("distance", distance)?;
        for &tilt in &tilts {
            check_tilt(tilt)?;
        }
        let count = pupil.count() as f64 * tilts.len() as f64;
        require(
            TARGET_BYTES * count < available_memory() as f64,
            "number of targets in all pupils",
            count,
            "few enough to fit the memory",
        )?;

        let mut points = try_zeroed_vec(pupil.count() * tilts.len())?;
        prefer_huge_pages(&mut points);
        let pupils = points.par_chunks_mut(pupil.count()).zip(&tilts);
        pupils.try_for_each(|(points, &tilt)| {
            for_each_run(points, cancellation, |first, run| {
                for (point, index) in run.iter_mut().zip(first..) {
                    *point = pupil.relative(index, tilt * distance);
                }
            })
        })?;
        Ok(Self {
            grid,
            tilts,
            distance,
            points,
        })
    }

    /// The pupils one after another, each moved against its tilt.
    pub fn targets(&self) -> Targets<'_> {
        Targets::Points(&self.points)
    }

    /// Turns the field at the targets into the pupil's field under each source, as
    /// `[source][y][x]`.
    ///
    /// # Errors
    /// If `field` has not one value for each target, or the wavelength is not positive.
    pub fn try_apply_tilts(&self, wavelength: f64, field: &mut [Complex64]) -> Result<(), Error> {
        self.apply_tilts_cancellable(wavelength, field, &Cancellation::new())
    }

    /// [`try_apply_tilts`](Self::try_apply_tilts) with no checks. It takes `field` to start with
    /// the first target, and leaves alone whatever follows the last.
    pub fn apply_tilts(&self, wavelength: f64, field: &mut [Complex64]) {
        // Nobody else holds this flag, so the work always runs to its end.
        let _ = self.apply_each_tilt(wavelength, field, &Cancellation::new());
    }

    /// [`try_apply_tilts`](Self::try_apply_tilts), until `cancellation` is raised.
    #[doc(hidden)]
    pub fn apply_tilts_cancellable(
        &self,
        wavelength: f64,
        field: &mut [Complex64],
        cancellation: &Cancellation,
    ) -> Result<(), Error> {
        check_length("wavelength", wavelength)?;
        check_fields(field, 1, self.points.len())?;
        self.apply_each_tilt(wavelength, field, cancellation)
    }

    fn apply_each_tilt(
        &self,
        wavelength: f64,
        field: &mut [Complex64],
        cancellation: &Cancellation,
    ) -> Result<(), Error> {
        let pupil_size = Targets::Grid(self.grid).count();
        let pupils = field.par_chunks_mut(pupil_size).zip(&self.tilts);
        pupils.try_for_each(|(pupil, &tilt)| self.apply_tilt(tilt, wavelength, pupil, cancellation))
    }

    /// Multiplies one pupil by its tilted wave, which is a factor in x times a factor in y.
    fn apply_tilt(
        &self,
        tilt: Point,
        wavelength: f64,
        pupil: &mut [Complex64],
        cancellation: &Cancellation,
    ) -> Result<(), Error> {
        let factor = |axis: usize, index: usize| {
            let slope = coordinate(tilt, axis);
            let place = coordinate(self.grid.center, axis) + self.grid.offset(axis, index);
            cis(slope * (place - slope * self.distance / 2.0) / wavelength)
        };
        let columns = self.grid.columns();
        // A strip of columns at a time, so that the table of factors stays small.
        for first in (0..columns).step_by(RUN) {
            let strip = first..columns.min(first + RUN);
            let of_columns: Vec<Complex64> = strip.map(|column| factor(X, column)).collect();
            for (row, values) in pupil.chunks_mut(columns).enumerate() {
                cancellation.check()?;
                let of_row = factor(Y, row);
                for (value, of_column) in values.iter_mut().skip(first).zip(&of_columns) {
                    *value *= of_column * of_row;
                }
            }
        }
        Ok(())
    }
}
