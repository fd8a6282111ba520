//! The singular sums: what a target sees of the nodes.

use std::f64::consts::TAU;
use std::ops::AddAssign;

use arago_numerics::{Isa, MAX_LANES, Simd, Vector, cis_lanes, vectorize};
use arago_quadrature::Point;
use num_complex::Complex64;

use crate::nodes::{Group, Nodes};

/// A target is clear of a rule beyond this many node spacings. There the pole costs the trapezoid
/// rule `exp(−8π)`, or 1e-11.
const CLEARANCE: f64 = 4.0;
/// With a rule counted by hand, a winding sum farther than this from an integer does not resolve the pole.
pub(crate) const HAND_SLACK: f64 = 1e-2;

/// Sums over the nodes, with `r = x − ξ` and `dθ = r × ds/|r|²`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct View {
    /// `Σ exp(iπ|r|²/λz) dθ/2π`.
    pub wave: Complex64,
    /// `Σ dθ/2π`.
    pub winding: f64,
    /// `Σ (|ds|/|r|)⁸`, which stands in for the largest term since lanes have no maximum.
    crowding: f64,
}

impl View {
    /// The view from each target.
    pub fn from_each<const N: usize>(
        nodes: &Nodes<N>,
        lambda_z: f64,
        targets: &[Point],
    ) -> Vec<Self> {
        nodes.sum(targets, 1, |block, targets, views| {
            vectorize!(Isa::best(), |simd| add_block(
                simd, block, lambda_z, targets, views
            ));
        })
    }

    /// Whether the target is several spacings from every node, and the winding sum within `slack` of an integer.
    pub fn is_clear(&self, slack: f64) -> bool {
        self.crowding < CLEARANCE.powi(-8) && (self.winding - self.winding.round()).abs() <= slack
    }
}

impl AddAssign for View {
    fn add_assign(&mut self, other: Self) {
        self.wave += other.wave;
        self.winding += other.winding;
        self.crowding += other.crowding;
    }
}

/// `|r|²` and `dθ` for one vector of a group's nodes.
#[inline(always)]
pub(crate) fn polar<S: Simd, const N: usize>(
    simd: S,
    group: &Group<N>,
    lane: usize,
    target: Point,
) -> [S::F64; 2] {
    let rx = simd.load(&group[0][lane..]) - simd.splat(target.x);
    let ry = simd.load(&group[1][lane..]) - simd.splat(target.y);
    // The least positive number stands in for r² = 0, where r × ds vanishes anyway.
    let square = rx.mul_add(rx, ry.mul_add(ry, simd.splat(f64::MIN_POSITIVE)));
    [
        square,
        (rx * simd.load(&group[3][lane..]) - ry * simd.load(&group[2][lane..])) / square,
    ]
}

#[inline(always)]
fn add_block<S: Simd, const N: usize>(
    simd: S,
    block: &[Group<N>],
    lambda_z: f64,
    targets: &[Point],
    views: &mut [View],
) {
    let turns_per_area = simd.splat(0.5 / lambda_z);
    for (view, &target) in views.iter_mut().zip(targets) {
        let [mut real, mut imaginary, mut winding, mut crowding] = [simd.splat(0.0); 4];
        for group in block {
            for lane in (0..MAX_LANES).step_by(S::LANES) {
                let [square, angle] = polar(simd, group, lane, target);
                let [cosine, sine] = cis_lanes(simd, square * turns_per_area);
                (real, imaginary) = (angle.mul_add(cosine, real), angle.mul_add(sine, imaginary));
                winding = winding + angle;
                let (dx, dy) = (simd.load(&group[2][lane..]), simd.load(&group[3][lane..]));
                let ratio = dx.mul_add(dx, dy * dy) / square;
                crowding = (ratio * ratio).mul_add(ratio * ratio, crowding);
            }
        }
        let wave = Complex64::new(real.sum(), imaginary.sum()) / TAU;
        *view += View {
            wave,
            winding: winding.sum() / TAU,
            crowding: crowding.sum(),
        };
    }
}
