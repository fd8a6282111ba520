//! One pupil under many sources, from a single propagation.

use arago_numerics::cis;
use arago_quadrature::Point;
use num_complex::Complex64;
use rayon::prelude::*;

use crate::error::{Error, check_positive, require};
use crate::{Grid, Targets};

/// The targets that give a pupil's field for each of many source directions `α`.
///
/// In the Fresnel approximation, `u_α(ξ) = exp(2πi α·ξ/λ − iπ|α|²z/λ) · u(ξ − αz)`, where `u` is the field
/// without that tilt. So one plan for [`targets`](Self::targets) serves every source.
///
/// ```
/// use arago_fresnel::{Grid, Point, Propagator, Pupils, Shape};
///
/// let pupils = Pupils::new(Grid::square(8).pitch(1e-4), vec![Point::ZERO, Point::new(1e-3, 0.0)], 2.0)?;
/// let plan = Propagator::occulter(&Shape::disc(1e-3)?).distance(2.0).shortest_wavelength(5e-7).plan(pupils.targets())?;
/// let mut fields = plan.field(5e-7)?;
/// pupils.apply_tilts(5e-7, &mut fields);
/// assert_eq!(fields.len(), 2 * 8 * 8);
/// # Ok::<(), arago_fresnel::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pupils {
    axes: [Vec<f64>; 2],
    tilts: Vec<Point>,
    distance: f64,
    points: Vec<Point>,
}

impl Pupils {
    /// The pupil `grid` at `distance` behind the screen, for each of `tilts` in radians.
    ///
    /// # Errors
    /// If the grid or the distance is out of range, a tilt is not below one radian, or the targets would not fit the memory.
    pub fn new(grid: Grid, tilts: Vec<Point>, distance: f64) -> Result<Self, Error> {
        Targets::Grid(grid)
            .checked(Point::ZERO)
            .and(check_positive("distance", distance))?;
        tilts.iter().try_for_each(|tilt| {
            require(
                tilt.norm() < 1.0,
                "tilt",
                tilt.norm(),
                "less than one radian",
            )
        })?;
        let count = Targets::Grid(grid).count() as f64 * tilts.len() as f64;
        require(
            32.0 * count < crate::available_memory() as f64,
            "number of targets in all pupils",
            count,
            "few enough to fit the memory",
        )?;
        let pupil = |&tilt: &Point| {
            (0..Targets::Grid(grid).count())
                .map(move |index| Targets::Grid(grid).relative(index, tilt * distance))
        };
        Ok(Self {
            axes: [grid.x(), grid.y()],
            points: tilts.par_iter().flat_map_iter(pupil).collect(),
            tilts,
            distance,
        })
    }

    /// The pupils one after another, each moved against its tilt.
    pub fn targets(&self) -> Targets<'_> {
        Targets::Points(&self.points)
    }

    /// Turns the field at the targets into the pupil's field under each source, as `[source][y][x]`.
    pub fn apply_tilts(&self, wavelength: f64, field: &mut [Complex64]) {
        let [x, y] = &self.axes;
        field
            .par_chunks_mut(x.len() * y.len())
            .zip(&self.tilts)
            .for_each(|(pupil, tilt)| {
                let wave = |slope: f64, place: f64| {
                    cis(slope * (place - slope * self.distance / 2.0) / wavelength)
                };
                let across: Vec<Complex64> = x.iter().map(|&x| wave(tilt.x, x)).collect();
                for (row, up) in pupil
                    .chunks_mut(x.len())
                    .zip(y.iter().map(|&y| wave(tilt.y, y)))
                {
                    row.iter_mut()
                        .zip(&across)
                        .for_each(|(value, across)| *value *= across * up);
                }
            });
    }
}
