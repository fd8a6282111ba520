//! The slope of the field, which is an edge integral with no denominator:
//!
//! `∂u/∂ξ = −1/(iλz) ∮ exp(iπ|x − ξ|²/λz) dy`  and  `∂u/∂η = +1/(iλz) ∮ exp(iπ|x − ξ|²/λz) dx`.
//!
//! At a step `d` from some `target`, the wave in those integrals is the target's own, times
//! `exp(−2πi x·d/λz)` and a factor that does not depend on `x`. So both slopes are Fourier sums
//! over points of the edge. This module finds those points and their strengths, and in the same
//! pass the field at the target, from which the slopes lead to every other.

use std::f64::consts::PI;
use std::ops::Range;

use arago_numerics::{Buffer, Cancellation, Isa, MAX_LANES, Simd, Vector, cis_lanes, vectorize};
use arago_quadrature::{Error, NodeBlock, PhaseRule, Point, Stations};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::nodes::Bearing;

/// The vectors whose moments are taken together. So many hide the latency of the recurrence.
const VECTORS: usize = 4;

/// The terms of the two Fourier sums, for a part of the edge.
#[derive(Debug)]
pub struct SlopeTerms {
    /// Points of the edge.
    pub positions: Buffer<Point>,
    /// `exp(iπ|x − target|²/λz)·dx` and the same with `dy`, at each of them.
    pub strengths: [Buffer<Complex64>; 2],
    /// What this part adds to the field at the target.
    pub field: Complex64,
}

impl SlopeTerms {
    /// The terms from some `runs` of `rule`. They serve the targets of its band that lie no further
    /// from `target` than the band's edges lie from its middle.
    ///
    /// # Errors
    /// If the memory runs out, or the work is cancelled.
    pub fn new(
        rule: &PhaseRule,
        runs: Range<usize>,
        lambda_z: f64,
        target: Point,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let count = runs.clone().map(|run| rule.fewest_points_in(run)).sum();
        let mut positions = Buffer::try_zeroed(count)?;
        let mut of_dx = Buffer::try_zeroed(count)?;
        let mut of_dy = Buffer::try_zeroed(count)?;

        let mut unclaimed = Terms {
            positions: &mut positions,
            of_dx: &mut of_dx,
            of_dy: &mut of_dy,
        };
        let claim = |run| (run, unclaimed.take(rule.fewest_points_in(run)));
        let tasks: Vec<(usize, Terms)> = runs.map(claim).collect();
        let fill = |(block, waves): &mut (NodeBlock, Waves), (run, mut terms): (usize, Terms)| {
            let mut field = Complex64::ZERO;
            if cancellation.is_cancelled() {
                return field;
            }
            rule.visit_run(run, block, |block, stations| {
                field += vectorize!(Isa::best(), |simd| waves.set(simd, block, lambda_z, target));
                match stations {
                    Some(stations) => terms.push_stations(block, waves, &stations),
                    None => terms.push_nodes(block, waves),
                }
            });
            field
        };
        let fields: Vec<Complex64> = tasks
            .into_par_iter()
            .map_init(Default::default, fill)
            .collect();
        cancellation.check()?;

        Ok(Self {
            positions,
            strengths: [of_dx, of_dy],
            field: fields.iter().sum(),
        })
    }
}

/// The places of terms that are still to be written.
struct Terms<'a> {
    positions: &'a mut [Point],
    of_dx: &'a mut [Complex64],
    of_dy: &'a mut [Complex64],
}

impl<'a> Terms<'a> {
    /// Splits off the next `count` places.
    fn take(&mut self, count: usize) -> Self {
        Self {
            positions: self.positions.split_off_mut(..count).unwrap_or_default(),
            of_dx: self.of_dx.split_off_mut(..count).unwrap_or_default(),
            of_dy: self.of_dy.split_off_mut(..count).unwrap_or_default(),
        }
    }

    fn push_nodes(&mut self, block: &NodeBlock, waves: &Waves) {
        let terms = self.take(block.count());
        for (index, node) in block.nodes().enumerate() {
            let wave = Complex64::new(waves.real[index], waves.imaginary[index]);
            terms.positions[index] = node.position;
            terms.of_dx[index] = wave * node.weight.x;
            terms.of_dy[index] = wave * node.weight.y;
        }
    }

