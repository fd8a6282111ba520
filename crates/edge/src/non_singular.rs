//! The non-singular line integral of Barnett (2021), in a form without cancellation.

use std::f64::consts::PI;

use arago_numerics::{Isa, MAX_LANES, Simd, Vector, cis_lanes, vectorize};
use arago_quadrature::{BoundaryRule, Bounds, Error, Point, Shape};
use num_complex::Complex64;

use crate::design::{band, smooth_rule};
use crate::nodes::{Group, Nodes};
use crate::view::{HAND_SLACK, View, polar};

/// The integral `u = 1/(2iλz) ∮ exp(ih)·sinc(h) r × ds`, with `r = x − ξ` and `h = π|r|²/2λz`.
///
/// The integrand is smooth everywhere, so targets on the edge itself are as accurate as any.
#[derive(Clone, Debug)]
pub struct NonSingular {
    nodes: Nodes,
    /// The most that the deep-shadow form may change a field.
    slack: f64,
}

impl NonSingular {
    /// The integral over the nodes of `rule`.
    pub fn new(rule: &BoundaryRule) -> Self {
        Self {
            nodes: Nodes::of(rule),
            slack: HAND_SLACK,
        }
    }

    /// The integral with enough nodes for an error within `tolerance` at any target in `targets`, for
    /// `lambda_z` and every product of greater magnitude.
    ///
    /// # Errors
    /// If the tolerance is not between 0 and 1, or it takes more than 10⁹ nodes.
    pub fn for_targets(
        shape: &Shape,
        targets: Bounds,
        lambda_z: f64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let rule = smooth_rule(shape, &band(targets, lambda_z, 0.0), tolerance)?;
        Ok(Self {
            nodes: Nodes::of(&rule),
            slack: HAND_SLACK.min(tolerance / 2.0),
        })
    }

    /// The number of nodes, rounded up to whole vectors.
    pub fn node_count(&self) -> usize {
        self.nodes.count()
    }

    /// The aperture's field at one target. `lambda_z` is in the shape's unit squared, and may be negative.
    pub fn field(&self, lambda_z: f64, target: Point) -> Complex64 {
        self.fields(lambda_z, &[target])[0]
    }

    /// The aperture's field at each target, on the current rayon pool. The bits do not depend on its size.
    pub fn fields(&self, lambda_z: f64, targets: &[Point]) -> Vec<Complex64> {
        self.nodes.sum(targets, 1, |block, targets, sums| {
            vectorize!(Isa::best(), |simd| add_block(
                simd, block, lambda_z, targets, sums
            ));
        })
    }

    /// The occulter's field `1 − u` at each target, in the form for deep shadows.
    ///
    /// The integral holds the winding number `∮ dθ/2π`, whose quadrature error would be a floor under
    /// the shadow. Four node spacings or more from the edge it is rounded to its exact value, so that
    /// a shadow is the edge wave `∮ exp(iπ|r|²/λz) dθ/2π` alone. Nearer targets get `1 − u` as it
    /// stands. So does any that the rounding would change by over half the tolerance of
    /// [`for_targets`](Self::for_targets).
    ///
    /// The gain is with low-order rules of even spacing. A Gauss rule gets the winding number right
    /// long before the wave, and then the two forms agree.
    pub fn occulter_fields(&self, lambda_z: f64, targets: &[Point]) -> Vec<Complex64> {
        let views = View::from_each(&self.nodes, lambda_z, targets);
        let mut fields: Vec<_> = views
            .iter()
            .map(|view| (1.0 - view.winding.round()) + view.wave)
            .collect();
        let (places, near): (Vec<usize>, Vec<Point>) = targets
            .iter()
            .copied()
            .enumerate()
            .filter(|&(place, _)| !views[place].is_clear(self.slack))
            .unzip();
        for (place, field) in places.into_iter().zip(self.fields(lambda_z, &near)) {
            fields[place] = 1.0 - field;
        }
        fields
    }
}

/// With `h` divided out, a term is `exp(ih)·sin(h)·(r × ds)/(iπ|r|²)`.
#[inline(always)]
pub(crate) fn add_block<S: Simd, const N: usize>(
    simd: S,
    block: &[Group<N>],
    lambda_z: f64,
    targets: &[Point],
    sums: &mut [Complex64],
) {
    let turns_per_area = simd.splat(0.25 / lambda_z);
    for (sum, &target) in sums.iter_mut().zip(targets) {
        let (mut in_phase, mut in_quadrature) = (simd.splat(0.0), simd.splat(0.0));
        for group in block {
            for lane in (0..MAX_LANES).step_by(S::LANES) {
                let [square, angle] = polar(simd, group, lane, target);
                let square = if let Some(nearness) = group.get(4) {
                    square * simd.load(&nearness[lane..])
                } else {
                    square
                };
                let [cosine, sine] = cis_lanes(simd, square * turns_per_area);
                in_phase = (angle * sine).mul_add(cosine, in_phase);
                in_quadrature = (angle * sine).mul_add(sine, in_quadrature);
            }
        }
        *sum += Complex64::new(in_quadrature.sum(), -in_phase.sum()) / PI;
    }
}
