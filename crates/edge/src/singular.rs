//! The sums over the nodes that have a pole at the target.

use std::f64::consts::TAU;
use std::ops::AddAssign;

use arago_numerics::{Cancellation, Isa, MAX_LANES, Simd, Vector, cis_lanes, vectorize};
use arago_quadrature::{Error, Point};
use num_complex::Complex64;

use crate::nodes::{Bearing, Group, Nodes};

/// A target is clear of a rule beyond this many node spacings. There the pole costs the trapezoid
/// rule `exp(−8π)`, or 1e-11.
const CLEARANCE: f64 = 4.0;
/// A winding sum farther than this from an integer shows that the rule does not resolve the pole.
pub(crate) const WINDING_SLACK: f64 = 1e-2;

/// The sums for one target, with `r = x − ξ` and `dθ = r × ds/|r|²`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SingularSums {
    /// `Σ exp(iπ|r|²/λz) dθ/2π`.
    pub wave: Complex64,
    /// `Σ dθ/2π`.
    pub winding: f64,
    /// `Σ (|ds|/|r|)⁸`, which stands in for the largest term since lanes have no maximum.
    closeness: f64,
}

impl SingularSums {
    /// The sums at each target. They take no account of the nodes' heights.
    pub fn at<const RAISED: usize>(
        nodes: &Nodes<RAISED>,
        lambda_z: f64,
        targets: &[Point],
        cancellation: &Cancellation,
    ) -> Result<Vec<Self>, Error> {
        nodes.sum(targets, 1, cancellation, |block, targets, sums| {
            vectorize!(Isa::best(), |simd| {
                add_block(simd, block, lambda_z, targets, sums)
            });
        })
    }

    /// Whether the target is several spacings from every node, and the winding sum within `slack`
    /// of an integer.
    pub fn is_clear(&self, slack: f64) -> bool {
        let winding_error = (self.winding - self.winding.round()).abs();
        self.closeness < CLEARANCE.powi(-8) && winding_error <= slack
    }
}

impl AddAssign for SingularSums {
    fn add_assign(&mut self, other: Self) {
        self.wave += other.wave;
        self.winding += other.winding;
        self.closeness += other.closeness;
    }
}

#[inline(always)]
fn add_block<S: Simd, const RAISED: usize>(
    simd: S,
    block: &[Group<RAISED>],
    lambda_z: f64,
    targets: &[Point],
    sums: &mut [SingularSums],
) {
    let turns_per_area = simd.splat(0.5 / lambda_z);
    for (sums, &target) in sums.iter_mut().zip(targets) {
        let mut real = simd.splat(0.0);
        let mut imaginary = simd.splat(0.0);
        let mut winding = simd.splat(0.0);
        let mut closeness = simd.splat(0.0);
        for group in block {
            for lane in (0..MAX_LANES).step_by(S::LANES) {
                let Bearing { square, angle } = group.bearing(simd, lane, target);
                let [cosine, sine] = cis_lanes(simd, square * turns_per_area);
                real = angle.mul_add(cosine, real);
                imaginary = angle.mul_add(sine, imaginary);
                winding = winding + angle;

                let dx = simd.load(&group.dx[lane..]);
                let dy = simd.load(&group.dy[lane..]);
                let second_power = dx.mul_add(dx, dy * dy) / square;
                let fourth_power = second_power * second_power;
                closeness = fourth_power.mul_add(fourth_power, closeness);
            }
        }
        *sums += SingularSums {
            wave: Complex64::new(real.sum(), imaginary.sum()) / TAU,
            winding: winding.sum() / TAU,
            closeness: closeness.sum(),
        };
    }
}
