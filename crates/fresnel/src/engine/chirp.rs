//! The factors before and after the Fourier sum, at one wavelength.
//!
//! `u(ξ) = after(ξ) · Σ exp(−2πi x·(ξ − ξ₀)/λz) · before(x) · weight`, for any convenient `ξ₀`.

use arago_numerics::{Isa, cis, rotate, vectorize};
use arago_quadrature::Point;
use num_complex::Complex64;
use rayon::prelude::*;

use crate::optics::Phase;
use crate::problem::Problem;
use crate::propagator::Role;
use crate::{Grid, Targets};

/// Values that a thread takes at a time.
pub(super) const SHARE: usize = 4096;

pub(crate) struct Chirps<'a> {
    pub problem: &'a Problem<'a>,
    pub lambda_z: f64,
}

/// One of the two coordinates.
fn along(point: Point, axis: usize) -> f64 {
    if axis == 0 { point.x } else { point.y }
}

impl<'a> Chirps<'a> {
    pub fn new(problem: &'a Problem<'a>, lambda_z: f64) -> Self {
        Self { problem, lambda_z }
    }

    /// The `ξ₀` that the sum is taken about, from the middle of the shape: the middle of the targets.
    pub fn pivot(&self) -> Point {
        match self.problem.targets() {
            Targets::Grid(grid) => grid.center - self.problem.optics.origin,
            // This is what rounding leaves of the middle, once it is measured from the axis.
            Targets::Points(_) => self.pivot_from_axis() - self.problem.optics.origin,
        }
    }

    pub fn pivot_from_axis(&self) -> Point {
        self.problem.target_bounds.center() + self.problem.optics.origin
    }

    /// `before(x) · weight` at scattered nodes.
    pub fn strengths(&self, nodes: &[Point], weights: &[f64], strengths: &mut [Complex64]) {
        let (optics, custom) = (
            &self.problem.optics,
            self.problem.custom_factor(self.lambda_z),
        );
        let (
            Phase {
                magnification,
                shift,
                ..
            },
            rate,
        ) = (optics.phase, 0.5 / self.lambda_z);
        let slope = (self.pivot() - shift) * 2.0;
        let shares = strengths
            .par_chunks_mut(SHARE)
            .zip(nodes.par_chunks(SHARE))
            .zip(weights.par_chunks(SHARE));
        shares.for_each(|((strengths, nodes), weights)| {
            for ((strength, &node), &weight) in strengths.iter_mut().zip(nodes).zip(weights) {
                let weight = if optics.gaussian > 0.0 {
                    weight * optics.beam(node)
                } else {
                    weight
                };
                *strength = custom
                    .as_ref()
                    .map_or(weight.into(), |factor| factor(node) * weight);
            }
            let turns = |j: usize| nodes[j].dot(nodes[j] * magnification - slope) * rate;
            vectorize!(Isa::best(), |simd| rotate(
                simd,
                strengths,
                Complex64::ONE,
                turns
            ));
        });
    }

    /// The factor of `before` that belongs to one axis, at each of `places`.
    pub fn before_along(&self, axis: usize, places: impl Iterator<Item = f64>) -> Vec<Complex64> {
        let optics = &self.problem.optics;
        let (slope, origin) = (
            2.0 * along(self.pivot() - optics.phase.shift, axis),
            along(optics.origin, axis),
        );
        let turns = |x: f64| x * (x * optics.phase.magnification - slope) / (2.0 * self.lambda_z);
        places
            .map(|x| cis(turns(x)) * (-optics.gaussian * (x + origin).powi(2)).exp())
            .collect()
    }

    /// The factor of the incident light that belongs to one axis, at each of `places`.
    pub fn light_along(&self, axis: usize, places: impl Iterator<Item = f64>) -> Vec<Complex64> {
        let (
            optics,
            Phase {
                magnification,
                shift,
                piston,
            },
        ) = (&self.problem.optics, self.problem.optics.true_phase);
        let turns = |x: f64| {
            (x * (x * (magnification - 1.0) + 2.0 * along(shift, axis)) + piston / 2.0)
                / (2.0 * self.lambda_z)
        };
        places
            .map(|x| {
                cis(turns(x)) * (-optics.gaussian * (x + along(optics.origin, axis)).powi(2)).exp()
            })
            .collect()
    }

