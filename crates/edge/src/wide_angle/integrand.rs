//! The integrand of the Rayleigh–Sommerfeld field along an edge.
//!
//! A target at the distance `z` sees a point of the edge at `r`, and so `ρ = √(r² + z²)` away. For
//! a plane wave along the axis the field is
//!
//! `u = 1/2π ∮ (1 − (z/ρ)·exp(2πi(ρ − z)/λ))·(r × ds)/r²`.
//!
//! A tilted wave travels along `(α, γ)`, with `γ = √(1 − |α|²)`. The way over the edge is longer
//! than the direct one by the *detour* `δ = ρ + α·r − γz`. The first Rayleigh–Sommerfeld integral
//! is the sum of two of Kirchhoff's, for the wave and for its mirror image in the screen, and each
//! of those is a boundary wave of Maggi and Rubinowicz. Together, over the unobstructed wave, they
//! are
//!
//! `u = 1/2π ∮ (r/(ρ + z) + z·(1 − exp(2πiδ/λ))·(δα + γq)/(δ(δ + 2γz))) × ds/ρ`,
//!
//! where `q = γr + zα` is zero on the ray through the target. With no tilt this is the formula
//! above. Its first term gives the solid angle of the shape, and its second is finite at `δ = 0`,
//! so nothing cancels on the edge of the shadow.

use std::f64::consts::TAU;

use arago_numerics::{MAX_LANES, Simd, Vector, cis_lanes};
use arago_quadrature::{BoundaryNode, Point};
use num_complex::Complex64;

/// This fraction of the least length is added to every detour, so that none is zero.
const LEAST_DETOUR: f64 = 1e-30;
/// The geometry of this many nodes is found before their phases. Each of the two loops is then
/// short enough for the processor to overlap its rounds.
const STAGE_NODES: usize = 32;

/// A plane wave of unit amplitude, and how far behind the screen it is seen.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct PlaneWave {
    /// λ, which is positive.
    pub wavelength: f64,
    /// `z`, which is positive.
    pub distance: f64,
    /// `α`: the sines of its angles, of a length below 1.
    pub tilt: Point,
}

impl PlaneWave {
    /// `γ`: the cosine of its angle with the axis.
    pub(super) fn cosine(&self) -> f64 {
        let sine = self.tilt.norm();
        ((1.0 - sine) * (1.0 + sine)).sqrt()
    }
}

/// Adds the terms of `nodes` to the sum of each target. Each lane has a target of its own.
#[inline(always)]
pub(super) fn add_terms<S: Simd>(
    simd: S,
    wave: &PlaneWave,
    nodes: &[BoundaryNode],
    targets: &[Point],
    sums: &mut [Complex64],
) {
    for (targets, sums) in targets.chunks(S::LANES).zip(sums.chunks_mut(S::LANES)) {
        let mut x = [0.0; MAX_LANES];
        let mut y = [0.0; MAX_LANES];
        for (lane, target) in targets.iter().enumerate() {
            x[lane] = target.x;
            y[lane] = target.y;
        }
        let parts = sum_block(simd, wave, nodes, [simd.load(&x), simd.load(&y)]);

        let mut real = [0.0; MAX_LANES];
        let mut imaginary = [0.0; MAX_LANES];
        parts[0].store(&mut real);
        parts[1].store(&mut imaginary);
        for (lane, sum) in sums.iter_mut().enumerate() {
            *sum += Complex64::new(real[lane], imaginary[lane]) / TAU;
        }
    }
}

/// The real and the imaginary part of `2πu`, from some nodes, at one vector of targets.
#[inline(always)]
fn sum_block<S: Simd>(
    simd: S,
    wave: &PlaneWave,
    nodes: &[BoundaryNode],
    targets: [S::F64; 2],
) -> [S::F64; 2] {
    let zero = simd.splat(0.0);
    let half_turns_per_length = simd.splat(0.5 / wave.wavelength);
    let cosine = wave.cosine();
    let mut real = zero;
    let mut imaginary = zero;
    let mut detours = [zero; STAGE_NODES];
    let mut amplitudes = [zero; STAGE_NODES];
    for nodes in nodes.chunks(STAGE_NODES) {
        for (index, node) in nodes.iter().enumerate() {
            let term = Term::of(simd, wave, cosine, node, targets);
            real = real + term.solid_angle;
            detours[index] = term.detour;
            amplitudes[index] = term.amplitude;
        }
        for (&detour, &amplitude) in detours.iter().zip(&amplitudes[..nodes.len()]) {
            // 1 − exp(2ih) is 2·sin h·(sin h − i·cos h), which keeps its digits where h is small.
            let [cosine, sine] = cis_lanes(simd, detour * half_turns_per_length);
            let strength = amplitude * sine;
            real = strength.mul_add(sine, real);
            imaginary = imaginary - strength * cosine;
        }
    }
    [real, imaginary]
}

/// One node's term at a vector of targets: `solid_angle + amplitude·(1 − exp(2πi·detour/λ))/2`.
struct Term<S: Simd> {
    solid_angle: S::F64,
    amplitude: S::F64,
    detour: S::F64,
}

impl<S: Simd> Term<S> {
    /// `cosine` is that of `wave`.
    #[inline(always)]
    fn of(
        simd: S,
        wave: &PlaneWave,
        cosine: f64,
        node: &BoundaryNode,
        [target_x, target_y]: [S::F64; 2],
    ) -> Self {
        let z = simd.splat(wave.distance);
        let tilt_x = simd.splat(wave.tilt.x);
        let tilt_y = simd.splat(wave.tilt.y);
        let gamma = simd.splat(cosine);
        let gamma_z = gamma * z;

        let rx = simd.splat(node.position.x) - target_x;
        let ry = simd.splat(node.position.y) - target_y;
        let rho = simd.sqrt(rx.mul_add(rx, ry.mul_add(ry, z * z)));
        let qx = gamma.mul_add(rx, z * tilt_x);
        let qy = gamma.mul_add(ry, z * tilt_y);

        // The detour is ρ less the part of that way which lies along the light. The difference of
        // their squares is a sum of squares, and so does not cancel at small angles.
        let along_light = gamma_z - rx.mul_add(tilt_x, ry * tilt_y);
        let skew = rx * tilt_y - ry * tilt_x;
        let across_squared = qx.mul_add(qx, qy.mul_add(qy, skew * skew));
        let least_detour = simd.splat(LEAST_DETOUR * wave.distance.min(wave.wavelength));
        let detour = across_squared / (rho + along_light) + least_detour;

        // The two fractions are brought to one denominator, since dividing is slow.
        let dx = simd.splat(node.weight.x);
        let dy = simd.splat(node.weight.y);
        let solid_above = rx * dy - ry * dx;
        let solid_below = rho + z;
        let tilt_cross = simd.splat(wave.tilt.cross(node.weight));
        let wave_above = detour.mul_add(tilt_cross, gamma * (qx * dy - qy * dx)) * (z + z);
        let wave_below = detour * (detour + (gamma_z + gamma_z));
        let scale = simd.splat(1.0) / (rho * solid_below * wave_below);
        Self {
            solid_angle: solid_above * wave_below * scale,
            amplitude: wave_above * solid_below * scale,
            detour,
        }
    }
}