    /// Each station takes the share of every node's wave that it has in the interpolant there.
    fn push_stations(&mut self, block: &NodeBlock, waves: &Waves, stations: &Stations) {
        let count = stations.grid.points().len();
        let moments = vectorize!(Isa::best(), |simd| waves.moments(simd, block, count));
        let terms = self.take(count);
        for (index, station) in stations.nodes().enumerate() {
            let wave = stations.grid.weight(index, moments.into_iter());
            terms.positions[index] = station.position;
            terms.of_dx[index] = wave * station.weight.x;
            terms.of_dy[index] = wave * station.weight.y;
        }
    }
}

/// `exp(iπ|x − target|²/λz)` at the nodes of a block.
#[derive(Default)]
struct Waves {
    real: Vec<f64>,
    imaginary: Vec<f64>,
}

impl Waves {
    /// Finds the waves, and returns what the nodes add to the non-singular integral.
    #[inline(always)]
    fn set<S: Simd>(
        &mut self,
        simd: S,
        block: &NodeBlock,
        lambda_z: f64,
        target: Point,
    ) -> Complex64 {
        self.real.resize(block.x.len(), 0.0);
        self.imaginary.resize(block.x.len(), 0.0);
        let half_turns_per_area = simd.splat(0.25 / lambda_z);
        let mut real = simd.splat(0.0);
        let mut imaginary = simd.splat(0.0);
        for start in (0..block.x.len()).step_by(S::LANES) {
            let position = [&block.x[start..], &block.y[start..]];
            let weight = [&block.dx[start..], &block.dy[start..]];
            let Bearing { square, angle } = Bearing::new(simd, position, weight, target);

            // The integral takes half of the phase, and the square of that wave is the whole one.
            let [cosine, sine] = cis_lanes(simd, square * half_turns_per_area);
            let amplitude = angle * sine;
            real = amplitude.mul_add(cosine, real);
            imaginary = amplitude.mul_add(sine, imaginary);
            ((cosine - sine) * (cosine + sine)).store(&mut self.real[start..]);
            ((sine + sine) * cosine).store(&mut self.imaginary[start..]);
        }
        // Dividing by i swaps the parts.
        Complex64::new(imaginary.sum(), -real.sum()) / PI
    }

    /// `∫ wave·Tₘ(s) ds` along the block's arc, for each `m` below `count`.
    #[inline(always)]
    fn moments<S: Simd>(
        &self,
        simd: S,
        block: &NodeBlock,
        count: usize,
    ) -> [Complex64; Stations::MOST] {
        let zero = simd.splat(0.0);
        // As `[m][real or imaginary][lane]`. The lanes are added up once, at the end.
        let mut sums = [[[0.0; MAX_LANES]; 2]; Stations::MOST];
        let len = block.x.len();
        for first in (0..len).step_by(VECTORS * S::LANES) {
            // Vectors beyond the block's end keep a weight of zero.
            let mut twice_s = [zero; VECTORS];
            let mut weighted = [[zero; 2]; VECTORS];
            let mut previous = [zero; VECTORS];
            let mut current = [simd.splat(1.0); VECTORS];
            for v in 0..VECTORS {
                let start = first + v * S::LANES;
                if start < len {
                    let weight = simd.load(&block.weights[start..]);
                    weighted[v][0] = weight * simd.load(&self.real[start..]);
                    weighted[v][1] = weight * simd.load(&self.imaginary[start..]);
                    // T₋₁ = T₁ starts the recurrence.
                    previous[v] = simd.load(&block.parameters[start..]);
                    twice_s[v] = previous[v] + previous[v];
                }
            }
            for [real_sums, imaginary_sums] in &mut sums[..count] {
                let mut real = simd.load(real_sums);
                let mut imaginary = simd.load(imaginary_sums);
                for v in 0..VECTORS {
                    real = current[v].mul_add(weighted[v][0], real);
                    imaginary = current[v].mul_add(weighted[v][1], imaginary);
                    let next = twice_s[v] * current[v] - previous[v];
                    previous[v] = current[v];
                    current[v] = next;
                }
                real.store(real_sums);
                imaginary.store(imaginary_sums);
            }
        }
        let mut moments = [Complex64::ZERO; Stations::MOST];
        for (moment, [real, imaginary]) in moments[..count].iter_mut().zip(&sums) {
            *moment = Complex64::new(simd.load(real).sum(), simd.load(imaginary).sum());
        }
        moments
    }
}
