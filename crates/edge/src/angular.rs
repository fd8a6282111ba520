//! The angular integral of Dauger (1996).

use std::f64::consts::{PI, TAU};

use arago_numerics::cis;
use arago_quadrature::{BoundaryRule, Bounds, Error, Outline, Point, Shape, Stretch};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::branch::Branch;
use crate::design::{band, check};

/// The rules that are tried on a part, until two in a row agree.
const ORDERS: [usize; 5] = [3, 6, 12, 20, 32];
/// The most radians of phase from the middle of a part to its end, which the last two rules resolve.
const PART_PHASE: f64 = 10.0;
/// How often a part is halved because its rules disagree.
const MOST_RETRIES: u32 = 12;
/// A part that is still beside the target at this width of parameter is lost in rounding.
const NARROWEST: f64 = 1e-14;
/// Frequencies this many times above those planned for are not resolved, which bounds the work for any target.
const HEADROOM: f64 = 16.0;
/// The limit of every other rule.
const MOST_RAYS: f64 = 1e9;

/// The integral `u = 1/2π ∫ Σ ±(1 − exp(iπR²/λz)) dθ` over the angle about the target.
///
/// The sum is over the distances `R` at which the ray at the angle `θ` leaves (+) or enters (−) the
/// shape. Each crossing is followed from one corner or tangent ray to the next, and integrated by
/// Gauss rules in `θ` that are refined for each target. That keeps the tolerance up to the edge and
/// on it, and makes this by far the slowest of the edge integrals.
#[derive(Clone, Debug)]
pub struct Angular {
    outline: Outline,
    tolerance: f64,
    /// The most cycles per unit length that are resolved.
    frequency_limit: f64,
    ray_count: usize,
}

impl Angular {
    /// The integral with an error within `tolerance` at any target in `targets`, for `lambda_z` and every
    /// product of greater magnitude.
    ///
    /// # Errors
    /// If `lambda_z` is zero or not finite, the tolerance is not between 0 and 1, a target takes more
    /// than 10⁹ rays, or the shape is a fractal above level 7.
    pub fn for_targets(
        shape: &Shape,
        targets: Bounds,
        lambda_z: f64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        check(lambda_z, tolerance)?;
        let (outline, band) = (Outline::new(shape)?, band(targets, lambda_z, 0.0));
        // The rules that are tried and dropped make for about ten rays in place of a node.
        let rays = 10.0 * BoundaryRule::estimate(outline.shape(), &band);
        if rays.is_nan() || rays > MOST_RAYS {
            return Err(Error::TooManyNodes(rays));
        }
        let frequency =
            band.highest(shape.bounds()).norm() + shape.bounds().size().norm() / lambda_z.abs();
        let integral = Self {
            outline,
            tolerance,
            frequency_limit: HEADROOM * frequency,
            ray_count: 0,
        };
        Ok(Self {
            ray_count: integral.scan(lambda_z, targets.center()).ray_count,
            ..integral
        })
    }

    /// The number of crossings that are found for the middle of the targets. Each target has its own.
    pub fn node_count(&self) -> usize {
        self.ray_count
    }

    /// Always false: the rays are refined for each target, so none is too near the edge.
    pub fn is_near_edge(&self, _target: Point) -> bool {
        false
    }

    /// The aperture's field at each target, on the current rayon pool. The bits do not depend on its size.
    /// `lambda_z` is in the shape's unit squared, and may be negative.
    pub fn fields(&self, lambda_z: f64, targets: &[Point]) -> Vec<Complex64> {
        targets
            .par_iter()
            .map(|&target| self.scan(lambda_z, target).field)
            .collect()
    }

    fn scan(&self, lambda_z: f64, target: Point) -> Scan<'_> {
        let mut scan = Scan {
            integral: self,
            lambda_z,
            target,
            field: Complex64::ZERO,
            ray_count: 0,
        };
        scan.field = self
            .outline
            .stretches()
            .map(|stretch| scan.part(&stretch, [-1.0, 1.0], 0))
            .sum();
        scan
    }
}

/// The work for one target.
struct Scan<'a> {
    integral: &'a Angular,
    lambda_z: f64,
    target: Point,
    field: Complex64,
    ray_count: usize,
}

impl Scan<'_> {
    /// What the crossings in `range` add to the field.
    fn part(&mut self, stretch: &Stretch, range @ [from, to]: [f64; 2], retries: u32) -> Complex64 {
        let Angular {
            outline,
            tolerance,
            frequency_limit,
            ..
        } = self.integral;
        let (middle, radius) = (
            stretch.at(from.midpoint(to)).0,
            stretch.speed() * (to - from) / 2.0,
        );
        let distance = (middle - self.target).norm();
        let frequency = (distance + radius) / self.lambda_z.abs();
        let amplitude = (PI * (distance + radius) * frequency).min(2.0);

        if 2.0 * radius > distance {
            // The integrand vanishes as R², which ends the halving toward a target on the edge.
            let is_negligible = amplitude < 0.01 * tolerance || to - from < NARROWEST;
            return if is_negligible {
                Complex64::ZERO
            } else {
                self.halves(stretch, range, retries)
            };
        }
        if TAU * frequency.min(*frequency_limit) * radius > PART_PHASE {
            return self.halves(stretch, range, retries);
        }

        // An error in a position moves both the phase and the angle.
        let jitter = 4.0 * f64::EPSILON * (middle.norm() + radius + self.target.norm());
        let rounding = jitter * (frequency * radius + amplitude) / distance;
        let allowed = tolerance * radius / outline.shape().perimeter() + rounding;
        let branches = Branch::between_tangents(stretch, range, self.target);
        let mut estimate = self.gauss(&branches, ORDERS[0]);
        for &order in &ORDERS[1..] {
            let previous = std::mem::replace(&mut estimate, self.gauss(&branches, order));
            if (estimate - previous).norm() <= allowed {
                return estimate;
            }
        }
        let can_improve = retries < MOST_RETRIES && frequency <= *frequency_limit;
        if can_improve {
            self.halves(stretch, range, retries + 1)
        } else {
            estimate
        }
    }

    fn halves(&mut self, stretch: &Stretch, [from, to]: [f64; 2], retries: u32) -> Complex64 {
        self.part(stretch, [from, from.midpoint(to)], retries)
            + self.part(stretch, [from.midpoint(to), to], retries)
    }

    /// With `h = πR²/2λz`, `1 − exp(2ih) = −2i·sin(h)·exp(ih)` has no cancellation.
    fn gauss(&mut self, branches: &[Branch], order: usize) -> Complex64 {
        let mut sum = Complex64::ZERO;
        for branch in branches {
            branch.cast(order, |square, angle| {
                let half = cis(0.25 * square / self.lambda_z);
                sum += half * (half.im * angle);
            });
        }
        self.ray_count += branches.len() * order;
        Complex64::new(sum.im, -sum.re) / PI
    }
}
