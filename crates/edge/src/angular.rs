//! The angular integral of Dauger (1996).
//!
//! Each smooth stretch of the boundary is halved into *parts*, until a part is short beside its
//! distance from the target and holds little phase. Gauss rules in the angle, of rising order, are
//! then tried on it until two agree.

use std::f64::consts::{PI, TAU};

use arago_numerics::{Cancellation, cis};
use arago_quadrature::{BoundaryRule, Bounds, Error, Outline, Point, Shape, Stretch};
use num_complex::Complex64;

use crate::arrays::{tabulate_in_parallel, to_completion};
use crate::branch::Branch;
use crate::checks::check_lambda_z_and_tolerance;
use crate::resolution::fresnel_band;

/// The rules that are tried on a part, until two in a row agree.
const ORDERS: [usize; 5] = [3, 6, 12, 20, 32];
/// The most radians of phase from the middle of a part to its end. The last two rules resolve that.
const PART_PHASE: f64 = 10.0;
/// How often a part is halved because its rules disagree.
const MOST_RETRIES: u32 = 12;
/// A part that is still beside the target at this width of parameter is lost in rounding.
const NARROWEST: f64 = 1e-14;
/// A part beside the target is dropped once its integrand is below this share of the tolerance.
const NEGLIGIBLE_SHARE: f64 = 0.01;
/// Frequencies this many times above those planned for are not resolved, which bounds the work for
/// any target.
const HEADROOM: f64 = 16.0;
/// The rules that are tried and dropped make for about this many rays in place of a node.
const RAYS_PER_NODE: f64 = 10.0;
/// The limit of every other rule.
const MOST_RAYS: f64 = 1e9;

/// The integral `u = 1/2π ∫ Σ ±(1 − exp(iπR²/λz)) dθ` over the angle about the target.
///
/// The sum is over the distances `R` at which the ray at the angle `θ` leaves (+) or enters (−) the
/// shape. Each crossing is followed from one corner or tangent ray to the next, and integrated by
/// Gauss rules in `θ` that are refined for each target. That keeps the tolerance up to the edge and
/// on it, and makes this by far the slowest of the edge integrals.
///
/// ```
/// use arago_edge::{Angular, NonSingular};
/// use arago_quadrature::{Point, Shape};
///
/// // The two integrals agree even on the corner of a square.
/// let square = Shape::rectangle(2.0, 2.0)?;
/// let corner = Point::new(1.0, 1.0);
/// let by_rays = Angular::for_targets(&square, square.bounds(), 0.5, 1e-10)?;
/// let by_nodes = NonSingular::for_targets(&square, square.bounds(), 0.5, 1e-10)?;
/// let difference = by_rays.fields(0.5, &[corner])[0] - by_nodes.field(0.5, corner);
/// assert!(difference.norm() < 2e-10);
/// # Ok::<(), arago_quadrature::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Angular {
    outline: Outline,
    tolerance: f64,
    /// The most cycles per unit length that are resolved.
    frequency_limit: f64,
    ray_count: usize,
}

impl Angular {
    /// The integral with an error within `tolerance` at any target in `targets`, for `lambda_z` and
    /// every product of greater magnitude.
    ///
    /// # Errors
    /// If `lambda_z` is zero or not finite, the tolerance is not between 0 and 1, a target takes
    /// more than 10⁹ rays, or the shape is a fractal above level 7.
    pub fn for_targets(
        shape: &Shape,
        targets: Bounds,
        lambda_z: f64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        Self::for_targets_cancellable(shape, targets, lambda_z, tolerance, &Cancellation::new())
    }

    /// [`for_targets`](Self::for_targets), which can be cancelled.
    #[doc(hidden)]
    pub fn for_targets_cancellable(
        shape: &Shape,
        targets: Bounds,
        lambda_z: f64,
        tolerance: f64,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        check_lambda_z_and_tolerance(lambda_z, tolerance)?;
        let outline = Outline::new_cancellable(shape, cancellation)?;
        // The first measuring of a shape is slow. It is done here, where it can be cancelled.
        outline.shape().bounds_cancellable(cancellation)?;
        let band = fresnel_band(targets, lambda_z, 0.0);
        let rays = RAYS_PER_NODE * BoundaryRule::estimate(outline.shape(), &band);
        if rays.is_nan() || rays > MOST_RAYS {
            return Err(Error::TooManyNodes(rays));
        }
        let bounds = shape.bounds_cancellable(cancellation)?;
        // A part's frequency is bounded from a circle around it, which may reach beyond the shape.
        let beyond_shape = bounds.size().norm() / lambda_z.abs();
        let frequency = band.highest(bounds).norm() + beyond_shape;
        let mut integral = Self {
            outline,
            tolerance,
            frequency_limit: HEADROOM * frequency,
            ray_count: 0,
        };
        let mut scan = Scan::new(&integral, lambda_z, targets.center(), cancellation);
        scan.field();
        cancellation.check()?;
        integral.ray_count = scan.ray_count;
        Ok(integral)
    }

