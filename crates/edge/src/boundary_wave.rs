//! The boundary diffraction wave of Miyamoto and Wolf (1962), in the paraxial form of Cady (2012).

use std::f64::consts::TAU;

use arago_numerics::{Isa, MAX_LANES, Simd, Vector, cis, cis_lanes, vectorize};
use arago_quadrature::{BoundaryRule, Bounds, Error, Outline, Point, Shape};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::Placement;
use crate::design::{NearZone, singular_rule};
use crate::nodes::{BLOCK, Group, Nodes};
use crate::placement::Projection;
use crate::view::polar;

/// The field `u = g(ξ)·[u_geom − 1/2π ∮ exp(iπ|r|²/λ(z − h)) r × dr/|r|²]` of an edge in space.
///
/// Light of direction `α` passes the edge point `x` at its height `h`, and misses the target by
/// `r = x + α(z − h) − ξ`. Unobstructed it would be `g(ξ) = exp(2πi α·ξ/λ − iπ|α|²z/λ)`. The geometric
/// term is 1 if the ray to the target passes through the aperture. For a flat edge this is the
/// Fresnel integral, at any distance.
///
/// The integrand has a pole on the rim of the geometric shadow, so the field is finite but wrong where
/// [`is_near_edge`](Self::is_near_edge) holds.
#[derive(Clone, Debug)]
pub struct BoundaryWave {
    outline: Outline,
    nodes: Nodes<5>,
    near: NearZone,
    /// How far the light moves sideways from the outline to the targets.
    drift: Point,
    /// `αz`.
    shift: Point,
}

impl BoundaryWave {
    /// The wave of a flat edge lit along the axis, from the nodes of `rule`, which must be a rule of `shape`.
    ///
    /// # Errors
    /// If the shape is a fractal above level 7.
    pub fn new(shape: &Shape, rule: &BoundaryRule) -> Result<Self, Error> {
        Self::placed(shape, rule, &Placement::at_distance(1.0))
    }

    /// The wave of a flat edge lit along the axis, within `tolerance` at any target in `targets` that is
    /// not near the edge, for `lambda_z` and every product of greater magnitude.
    ///
    /// # Errors
    /// If `lambda_z` is zero or not finite, the tolerance is not between 0 and 1, it takes more than
    /// 10⁹ nodes, or the shape is a fractal above level 7.
    pub fn for_targets(
        shape: &Shape,
        targets: Bounds,
        lambda_z: f64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        Self::placed_for_targets(
            shape,
            targets,
            lambda_z,
            tolerance,
            &Placement::at_distance(1.0),
        )
    }

    /// Like [`new`](Self::new), with a tilt or heights. Each `lambda_z` is then the wavelength times the
    /// distance of `placement`.
    ///
    /// # Errors
    /// Also if the distance is zero, the tilt is a radian or more, a number is not finite, or the edge
    /// reaches the plane of the targets.
    pub fn placed(
        shape: &Shape,
        rule: &BoundaryRule,
        placement: &Placement,
    ) -> Result<Self, Error> {
        let outline = Outline::new(shape)?;
        Ok(Self::assemble(
            outline,
            placement.project(shape, rule)?,
            NearZone::AroundNodes,
            placement,
        ))
    }

    /// Like [`for_targets`](Self::for_targets), with a tilt or heights. Each `lambda_z` is then the
    /// wavelength times the distance of `placement`.
    ///
    /// # Errors
    /// Those of [`for_targets`](Self::for_targets) and of [`placed`](Self::placed).
    pub fn placed_for_targets(
        shape: &Shape,
        targets: Bounds,
        lambda_z: f64,
        tolerance: f64,
        placement: &Placement,
    ) -> Result<Self, Error> {
        placement.check()?;
        let (outline, z) = (Outline::new(shape)?, placement.distance);
        let upstream = |drift: Point| targets.mapped(1.0, -drift);
        let (rule, distance) =
            singular_rule(&outline, upstream(placement.tilt * z), lambda_z, tolerance)?;
        let mut projection = placement.project(shape, &rule)?;
        if projection.nearness > 1.0
            || projection.slope > 0.0
            || projection.drift != placement.tilt * z
        {
            // The phase |r|²/λ(z − h) turns faster than a flat edge's, through both r and h.
            let Projection {
                drift,
                blur,
                nearness,
                slope,
                ..
            } = projection;
            let seen = upstream(drift).widened(blur);
            let reach = seen.union(shape.bounds()).size().norm();
            let speedup = nearness
                * (1.0 + slope * (placement.tilt.norm() + nearness * reach / (2.0 * z.abs())));
            projection = placement.project(
                shape,
                &singular_rule(&outline, seen, lambda_z / speedup, tolerance)?.0,
            )?;
        }
        let near = NearZone::Within(distance + projection.blur);
        Ok(Self::assemble(outline, projection, near, placement))
    }

