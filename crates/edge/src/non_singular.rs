//! The non-singular line integral of Barnett (2021), in a form without cancellation of digits.

use std::f64::consts::PI;

use arago_numerics::{Cancellation, Isa, MAX_LANES, Simd, Vector, cis_lanes, vectorize};
use arago_quadrature::{BoundaryRule, Bounds, Error, Point, Shape};
use num_complex::Complex64;

use crate::arrays::to_completion;
use crate::nodes::{Bearing, FlatNodes, Group, Nodes};
use crate::resolution::phase_rule;
use crate::singular::{SingularSums, WINDING_SLACK};

/// So many nodes take 32 GB.
const MOST_NODES: f64 = 1e9;

/// The integral `u = 1/(2iλz) ∮ exp(ih)·sinc(h) r × ds`, with `r = x − ξ` and `h = π|r|²/2λz`.
///
/// The integrand is smooth everywhere, so targets on the edge itself are as accurate as any.
///
/// ```
/// use arago_edge::NonSingular;
/// use arago_quadrature::{Point, Shape};
///
/// // Poisson's spot: behind a disc, the axis is as bright as if the disc were not there.
/// let disc = Shape::disc(1.0)?;
/// let edge = NonSingular::for_targets(&disc, disc.bounds(), 0.03, 1e-10)?;
/// let fields = edge.occulter_fields(0.03, &[Point::ZERO, Point::new(0.5, 0.0)]);
/// assert!((fields[0].norm() - 1.0).abs() < 1e-10);
/// assert!(fields[1].norm() < 0.2);
/// # Ok::<(), arago_quadrature::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct NonSingular {
    nodes: FlatNodes,
    /// The most that the deep-shadow form may change a field.
    slack: f64,
}

impl NonSingular {
    /// The integral over the nodes of `rule`.
    pub fn new(rule: &BoundaryRule) -> Self {
        to_completion(|never| Self::new_cancellable(rule, never))
    }

    /// [`new`](Self::new), which can be cancelled, or run out of memory.
    #[doc(hidden)]
    pub fn new_cancellable(
        rule: &BoundaryRule,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        Ok(Self {
            nodes: FlatNodes::of(rule, cancellation)?,
            slack: WINDING_SLACK,
        })
    }

    /// The integral with enough nodes for an error within `tolerance` at any target in `targets`,
    /// for `lambda_z` and every product of greater magnitude.
    ///
    /// # Errors
    /// If the tolerance is not between 0 and 1, it takes more than 10⁹ nodes, or the memory runs
    /// out.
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
        let rule = phase_rule(shape, targets, lambda_z, tolerance, cancellation)?;
        let count = rule.node_count() as f64;
        if count > MOST_NODES {
            return Err(Error::TooManyNodes(count));
        }
        Ok(Self {
            nodes: FlatNodes::of_runs(&rule, 0..rule.run_count(), cancellation)?,
            slack: WINDING_SLACK.min(tolerance / 2.0),
        })
    }

    /// The number of nodes, rounded up to whole vectors.
    pub fn node_count(&self) -> usize {
        self.nodes.count()
    }

    /// The aperture's field at one target. `lambda_z` is in the shape's unit squared, and may be
    /// negative.
    pub fn field(&self, lambda_z: f64, target: Point) -> Complex64 {
        self.fields(lambda_z, &[target])[0]
    }

    /// The aperture's field at each target, on the current rayon pool. The bits do not depend on
    /// its size.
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
        non_singular_sums(&self.nodes, lambda_z, targets, cancellation)
    }

    /// The occulter's field `1 − u` at each target, in the form for deep shadows.
    ///
    /// The integral holds the winding number `∮ dθ/2π`, whose quadrature error would be a floor
    /// under the shadow. Four node spacings or more from the edge it is rounded to its exact value,
    /// so that a shadow is the edge wave `∮ exp(iπ|r|²/λz) dθ/2π` alone. Nearer targets get `1 − u`
    /// as it stands. So does any that the rounding would change by over half the tolerance of
    /// [`for_targets`](Self::for_targets).
    ///
    /// The gain is with low-order rules of even spacing. A Gauss rule gets the winding number right
    /// long before the wave, and then the two forms agree.
    pub fn occulter_fields(&self, lambda_z: f64, targets: &[Point]) -> Vec<Complex64> {
        let sums = to_completion(|never| SingularSums::at(&self.nodes, lambda_z, targets, never));
        let deep_form = |sums: &SingularSums| (1.0 - sums.winding.round()) + sums.wave;
        let mut fields: Vec<Complex64> = sums.iter().map(deep_form).collect();

        let is_near = |&index: &usize| !sums[index].is_clear(self.slack);
        let near_indices: Vec<usize> = (0..targets.len()).filter(is_near).collect();
        let near_targets: Vec<Point> = near_indices.iter().map(|&index| targets[index]).collect();
        let near_fields = self.fields(lambda_z, &near_targets);
        for (index, field) in near_indices.into_iter().zip(near_fields) {
            fields[index] = 1.0 - field;
        }
        fields
    }
}

/// `1/2π Σ (1 − exp(2ih)) dθ` at each target, with `h = π·nearness·|r|²/2λz`.
pub(crate) fn non_singular_sums<const RAISED: usize>(
    nodes: &Nodes<RAISED>,
    lambda_z: f64,
    targets: &[Point],
    cancellation: &Cancellation,
) -> Result<Vec<Complex64>, Error> {
    nodes.sum(targets, 1, cancellation, |block, targets, sums| {
        vectorize!(Isa::best(), |simd| {
            add_block(simd, block, lambda_z, targets, sums)
        });
    })
}

/// A term is taken as `exp(ih)·sin(h)·dθ/iπ`, which keeps its digits where `h` is small.
#[inline(always)]
fn add_block<S: Simd, const RAISED: usize>(
    simd: S,
    block: &[Group<RAISED>],
    lambda_z: f64,
    targets: &[Point],
    sums: &mut [Complex64],
) {
    let turns_per_area = simd.splat(0.25 / lambda_z);
    for (sum, &target) in sums.iter_mut().zip(targets) {
        let mut real = simd.splat(0.0);
        let mut imaginary = simd.splat(0.0);
        for group in block {
            for lane in (0..MAX_LANES).step_by(S::LANES) {
                let Bearing { square, angle } = group.bearing(simd, lane, target);
                let square = group.flat_square(simd, lane, square);
                let [cosine, sine] = cis_lanes(simd, square * turns_per_area);
                let amplitude = angle * sine;
                real = amplitude.mul_add(cosine, real);
                imaginary = amplitude.mul_add(sine, imaginary);
            }
        }
        // Dividing by i swaps the parts.
        *sum += Complex64::new(imaginary.sum(), -real.sum()) / PI;
    }
}