    /// The number of crossings that are found for the middle of the targets. Each target has its
    /// own.
    pub fn node_count(&self) -> usize {
        self.ray_count
    }

    /// Always false: the rays are refined for each target, so none is too near the edge.
    pub fn is_near_edge(&self, _target: Point) -> bool {
        false
    }

    /// The aperture's field at each target, on the current rayon pool. The bits do not depend on
    /// its size. `lambda_z` is in the shape's unit squared, and may be negative.
    pub fn fields(&self, lambda_z: f64, targets: &[Point]) -> Vec<Complex64> {
        to_completion(|never| self.fields_cancellable(lambda_z, targets, never))
    }

    /// [`fields`](Self::fields), which can be cancelled, or run out of memory.
    #[doc(hidden)]
    pub fn fields_cancellable(
        &self,
        lambda_z: f64,
        targets: &[Point],
        cancellation: &Cancellation,
    ) -> Result<Vec<Complex64>, Error> {
        tabulate_in_parallel(targets.len(), cancellation, |index| {
            Scan::new(self, lambda_z, targets[index], cancellation).field()
        })
    }
}

/// The work for one target. Once it is cancelled, it hurries to an end, and its sums mean nothing.
struct Scan<'a> {
    integral: &'a Angular,
    lambda_z: f64,
    target: Point,
    cancellation: &'a Cancellation,
    ray_count: usize,
}

impl<'a> Scan<'a> {
    fn new(
        integral: &'a Angular,
        lambda_z: f64,
        target: Point,
        cancellation: &'a Cancellation,
    ) -> Self {
        Self {
            integral,
            lambda_z,
            target,
            cancellation,
            ray_count: 0,
        }
    }

    fn field(&mut self) -> Complex64 {
        let mut field = Complex64::ZERO;
        for stretch in self.integral.outline.stretches() {
            if self.cancellation.is_cancelled() {
                break;
            }
            field += self.part(&stretch, [-1.0, 1.0], 0);
        }
        field
    }

    /// What the crossings in a `range` of the parameter add to the field.
    fn part(&mut self, stretch: &Stretch, range: [f64; 2], retries: u32) -> Complex64 {
        if self.cancellation.is_cancelled() {
            return Complex64::ZERO;
        }
        let Angular {
            tolerance,
            frequency_limit,
            ..
        } = *self.integral;

        // The part lies in a circle, which bounds the frequency and the size of the integrand.
        let [from, to] = range;
        let (middle, _) = stretch.at(from.midpoint(to));
        let radius = stretch.speed() * (to - from) / 2.0;
        let distance = (middle - self.target).norm();
        let farthest = distance + radius;
        let frequency = farthest / self.lambda_z.abs();
        let amplitude = (PI * farthest * frequency).min(2.0);

        let is_beside_target = 2.0 * radius > distance;
        // The integrand vanishes as R², which ends the halving toward a target on the edge.
        let is_negligible = amplitude < NEGLIGIBLE_SHARE * tolerance || to - from < NARROWEST;
        if is_beside_target && is_negligible {
            return Complex64::ZERO;
        }
        let phase = TAU * frequency.min(frequency_limit) * radius;
        if is_beside_target || phase > PART_PHASE {
            return self.halves(stretch, range, retries);
        }

        // The parts share the tolerance by length. No rule can beat the rounding of a position,
        // which moves both the phase and the angle.
        let share = tolerance * radius / self.integral.outline.shape().perimeter();
        let jitter = 4.0 * f64::EPSILON * (middle.norm() + radius + self.target.norm());
        let rounding = jitter * (frequency * radius + amplitude) / distance;
        let allowed = share + rounding;

        let branches = Branch::between_tangents(stretch, range, self.target);
        let mut estimate = self.gauss(&branches, ORDERS[0]);
        for &order in &ORDERS[1..] {
            let previous = estimate;
            estimate = self.gauss(&branches, order);
            if (estimate - previous).norm() <= allowed {
                return estimate;
            }
        }
        let can_improve = retries < MOST_RETRIES && frequency <= frequency_limit;
        if can_improve {
            self.halves(stretch, range, retries + 1)
        } else {
            estimate
        }
    }

    fn halves(&mut self, stretch: &Stretch, [from, to]: [f64; 2], retries: u32) -> Complex64 {
        let middle = from.midpoint(to);
        self.part(stretch, [from, middle], retries) + self.part(stretch, [middle, to], retries)
    }

    /// The integral over `branches`, with `order` rays for each.
    fn gauss(&mut self, branches: &[Branch], order: usize) -> Complex64 {
        let mut sum = Complex64::ZERO;
        for branch in branches {
            branch.cast(order, |square, angle| {
                // With h = πR²/2λz, 1 − exp(2ih) = −2i·sin(h)·exp(ih) keeps its digits at small h.
                let half_wave = cis(0.25 * square / self.lambda_z);
                sum += half_wave * (half_wave.im * angle);
            });
        }
        self.ray_count += branches.len() * order;
        // The factor is −2i/2π.
        Complex64::new(sum.im, -sum.re) / PI
    }
}