    fn assemble(
        outline: Outline,
        projection: Projection,
        near: NearZone,
        placement: &Placement,
    ) -> Self {
        let Projection { nodes, drift, .. } = projection;
        Self {
            outline,
            nodes,
            near,
            drift,
            shift: placement.tilt * placement.distance,
        }
    }

    /// The number of nodes, rounded up to whole vectors.
    pub fn node_count(&self) -> usize {
        self.nodes.count()
    }

    /// Whether `target` is too near the rim of the geometric shadow to be trusted: within 1% of the shape's
    /// longer side, plus the tilt times half the range of heights. With a rule given by hand, it is
    /// within about four node spacings.
    pub fn is_near_edge(&self, target: Point) -> bool {
        self.near
            .contains(&self.outline, &self.nodes, target - self.drift)
    }

    /// The aperture's field at each target, on the current rayon pool. The bits do not depend on its size.
    /// `lambda_z` is in the shape's unit squared, and may be negative.
    pub fn fields(&self, lambda_z: f64, targets: &[Point]) -> Vec<Complex64> {
        self.spectrum(&[lambda_z], targets).swap_remove(0)
    }

    /// The [`fields`](Self::fields) for each of several `λz`, which share the angles, the paths and the
    /// geometric term.
    pub fn spectrum(&self, lambda_zs: &[f64], targets: &[Point]) -> Vec<Vec<Complex64>> {
        let upstream: Vec<Point> = targets.iter().map(|&target| target - self.drift).collect();
        let lit: Vec<i32> = upstream
            .par_iter()
            .map(|&point| self.outline.winding_number(point))
            .collect();
        let waves = self
            .nodes
            .sum(&upstream, lambda_zs.len(), |block, targets, sums| {
                vectorize!(Isa::best(), |simd| add_block(
                    simd, block, lambda_zs, targets, sums
                ));
            });
        let field = |colour: usize, index: usize| {
            let incident =
                cis(self.shift.dot(targets[index] - self.shift * 0.5) / lambda_zs[colour]);
            incident * (f64::from(lit[index]) - waves[index * lambda_zs.len() + colour])
        };
        let fields = |colour| {
            (0..targets.len())
                .into_par_iter()
                .map(|index| field(colour, index))
                .collect()
        };
        (0..lambda_zs.len()).map(fields).collect()
    }
}

#[inline(always)]
fn add_block<S: Simd>(
    simd: S,
    block: &[Group<5>],
    lambda_zs: &[f64],
    targets: &[Point],
    sums: &mut [Complex64],
) {
    // For each node, |r|²·z/(z − h) and dθ.
    let mut geometry = [Group::<2>::default(); BLOCK];
    for (sums, &target) in sums.chunks_exact_mut(lambda_zs.len()).zip(targets) {
        for ([paths, angles], group) in geometry.iter_mut().zip(block) {
            for lane in (0..MAX_LANES).step_by(S::LANES) {
                let [square, angle] = polar(simd, group, lane, target);
                (square * simd.load(&group[4][lane..])).store(&mut paths[lane..]);
                angle.store(&mut angles[lane..]);
            }
        }
        for (sum, lambda_z) in sums.iter_mut().zip(lambda_zs) {
            let turns_per_area = simd.splat(0.5 / lambda_z);
            let (mut real, mut imaginary) = (simd.splat(0.0), simd.splat(0.0));
            for [paths, angles] in &geometry[..block.len()] {
                for lane in (0..MAX_LANES).step_by(S::LANES) {
                    let [cosine, sine] =
                        cis_lanes(simd, simd.load(&paths[lane..]) * turns_per_area);
                    let angle = simd.load(&angles[lane..]);
                    (real, imaginary) =
                        (angle.mul_add(cosine, real), angle.mul_add(sine, imaginary));
                }
            }
            *sum += Complex64::new(real.sum(), imaginary.sum()) / TAU;
        }
    }
}
