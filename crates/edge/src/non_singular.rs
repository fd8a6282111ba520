//! The non-singular line integral of Barnett (2021), in a form without cancellation.

use std::f64::consts::PI;

use arago_numerics::{Isa, MAX_LANES, Simd, Vector, cis_lanes, vectorize};
use arago_quadrature::{Band, BoundaryRule, Bounds, Error, Point, Shape};
use num_complex::Complex64;
use rayon::prelude::*;

/// Nodes are summed in blocks of this many groups, which stay in the first-level cache for several
/// targets and keep the rounding of a long sum small.
const BLOCK: usize = 64;
/// Targets that share a pass over the nodes.
const TARGETS_AT_ONCE: usize = 16;
/// Blocks that one thread takes at a time.
const BLOCKS_AT_ONCE: usize = 32;

/// `x`, `y`, `dx` and `dy` of as many nodes as the widest vector holds.
type Group = [[f64; MAX_LANES]; 4];

/// The integral `u = 1/(2iλz) ∮ exp(ih)·sinc(h) r × ds`, with `r = x − ξ` and `h = π|r|²/2λz`.
///
/// The integrand is smooth everywhere, so targets on the edge itself are as accurate as any.
#[derive(Clone, Debug)]
pub struct NonSingular {
    groups: Vec<Group>,
}

impl NonSingular {
    /// The integral over the nodes of `rule`.
    pub fn new(rule: &BoundaryRule) -> Self {
        let mut groups = vec![Group::default(); rule.node_count().div_ceil(MAX_LANES)];
        for (index, node) in rule.nodes().enumerate() {
            let numbers = [node.position.x, node.position.y, node.weight.x, node.weight.y];
            groups[index / MAX_LANES]
                .iter_mut()
                .zip(numbers)
                .for_each(|(lanes, number)| lanes[index % MAX_LANES] = number);
        }
        Self { groups }
    }

    /// The integral with enough nodes for an error within `tolerance` at any target in `targets`, for
    /// `lambda_z` and every product of greater magnitude.
    ///
    /// # Errors
    /// If the tolerance is not between 0 and 1, or it takes more than 10⁹ nodes.
    pub fn for_targets(shape: &Shape, targets: Bounds, lambda_z: f64, tolerance: f64) -> Result<Self, Error> {
        let band = Band::new(targets.mapped(-lambda_z.recip(), Point::ZERO)).chirp(lambda_z.recip());
        // The integrand is a sum of waves in that band, of total amplitude |r|/2λz.
        let gain = shape.perimeter() * band.highest(shape.bounds()).norm() / 2.0;
        Ok(Self::new(&BoundaryRule::new(shape, &band, tolerance / gain.max(1.0))?))
    }

    /// The number of nodes, rounded up to whole vectors.
    pub fn node_count(&self) -> usize {
        self.groups.len() * MAX_LANES
    }

    /// The aperture's field at one target. `lambda_z` is in the shape's unit squared, and may be negative.
    pub fn field(&self, lambda_z: f64, target: Point) -> Complex64 {
        self.fields(lambda_z, &[target])[0]
    }

    /// The aperture's field at each target, on the current rayon pool. The bits do not depend on its size.
    pub fn fields(&self, lambda_z: f64, targets: &[Point]) -> Vec<Complex64> {
        let mut fields = vec![Complex64::ZERO; targets.len()];
        fields.par_chunks_mut(TARGETS_AT_ONCE).zip(targets.par_chunks(TARGETS_AT_ONCE)).for_each(
            |(fields, targets)| {
                let sum =
                    |groups: &[Group]| vectorize!(Isa::best(), |simd| sum_at_each(simd, groups, lambda_z, targets));
                for sums in self.groups.par_chunks(BLOCKS_AT_ONCE * BLOCK).map(sum).collect::<Vec<_>>() {
                    fields.iter_mut().zip(sums).for_each(|(field, sum)| *field += sum);
                }
            },
        );
        fields
    }
}

/// With `h` divided out, a term is `exp(ih)·sin(h)·(r × ds)/(iπ|r|²)`.
#[inline(always)]
fn sum_at_each<S: Simd>(simd: S, groups: &[Group], lambda_z: f64, targets: &[Point]) -> [Complex64; TARGETS_AT_ONCE] {
    // The least positive number stands in for r² = 0, where r × ds vanishes anyway.
    let (turns_per_area, least) = (simd.splat(0.25 / lambda_z), simd.splat(f64::MIN_POSITIVE));
    let mut sums = [Complex64::ZERO; TARGETS_AT_ONCE];
    for block in groups.chunks(BLOCK) {
        for (sum, target) in sums.iter_mut().zip(targets) {
            let (mut in_phase, mut in_quadrature) = (simd.splat(0.0), simd.splat(0.0));
            for [x, y, dx, dy] in block {
                for lane in (0..MAX_LANES).step_by(S::LANES) {
                    let (rx, ry) =
                        (simd.load(&x[lane..]) - simd.splat(target.x), simd.load(&y[lane..]) - simd.splat(target.y));
                    let square = rx.mul_add(rx, ry.mul_add(ry, least));
                    let angle = (rx * simd.load(&dy[lane..]) - ry * simd.load(&dx[lane..])) / square;
                    let [cosine, sine] = cis_lanes(simd, square * turns_per_area);
                    in_phase = (angle * sine).mul_add(cosine, in_phase);
                    in_quadrature = (angle * sine).mul_add(sine, in_quadrature);
                }
            }
            *sum += Complex64::new(in_quadrature.sum(), -in_phase.sum()) / PI;
        }
    }
    sums
}