    /// `exp(iπ·piston/λz)/(iλz)`.
    fn constant(&self) -> Complex64 {
        cis(self.problem.optics.phase.piston / (2.0 * self.lambda_z))
            / Complex64::new(0.0, self.lambda_z)
    }

    /// The factor of `after` that belongs to one axis of a grid, for a sum whose `x` is measured from `center`.
    pub fn after_along(&self, axis: usize, grid: &Grid, center: f64) -> Vec<Complex64> {
        let (pivot, constant) = (
            along(self.pivot(), axis),
            if axis == 0 {
                self.constant()
            } else {
                Complex64::ONE
            },
        );
        let turns = |offset: f64| {
            ((pivot + offset).powi(2) - 2.0 * center * offset) / (2.0 * self.lambda_z)
        };
        (0..grid.counts[axis])
            .map(|index| cis(turns(grid.offset(axis, index))) * constant)
            .collect()
    }

    /// Turns sums at scattered targets, with `x` measured from `center`, into the field.
    pub fn finish(&self, targets: &[Point], sums: &mut [Complex64], center: Point) {
        let shares = sums.par_chunks_mut(SHARE).enumerate();
        shares.for_each(|(share, sums)| self.finish_run(targets, share * SHARE, sums, center));
    }

    /// The same for the targets from `first` on.
    pub fn finish_run(
        &self,
        targets: &[Point],
        first: usize,
        sums: &mut [Complex64],
        center: Point,
    ) {
        let (origin, pivot, rate) = (
            self.problem.optics.origin,
            self.pivot(),
            0.5 / self.lambda_z,
        );
        let turns = |target: Point| (target.dot(target) - 2.0 * center.dot(target - pivot)) * rate;
        let targets = &targets[first..first + sums.len()];
        vectorize!(Isa::best(), |simd| rotate(
            simd,
            sums,
            self.constant(),
            |j| turns(targets[j] - origin)
        ));
        self.complement(first, sums);
    }

    /// Turns sums whose `x` is measured from `offset` along the first axis into sums from zero.
    pub fn move_center(&self, targets: &[Point], sums: &mut [Complex64], offset: f64) {
        let (pivot, rate) = (self.pivot_from_axis().x, -offset / self.lambda_z);
        vectorize!(Isa::best(), |simd| rotate(
            simd,
            sums,
            Complex64::ONE,
            |j| (targets[j].x - pivot) * rate
        ));
    }

    /// Babinet's principle: turns an aperture's field, from target `first` on, into the occulter's if that is wanted.
    pub fn complement(&self, first: usize, field: &mut [Complex64]) {
        let Problem {
            settings, optics, ..
        } = self.problem;
        let targets = self.problem.targets();
        if settings.role == Role::Aperture {
            return;
        }
        let Phase {
            magnification,
            shift,
            ..
        } = optics.true_phase;
        let custom = settings
            .illumination
            .as_ref()
            .and_then(|illumination| illumination.unobstructed.as_ref());
        if custom.is_none() && (magnification, shift, optics.gaussian) == (1.0, Point::ZERO, 0.0) {
            return field.iter_mut().for_each(|value| *value = 1.0 - *value);
        }
        for (value, index) in field.iter_mut().zip(first..) {
            *value = match custom {
                Some(wave) => wave(
                    targets.relative(index, Point::ZERO),
                    self.lambda_z / optics.distance,
                ),
                None if !self.problem.is_paraxial() => {
                    let (tilt, target) =
                        (settings.light.tilt, targets.relative(index, Point::ZERO));
                    let lag =
                        optics.distance * tilt.dot(tilt) / (1.0 + (1.0 - tilt.dot(tilt)).sqrt());
                    cis((tilt.dot(target) - lag) * optics.distance / self.lambda_z)
                }
                None => optics.free_wave(
                    &optics.true_phase,
                    self.lambda_z,
                    targets.relative(index, optics.origin),
                ),
            } - *value;
        }
    }
}
