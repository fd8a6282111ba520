//! The boundary diffraction wave of Miyamoto and Wolf (1962), in the paraxial form of Cady (2012).

use std::f64::consts::TAU;

use arago_numerics::{Cancellation, Isa, MAX_LANES, Simd, Vector, cis, cis_lanes, vectorize};
use arago_quadrature::{BoundaryRule, Bounds, Error, Outline, Point, Shape};
use num_complex::Complex64;

use crate::arrays::{tabulate, tabulate_in_parallel, to_completion};
use crate::near::NearZone;
use crate::nodes::{BLOCK_GROUPS, Bearing, Group, Lanes, RaisedNodes};
use crate::placement::{Placement, Projection};
use crate::resolution::{near_distance, singular_rule};

/// The field `u = g(ξ)·[u_geom − 1/2π ∮ exp(iπ|r|²/λ(z − h)) r × dr/|r|²]` of an edge in space.
///
/// Light of direction `α` passes the edge point `x` at its height `h`, and misses the target by
/// `r = x + α(z − h) − ξ`. Unobstructed it would be `g(ξ) = exp(2πi α·ξ/λ − iπ|α|²z/λ)`. The
/// geometric term is 1 if the ray to the target passes through the aperture. For a flat edge this
/// is the Fresnel integral, at any distance.
///
/// The integrand has a pole on the rim of the geometric shadow, so the field is finite but wrong
/// where [`is_near_edge`](Self::is_near_edge) holds.
///
/// ```
/// use arago_edge::BoundaryWave;
/// use arago_quadrature::{Point, Shape};
///
/// // On the axis of a disc, two Fresnel zones cancel, and one doubles the field.
/// let disc = Shape::disc(1.0)?;
/// let wave = BoundaryWave::for_targets(&disc, disc.bounds(), 0.5, 1e-9)?;
/// let colours = wave.spectrum(&[0.5, 1.0], &[Point::ZERO]);
/// assert!(colours[0][0].norm() < 1e-9);
/// assert!((colours[1][0] - 2.0).norm() < 1e-9);
/// # Ok::<(), arago_quadrature::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BoundaryWave {
    outline: Outline,
    nodes: RaisedNodes,
    near: NearZone,
    /// How far the light moves sideways from the plane of the nodes to the targets.
    drift: Point,
    /// `αz`.
    shift: Point,
}

impl BoundaryWave {
    /// The wave of a flat edge lit along the axis, from the nodes of `rule`, which must be a rule
    /// of `shape`.
    ///
    /// # Errors
    /// If the shape is a fractal above level 7, or the memory runs out.
    pub fn new(shape: &Shape, rule: &BoundaryRule) -> Result<Self, Error> {
        Self::new_cancellable(shape, rule, &Cancellation::new())
    }

    /// [`new`](Self::new), which can be cancelled.
    #[doc(hidden)]
    pub fn new_cancellable(
        shape: &Shape,
        rule: &BoundaryRule,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        Self::placed_cancellable(shape, rule, &flat(), cancellation)
    }

    /// The wave of a flat edge lit along the axis, within `tolerance` at any target in `targets`
    /// that is not near the edge, for `lambda_z` and every product of greater magnitude.
    ///
    /// # Errors
    /// If `lambda_z` is zero or not finite, the tolerance is not between 0 and 1, it takes more
    /// than 10⁹ nodes, the shape is a fractal above level 7, or the memory runs out.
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
        Self::resolved(shape, targets, lambda_z, tolerance, &flat(), cancellation)
    }

    /// Like [`new`](Self::new), with a tilt or heights. Each `lambda_z` is then the wavelength
    /// times the distance of `placement`.
    ///
    /// # Errors
    /// Also if the distance is zero, the tilt is a radian or more, a number is not finite, or the
    /// edge reaches the plane of the targets.
    pub fn placed(
        shape: &Shape,
        rule: &BoundaryRule,
        placement: &Placement,
    ) -> Result<Self, Error> {
        Self::placed_cancellable(shape, rule, placement, &Cancellation::new())
    }

    fn placed_cancellable(
        shape: &Shape,
        rule: &BoundaryRule,
        placement: &Placement,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let outline = Outline::new_cancellable(shape, cancellation)?;
        let projection = placement.project(shape, rule, cancellation)?;
        let near = NearZone::AroundNodes;
        Ok(Self::assemble(outline, projection, near, placement))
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
        let never = Cancellation::new();
        Self::resolved(shape, targets, lambda_z, tolerance, placement, &never)
    }

    /// The heights are known only once there are nodes. So a rule for a flat edge surveys them, and
    /// a second rule resolves what it found.
    fn resolved(
        shape: &Shape,
        targets: Bounds,
        lambda_z: f64,
        tolerance: f64,
        placement: &Placement,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        placement.check()?;
        let outline = Outline::new_cancellable(shape, cancellation)?;
        let project_for = |upstream: Bounds, lambda_z: f64| {
            let rule = singular_rule(&outline, upstream, lambda_z, tolerance, cancellation)?;
            placement.project(shape, &rule, cancellation)
        };
        let mut projection = project_for(targets.mapped(1.0, -placement.shift()), lambda_z)?;

        let Projection {
            drift,
            blur,
            nearness,
            slope,
            ..
        } = projection;
        if nearness > 1.0 || slope > 0.0 || drift != placement.shift() {
            let upstream = targets.mapped(1.0, -drift).widened(blur);
            let longest_miss = upstream.union(shape.bounds()).size().norm();
            // The phase |r|²/λ(z − h) turns faster than a flat edge's: by the nearness, and as a
            // change of height alters both r and the distance.
            let through_r = placement.tilt.norm();
            let through_distance = nearness * longest_miss / (2.0 * placement.distance.abs());
            let speedup = nearness * (1.0 + slope * (through_r + through_distance));
            projection = project_for(upstream, lambda_z / speedup)?;
        }
        let near = NearZone::Within(near_distance(&outline) + projection.blur);
        Ok(Self::assemble(outline, projection, near, placement))
    }

    fn assemble(
        outline: Outline,
        projection: Projection,
        near: NearZone,
        placement: &Placement,
    ) -> Self {
        Self {
            outline,
            nodes: projection.nodes,
            near,
            drift: projection.drift,
            shift: placement.shift(),
        }
    }

    /// The number of nodes, rounded up to whole vectors.
    pub fn node_count(&self) -> usize {
        self.nodes.count()
    }

    /// Whether `target` is too near the rim of the geometric shadow to be trusted: within 1% of the
    /// shape's longer side, plus the tilt times half the range of heights. With a rule given by
    /// hand, it is within about four node spacings.
    pub fn is_near_edge(&self, target: Point) -> bool {
        to_completion(|never| self.is_near_edge_cancellable(target, never))
    }

    /// [`is_near_edge`](Self::is_near_edge), which can be cancelled. With a rule given by hand, it
    /// sums over every node.
    #[doc(hidden)]
    pub fn is_near_edge_cancellable(
        &self,
        target: Point,
        cancellation: &Cancellation,
    ) -> Result<bool, Error> {
        let upstream = target - self.drift;
        self.near
            .contains(&self.outline, &self.nodes, upstream, cancellation)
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
        let mut colours = self.spectrum_cancellable(&[lambda_z], targets, cancellation)?;
        Ok(colours.swap_remove(0))
    }

    /// The [`fields`](Self::fields) for each of several `λz`, which share the angles, the paths and
    /// the geometric term.
    pub fn spectrum(&self, lambda_zs: &[f64], targets: &[Point]) -> Vec<Vec<Complex64>> {
        to_completion(|never| self.spectrum_cancellable(lambda_zs, targets, never))
    }

    fn spectrum_cancellable(
        &self,
        lambda_zs: &[f64],
        targets: &[Point],
        cancellation: &Cancellation,
    ) -> Result<Vec<Vec<Complex64>>, Error> {
        let count = targets.len();
        let colours = lambda_zs.len();
        // Where the ray to each target crosses the plane of the nodes.
        let upstream = tabulate(count, cancellation, |index| targets[index] - self.drift)?;
        let geometric = tabulate_in_parallel(count, cancellation, |index| {
            self.outline.winding_number(upstream[index])
        })?;
        let add = |block: &[Group<1>], targets: &[Point], sums: &mut [Complex64]| {
            vectorize!(Isa::best(), |simd| {
                add_block(simd, block, lambda_zs, targets, sums)
            });
        };
        let waves = self.nodes.sum(&upstream, colours, cancellation, add)?;

        let mut spectrum = Vec::with_capacity(colours);
        for (colour, lambda_z) in lambda_zs.iter().enumerate() {
            spectrum.push(tabulate_in_parallel(count, cancellation, |index| {
                let incident = cis(self.shift.dot(targets[index] - self.shift * 0.5) / lambda_z);
                incident * (f64::from(geometric[index]) - waves[index * colours + colour])
            })?);
        }
        Ok(spectrum)
    }
}

/// A flat edge lit along the axis. Only `λz` matters then, so any distance serves.
fn flat() -> Placement<'static> {
    Placement::at_distance(1.0)
}

/// What all colours share, for one target and one group of nodes.
#[derive(Clone, Copy, Default)]
struct Sightlines {
    /// `|r|²·z/(z − h)`.
    squares: Lanes,
    /// `dθ`.
    angles: Lanes,
}

/// Adds the edge wave of `block` to `sums`, which has each colour for each target in turn.
#[inline(always)]
fn add_block<S: Simd>(
    simd: S,
    block: &[Group<1>],
    lambda_zs: &[f64],
    targets: &[Point],
    sums: &mut [Complex64],
) {
    let mut sightlines = [Sightlines::default(); BLOCK_GROUPS];
    for (sums, &target) in sums.chunks_exact_mut(lambda_zs.len()).zip(targets) {
        for (lines, group) in sightlines.iter_mut().zip(block) {
            for lane in (0..MAX_LANES).step_by(S::LANES) {
                let Bearing { square, angle } = group.bearing(simd, lane, target);
                let square = group.flat_square(simd, lane, square);
                square.store(&mut lines.squares[lane..]);
                angle.store(&mut lines.angles[lane..]);
            }
        }
        for (sum, lambda_z) in sums.iter_mut().zip(lambda_zs) {
            *sum += edge_wave(simd, &sightlines[..block.len()], *lambda_z);
        }
    }
}

/// `Σ exp(iπ|r|²/λ(z − h)) dθ/2π`.
#[inline(always)]
fn edge_wave<S: Simd>(simd: S, sightlines: &[Sightlines], lambda_z: f64) -> Complex64 {
    let turns_per_area = simd.splat(0.5 / lambda_z);
    let mut real = simd.splat(0.0);
    let mut imaginary = simd.splat(0.0);
    for lines in sightlines {
        for lane in (0..MAX_LANES).step_by(S::LANES) {
            let turns = simd.load(&lines.squares[lane..]) * turns_per_area;
            let [cosine, sine] = cis_lanes(simd, turns);
            let angle = simd.load(&lines.angles[lane..]);
            real = angle.mul_add(cosine, real);
            imaginary = angle.mul_add(sine, imaginary);
        }
    }
    Complex64::new(real.sum(), imaginary.sum()) / TAU
}
